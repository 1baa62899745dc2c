/** Which options can be chosen, and which questions are still open. */

/** @import { Answer, Offer } from "../../client/answer.js" */
/** @import { Alternatives } from "./alternatives.js" */
/** @import { Questionnaire, Option, Question } from "./questionnaire.js" */

/**
 * @typedef {"chosen" | "follows" | "available" | "over-budget" | "impossible" | "excluded"} Status
 */

/**
 * @typedef {object} Availability
 * @property {Status} status
 * @property {(cost: string) => number | undefined} [lowest] with this option, within the budgets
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
  return questions.filter((question) => isReached(question) && isOpen(answer, question));
}

/**
 * Whether the buyer has chosen, excluded or narrowed anything in it.
 * @param {Answer} answer
 * @param {Question} question
 */
export function isTouched(answer, question) {
  return question.variables.some((name) =>
    [answer.choices, answer.excluded, answer.narrowed].some((part) => part.has(name)),
  );
}

/** @param {Answer} answer @param {Option} option */
export function isExcluded(answer, { variable, value, question }) {
  const isDeclined = question.kind !== "values" && answer.choices.get(variable) === "false";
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
  const chosen = chosenVariable(answer, question);
  const replacement =
    chosen !== undefined && question.options.length > 1 && alternatives.to(chosen);
  return (option) => {
    if (answer.choices.get(option.variable) === option.value) return { status: "chosen" };
    if (isExcluded(answer, option)) return { status: "excluded" };
    return replacement ? replacement(option) : availabilityIn(answer, option);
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
