/** Totals and differences in words that say how sure they are. */

import { costLabel, formatAmount, formatDifference, formatRange } from "../../shared/format.js";
import { html, nothing } from "../../vendor/lit.js";

/** @import { Cost } from "../../client/protocol.js" */
/** @import { Total } from "../view-model/total.js" */

/**
 * "from", "at least", or nothing for a total that is fixed.
 * @param {Total} total
 */
export function qualifier({ low, high, isExact }) {
  return !isExact ? "at least" : low === high ? "" : "from";
}

/**
 * "€100", "€100 – €250", "from €100" or "at least €100".
 * @param {Cost} cost
 * @param {Total} total
 */
export function totalText(cost, total) {
  const { low, high } = total;
  return high === undefined
    ? `${qualifier(total)} ${formatAmount(cost, low)}`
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
