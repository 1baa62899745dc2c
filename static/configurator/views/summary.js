/** What stays in view: the picture, the totals, the budgets, and the way to the end. */

import { imageUrl } from "../../client/api.js";
import {
  costLabel,
  formatAmount,
  formatCount,
  formatInteger,
  plural,
} from "../../shared/format.js";
import { icon } from "../../shared/icons.js";
import { html, nothing } from "../../vendor/lit.js";
import { decidedOption } from "../changes.js";
import { finishForMe } from "../dialogs/preview.js";
import { confirm } from "../dialogs/review.js";
import { isOpen } from "../standing.js";
import { budgets } from "./budget.js";
import { frontier } from "./frontier.js";
import { layerClass, layerNote } from "./layers.js";

/** @import { Cost } from "../../client/protocol.js" */
/** @import { Question } from "../catalogue.js" */
/** @import { Configurator } from "../configurator.js" */

const OPEN_LISTED = 3;

/** @param {Configurator} app */
export function summary(app) {
  const { browsing, catalogue } = app;
  const open = catalogue.questions.filter((question) => isOpen(app.answer, question));
  const { isSummaryOpen } = browsing;
  return html`<section
    class="summary ${isSummaryOpen ? "expanded" : ""}"
    id="summary"
    aria-label="Summary"
    tabindex="-1"
  >
    ${stage(app)}
    <div class="figures">
      <dl>
        ${app.can("costs") ? catalogue.costs.map((cost) => total(app, cost)) : nothing}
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

/** @param {Configurator} app */
export function stage({ catalogue, answer }) {
  const shown = catalogue.pictured && decidedOption(answer.offer, catalogue.pictured.options);
  const image = shown?.image || catalogue.image;
  return image
    ? html`<div class="stage"><img src=${imageUrl(image)} alt=${shown?.label ?? ""} /></div>`
    : nothing;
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
  const missing = app.catalogue.costs.length
    ? "Totals, budgets and the count need"
    : "The count needs";
  return html`<p class="muted small provisional">
    Everything on offer is possible. ${missing} the compiled model.
  </p>`;
}

/** @param {Configurator} app @param {Question[]} open */
function progress(app, open) {
  const all = app.catalogue.questions.length;
  const rest = open.length - OPEN_LISTED;
  return html`<div class="progress">
    <progress max=${all} value=${all - open.length} aria-label="Decisions made"></progress>
    <p class="still-open">
      ${open.length ? `${plural(open.length, "decision")} still open` : "Everything is decided"}
    </p>
    <p class="next">
      ${open.slice(0, OPEN_LISTED).map((question) => html`<button type="button" class="link" @click=${() => app.goTo(question)}>${question.label}</button>`)}
      ${rest > 0 ? html`<span class="muted small amount">+ ${formatInteger(rest)}</span>` : nothing}
    </p>
  </div>`;
}
