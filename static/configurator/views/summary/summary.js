/** The summary beside the options: the picture, totals, budgets and the button that finishes. */

import { costLabel, formatAmount, formatCount } from "../../../shared/format.js";
import { icon } from "../../../shared/icons.js";
import { html, nothing } from "../../../vendor/lit.js";
import { finishForMe } from "../../dialogs/preview.js";
import { confirm } from "../../dialogs/review.js";
import { openQuestions } from "../../view-model/availability.js";
import { layerClass, layerNote } from "../../widgets/layer-marks.js";
import { productPicture } from "../../widgets/pictures.js";
import { budgets } from "./budget.js";
import { frontier } from "./frontier.js";
import { ownChoices, progress } from "./progress.js";

/** @import { Cost } from "../../../client/protocol.js" */
/** @import { Configurator } from "../../view-model/configurator.js" */

/** @param {Configurator} app */
export function summary(app) {
  const { browsing, questionnaire } = app;
  const open = openQuestions(app.answer, questionnaire);
  const { isSummaryOpen } = browsing;
  return html`<section
    class="summary ${isSummaryOpen ? "expanded" : ""}"
    id="summary"
    aria-label="Summary"
    tabindex="-1"
  >
    ${productPicture(app)}
    <div class="figures">
      <dl>
        ${app.can("costs") ? questionnaire.costs.map((cost) => total(app, cost)) : nothing}
        ${count(app)}
      </dl>
      <button
        type="button"
        class="button expand"
        aria-expanded=${isSummaryOpen}
        @click=${() => browsing.set({ isSummaryOpen: !isSummaryOpen })}
      >
        Summary ${icon("chevron")}
      </button>
    </div>
    <div class="details">
      ${app.can("count") ? [budgets(app), frontier(app)] : provisional(app)}
      ${questionnaire.image ? nothing : ownChoices(app)}
    </div>
    <div class="ending">
      ${progress(app, open)}
      <button
        type="button"
        class="button primary"
        @click=${() => (open.length ? finishForMe(app) : confirm(app))}
      >
        ${open.length ? "Finish for me" : "Confirm"}
      </button>
    </div>
  </section>`;
}

/** @param {Configurator} app @param {Cost} cost */
function total(app, cost) {
  const [low, high] = app.answer.totals.get(cost.name) ?? [];
  const isRange = low !== high;
  return html`<div class="figure ${layerClass(app, "costs")}" data-cost=${cost.name}>
    <dt>${costLabel(cost)}${isRange ? " from" : ""}</dt>
    <dd class="amount">${low === undefined ? "…" : formatAmount(cost, low)}</dd>
    <dd class="amount">
      ${isRange ? `up to ${formatAmount(cost, high)}` : nothing} ${layerNote(app, "costs")}
    </dd>
  </div>`;
}

/** @param {Configurator} app */
function count(app) {
  const { count, bounds } = app.answer;
  if (!app.can("count"))
    return html`<div class="figure">
      <dt>Possible products</dt>
      <dd>Not counted</dd>
    </div>`;
  const exact = count && count.length < 40 ? BigInt(count).toLocaleString() : nothing;
  return html`<div class="figure count ${layerClass(app, "count")}" data-count=${count ?? nothing}>
    <dt>Possible products</dt>
    <dd class="amount" title=${exact}>${count ? formatCount(count) : "…"}</dd>
    <dd>${bounds.size ? "budgets aside" : nothing} ${layerNote(app, "count")}</dd>
  </div>`;
}

/** @param {Configurator} app */
function provisional(app) {
  const missing = app.questionnaire.costs.length
    ? "Totals, budgets and the count need"
    : "The count needs";
  return html`<p class="muted small provisional">
    Everything on offer is possible. ${missing} the compiled model.
  </p>`;
}
