/** Numbers as the spoken language writes them, in the model's units. */

import { spoken } from "./language.js";
import { say } from "./words.js";

/** @import { Cost } from "../client/protocol.js" */

const CURRENCY_CODES = new Set(Intl.supportedValuesOf("currency"));
const CURRENCY_SIGNS = new Map([
  ["€", "EUR"],
  ["$", "USD"],
  ["£", "GBP"],
  ["¥", "JPY"],
  ["₹", "INR"],
]);
const NO_BREAK_SPACE = "\u00a0";

/** @param {string} unit */
function currencyOf(unit) {
  return CURRENCY_CODES.has(unit) ? unit : CURRENCY_SIGNS.get(unit);
}

/** @param {Cost} cost @returns {Intl.NumberFormatOptions} */
function optionsFor({ unit, decimals }) {
  const currency = currencyOf(unit);
  const least = (currency ? decimals > 0 : decimals === 2) ? 2 : 0;
  return {
    ...(currency && {
      style: "currency",
      currency,
      currencyDisplay: unit === currency ? "symbol" : "narrowSymbol",
    }),
    minimumFractionDigits: least,
    maximumFractionDigits: Math.max(least, decimals),
  };
}

/** @param {Cost} cost @param {number} amount */
export function formatAmount(cost, amount) {
  const format = spoken.numberFormat(`cost ${cost.decimals} ${cost.unit}`, () => optionsFor(cost));
  const suffix = cost.unit && !currencyOf(cost.unit) ? NO_BREAK_SPACE + cost.unit : "";
  return format.format(amount) + suffix;
}

/**
 * "+ 450 €".
 * @param {Cost} cost
 * @param {number} difference
 */
export function formatDifference(cost, difference) {
  const size = Number(Math.abs(difference).toFixed(cost.decimals));
  const sign = size === 0 ? "±" : difference > 0 ? "+" : "−";
  return sign + NO_BREAK_SPACE + formatAmount(cost, size);
}

/** @param {Cost} cost @param {number[]} range */
export function formatRange(cost, [low, high]) {
  return [...new Set([low, high])].map((amount) => formatAmount(cost, amount)).join(" – ");
}

/** @param {number | bigint} number */
export function formatInteger(number) {
  return spoken.integers.format(number);
}

/**
 * A count of any size, given as decimal digits, in a few characters.
 * @param {string} digits
 */
export function formatCount(digits) {
  if (digits.length <= 9) return spoken.integers.format(Number(digits));
  if (digits.length <= 15) {
    const rounded = spoken.numberFormat("rounded", () => ({
      notation: "compact",
      compactDisplay: "long",
    }));
    return say("about", { value: rounded.format(Number(digits)) });
  }
  const exponent = [...String(digits.length - 1)].map((digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)]);
  const leading = spoken.integers.format(Number(digits.slice(0, 2)) / 10);
  return say("about", { value: `${leading} × 10${exponent.join("")}` });
}

/** For the workbench, which is in English. @param {number} count @param {string} noun */
export function plural(count, noun) {
  return `${spoken.integers.format(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** @param {string | number} time */
export function formatTime(time) {
  return new Date(time).toLocaleString(spoken.locale, { dateStyle: "medium", timeStyle: "short" });
}

/** @param {Pick<Cost, "label" | "name">} cost */
export function costLabel({ label, name }) {
  return label || name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " ");
}

/**
 * "Weight (kg)".
 * @param {Cost} cost
 */
export function costTitle(cost) {
  return cost.unit ? `${costLabel(cost)} (${cost.unit})` : costLabel(cost);
}
