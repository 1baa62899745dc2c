/** A number: a field with its unit, a slider, and in words what it can be. */

import { NONE } from "../../../client/runs.js";
import { fieldValue } from "../../../shared/dom.js";
import { icon } from "../../../shared/icons.js";
import { formatMeasure } from "../../../shared/numerals.js";
import { say } from "../../../shared/words.js";
import { html, live, nothing } from "../../../vendor/lit.js";
import { explain } from "../../dialogs/why.js";
import { isOwnChoice } from "../../view-model/availability.js";
import { optionFor } from "../../view-model/questionnaire.js";
import { describeRange } from "../../widgets/demands.js";
import { runsText } from "../../widgets/measures.js";
import { rangeFields } from "../../widgets/range-fields.js";
import { slider } from "./track.js";

/** @import { Configurator } from "../../view-model/configurator.js" */
/** @import { NumberField, Refusal } from "../../view-model/number-field.js" */
/** @import { Question } from "../../view-model/questionnaire.js" */
/** @import { Track } from "../../view-model/inquiries/tracks.js" */

/** @param {Configurator} app @param {NumberField} field */
export function numberView(app, field) {
  if (field.value === NONE) return html`<p class="muted small">${say("doesNotApply")}</p>`;
  const { text, track, question } = field;
  // A number that is too low is mostly the beginning of a longer one.
  const { refusal } = field;
  const isPremature = !field.isFinished && ["too-low", "unreadable"].includes(refusal?.cause ?? "");
  const told = isPremature ? undefined : refusal;
  const [cost] = app.can("costs") ? app.questionnaire.costs : [];
  return html`<div
    class="number"
    data-number=${field.variable}
    data-value=${field.value ?? nothing}
  >
    ${entry(field, text, Boolean(told))} ${slider(field, track, cost)}
    <p class="runs small muted" id="${question.id}-runs">${possibilities(app, field, track)}</p>
    <p class="verdict small" id="${question.id}-verdict" role="status">
      ${told ? refused(app, field, told) : consequence(app, field)}
    </p>
    ${hasRangeFields(app, question) ? rangeFields(app, question, field.measure) : nothing}
  </div>`;
}

/** @param {Configurator} app @param {Question} question */
function hasRangeFields({ browsing, answer }, question) {
  return browsing.ranging.has(question) || answer.narrowed.has(question.variables[0]);
}

/**
 * The button that shows the fields of a range. They stay for as long as there is one.
 * @param {Configurator} app
 * @param {Question} question
 * @param {unknown} name
 */
export function rangeButton(app, question, name) {
  const { ranging } = app.browsing;
  if (app.answer.narrowed.has(question.variables[0])) return nothing;
  const toggle = () => {
    if (!ranging.delete(question)) ranging.add(question);
    app.host.update();
  };
  return html`<button
    type="button"
    class="link"
    aria-expanded=${ranging.has(question)}
    @click=${toggle}
  >
    ${say("setRange")}${name}
  </button>`;
}

/** @param {NumberField} field @param {string} text @param {boolean} isRefused */
function entry(field, text, isRefused) {
  const { question, measure, steps } = field;
  /** @param {KeyboardEvent} event */
  const onKey = (event) => {
    if (event.isComposing) return;
    if (event.key === "Enter") field.finish();
    if (event.key !== "ArrowUp" && event.key !== "ArrowDown") return;
    event.preventDefault();
    field.nudge(event.key === "ArrowUp" ? 1 : -1);
  };
  // The keypads for numbers have no minus sign.
  const keypad = steps.valueAt(0).startsWith("-") ? "text" : steps.decimals ? "decimal" : "numeric";
  return html`<label class="entry">
    <input
      type="text"
      inputmode=${keypad}
      enterkeyhint="done"
      autocomplete="off"
      spellcheck="false"
      aria-label=${measure.unit ? say("inUnit", { name: question.label, unit: measure.unit }) : question.label}
      aria-describedby="${question.id}-runs ${question.id}-verdict"
      aria-invalid=${isRefused}
      .value=${live(text)}
      @input=${(/** @type {Event} */ event) => field.type(fieldValue(event))}
      @keydown=${onKey}
      @blur=${() => field.finish()}
    />
    ${measure.unit ? html`<span class="muted" aria-hidden="true">${measure.unit}</span>` : nothing}
  </label>`;
}

/** @param {Configurator} app @param {NumberField} field @param {Track} track */
function possibilities(app, { measure, variable }, { fitting, overBudget }) {
  const [first, second] = describeRange(measure, app.answer.narrowed.get(variable) ?? {});
  /** @param {string} kind @param {string} words @param {Track["fitting"]} runs */
  const part = (kind, words, runs) =>
    runs.ranks.length
      ? html`<span class="key ${kind}"
          >${say("named", { name: words, value: runsText(measure, runs) })}.</span
        > `
      : nothing;
  return html`${part("fitting", say("possible"), fitting)}
  ${part("over", say("overBudget"), overBudget)}
  ${first ? say("youAskedFor", { range: second ? say("both", { first, second }) : first }) : nothing}`;
}

/** @param {Configurator} app @param {NumberField} field */
function consequence(app, { value, variable, question, track }) {
  if (value === undefined || isOwnChoice(app.answer, variable)) return nothing;
  if (app.answer.suggested.has(variable) || (app.answer.suggested.size && track.fitting.size > 1))
    return html`<span class="follows">${icon("spark")} ${say("suggested")}</span>`;
  const why = () => explain(app, optionFor(question, value), "follows");
  return html`<span class="follows">${icon("linked")} ${say("follows")}</span>
    <button type="button" class="link" @click=${why}>${say("why")}</button>`;
}

/** @param {Configurator} app @param {NumberField} field @param {Refusal} refusal */
function refused(app, field, { cause, value, nearest }) {
  const { measure, steps, question } = field;
  const written = (/** @type {number} */ rank) => formatMeasure(measure, steps.valueAt(rank));
  const typed = value ? formatMeasure(measure, value) : "";
  const words = {
    unreadable: say("typeNumber", { value: written(field.track.fitting.atOrAbove(0) ?? 0) }),
    "too-low": say("theLeast", { value: written(0) }),
    "too-high": say("theMost", { value: written(steps.size - 1) }),
    "between-steps": say("betweenSteps"),
    "over-budget": say("isOverBudget", { value: typed }),
    impossible: say("isNotAvailable", { value: typed }),
  }[cause];
  const kept =
    field.value && field.isFinished
      ? ` ${say("itStays", { value: formatMeasure(measure, field.value) })}`
      : "";
  /** @param {string} near */
  const take = (near) => {
    field.take(near);
    app.host.focus(question.id);
  };
  return html`<span class="refusal">${icon("warning")} ${words}${kept}</span> ${nearest.map(
      (near) =>
        html`<button type="button" class="chip" @click=${() => take(near)}>
          ${say("use", { value: formatMeasure(measure, near) })}
        </button>`,
    )}
    ${value ? html`<button type="button" class="link" @click=${() => explain(app, optionFor(question, value), "refused")}>${say("whyNot")}</button>` : nothing}`;
}
