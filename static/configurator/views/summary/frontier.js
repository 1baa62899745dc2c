/** The trade-off between two costs, with the budgets drawn in. It works as a slider too. */

import { costLabel, costTitle, formatAmount } from "../../../shared/format.js";
import { Plot } from "../../../shared/plot.js";
import { say } from "../../../shared/words.js";
import { html, nothing, svg } from "../../../vendor/lit.js";
import { previewPoint } from "../../dialogs/preview.js";
import { layerClass, layerNote } from "../../widgets/layer-marks.js";
import { ceilingOf } from "./budget.js";

/** @import { Cost } from "../../../client/protocol.js" */
/** @import { Configurator } from "../../view-model/configurator.js" */

/** @type {[number, number]} */
const SIZE = [350, 180];

/** @param {Configurator} app */
export function frontier(app) {
  if (app.questionnaire.costs.length < 2) return nothing;
  const { costs: names = [], points = [] } = app.answer.frontier ?? {};
  const costs = names.map((name) => app.questionnaire.cost(name));
  // A price with and without tax has no trade-off to show.
  const [first, second] = app.questionnaire.costs;
  if (first.unit && first.unit === second.unit && points.length < 2) return nothing;
  const { point } = app.browsing;
  const index = point === null ? null : Math.min(point, points.length - 1);
  const pointed = app.catalogue?.pointed;
  pointed?.want(index === null || index < 0 ? undefined : { point: points[index], costs: names });
  const name = pointed?.current?.configuration.name;
  return html`<div class="frontier">
    <h2 class=${layerClass(app, "frontier")}>${say("tradeOffs")} ${layerNote(app, "frontier")}</h2>
    <div class="canvas">${points.length ? slider(app, costs, points, index) : nothing}</div>
    <p class="muted small amount">
      ${!points.length ? nothing : index === null ? say("points", { count: points.length }) : (name ? `${name}: ` : "") + describe(costs, points[index])}
    </p>
  </div>`;
}

/** @param {Cost[]} costs @param {number[]} point */
function describe(costs, point) {
  return costs
    .map((cost, axis) => `${costLabel(cost)} ${formatAmount(cost, point[axis])}`)
    .join(", ");
}

/**
 * @param {Configurator} app
 * @param {Cost[]} costs
 * @param {number[][]} points
 * @param {number | null} index
 */
function slider(app, costs, points, index) {
  const ceilings = costs.map((cost) => ceilingOf(app, cost.name));
  const [xs, ys] = ceilings.map((ceiling, axis) =>
    [...points.map((point) => point[axis]), ceiling].filter(Number.isFinite),
  );
  const plot = new Plot(SIZE, xs, ys);
  const floors = costs.map((cost) => app.answer.bounds.get(cost.name)?.min ?? -Infinity);
  const fits = (/** @type {number[]} */ point) =>
    point.every((total, axis) => floors[axis] <= total && total <= ceilings[axis]);
  const [within, beyond] = [points.filter(fits), points.filter((point) => !fits(point))];
  const current = index ?? 0;
  const isTooLow = points[current].some((total, axis) => total < floors[axis]);
  const words = describe(costs, points[current]);
  const beyondWords = say(isTooLow ? "pointTooLow" : "pointOverBudget", { point: words });
  /** @param {number | null} point */
  const pointAt = (point) => app.browsing.set({ point });
  /** @param {number} point */
  const pick = (point) => previewPoint(app, costs, points[point]);
  /** @param {KeyboardEvent} event */
  const onKey = (event) => {
    // Several keys can arrive before the next drawing, so `current` may be behind.
    const latest = Math.min(app.browsing.point ?? 0, points.length - 1);
    const next = afterKey(event.key, latest, points.length - 1);
    if (next !== undefined) pointAt(next);
    else if (event.key === "Enter" || event.key === " ") pick(latest);
    else return;
    event.preventDefault();
  };
  return html`<svg
    class="plot"
    viewBox=${plot.viewBox}
    role="slider"
    tabindex="0"
    aria-label=${say("tradeOffsHelp")}
    aria-valuemin="1"
    aria-valuemax=${points.length}
    aria-valuenow=${current + 1}
    aria-valuetext=${fits(points[current]) ? words : beyondWords}
    @keydown=${onKey}
    @focus=${() => pointAt(current)}
    @blur=${() => pointAt(null)}
    @pointerleave=${() => pointAt(null)}
    @pointermove=${(/** @type {MouseEvent} */ event) => pointAt(nearest(plot, points, event))}
    @click=${(/** @type {MouseEvent} */ event) => pick(nearest(plot, points, event))}
  >
    ${plot.axes(costTitle(costs[0]), costTitle(costs[1]))} ${budgetBox(plot, ceilings)}
    <path class="curve" d=${plot.line(points)} />
    <g class=${points.length > 40 ? "dense" : ""}>
      <path class="points beyond" d=${dots(plot, beyond)} />
      <path class="points" d=${dots(plot, within)} />
    </g>
    ${index === null ? nothing : svg`<circle class="cursor" r="7" transform="translate(${plot.at(points[index]).join()})" />`}
  </svg>`;
}

/** @param {string} key @param {number} current @param {number} last */
function afterKey(key, current, last) {
  const moves = {
    ArrowRight: 1,
    ArrowUp: 1,
    ArrowLeft: -1,
    ArrowDown: -1,
    PageUp: 10,
    PageDown: -10,
    Home: -last,
    End: last,
  };
  const move = Object.entries(moves).find(([name]) => name === key)?.[1];
  return move === undefined ? undefined : Math.min(Math.max(current + move, 0), last);
}

/**
 * Many dots as one path of empty lines with round ends.
 * @param {Plot} plot
 * @param {number[][]} points
 */
function dots(plot, points) {
  return points.map((point) => `${plot.line([point])}h0`).join("");
}

/** @param {Plot} plot @param {number[]} ceilings */
function budgetBox(plot, ceilings) {
  if (!ceilings.some(Number.isFinite)) return nothing;
  const [x, y] = plot.at(ceilings);
  const [left, bottom] = [plot.x.from, plot.y.from];
  const [upright, level] = [`M${x} ${bottom}V${y}`, `M${left} ${y}H${x}`].map((edge, axis) =>
    Number.isFinite(ceilings[axis]) ? edge : "",
  );
  return svg`
    <path class="affordable" d="M${left} ${bottom}V${y}H${x}V${bottom}z" />
    <path class="budget-line" d=${upright + level} />
    <text x=${left + 5} y=${bottom - 5}>${say("inBudget")}</text>`;
}

/** @param {Plot} plot @param {number[][]} points @param {MouseEvent} event */
function nearest(plot, points, event) {
  const box = /** @type {Element} */ (event.currentTarget).getBoundingClientRect();
  const zoom = SIZE[0] / box.width;
  const [x, y] = [(event.clientX - box.left) * zoom, (event.clientY - box.top) * zoom];
  const distances = points
    .map((point) => plot.at(point))
    .map(([left, top]) => Math.hypot(left - x, top - y));
  return distances.reduce(
    (best, distance, index) => (distance < distances[best] ? index : best),
    0,
  );
}
