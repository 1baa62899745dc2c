/** The page's own words, in the language that is spoken. They are kept in `messages/`. */

import { sentence } from "../client/errors.js";
import { baseOf, spoken } from "./language.js";

/** @import { Key } from "./language.js" */

const PLACE = /\{(\w+)(:lower)?\}/;
const RIGHT_TO_LEFT = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]/;

/** @type {Map<string, Key>} */
const FAILURES = new Map([
  ["conflict", "failedConflict"],
  ["limit", "failedLimit"],
  ["no_solution", "failedNoProduct"],
  ["not_found", "failedNotFound"],
  ["too_many", "failedUnavailable"],
  ["unavailable", "failedUnavailable"],
  ["withdrawn", "withdrawn"],
]);

/**
 * A message as text. Numbers among the values are written as the locale does.
 * @param {Key} key
 * @param {Record<string, string | number>} [values]
 */
export function say(key, values) {
  const message = spoken.messages[key];
  const text = !values && typeof message === "string" ? message : sayAround(key, values).join("");
  return spoken.isMirrored ? isolated(text) : text;
}

/**
 * A message in pieces, for values that are templates.
 * @param {Key} key
 * @param {Record<string, unknown>} [values]
 */
export function sayAround(key, values = {}) {
  const message = spoken.messages[key];
  const form =
    typeof message === "string"
      ? message
      : (message[spoken.plurals.select(Number(values.count))] ?? message.other ?? "");
  const [start, ...rest] = form.split(PLACE);
  /** @type {unknown[]} */
  const pieces = [start];
  for (let at = 0; at < rest.length; at += 3)
    pieces.push(written(values[rest[at]] ?? "", Boolean(rest[at + 1])), rest[at + 2]);
  return pieces;
}

/** @param {unknown} value @param {boolean} isLower */
function written(value, isLower) {
  if (typeof value === "number") return spoken.integers.format(value);
  if (typeof value !== "string") return value;
  return isolated(isLower ? value.toLowerCase() : value);
}

/**
 * Keep a text from reordering its neighbours, where writing runs both ways.
 * @param {string} text
 */
export function isolated(text) {
  return spoken.isMirrored || RIGHT_TO_LEFT.test(text) ? `\u2068${text}\u2069` : text;
}

/**
 * An error of the server as a sentence. Its own words say more, but only in English.
 * @param {{code: string, message: string}} failure
 */
export function sayFailure({ code, message }) {
  const key = baseOf(spoken.tag) === "en" ? undefined : FAILURES.get(code);
  return key ? say(key) : sentence(message);
}
