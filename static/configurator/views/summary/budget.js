/** Each cost's bounds: a field for either end, and a slider for the upper one. */

import { fieldValue } from "../../../shared/dom.js";
import { costLabel, formatAmount } from "../../../shared/format.js";
import { roundStep } from "../../../shared/plot.js";
import { say } from "../../../shared/words.js";
import { html, live, nothing } from "../../../vendor/lit.js";
import { firm } from "../../view-model/requests.js";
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
  /** @param {"min" | "max"} end @param {number | null | undefined} amount */
  const field = (end, amount) => {
    /** @param {Event} event */
    const onType = async (event) => {
      const input = /** @type {HTMLInputElement} */ (event.target);
      const typed = input.value ? input.valueAsNumber : null;
      await (end === "max"
        ? setCeiling(app, cost, typed ?? Infinity)
        : setBound(app, cost, { min: typed }));
      input.value = String(app.answer.bounds.get(cost.name)?.[end] ?? "");
    };
    return html`<input
      type="number"
      step="any"
      inputmode="decimal"
      aria-label=${say(end === "max" ? "costAtMost" : "costAtLeast", { cost: label })}
      placeholder=${say(end === "max" ? "rangeTo" : "rangeFrom")}
      .value=${String(amount ?? "")}
      @change=${onType}
    />`;
  };
  return html`<div class="budget">
    <div class="ends">
      <span>${label}${cost.unit ? html` <span class="muted">(${cost.unit})</span>` : nothing}</span>
      ${field("min", floor)}
      <span aria-hidden="true">–</span> ${field("max", isSet ? ceiling : null)}
    </div>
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
    const wanted = { cost: costLabel(cost), value: formatAmount(cost, end.max ?? end.min ?? 0) };
    const isOneEnd = app.answer.bounds.get(cost.name)?.min == null;
    const upper = others ? "budgetsRefused" : "budgetRefused";
    app.tell(say("max" in end && isOneEnd ? upper : "boundsRefused", wanted));
  };
  return app.step(
    (state) => {
      const ends = { ...app.answer.bounds.get(cost.name), ...end };
      if (!app.catalogue) return { op: "bound", cost: cost.name, ...ends };
      // Or else another product would take the place of a picked one.
      return { op: "restore", ...firm(state), bounds: { ...state.bounds, [cost.name]: ends } };
    },
    { onConflict },
  );
}
