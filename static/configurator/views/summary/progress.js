/** How far the buyer has come: what they chose, and what is still open. */

import { formatInteger, plural } from "../../../shared/format.js";
import { iconButton } from "../../../shared/icons.js";
import { html, nothing } from "../../../vendor/lit.js";
import { listOpen } from "../../dialogs/still-open.js";
import { isOpen } from "../../view-model/availability.js";
import { release } from "../../view-model/requests.js";
import { HIDDEN_STILL_OPEN } from "../../widgets/product.js";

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
  const ending = isHiddenOpen ? "Your choices are complete" : "Everything is decided";
  return html`<div class="progress">
    <progress max=${all} value=${decided} aria-label="Decisions made"></progress>
    <p class="still-open">${next ? `${plural(open.length, "decision")} still open` : ending}</p>
    <p class="next">
      ${isHiddenOpen ? html`<span class="muted small">${HIDDEN_STILL_OPEN}</span>` : nothing}
      ${next ? html`<button type="button" class="link" @click=${() => app.goTo(next)}>Next: ${next.label}</button>` : nothing}
      ${open.length > 1 ? html`<button type="button" class="link" @click=${() => listOpen(app, open)}>See all</button>` : nothing}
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
    return html`<li>${words} ${iconButton("close", `Drop ${words}`, drop)}</li>`;
  };
  return html`<div class="steps">
    <h2>Your choices</h2>
    <ul>
      ${[...choices].slice(0, MOST_LISTED).map(item)}
    </ul>
    ${choices.size ? nothing : html`<p class="muted small">None yet. Start anywhere.</p>`}
    ${rest > 0 ? html`<p class="muted small">and ${formatInteger(rest)} more</p>` : nothing}
  </div>`;
}
