/** Numbers as the browser's locale writes them, in the model's units. */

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

const integers = new Intl.NumberFormat();
const rounded = new Intl.NumberFormat("en", { notation: "compact", compactDisplay: "long" });

/** Making a number format is a hundred times slower than using one. @type {Map<string, Intl.NumberFormat>} */
const formats = new Map();

/** @param {Intl.NumberFormatOptions} options */
function numberFormat(options) {
  const key = Object.values(options).join();
  const format = formats.get(key) ?? new Intl.NumberFormat(undefined, options);
  formats.set(key, format);
  return format;
}

/** @param {Cost} cost @param {number} amount */
export function formatAmount({ unit, decimals }, amount) {
  const currency = CURRENCY_CODES.has(unit) ? unit : CURRENCY_SIGNS.get(unit);
  if (!currency) {
    const number = numberFormat({
      minimumFractionDigits: decimals === 2 ? 2 : 0,
      maximumFractionDigits: decimals,
    }).format(amount);
    return unit ? number + NO_BREAK_SPACE + unit : number;
  }
  return numberFormat({
    style: "currency",
    currency,
    currencyDisplay: unit === currency ? "symbol" : "narrowSymbol",
    minimumFractionDigits: decimals ? 2 : 0,
    maximumFractionDigits: decimals ? Math.max(decimals, 2) : 0,
  }).format(amount);
}

/** "+ 450 €". @param {Cost} cost @param {number} difference */
export function formatDifference(cost, difference) {
  const size = Number(Math.abs(difference).toFixed(cost.decimals));
  const sign = size === 0 ? "±" : difference > 0 ? "+" : "−";
  return sign + NO_BREAK_SPACE + formatAmount(cost, size);
}

/** @param {Cost} cost @param {number[]} range */
export function formatRange(cost, [low, high]) {
  return [...new Set([low, high])].map((amount) => formatAmount(cost, amount)).join(" – ");
}

/** @param {number} number */
export function formatInteger(number) {
  return integers.format(number);
}

/** A count of any size, given as decimal digits, in a few characters. @param {string} digits */
export function formatCount(digits) {
  if (digits.length <= 9) return integers.format(Number(digits));
  if (digits.length <= 15) return `about ${rounded.format(Number(digits))}`;
  const exponent = [...String(digits.length - 1)].map((digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)]);
  return `about ${integers.format(Number(digits.slice(0, 2)) / 10)} × 10${exponent.join("")}`;
}

/** @param {number} count @param {string} noun */
export function plural(count, noun) {
  return `${integers.format(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** @param {string | number} time */
export function formatTime(time) {
  return new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
}

/** @param {Cost} cost */
export function costLabel({ label, name }) {
  return label || name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " ");
}

/** "Weight (kg)". @param {Cost} cost */
export function costTitle(cost) {
  return cost.unit ? `${costLabel(cost)} (${cost.unit})` : costLabel(cost);
}
