/** What a step changed besides the thing that was clicked. */

import { decidedOption, chosenVariable, isExcluded } from "./availability.js";
import { optionFor } from "./questionnaire.js";

/** @import { Answer, Offer } from "../../client/answer.js" */
/** @import { Measure, Questionnaire, Option, Question } from "./questionnaire.js" */

/** Each is the key of its message. */
const EFFECTS = /** @type {const} */ ([
  "nowIncluded",
  "nowLimited",
  "noLongerAvailable",
  "nowOverBudget",
  "openAgain",
  "availableAgain",
]);

/** @typedef {typeof EFFECTS[number]} Effect */

/**
 * @param {Questionnaire} questionnaire
 * @param {Offer} before
 * @param {Answer} answer
 * @param {Question | undefined} clicked
 * @returns {{effects: [Effect, Option[]][], questions: Set<Question>}}
 */
export function changesSince(questionnaire, before, answer, clicked) {
  const effects = new Map(EFFECTS.map((effect) => [effect, /** @type {Option[]} */ ([])]));
  const questions = new Set();
  const touched = new Set(
    answer.offer.changedSince(before).map((name) => questionnaire.questionOf(name)),
  );
  for (const question of touched) {
    if (!question || question === clicked || chosenVariable(answer, question) !== undefined)
      continue;
    const found = question.measure
      ? effectsOnNumber(question, question.measure, before, answer.offer)
      : effectsOn(question, before, answer);
    for (const [effect, option] of found) {
      // While one number moves, the tracks beside it show how the others follow.
      if (clicked?.measure && effect === "nowLimited") continue;
      effects.get(effect)?.push(option);
      questions.add(question);
    }
  }
  return { effects: [...effects].filter(([, options]) => options.length), questions };
}

/**
 * The option for a number that has only lost some values has no value.
 * @param {Question} question
 * @param {Measure} measure
 * @param {Offer} before
 * @param {Offer} after
 * @returns {[Effect, Option][]}
 */
function effectsOnNumber(question, { steps }, before, after) {
  const [variable] = question.variables;
  const [was, is] = [before, after].map((offer) => offer.runs(variable, steps).fitting);
  if (is.only) return is.only === was.only ? [] : [["nowIncluded", optionFor(question, is.only)]];
  if (was.only && is.has(was.only)) return [["openAgain", optionFor(question, was.only)]];
  const isLimited = is.size > 0 && was.without(is).size > 0;
  return isLimited ? [["nowLimited", optionFor(question, "")]] : [];
}

/**
 * @param {Question} question
 * @param {Offer} before
 * @param {Answer} answer
 * @returns {[Effect, Option][]}
 */
function effectsOn({ options }, before, answer) {
  const after = answer.offer;
  const [was, is] = [before, after].map((offer) => decidedOption(offer, options));
  // That an option is settled says all there is to say about its rivals.
  if (is) return is === was ? [] : [["nowIncluded", is]];
  if (was && after.allows(was.variable, was.value)) return [["openAgain", was]];
  return options.flatMap(
    /** @returns {[Effect, Option][]} */ (option) => {
      const { variable, value } = option;
      const isAllowed = after.allows(variable, value);
      if (isAllowed === before.allows(variable, value) || isExcluded(answer, option)) return [];
      if (isAllowed) return [["availableAgain", option]];
      return [[after.isValid(variable, value) ? "nowOverBudget" : "noLongerAvailable", option]];
    },
  );
}
