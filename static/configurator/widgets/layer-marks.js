/** Marks for a layer that is still being computed, is approximate, or met a limit. */

import { say, sayFailure } from "../../shared/words.js";
import { html, nothing } from "../../vendor/lit.js";

/** @import { Configurator } from "../view-model/configurator.js" */

/** @param {Configurator} app @param {string} layer */
export function layerClass({ answer }, layer) {
  return answer.pending.has(layer) || answer.incomplete.has(layer) ? "pending" : "";
}

/** @param {Configurator} app @param {string} layer */
export function layerNote({ answer }, layer) {
  const limit = answer.incomplete.get(layer);
  if (layer === "budget" && !answer.isBudgetExact) return approximate(say("approximateBudget"));
  return limit
    ? html`<span class="badge" title=${sayFailure({ code: "limit", message: limit })}
        >${say("outOfDate")}</span
      >`
    : nothing;
}

/** @param {Configurator} app */
export function totalsNote(app) {
  const { isExact, layer } = app.answer.totals;
  return isExact ? layerNote(app, layer) : approximate(say("approximateTotal"));
}

/** @param {string} meaning */
function approximate(meaning) {
  return html`<span class="badge" title=${meaning}>${say("approximate")}</span>`;
}
