/** A component: a card for each instance, with its questions and price, and the button that adds. */

import { formatAmount } from "../../../shared/format.js";
import { icon, iconButton } from "../../../shared/icons.js";
import { say } from "../../../shared/words.js";
import { html, noChange, nothing } from "../../../vendor/lit.js";
import { explainEdit } from "../../dialogs/why.js";
import { decidedOption, isOpen } from "../../view-model/availability.js";
import { isAsked } from "../../view-model/components.js";
import { optionFor } from "../../view-model/questionnaire.js";
import { differenceText } from "../../widgets/amounts.js";
import { moreButton } from "../../widgets/more-button.js";

/** @import { Card, Component } from "../../view-model/components.js" */
/** @import { Configurator } from "../../view-model/configurator.js" */
/** @import { Question } from "../../view-model/questionnaire.js" */

/** @typedef {(app: Configurator, questions: Question[]) => unknown} QuestionList */

/**
 * @param {Configurator} app
 * @param {Question} question
 * @param {Component} component
 * @param {QuestionList} questionList draws what is inside a card
 */
export function componentView(app, question, component, questionList) {
  const { offer } = app.answer;
  const cards = component.cards.filter((card) => card.isShown(offer));
  const isNamed = component.label !== question.section.title || Boolean(component.parent);
  const isPlain = component.cards.length === 1;
  const shown = cards.slice(0, app.browsing.shown(component));
  /** @param {Card} card */
  const view = (card) =>
    app.drawsOnlyInView && app.browsing.outOfView.has(card.id)
      ? noChange
      : cardView(app, card, questionList);
  return html`<div
    class="component"
    id=${question.id}
    data-component=${component.path}
    role="group"
    aria-label=${component.label}
    tabindex="-1"
  >
    ${isNamed && !isPlain ? html`<h3>${component.label}</h3>` : nothing}
    ${component.description ? html`<p class="muted small">${component.description}</p>` : nothing}
    ${shown.map(view)} ${moreButton(app, component, cards.length)}
    ${question.variables.length ? adding(app, question, component) : nothing}
  </div>`;
}

/** @param {Configurator} app @param {Card} card @param {QuestionList} questionList */
function cardView(app, card, questionList) {
  const { component, trail: name } = card;
  const isUnfolded = app.browsing.isUnfolded(card);
  const present = component.present(app.answer.offer);
  const varies = Boolean(component.question?.variables.length);
  return html`<div
    class="instance"
    id=${card.id}
    data-instance=${card.path}
    role="group"
    aria-label=${name}
    tabindex="-1"
  >
    <div class="instance-head">
      <h3>
        <button
          type="button"
          aria-expanded=${isUnfolded}
          @click=${() => app.browsing.unfold(card, !isUnfolded)}
        >
          ${icon("chevron")}
          <span class="wording">
            <span>${card.label}</span>
            ${isUnfolded ? nothing : html`<span class="description">${gist(app, card)}</span>`}
          </span>
        </button>
      </h3>
      ${price(app, card)}
      ${
        varies && component.cards.length > 1
          ? iconButton(
              "copy",
              say("duplicate", { name }),
              () => grow(app, component, card),
              present === component.cards.length,
            )
          : nothing
      }
      ${
        varies
          ? iconButton(
              "bin",
              say("remove", { name }),
              () => remove(app, card),
              present <= component.least,
            )
          : nothing
      }
    </div>
    ${isUnfolded ? html`<div class="instance-body">${questionList(app, card.questions)}</div>` : nothing}
  </div>`;
}

/**
 * What a folded card says of its answers.
 * @param {Configurator} app
 * @param {Card} card
 */
function gist({ answer }, card) {
  const { offer } = answer;
  const asked = card.questions
    .flatMap((question) => question.members ?? question)
    .filter((question) => isAsked(offer, question));
  const answers = asked.flatMap((question) => {
    const { component, measure, options, variables } = question;
    const name = question.shortLabel;
    if (component) {
      const count = component.present(offer);
      if (component.cards.length === 1) return count ? component.label : [];
      return count ? say("named", { name: component.label, value: count }) : [];
    }
    if (question.kind === "switch") return decidedOption(offer, options) ? name : [];
    const number = measure && offer.decided(variables[0]);
    const on = number
      ? [optionFor(question, number)]
      : options.filter((option) => decidedOption(offer, [option]));
    // A bare number would not say what it counts.
    return on.map(({ label }) =>
      /^[\d.,]+$/.test(label) ? say("named", { name, value: label }) : label,
    );
  });
  const count = asked.filter((question) => isOpen(answer, question)).length;
  return [...answers, ...(count ? [say("decisionsOpen", { count })] : [])].join(" · ");
}

/** @param {Configurator} app @param {Card} card */
function price({ questionnaire, instances }, { path }) {
  const [cost] = questionnaire.costs;
  const share = cost && instances.reply?.instances[path];
  if (!share || (share.fixed && !share.costs[cost.name])) return nothing;
  const value = formatAmount(cost, share.costs[cost.name]);
  return html`<span class="share-of-total amount ${instances.isPending ? "stale" : ""}"
    >${share.fixed ? value : say("soFar", { value })}</span
  >`;
}

/**
 * The button that adds, with what that does to the lowest total or that it cannot be done.
 * @param {Configurator} app
 * @param {Question} question
 * @param {Component} component
 */
function adding(app, question, component) {
  const { answer, alternatives } = app;
  const [variable] = question.variables;
  const present = component.present(answer.offer);
  const next = component.cards[present];
  if (!next)
    return present > 1
      ? html`<p class="adding muted small">${say("noMoreThan", { count: present })}</p>`
      : nothing;
  const availabilityOf = alternatives.to(variable);
  const offers = component.cards
    .slice(present)
    .map(({ index }) => availabilityOf(optionFor(question, String(index + 1))));
  const offer = offers.find(({ status }) => status === "available");
  const isOverBudget = offers.some(({ status }) => status === "over-budget");
  const [cost] = app.questionnaire.costs;
  const [now, then] = cost ? [answer.totals.lowest(cost.name), offer?.lowest?.(cost.name)] : [];
  const isExact = (offer?.isExact ?? true) && answer.totals.isExact;
  const effect = !offer
    ? say(isOverBudget ? "overBudget" : "doesNotFit")
    : now === undefined || then === undefined
      ? ""
      : differenceText(cost, then - now, isExact);
  const settle = () => {
    app.step(() => ({ op: "set", variable, value: String(present) }), { clicked: question });
    app.host.focus(question.id);
  };
  return html`<div class="adding row ${alternatives.isPending(variable) ? "stale" : ""}">
    <button
      type="button"
      class="button add"
      data-status=${offer ? "available" : "impossible"}
      @click=${() => grow(app, component)}
    >
      ${icon(offer ? "plus" : "barred")} <span>${say("add", { name: next.label })}</span>
      <span class="amount difference minor">${effect}</span>
    </button>
    ${
      isOpen(answer, question)
        ? html`<button type="button" class="link" @click=${settle}>
            ${say(present ? "noMore" : "noneWanted")}<span class="unseen"
              >: ${component.label}</span
            >
          </button>`
        : nothing
    }
  </div>`;
}

/** @param {Configurator} app @param {Component} component @param {Card} [original] */
async function grow(app, component, original) {
  const { answer, browsing } = app;
  const before = component.present(answer.offer);
  const request = original
    ? { op: "duplicate", instance: original.path }
    : { op: "add", component: component.path };
  const title = original
    ? say("cannotDuplicate", { name: original.trail })
    : say("cannotAdd", { name: component.cards[before]?.trail ?? component.label });
  await app.step(() => request, {
    clicked: component.question,
    onConflict: (refusal) => explainEdit(app, title, refusal, component.question),
  });
  const added = component.cards[before];
  if (!added?.isShown(answer.offer)) return;
  browsing.showMore(component, before + 1);
  for (const card of component.cards) browsing.unfold(card, card === added);
  app.host.focus(added.id);
}

/** @param {Configurator} app @param {Card} card */
async function remove(app, card) {
  const { component } = card;
  const before = component.present(app.answer.offer);
  await app.step(() => ({ op: "remove", instance: card.path }), {
    clicked: component.question,
    onConflict: (refusal) =>
      explainEdit(app, say("cannotRemove", { name: card.trail }), refusal, component.question),
  });
  const present = component.present(app.answer.offer);
  if (present >= before) return;
  // The later ones have moved up, and each stays as folded as it was.
  for (const [at, later] of component.cards.slice(card.index + 1).entries())
    app.browsing.unfold(component.cards[card.index + at], app.browsing.isUnfolded(later));
  const near = component.cards[Math.min(card.index, present - 1)] ?? component.question;
  app.host.focus(near.id);
}
