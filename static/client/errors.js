/** The server's errors, and how to show them. */

/** @import { Failure } from "./protocol.js" */

/** An `error` frame or an HTTP error, with the server's own words. */
export class ServerError extends Error {
  /** @param {Failure} failure */
  constructor(failure) {
    super(failure.message);
    this.code = failure.code;
    this.location = failure.location;
    this.explanation = failure.explanation;
    this.repairs = failure.repairs ?? [];
    this.others = failure.others ?? [];
  }
}

/**
 * Return an error of the server, and throw any other, which is a fault of the page.
 * @param {unknown} error
 */
export function expected(error) {
  if (error instanceof ServerError) return error;
  throw error;
}

/**
 * A message of the server as a sentence, with a capital and a full stop.
 * @param {string} message
 */
export function sentence(message) {
  return message.charAt(0).toUpperCase() + message.slice(1) + (/[.?!]$/.test(message) ? "" : ".");
}
