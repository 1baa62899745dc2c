/** Scales and axes for the two line plots: the frontier and a compile's growth. */

import { svg } from "../vendor/lit.js";
import { spoken } from "./language.js";

const MARGIN = { top: 24, right: 16, bottom: 38, left: 46 };
/** That of a digit in a tick's label, with some to spare. */
const LETTER_WIDTH = 7.5;

/** A linear map from a range of numbers, widened to round ticks, to a range of pixels. */
export class Scale {
  /**
   * @param {number[]} numbers
   * @param {number} from
   * @param {number} to
   */
  constructor(numbers, from, to) {
    const least = numbers.reduce((a, b) => Math.min(a, b));
    const most = numbers.reduce((a, b) => Math.max(a, b));
    const margin = least === most ? Math.abs(least) / 20 || 1 : 0;
    const step = roundStep((most - least + 2 * margin) / 4);
    const first = Math.floor((least - margin) / step);
    const last = Math.ceil((most + margin) / step);
    this.ticks = Array.from({ length: last - first + 1 }, (_, index) => (first + index) * step);
    this.low = first * step;
    this.high = last * step;
    this.from = from;
    this.to = to;
    this.format = new Intl.NumberFormat(spoken.locale, {
      notation: step >= 1000 ? "compact" : "standard",
      maximumSignificantDigits: 7,
    });
  }

  /**
   * The pixel of a number; one outside the range lies on its edge.
   * @param {number} number
   */
  at(number) {
    const share = (number - this.low) / (this.high - this.low);
    return this.from + Math.min(Math.max(share, 0), 1) * (this.to - this.from);
  }
}

/**
 * The next of 1, 2, 5, 10, 20 and so on.
 * @param {number} least
 */
export function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
}

export class Plot {
  /**
   * @param {[width: number, height: number]} size
   * @param {number[]} xs
   * @param {number[]} ys
   */
  constructor([width, height], xs, ys) {
    this.viewBox = `0 0 ${width} ${height}`;
    this.x = new Scale(xs, MARGIN.left, width - MARGIN.right);
    this.y = new Scale(ys, height - MARGIN.bottom, MARGIN.top);
  }

  /** @param {number[]} point @returns {[number, number]} */
  at([x, y]) {
    return [this.x.at(x), this.y.at(y)];
  }

  /** @param {number[][]} points */
  line(points) {
    return `M${points.map((point) => this.at(point).map((pixel) => pixel.toFixed(1))).join("L")}`;
  }

  /** @param {string} xTitle @param {string} yTitle */
  axes(xTitle, yTitle) {
    const { x, y } = this;
    // A long last label would reach beyond the picture, so it is moved in by as much.
    const placeOf = (/** @type {number} */ tick) =>
      Math.min(x.at(tick), x.to + MARGIN.right - (x.format.format(tick).length * LETTER_WIDTH) / 2);
    return svg`
      ${y.ticks.map(
        (tick) => svg`
          <path class="grid" d="M${x.from} ${y.at(tick)}H${x.to}" />
          <text x=${x.from - 7} y=${y.at(tick) + 4} text-anchor="end">${y.format.format(tick)}</text>`,
      )}
      ${x.ticks.map(
        (tick) => svg`
          <text x=${placeOf(tick)} y=${y.from + 16} text-anchor="middle">${x.format.format(tick)}</text>`,
      )}
      <path class="axis" d="M${x.from} ${y.to}V${y.from}H${x.to}" />
      <text x=${x.to} y=${y.from + 34} text-anchor="end">${xTitle}</text>
      <text x="0" y="11">${yTitle}</text>`;
  }
}
