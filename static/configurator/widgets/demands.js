/** Choices, exclusions, ranges and bounds in the buyer's words. */

import { costLabel, formatAmount } from "../../shared/format.js";
import { formatMeasure } from "../../shared/numerals.js";
import { say } from "../../shared/words.js";
import { html } from "../../vendor/lit.js";

/** @import { Range, State } from "../../client/protocol.js" */
/** @import { Questionnaire } from "../view-model/questionnaire.js" */

/** @param {string} heading @param {string[]} demands */
export function demandList(heading, demands) {
  return html`<div class="causes">
    <h3>${heading}</h3>
    <ul class="row">
      ${demands.map((demand) => html`<li class="chip">${demand}</li>`)}
    </ul>
  </div>`;
}

/** @param {{decimals?: number, unit?: string}} measure @param {Range} range */
export function describeRange(measure, { min, max }) {
  return [
    ...(min == null ? [] : [say("atLeast", { value: formatMeasure(measure, min) })]),
    ...(max == null ? [] : [say("atMost", { value: formatMeasure(measure, max) })]),
  ];
}

/**
 * One phrase for each demand of a state.
 * @param {Questionnaire} questionnaire
 * @param {State} state
 */
export function describeState(questionnaire, { choices, excluded, bounds, narrowed = {} }) {
  return [
    ...Object.entries(choices).map(([name, value]) => questionnaire.describe(name, value)),
    ...Object.entries(excluded).flatMap(([name, values]) =>
      values.map((value) => say("rulingOut", { name: questionnaire.describe(name, value) })),
    ),
    ...Object.entries(narrowed).flatMap(([name, range]) => {
      const variable = questionnaire.variables.get(name);
      return describeRange(variable ?? {}, range).map((end) => `${variable?.label || name} ${end}`);
    }),
    ...Object.entries(bounds).flatMap(([name, { min, max }]) => {
      const cost = questionnaire.cost(name);
      const ends = /** @type {const} */ ([
        ["atLeast", min],
        ["atMost", max],
      ]);
      return ends.flatMap(([words, amount]) =>
        amount == null
          ? []
          : `${costLabel(cost)} ${say(words, { value: formatAmount(cost, amount) })}`,
      );
    }),
  ];
}
