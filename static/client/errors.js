/** @import { Failure } from "./protocol.js" */

/** An `error` frame or an HTTP error, with the server's own words. */
export class ServerError extends Error {
  /** @param {Failure} failure */
  constructor(failure) {
    super(failure.message);
    this.code = failure.code;
    this.location = failure.location;
  }
}

/**
 * Lets through what is a fault of the page, not an answer of the server.
 * @param {unknown} error
 */
export function expected(error) {
  if (error instanceof ServerError) return error;
  throw error;
}

/**
 * The server's messages start in lower case and have no full stop.
 * @param {string} message
 */
export function sentence(message) {
  return message.charAt(0).toUpperCase() + message.slice(1) + (/[.?!]$/.test(message) ? "" : ".");
}
