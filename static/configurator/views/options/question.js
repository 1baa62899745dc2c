/** Questions, each with the control that suits it: cards, a switch, a list, a tree or a field. */

import { fieldValue } from "../../../shared/dom.js";
import { icon } from "../../../shared/icons.js";
import { say } from "../../../shared/words.js";
import { html, live, noChange, nothing } from "../../../vendor/lit.js";
import {
  decidedOption,
  replacedVariable,
  isTouched,
  availabilityWithin,
} from "../../view-model/availability.js";
import { matcher } from "../../view-model/browsing.js";
import { isAsked } from "../../view-model/components.js";
import { clear } from "../../view-model/requests.js";
import { quantityList } from "../../widgets/measures.js";
import { moreButton } from "../../widgets/more-button.js";
import { picture } from "../../widgets/pictures.js";
import { componentView } from "./component.js";
import { numberView, rangeButton } from "./number.js";
import { optionCard, optionRow } from "./option.js";

/** @import { AnyOf, Template } from "../../../client/protocol.js" */
/** @import { Availability } from "../../view-model/availability.js" */
/** @import { Configurator } from "../../view-model/configurator.js" */
/** @import { Option, Question, Section } from "../../view-model/questionnaire.js" */

/** More cards than fill a screen are easier to search as a list. Pictures are quicker to scan. */
const MOST_CARDS = 12;
const MOST_PICTURE_CARDS = 24;
/** So many characters fit on one line of the narrowest card. */
const SHORT_LABEL = 12;

/**
 * @param {Configurator} app
 * @param {Question[]} questions
 * @param {object} list what remembers how many are shown
 * @returns {Template}
 */
export function questionList(app, questions, list = questions) {
  const shown = questions.slice(0, app.browsing.shown(list));
  /** @param {Question} question */
  const view = (question) => {
    if (!isAsked(app.answer.offer, question)) return nothing;
    if (app.drawsOnlyInView && app.browsing.outOfView.has(question.id)) return noChange;
    const own = viewOf(app, question);
    return question.quantities ? [own, quantityList(app.answer, question.quantities)] : own;
  };
  return html`${shown.map(view)} ${moreButton(app, list, questions.length)}`;
}

/** @param {Configurator} app @param {Question} question */
function viewOf(app, question) {
  const { component, list, kind } = question;
  if (component) return componentView(app, question, component, questionList);
  if (list) return anyOfView(app, question, list);
  return kind === "switch" ? switchView(app, question) : choiceView(app, question);
}

/** @param {Configurator} app @param {Question} question @param {AnyOf} list */
function anyOfView(app, { id, shortLabel, description, section, members = [] }, { least, most }) {
  const hint =
    least === most
      ? say("chooseExactly", { count: most })
      : most < members.length
        ? say(least ? "chooseBetween" : "chooseUpTo", { least, most })
        : say(least ? "chooseAtLeast" : "chooseAny", { least });
  return html`<div class="any-of" id=${id} role="group" aria-labelledby="${id}-title">
    <div class="question-head">
      <h3 id="${id}-title" class=${shortLabel === section.title ? "unseen" : ""}>${shortLabel}</h3>
      <span class="muted small">${hint}</span>
    </div>
    ${description ? html`<p class="muted small">${description}</p>` : nothing}
    ${questionList(app, members)}
  </div>`;
}

/** @param {Configurator} app @param {Question} question */
function switchView(app, question) {
  const [option] = question.options;
  const availability = availabilityWithin(app.answer, app.alternatives, question)(option);
  return html`<div class="switch ${changedClass(app, question)}" id=${question.id} tabindex="-1">
    ${branch(app, option, availability)}
  </div>`;
}

/** @param {Configurator} app @param {Question} question */
function choiceView(app, question) {
  const { id, parent, card, measure } = question;
  const replaced = replacedVariable(app.answer, question);
  const isStale = measure
    ? app.tracks.isPending(question.variables[0])
    : replaced !== undefined && app.alternatives.isPending(replaced);
  const { search } = app.browsing;
  const isNamedAbove =
    !search && question.label === (parent?.label ?? card?.trail ?? question.section.title);
  return html`<div
    class="question ${changedClass(app, question)} ${isStale ? "stale" : ""}"
    id=${id}
    role="group"
    aria-labelledby="${id}-title"
    tabindex="-1"
  >
    <div class="question-head">
      ${picture(question.image)}
      <h3 id="${id}-title" class=${isNamedAbove ? "unseen" : ""}>
        ${search ? question.label : question.shortLabel}
      </h3>
      ${isNamedAbove && !measure ? html`<span class="muted small">${say("chooseOne")}</span>` : nothing}
      <span class="badge changed-badge">${say("changed")}</span>
      <span class="spacer"></span>
      ${tools(app, question)}
    </div>
    ${question.description ? html`<p class="muted small">${question.description}</p>` : nothing}
    ${control(app, question)}
  </div>`;
}

/** @param {Configurator} app @param {Question} question */
function control(app, question) {
  if (question.measure) return numberView(app, app.fieldOf(question, question.measure));
  return suitsCards(question) ? cards(app, question) : rows(app, question);
}

/** @param {Configurator} app @param {Question} question */
function changedClass(app, question) {
  return app.changes?.questions.has(question) ? "changed" : "";
}

/** @param {Configurator} app @param {Question} question */
function tools(app, question) {
  const isRulingOut = app.browsing.rulingOut === question;
  const name = html`<span class="unseen">: ${question.label}</span>`;
  const onClear = () => {
    app.step((state) => clear(question, state), { clicked: question });
    app.host.focus(question.id);
  };
  return html`${isTouched(app.answer, question) ? html`<button type="button" class="link" @click=${onClear}>${say("clear")}${name}</button>` : nothing}
  ${question.measure ? rangeButton(app, question, name) : nothing}
  ${
    question.options.length > 2
      ? html`<button
          type="button"
          class="link rule-out"
          aria-pressed=${isRulingOut}
          @click=${() => app.browsing.set({ rulingOut: isRulingOut ? null : question })}
        >
          ${say(isRulingOut ? "stopRulingOut" : "startRulingOut")}${name}
        </button>`
      : nothing
  }`;
}

/** @param {Question} question */
function suitsCards({ options }) {
  const most = options[0].image ? MOST_PICTURE_CARDS : MOST_CARDS;
  return options.length <= most && options.every((option) => !option.children.length);
}

/** @param {Configurator} app @param {Question} question */
function cards(app, question) {
  const { options } = question;
  const availabilityOf = availabilityWithin(app.answer, app.alternatives, question);
  const isShort = options.every(
    ({ label, description, image }) => label.length <= SHORT_LABEL && !description && !image,
  );
  return html`<div class="cards ${isShort ? "short" : ""}">
    ${options.map((option) => optionCard(app, option, availabilityOf(option)))}
  </div>`;
}

/**
 * The options as a list. In a long one, what can be had comes first.
 * @param {Configurator} app
 * @param {Question} question
 */
function rows(app, question) {
  const availabilityOf = availabilityWithin(app.answer, app.alternatives, question);
  const matches = matcher(app.browsing.filters.get(question) ?? "");
  const found = question.options
    .filter(({ label, description }) => matches(`${label} ${description}`))
    .map((option) => ({ option, availability: availabilityOf(option) }));
  const isLong = question.options.length > MOST_CARDS;
  const isTree = question.options.some((option) => option.children.length);
  const rank = (/** @type {Availability} */ { status }) => Number(status === "impossible");
  if (isLong && !isTree) found.sort((a, b) => rank(a.availability) - rank(b.availability));
  const shown = found.slice(0, app.browsing.shown(question));
  return html`<div class="list ${isTree ? "tree" : "long"}">
    ${isLong ? filterField(app, question) : nothing}
    <div class="rows">
      ${shown.map(({ option, availability }) => html`<div>${branch(app, option, availability)}</div>`)}
      ${found.length ? moreButton(app, question, found.length) : html`<p class="more muted">${say("nothingMatches")}</p>`}
    </div>
  </div>`;
}

/** @param {Configurator} app @param {Question} question */
function filterField({ browsing, answer }, question) {
  /** @param {Event} event */
  const onInput = (event) => {
    browsing.filters.set(question, fieldValue(event));
    browsing.update();
  };
  const count = question.options.length;
  // The answer may lie far down the list, so it is repeated here.
  const decided = decidedOption(answer.offer, question.options);
  return html`<label class="search">
    ${icon("search")}
    <input
      type="search"
      aria-label=${say("searchIn", { name: question.label })}
      placeholder=${decided ? say("searchAll", { name: decided.label, count }) : say("searchOptions", { count })}
      .value=${live(browsing.filters.get(question) ?? "")}
      @input=${onInput}
    />
  </label>`;
}

/**
 * A row, and below it the features that it leads to.
 * @param {Configurator} app
 * @param {Option} option
 * @param {Availability} availability
 */
function branch(app, option, availability) {
  const isParent = option.children.length > 0 && !app.browsing.search;
  return html`<div class="branch">
      ${isParent ? foldButton(app, option, say("optionsOf", { name: option.label })) : nothing}
      ${optionRow(app, option, availability)}
    </div>
    ${isParent && app.browsing.isOpen(option) ? html`<div class="children">${questionList(app, option.children)}</div>` : nothing}`;
}

/** @param {Configurator} app @param {Option | Section} fold @param {string} label */
export function foldButton({ browsing }, fold, label) {
  const isOpen = browsing.isOpen(fold);
  return html`<button
    type="button"
    class="icon-button fold"
    aria-label=${label}
    aria-expanded=${isOpen}
    @click=${() => browsing.setOpen(fold, !isOpen)}
  >
    ${icon("chevron")}
  </button>`;
}
