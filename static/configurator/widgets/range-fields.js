/** Two fields that keep a number within a range. An empty one leaves that end open. */

import { formatForField, formatMeasure, readNumeral } from "../../shared/numerals.js";
import { say } from "../../shared/words.js";
import { html } from "../../vendor/lit.js";
import { firm, narrow } from "../view-model/requests.js";

/** @import { Configurator } from "../view-model/configurator.js" */
/** @import { Measure, Question } from "../view-model/questionnaire.js" */

/** @param {Configurator} app @param {Question} question @param {Measure} measure */
export function rangeFields(app, question, measure) {
  const [variable] = question.variables;
  const { steps } = measure;
  /** @param {"min" | "max"} end */
  const textOf = (end) => {
    const value = app.answer.narrowed.get(variable)?.[end];
    return value === undefined ? "" : formatForField(measure, value);
  };
  /** @param {"min" | "max"} end @param {HTMLInputElement} field */
  const take = async (end, field) => {
    const number = readNumeral(measure, field.value);
    if (number === undefined && field.value.trim())
      app.tell(say("typeNumber", { value: formatMeasure(measure, steps.valueAt(0)) }));
    else {
      await app.step(
        (state) => narrow(app.catalogue ? firm(state) : state, variable, { [end]: number }),
        {
          clicked: question,
          onConflict: () => app.tell(say("rangeRefused", { name: question.label })),
        },
      );
    }
    field.value = textOf(end);
  };
  /** @param {"min" | "max"} end @param {number} rank of the value that an empty field stands for */
  const field = (end, rank) =>
    html`<label class="field">
      <span class="muted"
        >${say(end === "min" ? "rangeFrom" : "rangeTo")}${measure.unit ? ` (${measure.unit})` : ""}</span
      >
      <input
        type="text"
        inputmode=${steps.valueAt(0).startsWith("-") ? "text" : "decimal"}
        autocomplete="off"
        aria-label=${say(end === "min" ? "namedFrom" : "namedTo", { name: question.label })}
        placeholder=${formatForField(measure, steps.valueAt(rank))}
        .value=${textOf(end)}
        @change=${(/** @type {Event} */ event) => take(end, /** @type {HTMLInputElement} */ (event.target))}
      />
    </label>`;
  return html`<div class="range-fields">${field("min", 0)} ${field("max", steps.size - 1)}</div>`;
}
