/** A model's components as the page shows them: each instance is a *card* with its questions. */

import { NONE } from "../../client/runs.js";

/** @import { Offer } from "../../client/answer.js" */
/** @import { ComponentFrame } from "../../client/protocol.js" */
/** @import { Question } from "./questionnaire.js" */

/** Stands between the pieces of a label such as "Bike 1 › Bag 2 › Material". */
const SEPARATOR = " › ";

export class Component {
  /** What stands for it in a list of questions: that of its count, if it has one. @type {Question | undefined} */
  question;
  /** By the count's valid values. @type {WeakMap<object, {over: unknown, present: number}>} */
  #known = new WeakMap();

  /** @param {ComponentFrame} frame @param {Card | null} parent */
  constructor(frame, parent) {
    this.path = frame.path;
    this.label = frame.label;
    this.description = frame.description ?? "";
    this.least = frame.least;
    this.count = frame.count;
    this.parent = parent;
    /** @type {string} */
    this.trail = parent ? parent.trail + SEPARATOR + frame.label : frame.label;
    /** @type {string} */
    this.section = parent?.component.section ?? frame.section ?? "";
    this.cards = frame.instances.map((instance, index) => new Card(instance, this, index));
  }

  /**
   * How many instances every product that is left has.
   * @param {Offer} offer
   */
  present(offer) {
    const { count, cards } = this;
    if (!count) return cards.length;
    const [valid, over] = [offer.valid.get(count), offer.overBudget.get(count)];
    const known = valid && this.#known.get(valid);
    if (known && known.over === over) return known.present;
    let least = this.least;
    while (least <= cards.length && !offer.allows(count, String(least))) least++;
    const present = least > cards.length ? 0 : least;
    if (valid) this.#known.set(valid, { over, present });
    return present;
  }
}

export class Card {
  /** Those at the top of its tree. @type {Question[]} */
  questions = [];

  /**
   * @param {ComponentFrame["instances"][number]} frame
   * @param {Component} component
   * @param {number} index
   */
  constructor(frame, component, index) {
    this.path = frame.path;
    this.label = frame.label;
    /** @type {string} */
    this.trail = component.parent ? component.parent.trail + SEPARATOR + frame.label : frame.label;
    this.id = `card-${encodeURIComponent(frame.path)}`;
    this.variables = frame.variables;
    this.component = component;
    this.index = index;
    /** @type {Component[]} */
    this.components = frame.components.map((inner) => new Component(inner, this));
  }

  /** @param {Offer} offer @returns {boolean} */
  isShown(offer) {
    const { component, index } = this;
    if (index >= component.present(offer) || component.parent?.isShown(offer) === false)
      return false;
    return Boolean(component.count) || this.#mayApply(offer);
  }

  /** @param {Offer} offer @returns {boolean} */
  #mayApply(offer) {
    if (this.variables.some((name) => offer.decided(name) !== NONE)) return true;
    const inner = this.components.flatMap(({ count, cards }) => (count ? [] : cards));
    return inner.length ? inner.some((card) => card.#mayApply(offer)) : !this.variables.length;
  }
}

/**
 * Every component at any depth.
 * @param {Component[]} components
 * @returns {Component[]}
 */
export function everyComponent(components) {
  return components.flatMap((component) => [
    component,
    ...component.cards.flatMap((card) => everyComponent(card.components)),
  ]);
}

/**
 * Whether a question is shown: its card is there, and it may still apply.
 * @param {Offer} offer
 * @param {Question} question
 * @returns {boolean}
 */
export function isAsked(offer, { card, component, members, variables, isOptional }) {
  if (card && !card.isShown(offer)) return false;
  if (members) return members.some((member) => isAsked(offer, member));
  if (component && !variables.length) return component.cards.some((own) => own.isShown(offer));
  return !isOptional || offer.decided(variables[0]) !== NONE;
}

/**
 * The cards that a question stands in, nearest first.
 * @param {Question} question
 */
export function cardsAround({ card }) {
  const cards = [];
  for (let around = card; around; around = around.component.parent) cards.push(around);
  return cards;
}

/**
 * A label without the trail of a card, or of a list, that it is shown in.
 * @param {string} label
 * @param {string | undefined} trail
 */
export function within(label, trail) {
  if (!trail) return label;
  if (label.startsWith(trail + SEPARATOR)) return label.slice(trail.length + SEPARATOR.length);
  // A translation need not word the trail as the card does.
  return label.split(SEPARATOR).at(-1) ?? label;
}
