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

/** @param {Questionnaire} questionnaire @param {Rule} rule */
export function ruleSentence({ variables }, { label, message }) {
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
