/** How far the buyer has come: what they chose, and what is still open. */

import { iconButton } from "../../../shared/icons.js";
import { say } from "../../../shared/words.js";
import { html, nothing } from "../../../vendor/lit.js";
import { listOpen } from "../../dialogs/still-open.js";
import { isOpen } from "../../view-model/availability.js";
import { release } from "../../view-model/requests.js";

/** @import { Configurator } from "../../view-model/configurator.js" */
/** @import { Question } from "../../view-model/questionnaire.js" */

/** A finished feature model has hundreds of choices, which would bury the summary. */
const MOST_LISTED = 30;

/** @param {Configurator} app @param {Question[]} open */
export function progress(app, open) {
  const all = app.questionnaire.questions.length;
  const [next] = open;
  const decided = app.questionnaire.questions.filter(
    (question) => !isOpen(app.answer, question),
  ).length;
  const isHiddenOpen = !next && !app.answer.offer.isOneProduct;
  const text = app.texts.find((field) => field.isOpen);
  const ending = text
    ? say("next", { name: text.label })
    : say(isHiddenOpen ? "choicesComplete" : "allDecided");
  return html`<div class="progress">
    <progress max=${all} value=${decided} aria-label=${say("decisionsMade")}></progress>
    <p class="still-open">${next ? say("decisionsOpen", { count: open.length }) : ending}</p>
    <p class="next">
      ${isHiddenOpen ? html`<span class="muted small">${say("hiddenOpen")}</span>` : nothing}
      ${next ? html`<button type="button" class="link" @click=${() => app.goTo(next)}>${say("next", { name: next.label })}</button>` : nothing}
      ${open.length > 1 ? html`<button type="button" class="link" @click=${() => listOpen(app, open)}>${say("seeAll")}</button>` : nothing}
    </p>
  </div>`;
}

/** @param {Configurator} app */
export function ownChoices(app) {
  const { choices } = app.answer;
  const rest = choices.size - MOST_LISTED;
  /** @param {[string, string]} choice */
  const item = ([variable, value]) => {
    const words = app.questionnaire.describe(variable, value);
    const clicked = app.questionnaire.questionOf(variable);
    const drop = () => {
      app.step((state) => release(variable, state), { clicked });
      app.host.focus("summary");
    };
    return html`<li>${words} ${iconButton("close", say("drop", { name: words }), drop)}</li>`;
  };
  return html`<div class="steps">
    <h2>${say("yourChoices")}</h2>
    <ul>
      ${[...choices].slice(0, MOST_LISTED).map(item)}
    </ul>
    ${choices.size ? nothing : html`<p class="muted small">${say("noChoices")}</p>`}
    ${rest > 0 ? html`<p class="muted small">${say("andMore", { count: rest })}</p>` : nothing}
  </div>`;
}
