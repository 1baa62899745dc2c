/** Which options can be chosen, and which questions are still open. */

import { isAsked } from "./components.js";

/** @import { Answer, Offer } from "../../client/answer.js" */
/** @import { Alternatives } from "./inquiries/alternatives.js" */
/** @import { Questionnaire, Option, Question } from "./questionnaire.js" */

/**
 * @typedef {"chosen" | "suggested" | "follows" | "available" | "over-budget" | "impossible" | "excluded"} Status
 */

/**
 * @typedef {object} Availability
 * @property {Status} status
 * @property {(cost: string) => number | undefined} [lowest] with this option, within the budgets
 * @property {boolean} [displaces] suggestions would give way to it, so its totals are not known
 * @property {boolean} [isExact] if not, those totals are lower bounds
 */

/**
 * The variable that holds the buyer's answer to a question.
 * @param {Answer} answer
 * @param {Question} question
 */
export function chosenVariable({ choices }, { kind, variables }) {
  return variables.find((name) =>
    kind === "values" ? choices.has(name) : choices.get(name) === "true",
  );
}

/**
 * The variable whose alternatives say what a question offers, where the layers do not.
 * @param {Answer} answer
 * @param {Question} question
 */
export function replacedVariable(answer, question) {
  const { variables, options, below } = question;
  const chosen = options.length > 1 ? chosenVariable(answer, question) : undefined;
  if (chosen !== undefined || answer.suggested.size) return chosen ?? variables[0];
  if (!below) return undefined;
  for (const [name, value] of answer.choices)
    if (value !== "false" && below.has(name)) return below.get(name);
  return undefined;
}

/** @param {Answer} answer @param {Question} question */
export function isOpen(answer, question) {
  return question.variables.some((name) => answer.offer.decided(name) === undefined);
}

/**
 * What is left to decide. A branch of a tree counts only once its own feature is decided.
 * @param {Answer} answer
 * @param {Questionnaire} questionnaire
 */
export function openQuestions(answer, { questions }) {
  const isReached = (/** @type {Question} */ { parent }) =>
    !parent || answer.offer.decided(parent.variable);
  return questions.filter(
    (question) =>
      isReached(question) && isOpen(answer, question) && isAsked(answer.offer, question),
  );
}

/**
 * Whether the buyer has chosen, excluded or narrowed anything in it.
 * @param {Answer} answer
 * @param {Question} question
 */
export function isTouched(answer, question) {
  return question.variables.some(
    (name) => isOwnChoice(answer, name) || answer.excluded.has(name) || answer.narrowed.has(name),
  );
}

/** @param {Answer} answer @param {string} variable */
export function isOwnChoice({ choices, suggested }, variable) {
  return choices.has(variable) && !suggested.has(variable);
}

/** @param {Answer} answer @param {Option} option */
export function isExcluded(answer, { variable, value, question }) {
  const isOff = question.kind !== "values" && answer.choices.get(variable) === "false";
  const isDeclined = isOff && isOwnChoice(answer, variable);
  return isDeclined || (answer.excluded.get(variable)?.includes(value) ?? false);
}

/**
 * Gives the availability of each option of a question. Beside a chosen option, the others count as
 * its replacements, which the layers do not cover.
 *
 * @param {Answer} answer
 * @param {Alternatives} alternatives
 * @param {Question} question
 * @returns {(option: Option) => Availability}
 */
export function availabilityWithin(answer, alternatives, question) {
  const replaced = replacedVariable(answer, question);
  const replacement = replaced !== undefined && alternatives.to(replaced);
  return (option) => {
    const { variable, value } = option;
    if (answer.choices.get(variable) === value)
      return { status: answer.suggested.has(variable) ? "suggested" : "chosen" };
    if (isExcluded(answer, option)) return { status: "excluded" };
    if (!replacement) return availabilityIn(answer, option);
    if (chosenVariable(answer, question) !== undefined || answer.offer.decided(variable) !== value)
      return replacement(option);
    const mayYield = answer.suggested.size > 0 && alternatives.hasOtherThan(option);
    return { status: mayYield ? "suggested" : "follows" };
  };
}

/** @param {Answer} answer @param {Option} option @returns {Availability} */
export function availabilityIn(answer, { variable, value }) {
  if (!answer.offer.isValid(variable, value)) return { status: "impossible" };
  if (answer.offer.decided(variable) === value) return { status: "follows" };
  return {
    status: answer.offer.allows(variable, value) ? "available" : "over-budget",
    lowest: (cost) => answer.totals.lowestWith(cost, variable, value),
    isExact: answer.totals.isExact,
  };
}

/** @param {Offer} offer @param {Option[]} options */
export function decidedOption(offer, options) {
  return options.find(
    ({ variable, value }) => offer.allows(variable, value) && offer.decided(variable) === value,
  );
}
