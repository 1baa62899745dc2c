/** Puts questions where they belong: in the card of their instance, or in their any-of list. */

import { NONE } from "../../client/runs.js";
import { Component, everyComponent, within } from "./components.js";

/** @import { AnyOf, ModelFrame, Variable } from "../../client/protocol.js" */
/** @import { Card } from "./components.js" */
/** @import { Question, Section } from "./questionnaire.js" */

export class Nesting {
  /** @type {Map<string, Card>} */
  #cardOf = new Map();
  /** @type {Map<string | undefined, Component>} */
  #countedBy;
  /** @type {Map<string, AnyOf>} */
  #listOf;
  /** @type {Map<AnyOf, Question[]>} */
  #members = new Map();
  #optional;
  #holders = 0;

  /** @param {ModelFrame} model */
  constructor({ components = [], lists = [], optional }) {
    const all = everyComponent(components.map((frame) => new Component(frame, null)));
    for (const card of all.flatMap(({ cards }) => cards))
      for (const name of card.variables) this.#cardOf.set(name, card);
    this.#countedBy = new Map(all.map((component) => [component.count, component]));
    this.#listOf = new Map(lists.flatMap((list) => list.variables.map((name) => [name, list])));
    this.#optional = new Set(optional);
  }

  /**
   * A variable as it is asked. That it may not apply is no answer that a buyer can give.
   * @param {Variable} variable
   * @returns {Variable}
   */
  asked(variable) {
    const { name } = variable;
    const [card, counted] = [this.#cardOf.get(name), this.#countedBy.get(name)];
    const isOptional = this.#optional.has(name);
    if (!card && !counted && !isOptional) return variable;
    const values = variable.values?.filter((value) => !isOptional || value !== NONE);
    return {
      ...variable,
      values,
      kind: isOptional && values?.join() === "false,true" ? "boolean" : variable.kind,
      label: counted?.trail ?? variable.label,
      section: (card?.component ?? counted)?.section ?? variable.section,
    };
  }

  /**
   * What a variable's question has to know of its place.
   * @param {string} name
   * @param {string} label
   */
  placeOf(name, label) {
    const card = this.#cardOf.get(name) ?? null;
    const around = this.#listOf.get(name)?.label ?? card?.trail;
    return {
      card,
      component: this.#countedBy.get(name),
      isOptional: this.#optional.has(name),
      shortLabel: within(label, around),
    };
  }

  /**
   * Put a question at the end of its list, card or section.
   * @param {Question} question
   */
  add(question) {
    const { section, card, component, variables } = question;
    if (component) component.question = question;
    const list = this.#listOf.get(variables[0]);
    if (list) {
      const members = this.#members.get(list) ?? [];
      const { label = list.name, description = "" } = list;
      if (!members.length) this.#addHolder(section, card, label, { description, list, members });
      this.#members.set(list, members);
      members.push(question);
    } else if (card) {
      const { component: around } = card;
      if (!around.question)
        this.#addHolder(section, around.parent, around.trail, { component: around });
      card.questions.push(question);
    } else section.questions.push(question);
  }

  /**
   * A question without a variable, which holds the place of a list or of a fixed component.
   * @param {Section} section
   * @param {Card | null} card
   * @param {string} label
   * @param {Partial<Question>} own
   */
  #addHolder(section, card, label, own) {
    const names = {
      id: `holder-${this.#holders++}`,
      label,
      shortLabel: within(label, card?.trail),
    };
    const empty = { description: "", image: "", variables: [], options: [], parent: null };
    this.add({ ...names, ...empty, kind: "values", section, card, ...own });
  }
}
