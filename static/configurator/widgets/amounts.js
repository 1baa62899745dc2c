/** Totals and differences in words that say how sure they are. */

import { costLabel, formatAmount, formatDifference, formatRange } from "../../shared/format.js";
import { say } from "../../shared/words.js";
import { html, nothing } from "../../vendor/lit.js";

/** @import { Cost } from "../../client/protocol.js" */
/** @import { Total } from "../view-model/total.js" */

/**
 * "Price from", "Price at least", or "Price" for a total that is fixed.
 * @param {Cost} cost
 * @param {Total} [total]
 */
export function totalHeading(cost, total) {
  if (!total || (total.isExact && total.low === total.high)) return costLabel(cost);
  return say(total.isExact ? "costFrom" : "costAtLeast", { cost: costLabel(cost) });
}

/**
 * "€100", "€100 – €250", "from €100" or "at least €100".
 * @param {Cost} cost
 * @param {Total} total
 */
export function totalText(cost, total) {
  const { low, high } = total;
  return high === undefined
    ? say(total.isExact ? "from" : "atLeast", { value: formatAmount(cost, low) })
    : formatRange(cost, [low, high]);
}

/**
 * "+ €450", or "≈ + €450" where either total is only a lower bound.
 * @param {Cost} cost
 * @param {number} difference
 * @param {boolean} isExact
 */
export function differenceText(cost, difference, isExact) {
  return (isExact ? "" : "≈\u00a0") + formatDifference(cost, difference);
}

/** @param {Cost[]} costs @param {(cost: string) => Total | undefined} totalFor */
export function totalsList(costs, totalFor) {
  return html`<dl class="totals">
    ${costs.map((cost) => {
      const total = totalFor(cost.name);
      if (!total) return nothing;
      return html`<div>
        <dt>${costLabel(cost)}</dt>
        <dd class="amount">${totalText(cost, total)}</dd>
      </div>`;
    })}
  </dl>`;
}
