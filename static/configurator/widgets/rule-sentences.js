/** A rule in the buyer's language, also where a reader made up its sentence, in English. */

import english from "../../messages/en.js";
import { baseOf, spoken } from "../../shared/language.js";
import { say } from "../../shared/words.js";

/** @import { Rule } from "../../client/protocol.js" */
/** @import { Questionnaire } from "../view-model/questionnaire.js" */

/** Stored models hold these sentences as text. The more specific ones come first. */
const MADE_UP = /** @type {const} */ ([
  "ruleNotOffered",
  "ruleNoPrice",
  "ruleDividesByZero",
  "ruleListed",
  "ruleAlways",
  "rulePartOf",
  "ruleAtLeast",
  "ruleAtMost",
  "ruleRequires",
]).map((key) => {
  const pattern = english[key].replaceAll(".", "\\.").replace(/\{(\w+)\}/g, "(?<$1>.+?)");
  return { key, pattern: new RegExp(`^${pattern}$`) };
});

/** The rules that come with components. */
const IS_THERE = /^(.+) is there where .+ \(count\) is at least (\d+)$/;
const APPLIES = /^(.+?) applies where (.+)$/;
const IS_LIST = /^(.+): choose (\d+) to (\d+)$/;

/**
 * That a third instance needs a count of three goes without saying, unless it is the only reason.
 * @param {Questionnaire} questionnaire
 * @param {Rule[]} rules
 */
export function ruleSentences(questionnaire, rules) {
  const telling = rules.filter(({ label }) => !IS_THERE.test(label));
  return [
    ...new Set((telling.length ? telling : rules).map((rule) => ruleSentence(questionnaire, rule))),
  ];
}

/** @param {string} label */
function componentSentence(label) {
  const [there, applies, list] = [IS_THERE, APPLIES, IS_LIST].map((form) => form.exec(label));
  if (there) return say("ruleIsThere", { name: there[1], count: Number(there[2]) });
  if (applies) return say("ruleApplies", { name: applies[1], condition: applies[2] });
  if (!list) return undefined;
  const [, name, least, most] = list;
  return say("named", { name, value: say("chooseBetween", { least, most }) });
}

/** @param {Questionnaire} questionnaire @param {Rule} rule */
function ruleSentence({ variables }, { label, message }) {
  const ofComponent = componentSentence(label);
  if (ofComponent) return ofComponent;
  if (baseOf(spoken.tag) === "en") return label;
  const named = (/** @type {string} */ name) => variables.get(name)?.label || name;
  for (const { key, pattern } of MADE_UP) {
    const found = pattern.exec(label);
    // A modeller may well write "A lamp requires a wide plate".
    if (!found || (message && !english[key].endsWith("."))) continue;
    const values = Object.entries(found.groups ?? {}).map(([place, names]) => [
      place,
      names
        .split(place === "list" ? /, | and / : ", ")
        .map(named)
        .join(", "),
    ]);
    return say(key, Object.fromEntries(values));
  }
  return label;
}
