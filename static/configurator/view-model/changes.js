/** What a step changed besides the thing that was clicked. */

import { chosenVariable, decidedOption, isExcluded, isOwnChoice } from "./availability.js";
import { cardsAround, isAsked } from "./components.js";
import { optionFor } from "./questionnaire.js";

/** @import { Answer, Offer } from "../../client/answer.js" */
/** @import { Measure, Questionnaire, Option, Question } from "./questionnaire.js" */

/** Each is the key of its message. */
const EFFECTS = /** @type {const} */ ([
  "changedToFit",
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
    if (!question || question === clicked) continue;
    // Cards that come, go or move up are plain to see.
    if (cardsAround(question).some((card) => card.component === clicked?.component)) continue;
    if (!isAsked(answer.offer, question) || !isAsked(before, question)) continue;
    for (const [effect, option] of effectsOnAny(question, before, answer)) {
      // While one number moves, the tracks beside it show how the others follow.
      if (clicked?.measure && effect === "nowLimited") continue;
      effects.get(effect)?.push(option);
      questions.add(question);
    }
  }
  return { effects: [...effects].filter(([, options]) => options.length), questions };
}

/**
 * @param {Question} question
 * @param {Offer} before
 * @param {Answer} answer
 * @returns {[Effect, Option][]}
 */
function effectsOnAny(question, before, answer) {
  const { component, measure } = question;
  if (answer.suggested.size) return effectsOnSuggestion(question, before, answer);
  if (chosenVariable(answer, question) !== undefined) return [];
  if (measure) return effectsOnNumber(question, measure, before, answer.offer);
  if (!component) return effectsOn(question, before, answer);
  const [was, is] = [before, answer.offer].map((offer) => component.present(offer));
  return is > was ? [["nowIncluded", optionFor(question, String(is))]] : [];
}

/**
 * Beside suggestions, what is no longer valid may still be had, so only other answers are news.
 * @param {Question} question
 * @param {Offer} before
 * @param {Answer} answer
 * @returns {[Effect, Option][]}
 */
function effectsOnSuggestion(question, before, answer) {
  return question.variables.flatMap(
    /** @returns {[Effect, Option][]} */ (variable) => {
      const [was, is] = [before, answer.offer].map((offer) => offer.decided(variable));
      if (was === undefined || is === undefined || was === is || isOwnChoice(answer, variable))
        return [];
      if (question.kind === "group" && is !== "true") return [];
      return [["changedToFit", { ...optionFor(question, is), variable }]];
    },
  );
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
