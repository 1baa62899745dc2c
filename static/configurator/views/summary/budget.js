/** A slider and a field for each cost's upper bound. A slider at its far end means no budget. */

import { fieldValue } from "../../../shared/dom.js";
import { costLabel, formatAmount } from "../../../shared/format.js";
import { iconButton } from "../../../shared/icons.js";
import { roundStep } from "../../../shared/plot.js";
import { say } from "../../../shared/words.js";
import { html, live, nothing } from "../../../vendor/lit.js";
import { layerClass, layerNote } from "../../widgets/layer-marks.js";

/** @import { Bound, Cost } from "../../../client/protocol.js" */
/** @import { Configurator } from "../../view-model/configurator.js" */

/** About one stop for each pixel or two of the slider. */
const MOST_STOPS = 200;

/** @param {Configurator} app */
export function budgets(app) {
  if (!app.questionnaire.costs.length) return nothing;
  return html`<div class="budgets">
    <h2 class=${layerClass(app, "budget")}>${say("budget")} ${layerNote(app, "budget")}</h2>
    ${app.questionnaire.costs.map((cost) => budget(app, cost))}
  </div>`;
}

/**
 * The upper bound as the buyer sees it, also in mid-drag.
 * @param {Configurator} app
 * @param {string} cost
 */
export function ceilingOf({ browsing, answer }, cost) {
  return browsing.draggedBudgets.get(cost) ?? answer.bounds.get(cost)?.max ?? Infinity;
}

/** @param {Configurator} app @param {Cost} cost */
function budget(app, cost) {
  const { totals } = app.answer;
  const low = totals.lowest(cost.name) ?? 0;
  const stops = stopsOf(cost, [low, Math.max(low, totals.highestIgnoringBounds(cost.name) ?? low)]);
  const ceiling = ceilingOf(app, cost.name);
  const floor = app.answer.bounds.get(cost.name)?.min;
  const isSet = Number.isFinite(ceiling);
  const label = costLabel(cost);
  const position = stops.findIndex((stop) => stop >= ceiling);
  const stopAt = (/** @type {Event} */ event) => stops[Number(fieldValue(event))];
  /** @param {Event} event */
  const onDrag = (event) => {
    app.browsing.draggedBudgets.set(cost.name, stopAt(event));
    app.host.update();
  };
  /** @param {Event} event */
  const onType = async (event) => {
    const field = /** @type {HTMLInputElement} */ (event.target);
    await setCeiling(app, cost, field.value ? field.valueAsNumber : Infinity);
    field.value = String(app.answer.bounds.get(cost.name)?.max ?? "");
  };
  return html`<div class="budget">
    <label>
      <span
        >${say("costAtMost", { cost: label })}${cost.unit ? html` <span class="muted">(${cost.unit})</span>` : nothing}</span
      >
      <input
        type="number"
        step="any"
        inputmode="decimal"
        placeholder=${say("noLimit")}
        .value=${isSet ? String(ceiling) : ""}
        @change=${onType}
      />
    </label>
    <input
      type="range"
      aria-label=${say("budgetOf", { cost: label })}
      aria-valuetext=${isSet ? formatAmount(cost, ceiling) : say("noLimit")}
      max=${stops.length - 1}
      .value=${live(String(position))}
      .style=${`--filled: ${isSet ? (100 * position) / (stops.length - 1) : 0}%`}
      @input=${onDrag}
      @change=${(/** @type {Event} */ event) => setCeiling(app, cost, stopAt(event))}
    />
    ${
      floor == null
        ? nothing
        : html`<p class="row small">
            ${say("floor", { value: formatAmount(cost, floor) })}
            ${iconButton("close", say("liftFloor", { cost: label }), () => setBound(app, cost, { min: null }))}
          </p>`
    }
  </div>`;
}

/**
 * A slider's stops: the lowest total within the budgets, round amounts above it, and no limit.
 * @param {Cost} cost
 * @param {number[]} range
 */
function stopsOf({ decimals }, [low, high]) {
  const step = Math.max(roundStep((high - low) / MOST_STOPS || 1), 10 ** -decimals);
  const first = Math.floor(low / step + 1e-9) + 1;
  const length = Math.max(Math.ceil(high / step - 1e-9) - first, 0);
  const round = Array.from({ length }, (_, index) =>
    Number(((first + index) * step).toFixed(decimals)),
  );
  return [low, ...round, Infinity];
}

/** @param {Configurator} app @param {Cost} cost @param {number} ceiling */
async function setCeiling(app, cost, ceiling) {
  const { draggedBudgets } = app.browsing;
  draggedBudgets.set(cost.name, ceiling);
  await setBound(app, cost, { max: Number.isFinite(ceiling) ? ceiling : null });
  if (draggedBudgets.get(cost.name) === ceiling) draggedBudgets.delete(cost.name);
  app.host.update();
}

/** @param {Configurator} app @param {Cost} cost @param {Bound} end */
function setBound(app, cost, end) {
  const onConflict = () => {
    const others = [...app.answer.bounds.keys()].some((name) => name !== cost.name);
    const wanted = { cost: costLabel(cost), value: formatAmount(cost, end.max ?? 0) };
    app.tell(say(others ? "budgetsRefused" : "budgetRefused", wanted));
  };
  return app.step(
    () => ({ op: "bound", cost: cost.name, ...app.answer.bounds.get(cost.name), ...end }),
    { onConflict },
  );
}
