/** The whole page: the top bar, the options and the summary. */

import { isEmpty } from "../../client/answer.js";
import { working } from "../../shared/dialog.js";
import { fieldValue } from "../../shared/dom.js";
import { icon, iconButton } from "../../shared/icons.js";
import { say } from "../../shared/words.js";
import { html, live, nothing } from "../../vendor/lit.js";
import { review } from "../dialogs/review.js";
import { areTotalsPending } from "../view-model/total.js";
import { productPicture } from "../widgets/pictures.js";
import { catalogueView } from "./catalogue/results.js";
import { lostConnection, notices, savedNote } from "./notices.js";
import { navigation, sections } from "./options/sections.js";
import { summary } from "./summary/summary.js";
import { withdrawnView } from "./withdrawn.js";

/** @import { Configurator } from "../view-model/configurator.js" */

/** Fewer questions are found sooner by eye. */
const SEARCHABLE_FROM = 12;

/** @param {string} message */
export function failureView(message) {
  return html`<div class="empty" role="alert">
    <h1>${say("cannotShow")}</h1>
    <p class="muted">${message}</p>
    <slot name="back"></slot>
  </div>`;
}

/** @param {Configurator} app */
export function page(app) {
  if (app.failure) return failureView(app.failure);
  if (app.isClosed) return withdrawnView(app);
  if (!app.isReady) return html`<div class="empty">${working()} ${lostConnection(app)}</div>`;
  const { description, image, costs } = app.questionnaire;
  const { catalogue } = app;
  return html`<div
      class="page ${image || app.answer.picture.length ? "staged" : ""} ${costs.length > 1 ? "two-costs" : ""}"
      data-busy=${live(app.isBusy)}
      ?data-late=${app.waitIndicator.isLate}
    >
      ${bar(app)}
      <div class="options ${areTotalsPending(app.answer) ? "stale" : ""}">
        <button type="button" class="button skip" @click=${() => showSummary(app)}>
          ${say("skipToSummary")}
        </button>
        ${productPicture(app)} ${catalogue ? nothing : navigation(app)}
        <div class="sections">
          ${description ? html`<p class="intro">${description}</p>` : nothing}
          ${catalogue ? catalogueView(app, catalogue) : sections(app)}
        </div>
        ${notices(app)}
      </div>
      ${summary(app)}
    </div>
    ${app.dialog.view()}`;
}

/** @param {Configurator} app */
function showSummary(app) {
  app.browsing.set({ isSummaryOpen: true });
  app.host.focus("summary");
}

/** @param {Configurator} app */
function bar(app) {
  const { history } = app.session;
  return html`<div class="bar">
    <slot name="back"></slot>
    <h1>${app.questionnaire.title}</h1>
    ${savedNote(app)}
    <span class="spacer"></span>
    ${!app.catalogue && app.questionnaire.questions.length >= SEARCHABLE_FROM ? searchField(app) : nothing}
    <div class="tools">
      ${iconButton("undo", say("undo"), () => app.travel(-1), !history.at(-1))}
      ${iconButton("redo", say("redo"), () => app.travel(1), !history.at(1))}
      ${iconButton("reset", say("reset"), () => app.step(() => ({ op: "reset" })), isEmpty(app.answer.state))}
      <button type="button" class="button share" @click=${() => review(app)}>
        ${icon("share")}<span>${say("saveAndShare")}</span>
      </button>
    </div>
  </div>`;
}

/** @param {Configurator} app */
function searchField({ browsing }) {
  return html`<label class="search">
    ${icon("search")}
    <input
      type="search"
      aria-label=${say("findOption")}
      placeholder=${say("findOption")}
      .value=${live(browsing.search)}
      @input=${(/** @type {Event} */ event) => browsing.set({ search: fieldValue(event) })}
    />
  </label>`;
}
