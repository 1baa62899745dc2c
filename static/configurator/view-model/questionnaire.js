/** Arranges a model's variables as the buyer meets them: sections of questions with options. */

import { NONE, Steps } from "../../client/runs.js";
import { formatMeasure } from "../../shared/numerals.js";
import { say } from "../../shared/words.js";
import { Nesting } from "./nesting.js";

/** @import { AnyOf, ModelFrame, Quantity, Variable } from "../../client/protocol.js" */
/** @import { Card, Component } from "./components.js" */

/**
 * Something to click: a value of a variable, or the `true` of a Boolean.
 * @typedef {object} Option
 * @property {string} variable
 * @property {string} value
 * @property {string} label
 * @property {string} description
 * @property {string} image
 * @property {Question} question
 * @property {Question[]} children the features below it in a tree
 */

/**
 * One decision: a variable, or a group of Booleans that are alternatives.
 * @typedef {object} Question
 * @property {string} id
 * @property {"values" | "switch" | "group"} kind
 * @property {string} label
 * @property {string} description
 * @property {string} image
 * @property {string[]} variables
 * @property {Option[]} options
 * @property {Section} section
 * @property {Option | null} parent
 * @property {Card | null} card
 * @property {string} shortLabel for where its card or list is named above it
 * @property {boolean} [isOptional] it may not apply
 * @property {Component} [component] makes it cards. Its variable, if it has one, is their count
 * @property {AnyOf} [list] makes it a heading over the switches in `members`
 * @property {Question[]} [members]
 * @property {Map<string, string>} [below] of a group: the variables under each of its features
 * @property {Measure} [measure] makes it a field with a slider, which has no options
 * @property {Quantity[]} [quantities] those that are shown below it
 */

/** @typedef {{steps: Steps, decimals: number, unit?: string}} Measure */
/** @typedef {{variable: Variable, measure: Measure}} Side */

/**
 * @typedef {object} Section
 * @property {string} id
 * @property {string} title
 * @property {Option | null} head the feature that stands for the whole section
 * @property {Question[]} questions those at the top of its tree
 * @property {Question[]} all
 */

/** A number with no more values is quicker to pick from cards than to type. */
const MOST_NUMBER_CARDS = 12;

export class Questionnaire {
  /** @type {Map<string, Question>} */
  #questionOf = new Map();
  /** @type {Map<string, Section>} */
  #sections = new Map();
  /** @type {Map<string, Question>} */
  #groups = new Map();
  #nesting;

  /** @param {ModelFrame} model */
  constructor(model) {
    this.title = model.label || model.model;
    this.description = model.description ?? "";
    this.image = model.image ?? "";
    this.costs = model.costs;
    this.#nesting = new Nesting(model);
    const asked = model.variables.map((variable) => this.#nesting.asked(variable));
    this.variables = new Map(asked.map((variable) => [variable.name, variable]));
    const shown = asked.filter((variable) => !variable.hidden);
    const features = new Map(shown.map((variable) => [variable.name, this.#add(variable)]));
    const sections = [...this.#sections.values()];
    this.questions = sections.flatMap((section) => section.all);
    for (const question of this.questions) this.#hang(question, features);
    for (const variable of asked) this.#noteInGroups(variable);
    for (const section of sections) promoteHead(section, this.title);
    this.sections = sections.filter((section) => section.head || section.questions.length);
    const pictured = (/** @type {Option} */ option) => this.image && option.image === this.image;
    /** The question whose answer the big picture follows. */
    this.pictured = this.questions.find((question) => question.options.some(pictured));
    const sides = model.variables.filter((each) => this.#isSide(each)).slice(0, 2);
    /** The two numbers whose proportions the big picture keeps, if any. @type {Side[]} */
    this.sides =
      sides.length < 2 ? [] : sides.map((variable) => ({ variable, measure: measureOf(variable) }));
    for (const quantity of model.quantities ?? []) this.#place(quantity);
  }

  /** @param {string} variable */
  questionOf(variable) {
    return this.#questionOf.get(variable);
  }

  /** @param {string} name */
  cost(name) {
    return (
      this.costs.find((cost) => cost.name === name) ?? { name, label: "", unit: "", decimals: 2 }
    );
  }

  /**
   * "Paint: Red", "Tow bar" or "Without Tow bar".
   * @param {string} name
   * @param {string} value
   * @param {"named" | "movedTo"} [form]
   */
  describe(name, value, form = "named") {
    const variable = this.variables.get(name);
    if (!variable) return say(form, { name, value });
    const label = variable.label || name;
    if (value === NONE && this.questionOf(name)?.isOptional) return say("without", { name: label });
    if (variable.kind === "boolean" || this.questionOf(name)?.component?.cards.length === 1)
      return ["true", "1"].includes(value) ? label : say("without", { name: label });
    return say(form, { name: label, value: valueLabel(variable, value) });
  }

  /** @param {Variable} variable */
  #isSide({ decimals, image }) {
    return decimals !== undefined && Boolean(image) && image === this.image;
  }

  /**
   * Show a quantity below the last number of its section, or else of the product.
   * @param {Quantity} quantity
   */
  #place(quantity) {
    const section = quantity.section ? this.#sections.get(quantity.section) : undefined;
    const among = section?.all.length ? section.all : this.questions;
    const question = among.findLast(({ measure }) => measure) ?? among.at(-1);
    if (question) (question.quantities ??= []).push(quantity);
  }

  /** @param {Variable} variable @returns {Option | null} what a Boolean's children hang from */
  #add(variable) {
    const { name, label, description = "", values = [] } = variable;
    const image = this.#isSide(variable) ? "" : (variable.image ?? "");
    const display = { label: label || name, description, image };
    const question = this.#questionFor(variable, display);
    question.variables.push(name);
    this.#questionOf.set(name, question);
    if (question.component) return null;
    if (variable.kind === "boolean") {
      const option = { ...display, variable: name, value: "true", question, children: [] };
      question.options.push(option);
      return option;
    }
    const isPlain = !(variable.labels ?? variable.descriptions ?? variable.images);
    const isMany = variable.decimals !== undefined && values.length > MOST_NUMBER_CARDS;
    if (variable.range || (isMany && isPlain)) {
      question.measure = measureOf(variable);
      return null;
    }
    question.options = values.map((value) => ({
      variable: name,
      value,
      label: valueLabel(variable, value),
      description: own(variable.descriptions, value),
      image: own(variable.images, value),
      question,
      children: [],
    }));
    return null;
  }

  /**
   * @param {Variable} variable
   * @param {{label: string, description: string, image: string}} display
   */
  #questionFor({ name, kind, group: trait, parent = "", section: title = "" }, display) {
    // Any other variable is a choice between its own values already.
    const group = kind === "boolean" ? trait : undefined;
    const known = group && this.#groups.get(group);
    if (known) return known;
    const section = this.#sectionCalled(title);
    /** @type {Question} */
    const question = {
      ...display,
      ...this.#nesting.placeOf(name, display.label),
      id: `question-${this.#questionOf.size}`,
      kind: kind === "boolean" ? "switch" : "values",
      variables: [],
      options: [],
      section,
      parent: null,
    };
    if (group) {
      const above = this.variables.get(parent);
      const label = above && !above.hidden ? above.label || parent : group;
      this.#groups.set(
        group,
        Object.assign(question, {
          kind: "group",
          label,
          shortLabel: label,
          description: "",
          image: "",
        }),
      );
    }
    section.all.push(question);
    return question;
  }

  /** Tell each group above a variable which of its features it lies under. @param {Variable} variable */
  #noteInGroups({ name, parent }) {
    const passed = new Set();
    for (
      let above = parent;
      above && !passed.has(above);
      above = this.variables.get(above)?.parent
    ) {
      passed.add(above);
      const question = this.questionOf(above);
      if (question?.kind === "group") (question.below ??= new Map()).set(name, above);
    }
  }

  /** @param {string} title */
  #sectionCalled(title) {
    const id = `section-${this.#sections.size}`;
    const section = this.#sections.get(title) ?? {
      id,
      title: title || say("options"),
      head: null,
      questions: [],
      all: [],
    };
    this.#sections.set(title, section);
    return section;
  }

  /**
   * Put a question below its nearest ancestor that is shown in the same section.
   * @param {Question} question
   * @param {Map<string, Option | null>} features
   */
  #hang(question, features) {
    const passed = new Set();
    let above = this.variables.get(question.variables[0])?.parent;
    while (above && !features.get(above) && !passed.has(above)) {
      passed.add(above);
      above = this.variables.get(above)?.parent;
    }
    const parent = features.get(above ?? "");
    if (
      parent?.question.section === question.section &&
      !lineage(parent.question).includes(question)
    ) {
      question.parent = parent;
    }
    if (question.parent) question.parent.children.push(question);
    else this.#nesting.add(question);
  }
}

/**
 * One value of a number as an option, which is made only when it is needed.
 * @param {Question} question
 * @param {string} value
 * @returns {Option}
 */
export function optionFor(question, value) {
  const { measure, variables } = question;
  const label = measure && value && value !== NONE ? formatMeasure(measure, value) : value;
  const [variable] = variables;
  return { variable, value, label, description: "", image: "", question, children: [] };
}

/** @param {Variable} variable @returns {Measure} */
function measureOf(variable) {
  const steps = new Steps(variable);
  return { steps, decimals: steps.decimals, unit: variable.unit };
}

/**
 * A plain integer stays as it is written, since it may be a code.
 * @param {Variable} variable
 * @param {string} value
 */
export function valueLabel(variable, value) {
  const isMeasure = (variable.unit || variable.decimals) && /^-?\d+(\.\d+)?$/.test(value);
  return own(variable.labels, value) || (isMeasure ? formatMeasure(variable, value) : value);
}

/**
 * A question and those above it, nearest first.
 * @param {Question} question
 */
export function lineage(question) {
  const line = [question];
  for (let above = question.parent; above; above = above.question.parent) line.push(above.question);
  return line;
}

/**
 * Make a feature the heading of the section that is its subtree. The root feature is the product
 * itself, and needs no row.
 * @param {Section} section
 * @param {string} product
 */
function promoteHead(section, product) {
  const [top, ...others] = section.questions;
  if (others.length || top.kind !== "switch" || top.label !== section.title) return;
  const [feature] = top.options;
  section.questions = feature.children;
  if (top.label !== product) section.head = feature;
  else
    Object.assign(section, {
      title: say("general"),
      all: section.all.filter((other) => other !== top),
    });
}

/** @param {Record<string, string> | undefined} texts @param {string} value */
function own(texts, value) {
  return texts && Object.hasOwn(texts, value) ? texts[value] : "";
}
