/** Builds the request of the protocol for each thing that a buyer does. */

/** @import { Answer } from "../../client/answer.js" */
/** @import { Configuration, Request, State } from "../../client/protocol.js" */
/** @import { Questionnaire, Option, Question } from "./questionnaire.js" */

/**
 * @template Entry
 * @param {Record<string, Entry>} entries
 * @param {(name: string, entry: Entry) => boolean} isDropped
 */
function without(entries, isDropped) {
  return Object.fromEntries(
    Object.entries(entries).filter(([name, entry]) => !isDropped(name, entry)),
  );
}

/**
 * The state without the chosen option of a group, which another one is to replace.
 * @param {State} state
 * @param {Question} question
 * @returns {State}
 */
export function withoutRivals(state, question) {
  const rivals = new Set(question.kind === "group" ? question.variables : []);
  return {
    ...state,
    choices: without(state.choices, (name, value) => value === "true" && rivals.has(name)),
  };
}

/** @param {Option} option @param {State} state @returns {Request} */
export function choose({ variable, value, question }, state) {
  if (question.kind !== "group") return { op: "set", variable, value };
  const { choices } = withoutRivals(state, question);
  return { op: "restore", ...state, choices: { ...choices, [variable]: value } };
}

/**
 * Drop a choice, but not the exclusions beside it.
 * @param {string} variable
 * @param {State} state
 * @returns {Request}
 */
export function release(variable, state) {
  return { op: "restore", ...withoutChoice(state, variable) };
}

/** @param {State} state @param {string} variable @returns {State} */
export function withoutChoice(state, variable) {
  return { ...state, choices: without(state.choices, (name) => name === variable) };
}

/** @param {Option} option @returns {Request} */
export function ruleOut({ variable, value, question }) {
  return question.kind === "values"
    ? { op: "exclude", variable, value }
    : { op: "set", variable, value: "false" };
}

/** @param {Option} option @returns {Request} */
export function letIn({ variable, value, question }) {
  return question.kind === "values"
    ? { op: "include", variable, value }
    : { op: "unset", variable };
}

/** @param {Question} question @param {State} state @returns {Request} */
export function clear(question, { choices, excluded, bounds, narrowed = {}, texts }) {
  const names = new Set(question.variables);
  const isOwn = (/** @type {string} */ name) => names.has(name);
  return {
    op: "restore",
    choices: without(choices, isOwn),
    excluded: without(excluded, isOwn),
    narrowed: without(narrowed, isOwn),
    bounds,
    texts,
  };
}

/**
 * Take a whole product. What follows anyway is not made a choice, so that it does not stand in
 * the way when the buyer changes their mind.
 * @param {Configuration} configuration
 * @param {Questionnaire} questionnaire
 * @param {Answer} answer
 * @param {string[]} lifted the costs whose bounds the product breaks
 * @returns {Request}
 */
export function adopt({ choices }, questionnaire, answer, lifted) {
  /** @param {string} name @param {string} value */
  const follows = (name, value) => {
    if (answer.offer.valid.get(name)?.size === 1) return true;
    const question = questionnaire.questionOf(name);
    if (value !== "false" || !question || question.kind === "values") return false;
    if (question.parent && choices[question.parent.variable] === "false") return true;
    return question.variables.some((mate) => choices[mate] === "true");
  };
  const isHidden = (/** @type {string} */ name) => !questionnaire.questionOf(name);
  const added = without(choices, (name, value) => isHidden(name) || follows(name, value));
  const { state } = answer;
  const bounds = without(state.bounds, (name) => lifted.includes(name));
  return { op: "restore", ...state, choices: { ...state.choices, ...added }, bounds };
}

/**
 * A state as requests that can each be refused alone.
 * @param {State} state
 * @returns {Request[]}
 */
export function singleSteps({ choices, excluded, bounds, narrowed = {}, texts = {} }) {
  return [
    ...Object.entries(choices).map(([variable, value]) => ({ op: "set", variable, value })),
    ...Object.entries(excluded).flatMap(([variable, values]) =>
      values.map((value) => ({ op: "exclude", variable, value })),
    ),
    ...Object.entries(narrowed).map(([variable, range]) => ({ op: "narrow", variable, ...range })),
    ...Object.entries(bounds).map(([cost, bound]) => ({ op: "bound", cost, ...bound })),
    ...Object.entries(texts).map(([name, text]) => ({ op: "write", name, text })),
  ];
}
