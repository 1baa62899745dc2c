/** Marks for a layer that is still being computed, is approximate, or met a limit. */

import { sentence } from "../../client/errors.js";
import { html, nothing } from "../../vendor/lit.js";

/** @import { Configurator } from "../view-model/configurator.js" */

/** @param {Configurator} app @param {string} layer */
export function layerClass({ answer }, layer) {
  return answer.pending.has(layer) || answer.incomplete.has(layer) ? "pending" : "";
}

/** @param {Configurator} app @param {string} layer */
export function layerNote({ answer }, layer) {
  const limit = answer.incomplete.get(layer);
  if (layer === "budget" && !answer.isBudgetExact)
    return approximate("An option that is just over budget may not be marked yet.");
  return limit ? html`<span class="badge" title=${sentence(limit)}>Out of date</span>` : nothing;
}

/** @param {Configurator} app */
export function totalsNote(app) {
  const { isExact, layer } = app.answer.totals;
  return isExact
    ? layerNote(app, layer)
    : approximate("No product within your budgets has less, but the lowest may have more.");
}

/** @param {string} meaning */
function approximate(meaning) {
  return html`<span class="badge" title=${meaning}>Approximate</span>`;
}
