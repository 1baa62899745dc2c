/** A catalogue's filters: one *facet* for each column, with values to tick or a range. */

import { fieldValue } from "../../../shared/dom.js";
import { formatInteger } from "../../../shared/format.js";
import { icon } from "../../../shared/icons.js";
import { say } from "../../../shared/words.js";
import { html, live, nothing } from "../../../vendor/lit.js";
import { isTouched } from "../../view-model/availability.js";
import { matcher } from "../../view-model/browsing.js";
import { scaleOf, tick, ticked } from "../../view-model/inquiries/catalogue.js";
import { valueLabel } from "../../view-model/questionnaire.js";
import { clear, firm } from "../../view-model/requests.js";
import { rangeFields } from "../../widgets/range-fields.js";

/** @import { Variable } from "../../../client/protocol.js" */
/** @import { Catalogue } from "../../view-model/inquiries/catalogue.js" */
/** @import { Configurator } from "../../view-model/configurator.js" */
/** @import { Question } from "../../view-model/questionnaire.js" */

/** So many values are shown at first, and a facet with up to `MOST_WHOLE` is shown whole. */
const FIRST = 6;
const MOST_WHOLE = 10;
const MORE = 30;

/** @param {Configurator} app @param {Catalogue} catalogue */
export function facets(app, catalogue) {
  const { questions, variables } = app.questionnaire;
  return questions.flatMap((question) =>
    question.variables.flatMap((name) => {
      const variable = variables.get(name);
      return variable ? facet(app, catalogue, question, variable) : [];
    }),
  );
}

/** @param {Configurator} app @param {Catalogue} catalogue @param {Question} question @param {Variable} variable */
function facet(app, catalogue, question, variable) {
  const { id, label, measure } = question;
  const scale = scaleOf(variable);
  const onClear = () => {
    app.step((state) => clear(question, firm(state)));
    app.host.focus(id);
  };
  return html`<div class="facet" id=${id} role="group" aria-label=${label} tabindex="-1">
    <div class="question-head">
      <h3>${label}</h3>
      <span class="spacer"></span>
      ${
        isTouched(app.answer, question)
          ? html`<button type="button" class="link" @click=${onClear}>
              ${say("clear")}<span class="unseen">: ${label}</span>
            </button>`
          : nothing
      }
    </div>
    ${
      measure
        ? rangeFields(app, question, measure)
        : scale
          ? scaleEnds(app, question, variable, scale)
          : values(app, catalogue, question, variable)
    }
  </div>`;
}

/** @param {Configurator} app @param {Catalogue} catalogue @param {Question} question @param {Variable} variable */
function values(app, catalogue, question, variable) {
  const { browsing } = app;
  const { name, values: all = [] } = variable;
  const on = new Set(ticked(app.answer.state, variable));
  const matches = matcher(browsing.filters.get(question) ?? "");
  const found = all
    .map((value) => ({
      value,
      label: cellLabel(variable, value),
      count: catalogue.count(name, value),
    }))
    .filter(({ value, label }) => on.has(value) || matches(label));
  const isLong = all.length > MOST_WHOLE;
  // A facet's counts do not depend on its own ticks, so nothing moves under the pointer.
  if (isLong) found.sort((a, b) => (b.count ?? 0) - (a.count ?? 0));
  const room = isLong ? (catalogue.unfolded.get(name) ?? FIRST) : all.length;
  const shown = found.filter(({ value }, index) => index < room || on.has(value));
  /** @param {string} value */
  const toggle = (value) =>
    app.step(
      (state) => {
        const before = ticked(state, variable);
        const others = before.filter((each) => each !== value);
        return tick(state, variable, others.length < before.length ? others : [...before, value]);
      },
      { onConflict: () => app.tell(say("filterRefused")) },
    );
  const showMore = () => {
    catalogue.unfolded.set(name, room + MORE);
    app.host.update();
  };
  /** @param {Event} event */
  const onSearch = (event) => {
    browsing.filters.set(question, fieldValue(event));
    browsing.update();
  };
  return html`${
    isLong
      ? html`<label class="search">
          ${icon("search")}
          <input
            type="search"
            aria-label=${say("searchIn", { name: question.label })}
            placeholder=${say("searchOptions", { count: all.length })}
            .value=${live(browsing.filters.get(question) ?? "")}
            @input=${onSearch}
          />
        </label>`
      : nothing
  }
  ${shown.map(
    ({ value, label, count }) =>
      html`<button
        type="button"
        class="tick"
        role="checkbox"
        data-variable=${name}
        data-value=${value}
        aria-checked=${on.has(value)}
        ?disabled=${count === 0 && !on.has(value)}
        @click=${() => toggle(value)}
      >
        <span class="box">${icon("tick")}</span> <span class="wording">${label}</span>
        <span class="amount muted">${count === undefined ? nothing : formatInteger(count)}</span>
      </button>`,
  )}
  ${found.length ? nothing : html`<p class="muted small">${say("nothingMatches")}</p>`}
  ${
    found.length > shown.length
      ? html`<button type="button" class="link" @click=${showMore}>
          ${say("showMore", { count: found.length - shown.length })}
        </button>`
      : nothing
  }`;
}

/**
 * A range among values that are measures but no plain numbers.
 * @param {Configurator} app
 * @param {Question} question
 * @param {Variable} variable
 * @param {string[]} scale
 */
function scaleEnds(app, question, variable, scale) {
  const on = new Set(ticked(app.answer.state, variable));
  const isOn = (/** @type {string} */ value) => !on.size || on.has(value);
  const ends = [Math.max(scale.findIndex(isOn), 0), scale.findLastIndex(isOn)];
  /** @param {number} side @param {number} at */
  const move = async (side, at) => {
    const [first, last] = side ? [Math.min(ends[0], at), at] : [at, Math.max(ends[1], at)];
    const kept = last - first + 1 < scale.length ? scale.slice(first, last + 1) : [];
    await app.step((state) => tick(state, variable, kept), {
      onConflict: () => app.tell(say("rangeRefused", { name: question.label })),
    });
  };
  return html`<div class="range-fields">
    ${ends.map(
      (end, side) =>
        html`<label class="field">
          <span class="muted">${say(side ? "rangeTo" : "rangeFrom")}</span>
          <select
            aria-label=${say(side ? "namedTo" : "namedFrom", { name: question.label })}
            @change=${(/** @type {Event} */ event) => move(side, Number(fieldValue(event)))}
          >
            ${scale.map((value, at) => html`<option value=${at} .selected=${live(at === end)}>${valueLabel(variable, value)}</option>`)}
          </select>
        </label>`,
    )}
  </div>`;
}

/** @param {Variable} variable @param {string} value */
export function cellLabel(variable, value) {
  if (variable.kind === "boolean") return say(value === "true" ? "yes" : "no");
  return valueLabel(variable, value);
}
