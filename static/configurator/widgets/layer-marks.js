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
  if (layer === "budget" && !answer.isExact) {
    return html`<span
      class="badge"
      title="An option that is just over budget may not be marked yet."
      >Approximate</span
    >`;
  }
  return limit ? html`<span class="badge" title=${sentence(limit)}>Out of date</span>` : nothing;
}
