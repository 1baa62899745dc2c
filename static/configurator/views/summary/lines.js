/** The price lines that are already certain. */

import { say } from "../../../shared/words.js";
import { html, noChange, nothing } from "../../../vendor/lit.js";
import { lineTable } from "../../widgets/bill.js";
import { layerClass } from "../../widgets/layer-marks.js";

/** @import { Configurator } from "../../view-model/configurator.js" */

/** For each cost. A feature model has hundreds, and the review lists them all. */
const MOST_LINES = 30;

/** @param {Configurator} app */
export function certainLines(app) {
  const { costs } = app.questionnaire;
  if (!costs.length) return nothing;
  // The click is painted first.
  if (app.drawsOnlyInView) return noChange;
  const { lines } = app.answer;
  return html`<div class="lines">
    <h2 id="lines-title" class=${layerClass(app, "lines")}>${say("certainLines")}</h2>
    <div role="group" aria-labelledby="lines-title" tabindex="0">
      ${
        costs.some((cost) => lines.get(cost.name)?.length)
          ? lineTable(costs, lines, { most: MOST_LINES })
          : html`<p class="muted small">${say("noLines")}</p>`
      }
    </div>
  </div>`;
}
