/** A measure's values as the spoken language writes them, and what a buyer types back. */

import { spoken } from "./language.js";

/** @typedef {{decimals?: number, unit?: string}} Measure */

const NO_BREAK_SPACE = "\u00a0";
/** Longer text is no number that anybody means, and big integers are slow to read. */
const MOST_CHARACTERS = 100;
/** Groups of three, or of two before the last as in India. */
const GROUPED = /^[1-9]\d{0,2}(?:[.,]\d{2,3})*[.,]\d{3}$/;

/** @type {WeakMap<object, {digits: Map<string, string>, decimalSign: string}>} */
const notations = new WeakMap();

/** The spoken language's digits, each with its ASCII twin, and its decimal sign. */
function notation() {
  const { integers } = spoken;
  const known = notations.get(spoken) ?? {
    digits: new Map([..."0123456789"].map((digit) => [integers.format(Number(digit)), digit])),
    decimalSign: integers.formatToParts(1.5).find(({ type }) => type === "decimal")?.value ?? ".",
  };
  notations.set(spoken, known);
  return known;
}

/** @param {string} numeral @param {number} decimals @param {"auto" | "min2" | false} useGrouping */
function format(numeral, decimals, useGrouping) {
  const options = { minimumFractionDigits: decimals, maximumFractionDigits: decimals, useGrouping };
  const local = spoken.numberFormat(`measure ${decimals} ${useGrouping}`, () => options);
  // As text, a numeral keeps all its digits.
  return local.format(/** @type {`${number}`} */ (numeral));
}

/**
 * "1,200". Without a unit four digits stay together, since they may be a year.
 * @param {Measure} measure
 * @param {string} numeral
 */
export function formatNumber({ decimals = 0, unit }, numeral) {
  return format(numeral, decimals, unit ? "auto" : "min2");
}

/**
 * "1,200 mm".
 * @param {Measure} measure
 * @param {string} numeral
 */
export function formatMeasure(measure, numeral) {
  return formatNumber(measure, numeral) + (measure.unit ? NO_BREAK_SPACE + measure.unit : "");
}

/**
 * "1200": without groups, which would be in the way of editing.
 * @param {Measure} measure
 * @param {string} numeral
 */
export function formatForField({ decimals = 0 }, numeral) {
  return format(numeral, decimals, false);
}

/**
 * The plain numeral that a text means, such as "1200.5" for "1.200,5 mm", if it is a number.
 * @param {Measure} measure
 * @param {string} text
 */
export function readNumeral({ unit = "" }, text) {
  if (text.length > MOST_CHARACTERS) return undefined;
  const [typed, suffix] = [text, unit].map((each) => plain(each).toLowerCase());
  const bare = suffix && typed.endsWith(suffix) ? typed.slice(0, -suffix.length) : typed;
  const [, sign, digits] = /^([+-]?)([\d.,]*\d[\d.,]*)$/.exec(bare) ?? [];
  if (!digits) return undefined;
  const cut = decimalPlace(digits);
  const [whole, fraction] = [digits.slice(0, cut), digits.slice(cut + 1)];
  if (/[.,]/.test(whole) && (!GROUPED.test(whole) || whole.includes(digits[cut]))) return undefined;
  return `${sign === "-" ? "-" : ""}${whole.replace(/[.,]/g, "") || 0}.${fraction || 0}`;
}

/**
 * Where the decimal sign stands, or else the length. Keypads do not always offer the locale's own,
 * so the other sign counts as one too, unless it separates thousands.
 * @param {string} digits
 */
function decimalPlace(digits) {
  const last = Math.max(digits.lastIndexOf("."), digits.lastIndexOf(","));
  if (last < 0) return digits.length;
  const signs = digits.replace(/\d/g, "");
  if (new Set(signs).size > 1) return last;
  const isOwnSign = signs === plain(notation().decimalSign);
  return !isOwnSign && GROUPED.test(digits) ? digits.length : last;
}

/**
 * ASCII digits and signs, without the spaces and apostrophes that group digits.
 * @param {string} text
 */
function plain(text) {
  const { digits } = notation();
  return [...text.normalize("NFKC")]
    .map((character) => digits.get(character) ?? character)
    .join("")
    .replace(/[\s'’٬\p{Cf}]/gu, "")
    .replace(/[−–]/g, "-")
    .replace("٫", ".");
}
