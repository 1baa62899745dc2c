/** A number's values without listing them: its steps, and sets of those as runs. */

/** @import { Variable } from "./protocol.js" */

/** The value of a variable that does not apply. */
export const NONE = "(none)";

/** The values of a numeric variable in ascending order. A *rank* is a place in it. */
export class Steps {
  /** Scaled by the decimals, as all big integers here are. @type {bigint[] | undefined} */
  #listed;
  #first = 0n;
  #step = 1n;

  /** @param {Variable} variable */
  constructor({ range, values = [], decimals = 0 }) {
    this.decimals = decimals;
    if (range) {
      this.#first = this.#scaled(range.min).floor;
      this.#step = this.#scaled(range.step).floor;
      this.size = Number((this.#scaled(range.max).floor - this.#first) / this.#step) + 1;
    } else {
      const numbers = values.filter((value) => value !== NONE);
      this.#listed = numbers.map((each) => this.#scaled(each).floor).sort((a, b) => Number(a - b));
      this.size = numbers.length;
    }
  }

  /** @param {number} rank */
  valueAt(rank) {
    const number = this.#listed?.[rank] ?? this.#first + BigInt(rank) * this.#step;
    const digits = String(number < 0 ? -number : number).padStart(this.decimals + 1, "0");
    const cut = digits.length - this.decimals;
    return (number < 0 ? "-" : "") + digits.slice(0, cut) + digits.slice(cut).replace(/^./, ".$&");
  }

  /**
   * A value's rank. Any other number gets one that ends in .5, between those of its neighbours.
   * @param {string} numeral such as "-12.345"
   */
  rankOf(numeral) {
    const { floor, isExact } = this.#scaled(numeral);
    if (this.#listed) {
      const rank = this.#listed.findLastIndex((number) => number <= floor);
      return isExact && this.#listed[rank] === floor ? rank : rank + 0.5;
    }
    const offset = floor - this.#first;
    if (offset < 0) return -0.5;
    const rank = Number(offset / this.#step) + (isExact && offset % this.#step === 0n ? 0 : 0.5);
    return Math.min(rank, this.size - 0.5);
  }

  /** @param {string} numeral */
  #scaled(numeral) {
    const [whole, fraction = ""] = numeral.split(".");
    const cut = BigInt(whole + fraction.slice(0, this.decimals).padEnd(this.decimals, "0"));
    const isExact = !/[1-9]/.test(fraction.slice(this.decimals));
    return { floor: isExact || !whole.startsWith("-") ? cut : cut - 1n, isExact };
  }
}

/** Some of a number's values. It never changes. */
export class Runs {
  /** @param {Steps} steps @param {number[][]} ranks the first and last of each run, ascending */
  constructor(steps, ranks, hasNone = false) {
    this.steps = steps;
    this.ranks = ranks;
    this.hasNone = hasNone;
    this.size = ranks.reduce((sum, [first, last]) => sum + last - first + 1, Number(hasNone));
  }

  /** @param {Steps} steps @param {Iterable<string | string[]>} entries values, or runs of them */
  static of(steps, entries) {
    const runs = [...entries].map((entry) => (typeof entry === "string" ? [entry, entry] : entry));
    const numbers = runs.filter(([first]) => first !== NONE);
    const ranks = numbers.map((run) => run.map((value) => steps.rankOf(value)));
    /** @type {number[][]} */
    const joined = [];
    for (const run of ranks.sort(([a], [b]) => a - b)) {
      const before = joined.at(-1);
      if (before?.[1] === run[0] - 1) before[1] = run[1];
      else joined.push(run);
    }
    return new Runs(steps, joined, numbers.length < runs.length);
  }

  /** @param {string} value */
  has(value) {
    return value === NONE ? this.hasNone : this.covers(this.steps.rankOf(value));
  }

  /** @param {number} rank */
  covers(rank) {
    return this.atOrAbove(rank) === rank;
  }

  /** @param {number} rank */
  atOrAbove(rank) {
    const whole = Math.ceil(rank);
    const run = this.ranks.find(([, last]) => last >= whole);
    return run && Math.max(run[0], whole);
  }

  /** @param {number} rank */
  atOrBelow(rank) {
    const whole = Math.floor(rank);
    const run = this.ranks.findLast(([first]) => first <= whole);
    return run && Math.min(run[1], whole);
  }

  /** @param {number} rank */
  nearest(rank) {
    const [below, above] = [this.atOrBelow(rank), this.atOrAbove(rank)];
    if (below === undefined || above === undefined) return below ?? above;
    return rank - below <= above - rank ? below : above;
  }

  /** @param {Runs} other */
  without(other) {
    const left = [];
    let next = 0;
    for (const [first, last] of this.ranks) {
      let from = first;
      for (; next < other.ranks.length && other.ranks[next][0] <= last; next++) {
        const [start, end] = other.ranks[next];
        if (start > from) left.push([from, start - 1]);
        from = Math.max(from, end + 1);
        if (end > last) break;
      }
      if (from <= last) left.push([from, last]);
    }
    return new Runs(this.steps, left, this.hasNone && !other.hasNone);
  }

  /** The one value, if there is only one. */
  get only() {
    if (this.size !== 1) return undefined;
    return this.hasNone ? NONE : this.steps.valueAt(this.ranks[0][0]);
  }
}
