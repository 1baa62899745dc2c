/** Builds the request of the protocol for each thing that a buyer does. */

import { NONE } from "../../client/runs.js";

/** @import { Answer } from "../../client/answer.js" */
/** @import { Configuration, Range, Request, State } from "../../client/protocol.js" */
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
 * The state without the chosen option of a group and what is chosen below it, which another one is
 * to replace.
 * @param {State} state
 * @param {Option} option
 */
export function withoutRivals(state, { variable, question }) {
  const rivals = new Set(question.kind === "group" ? question.variables : []);
  const isUnderRival = (/** @type {string} */ name) =>
    (question.below?.get(name) ?? variable) !== variable;
  return withoutChoices(
    state,
    (name, value) => value !== "false" && (rivals.has(name) || isUnderRival(name)),
  );
}

/** @param {Option} option @param {State} state @returns {Request} */
export function choose(option, state) {
  const { variable, value, question } = option;
  if (question.kind !== "group") return { op: "set", variable, value };
  const freed = withoutChoice(withoutRivals(state, option), variable);
  return { op: "restore", ...freed, choices: { ...freed.choices, [variable]: value } };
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
  return withoutChoices(state, (name) => name === variable);
}

/** The state without what is only suggested. @param {State} state */
export function firm(state) {
  const suggested = new Set(state.suggested);
  return suggested.size ? withoutChoices(state, (name) => suggested.has(name)) : state;
}

/**
 * @param {State} state
 * @param {(name: string, value: string) => boolean} isDropped
 * @returns {State}
 */
function withoutChoices(state, isDropped) {
  const choices = without(state.choices, isDropped);
  const suggested = state.suggested?.filter((name) => Object.hasOwn(choices, name));
  return { ...state, choices, suggested };
}

/**
 * Move one end of a number's range. Its own choice stays if it lies within.
 * @param {State} state
 * @param {string} variable
 * @param {Range} end
 * @returns {Request}
 */
export function narrow(state, variable, end) {
  const range = { ...state.narrowed?.[variable], ...end };
  const { min = -Infinity, max = Infinity } = range;
  const isOutside = (/** @type {string} */ name, /** @type {string} */ value) =>
    name === variable && (Number(value) < Number(min) || Number(value) > Number(max));
  const narrowed = { ...state.narrowed, [variable]: range };
  return { op: "restore", ...withoutChoices(state, isOutside), narrowed };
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
export function clear(question, state) {
  return { op: "restore", ...withoutVariables(state, question.variables) };
}

/** The state without all that is asked of some variables. @param {State} state @param {string[]} variables */
export function withoutVariables(state, variables) {
  const isOwn = (/** @type {string} */ name) => variables.includes(name);
  return {
    ...withoutChoices(state, isOwn),
    excluded: without(state.excluded, isOwn),
    narrowed: without(state.narrowed ?? {}, isOwn),
  };
}

/**
 * Take a whole product as suggestions, which yield when the buyer changes their mind. What follows
 * anyway needs none.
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
    if (value === NONE && question?.isOptional) return true;
    if (value !== "false" || !question || question.kind === "values") return false;
    if (question.parent && choices[question.parent.variable] === "false") return true;
    return question.variables.some((mate) => choices[mate] === "true");
  };
  const isHidden = (/** @type {string} */ name) => !questionnaire.questionOf(name);
  const added = without(choices, (name, value) => isHidden(name) || follows(name, value));
  const { state } = answer;
  const bounds = without(state.bounds, (name) => lifted.includes(name));
  const suggested = [...(state.suggested ?? []), ...Object.keys(added)];
  return { op: "restore", ...state, choices: { ...state.choices, ...added }, suggested, bounds };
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
