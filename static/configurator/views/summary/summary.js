/** The summary beside the options: the picture, totals, budgets and the button that finishes. */

import { formatAmount, formatCount, formatInteger } from "../../../shared/format.js";
import { icon } from "../../../shared/icons.js";
import { say } from "../../../shared/words.js";
import { html, nothing } from "../../../vendor/lit.js";
import { finishForMe } from "../../dialogs/preview.js";
import { confirm } from "../../dialogs/review.js";
import { openQuestions } from "../../view-model/availability.js";
import { totalOf } from "../../view-model/total.js";
import { totalHeading } from "../../widgets/amounts.js";
import { layerClass, layerNote, totalsNote } from "../../widgets/layer-marks.js";
import { productPicture } from "../../widgets/pictures.js";
import { goToText } from "../options/free-text.js";
import { budgets } from "./budget.js";
import { frontier } from "./frontier.js";
import { certainLines } from "./lines.js";
import { ownChoices, progress } from "./progress.js";

/** @import { Cost } from "../../../client/protocol.js" */
/** @import { Configurator } from "../../view-model/configurator.js" */
/** @import { Total } from "../../view-model/total.js" */

/** @param {Configurator} app */
export function summary(app) {
  const { browsing, questionnaire } = app;
  const open = openQuestions(app.answer, questionnaire);
  const { isSummaryOpen } = browsing;
  return html`<section
    class="summary ${isSummaryOpen ? "expanded" : ""}"
    id="summary"
    aria-label=${say("summary")}
    tabindex="-1"
  >
    ${productPicture(app)}
    <div class="figures">
      <dl>
        ${app.can("costs") ? questionnaire.costs.map((cost) => totalFigure(app, cost)) : nothing}
        ${count(app)}
      </dl>
      <button
        type="button"
        class="button expand"
        aria-expanded=${isSummaryOpen}
        @click=${() => browsing.set({ isSummaryOpen: !isSummaryOpen })}
      >
        ${say("summary")} ${icon("chevron")}
      </button>
    </div>
    <div class="details">
      ${app.can("count") ? [budgets(app), frontier(app)] : provisional(app)} ${certainLines(app)}
      ${questionnaire.image ? nothing : ownChoices(app)}
    </div>
    <div class="ending">${progress(app, open)} ${endingButton(app, open.length)}</div>
  </section>`;
}

/** @param {Configurator} app @param {number} open how many questions are */
function endingButton(app, open) {
  const openText = () => app.texts.find((field) => field.isOpen);
  const end = async () => {
    if (open) return finishForMe(app);
    if (!openText()) await confirm(app);
    // Confirming settles hidden variables, for which a text may be required.
    const field = openText();
    if (field) goToText(app, field);
  };
  return html`<button type="button" class="button primary" @click=${end}>
    ${say(open ? "finishForMe" : openText() ? "fillIn" : "confirm")}
  </button>`;
}

/** @param {Configurator} app @param {Cost} cost */
function totalFigure(app, cost) {
  const total = totalOf(app.answer, cost.name);
  const { layer } = app.answer.totals;
  return html`<div class="figure ${layerClass(app, layer)}" data-cost=${cost.name}>
    <dt>${totalHeading(cost, total)}</dt>
    <dd class="amount">${total ? formatAmount(cost, total.low) : "…"}</dd>
    <dd class="amount">${total ? upperEnd(cost, total) : nothing} ${totalsNote(app)}</dd>
  </div>`;
}

/** @param {Cost} cost @param {Total} total */
function upperEnd(cost, { low, high, isExact }) {
  if (high === low || !isExact) return nothing;
  return high === undefined
    ? say("withinBudgets")
    : say("upTo", { value: formatAmount(cost, high) });
}

/** @param {Configurator} app */
function count(app) {
  const { count, bounds } = app.answer;
  if (!app.can("count"))
    return html`<div class="figure">
      <dt>${say("possibleProducts")}</dt>
      <dd>${say("notCounted")}</dd>
    </div>`;
  const exact = count && count.length < 40 ? formatInteger(BigInt(count)) : nothing;
  return html`<div class="figure count ${layerClass(app, "count")}" data-count=${count ?? nothing}>
    <dt>${say("possibleProducts")}</dt>
    <dd class="amount" title=${exact}>${count ? formatCount(count) : "…"}</dd>
    <dd>${bounds.size ? say("budgetsAside") : nothing} ${layerNote(app, "count")}</dd>
  </div>`;
}

/** @param {Configurator} app */
function provisional(app) {
  return html`<p class="muted small provisional">
    ${say(app.questionnaire.costs.length ? "provisionalTotals" : "provisionalCount")}
  </p>`;
}
