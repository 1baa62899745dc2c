/** Runs and quantities in words. */

import { costLabel } from "../../shared/format.js";
import { formatMeasure, formatNumber } from "../../shared/numerals.js";
import { say } from "../../shared/words.js";
import { html, nothing } from "../../vendor/lit.js";

/** @import { Answer } from "../../client/answer.js" */
/** @import { Quantity } from "../../client/protocol.js" */
/** @import { Runs } from "../../client/runs.js" */
/** @import { Measure } from "../view-model/questionnaire.js" */

/** More runs than fit on a line are summed up. */
const NAMED_RUNS = 3;

/**
 * "400 to 1,200 mm, 1,500 to 2,400 mm".
 * @param {Measure} measure
 * @param {Runs} runs
 */
export function runsText(measure, { ranks }) {
  /** @param {number[]} run */
  const text = (run) => spanText(measure, ...run.map((rank) => measure.steps.valueAt(rank)));
  if (ranks.length <= NAMED_RUNS) return ranks.map(text).join(", ");
  const span = text([ranks[0][0], ranks[ranks.length - 1][1]]);
  return say("withGaps", { span, count: ranks.length - 1 });
}

/** @param {Measure} measure @param {string[]} ends */
export function spanText(measure, ...[first, last]) {
  const end = formatMeasure(measure, last);
  return first === last ? end : say("span", { first: formatNumber(measure, first), last: end });
}

/** @param {Quantity} quantity */
export function quantityLabel({ name, label = "" }) {
  return costLabel({ name, label });
}

/**
 * Each quantity has its place from the start, so that nothing moves when it is decided.
 * @param {Answer} answer
 * @param {Quantity[]} quantities
 */
export function quantityList(answer, quantities) {
  if (!quantities.length) return nothing;
  return html`<dl class="quantities">
    ${quantities.map((quantity) => {
      const amount = answer.quantities.get(quantity.name);
      return html`<div data-quantity=${quantity.name} title=${quantity.description ?? nothing}>
        <dt>${quantityLabel(quantity)}</dt>
        <dd class="amount ${amount ? "" : "muted"}">
          ${amount ? formatMeasure(quantity, amount) : say("quantityOpen")}
        </dd>
      </div>`;
    })}
  </dl>`;
}
