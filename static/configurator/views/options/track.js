/** A number's slider. Its track shows what is possible, what is over budget, and the price. */

import { fieldValue } from "../../../shared/dom.js";
import { costLabel, formatAmount } from "../../../shared/format.js";
import { formatMeasure, formatNumber } from "../../../shared/numerals.js";
import { say } from "../../../shared/words.js";
import { html, live, nothing, svg } from "../../../vendor/lit.js";
import { spanText } from "../../widgets/measures.js";

/** @import { Cost, Stretch } from "../../../client/protocol.js" */
/** @import { Runs, Steps } from "../../../client/runs.js" */
/** @import { NumberField } from "../../view-model/number-field.js" */
/** @import { Track } from "../../view-model/inquiries/tracks.js" */

/** The drawings' own units. They are stretched to the track's size. */
const WIDTH = 1000;
const HEIGHT = 100;
/** The lowest price lies this far above the rail, and the highest this far below the top. */
const MARGIN = 12;
/** A narrower stretch is one point of a line. A wider one is drawn level, as a grid's step is. */
const LEVEL_FROM = 20;

/** @param {NumberField} field @param {Track} track @param {Cost | undefined} cost */
export function slider(field, track, cost) {
  const { steps, measure, question, rank } = field;
  /** @param {PointerEvent} event */
  const onPoint = (event) => {
    const input = /** @type {HTMLElement} */ (event.currentTarget);
    const box = input.parentElement?.querySelector(".rail")?.getBoundingClientRect();
    const share = box ? Math.min(Math.max((event.clientX - box.left) / box.width, 0), 1) : 0;
    field.pointed = field.rounded(Math.round(share * (steps.size - 1)));
    field.app.host.update();
  };
  /** @param {PointerEvent} event */
  const onPress = (event) => {
    field.finish(); // each drag is a step of its own
    onPoint(event);
  };
  const onLeave = () => {
    field.pointed = undefined;
    field.app.host.update();
  };
  return html`<div class="track ${rank === undefined ? "unset" : ""}">
    ${cost ? priceCurve(field, track, cost) : nothing}
    <svg class="rail" viewBox="0 0 ${WIDTH} 2" preserveAspectRatio="none" aria-hidden="true">
      <path class="impossible" d="M0 1H${WIDTH}" />
      <path class="over" d=${railPath(track.overBudget)} />
      <path class="fitting" d=${railPath(track.fitting)} />
    </svg>
    <input
      type="range"
      aria-labelledby="${question.id}-title"
      aria-describedby="${question.id}-runs"
      aria-valuetext=${rank === undefined ? say("notChosen") : formatMeasure(measure, steps.valueAt(rank))}
      max=${steps.size - 1}
      .value=${live(String(rank ?? track.fitting.atOrAbove(0) ?? 0))}
      @input=${(/** @type {Event} */ event) => field.slide(Number(fieldValue(event)))}
      @keydown=${onLeave}
      @pointerdown=${onPress}
      @pointermove=${onPoint}
      @pointerleave=${onLeave}
      @pointerup=${() => field.finish()}
      @blur=${() => field.finish()}
    />
    <div class="ends amount" aria-hidden="true">
      <span>${formatNumber(measure, steps.valueAt(0))}</span>
      <span>${formatMeasure(measure, steps.valueAt(steps.size - 1))}</span>
    </div>
  </div>`;
}

/** @param {Steps} steps @param {number} rank */
function xOf(steps, rank) {
  return Math.round((10 * WIDTH * rank) / Math.max(steps.size - 1, 1)) / 10;
}

/** Runs that the eye could not tell apart are drawn as one. @param {Runs} runs */
function railPath({ steps, ranks }) {
  /** @type {number[][]} */
  const bars = [];
  for (const run of ranks) {
    const [from, to] = run.map((rank) => xOf(steps, rank));
    const before = bars.at(-1);
    if (before && from - before[1] < 1) before[1] = Math.max(to, before[1]);
    else bars.push([from, Math.max(to, from + 2)]);
  }
  return bars.map(([from, to]) => `M${from} 1H${to}`).join("");
}

/** @param {Stretch} stretch @param {Cost} cost */
function priceOf({ lowest, costs }, { name }) {
  const fits = Object.hasOwn(lowest, name);
  return { fits, price: fits ? lowest[name] : costs[name][0] };
}

/** @param {NumberField} field @param {Track} track @param {Cost} cost */
function priceCurve(field, track, cost) {
  const { steps } = field;
  const parts = track.stretches.map((stretch) => ({
    ...priceOf(stretch, cost),
    first: steps.rankOf(stretch.first),
    last: steps.rankOf(stretch.last),
  }));
  const prices = parts.map(({ price }) => price);
  const [low, high] = [Math.min(...prices), Math.max(...prices)];
  /** Lines end at gaps and at the edges of the budget. @type {{fits: boolean, points: number[][]}[]} */
  const lines = [];
  for (const [index, { fits, price, first, last }] of parts.entries()) {
    const [from, to] = [xOf(steps, first), xOf(steps, last)];
    const y = HEIGHT - MARGIN - ((price - low) / (high - low || 1)) * (HEIGHT - 2 * MARGIN);
    const joins = (/** @type {number} */ at, /** @type {number} */ next) =>
      parts[at]?.fits === parts[next]?.fits && parts[at].last + 1 === parts[next].first;
    if (!joins(index - 1, index)) lines.push({ fits, points: [] });
    const isLevel = to - from >= LEVEL_FROM || !joins(index, index + 1);
    lines.at(-1)?.points.push(...(isLevel ? [from, to] : [from]).map((x) => [x, y]));
  }
  return html`<p class="caption amount">${parts.length ? caption(field, track, cost) : nothing}</p>
    <svg
      class="prices"
      viewBox="0 0 ${WIDTH} ${HEIGHT}"
      preserveAspectRatio="none"
      aria-hidden="true"
    >
      ${lines.map(({ fits, points }) => {
        const [line, start] = [`M${points.join("L")}`, points[0][0]];
        const isDot = points.every(([x]) => x === start);
        return svg`<g class="${fits ? "fitting" : "over"} ${isDot ? "dot" : ""}">
          <path class="area" d="${line}V${HEIGHT}H${start}Z" /><path class="edge" d=${line} />
        </g>`;
      })}
      ${[field.rank, field.pointed].map((rank) =>
        rank === undefined
          ? nothing
          : svg`<path class="mark" d="M${xOf(steps, rank)} 0V${HEIGHT}" />`,
      )}
    </svg>`;
}

/**
 * What the curve shows or, under the pointer, what that stretch costs.
 * @param {NumberField} field
 * @param {Track} track
 * @param {Cost} cost
 */
function caption({ steps, measure, question, pointed }, { stretches, isExact }, cost) {
  if (pointed === undefined) {
    const curve = say("curve", { cost: costLabel(cost), name: question.label });
    return isExact ? curve : say("approximateCurve", { curve });
  }
  const stretch = stretches.find(({ last }) => steps.rankOf(last) >= pointed);
  if (!stretch || steps.rankOf(stretch.first) > pointed)
    return say("stretchNotAvailable", { stretch: formatMeasure(measure, steps.valueAt(pointed)) });
  const { fits, price } = priceOf(stretch, cost);
  const name = spanText(measure, stretch.first, stretch.last);
  if (!fits) return say("stretchOverBudget", { stretch: name });
  const value = say(isExact ? "from" : "atLeast", { value: formatAmount(cost, price) });
  return say("named", { name, value });
}
