/** How far the buyer has come: what they chose, and what is still open. */

import { iconButton } from "../../../shared/icons.js";
import { say } from "../../../shared/words.js";
import { html, nothing } from "../../../vendor/lit.js";
import { listOpen } from "../../dialogs/still-open.js";
import { isOpen, isOwnChoice } from "../../view-model/availability.js";
import { isAsked } from "../../view-model/components.js";
import { firm, release } from "../../view-model/requests.js";

/** @import { Configurator } from "../../view-model/configurator.js" */
/** @import { Question } from "../../view-model/questionnaire.js" */

/** A finished feature model has hundreds of choices, which would bury the summary. */
const MOST_LISTED = 30;

/** @param {Configurator} app @param {Question[]} open */
export function progress(app, open) {
  const asked = app.questionnaire.questions.filter((each) => isAsked(app.answer.offer, each));
  const all = asked.length;
  const [next] = open;
  const decided = asked.filter((question) => !isOpen(app.answer, question)).length;
  const isHiddenOpen = !next && !app.answer.offer.isOneProduct;
  const text = app.texts.find((field) => field.isOpen);
  const ending = text
    ? say("next", { name: text.label })
    : say(isHiddenOpen ? "choicesComplete" : "allDecided");
  if (app.catalogue && next)
    return html`<div class="progress"><p class="still-open">${say("chooseProduct")}</p></div>`;
  const dropSuggestions = () => {
    app.step((state) => ({ op: "restore", ...firm(state) }));
    app.host.focus("summary");
  };
  return html`<div class="progress">
    <progress max=${all} value=${decided} aria-label=${say("decisionsMade")}></progress>
    <p class="still-open">${next ? say("decisionsOpen", { count: open.length }) : ending}</p>
    <p class="next">
      ${!next && app.answer.suggested.size ? html`<button type="button" class="link" @click=${dropSuggestions}>${say(app.catalogue ? "chooseAnother" : "dropSuggestions")}</button>` : nothing}
      ${isHiddenOpen ? html`<span class="muted small">${say("hiddenOpen")}</span>` : nothing}
      ${next ? html`<button type="button" class="link" @click=${() => app.goTo(next)}>${say("next", { name: next.label })}</button>` : nothing}
      ${open.length > 1 ? html`<button type="button" class="link" @click=${() => listOpen(app, open)}>${say("seeAll")}</button>` : nothing}
    </p>
  </div>`;
}

/** @param {Configurator} app @param {string[]} title the columns that name a product */
function pickedProduct({ answer: { offer }, questionnaire }, title) {
  if (!offer.isOneProduct) return nothing;
  return html`<div class="steps">
    <h2>${say("yourChoices")}</h2>
    <ul>
      ${title.map((name) => html`<li>${questionnaire.describe(name, offer.decided(name) ?? "")}</li>`)}
    </ul>
  </div>`;
}

/** @param {Configurator} app */
export function ownChoices(app) {
  const choices = new Map(
    [...app.answer.choices].filter(([name]) => isOwnChoice(app.answer, name)),
  );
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
  if (app.catalogue) return pickedProduct(app, app.catalogue.title);
  return html`<div class="steps">
    <h2>${say("yourChoices")}</h2>
    <ul>
      ${[...choices].slice(0, MOST_LISTED).map(item)}
    </ul>
    ${choices.size ? nothing : html`<p class="muted small">${say("noChoices")}</p>`}
    ${rest > 0 ? html`<p class="muted small">${say("andMore", { count: rest })}</p>` : nothing}
  </div>`;
}
