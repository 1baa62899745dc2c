/** What can be said of a cost's total without naming an amount that the buyer cannot have. */

/** @import { Answer } from "../../client/answer.js" */

/**
 * @typedef {object} Total
 * @property {number} low
 * @property {number} [high] unknown under budgets, unless it is the same as `low`
 * @property {boolean} isExact if not, `low` is only a lower bound
 */

/** @param {Answer} answer @param {string} cost @returns {Total | undefined} */
export function totalOf(answer, cost) {
  const { totals, bounds, offer } = answer;
  const [low, high] = [totals.lowest(cost), totals.highestIgnoringBounds(cost)];
  if (low === undefined) return undefined;
  const { isExact } = totals;
  if (!bounds.size) return { low, high, isExact };
  const isOnlyAmount = offer.isOneProduct || low === high || low === bounds.get(cost)?.max;
  const isFixed = isOnlyAmount && isExact && !areTotalsPending(answer);
  return { low, high: isFixed ? low : undefined, isExact };
}

/**
 * Whether the totals are still those of an earlier state.
 * @param {Answer} answer
 */
export function areTotalsPending({ pending, totals }) {
  return pending.has(totals.layer);
}

/**
 * The total of one whole product.
 * @param {number} amount
 * @returns {Total}
 */
export function fixedTotal(amount) {
  return { low: amount, high: amount, isExact: true };
}
