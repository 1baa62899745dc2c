/** What products cost within the budgets, from the layers `costs` and `lowest`. */

/** @import { Bound, Layer } from "./protocol.js" */

/**
 * One layer's entries by cost, variable and value.
 * @template Entry
 */
class ByValue {
  /** @type {Map<string, Map<string, Record<string, Entry>>>} */
  #costs = new Map();

  /** @param {Record<string, Record<string, Record<string, Entry>>>} changed */
  apply(changed) {
    for (const [cost, variables] of Object.entries(changed)) {
      const known = this.#costs.get(cost) ?? new Map();
      for (const [name, entries] of Object.entries(variables)) known.set(name, entries);
      this.#costs.set(cost, known);
    }
  }

  /** @param {string} cost @param {string} variable @param {string} value */
  get(cost, variable, value) {
    const entries = this.#costs.get(cost)?.get(variable);
    return entries && Object.hasOwn(entries, value) ? entries[value] : undefined;
  }
}

export class Totals {
  /** @type {Map<string, number[]>} */
  #ranges = new Map();
  /** @type {ByValue<number[]>} */
  #rangeByValue = new ByValue();
  /** @type {Map<string, number>} */
  #lowest = new Map();
  /** @type {ByValue<number>} */
  #lowestByValue = new ByValue();
  #isLowestExact = true;
  #isLowestCurrent = false;
  #hasBounds = false;

  /** The layer that the lowest totals are read from. Without bounds `costs` has them sooner. */
  layer = "costs";

  /** If not, the lowest totals are lower bounds: nothing costs less, but perhaps nothing so little. */
  get isExact() {
    return this.layer === "lowest" ? this.#isLowestExact : !this.#hasBounds;
  }

  /** @param {string} cost */
  lowest(cost) {
    return this.layer === "lowest" ? this.#lowest.get(cost) : this.#ranges.get(cost)?.[0];
  }

  /**
   * The lowest total of the products that have a value.
   * @param {string} cost
   * @param {string} variable
   * @param {string} value
   */
  lowestWith(cost, variable, value) {
    return this.layer === "lowest"
      ? this.#lowestByValue.get(cost, variable, value)
      : this.#rangeByValue.get(cost, variable, value)?.[0];
  }

  /** @param {string} cost */
  highestIgnoringBounds(cost) {
    return this.#ranges.get(cost)?.[1];
  }

  /**
   * Begin the answer to a new state.
   * @param {Map<string, Bound>} bounds
   */
  begin(bounds) {
    this.#hasBounds = bounds.size > 0;
    this.#isLowestCurrent = false;
    this.layer = this.#hasBounds ? "lowest" : "costs";
  }

  /** @param {Layer & {type: "costs"}} frame */
  applyCosts({ totals, changed }) {
    this.#ranges = new Map(Object.entries(totals));
    this.#rangeByValue.apply(changed);
  }

  /** @param {Layer & {type: "lowest"}} frame */
  applyLowest({ totals, changed, exact }) {
    this.#lowest = new Map(Object.entries(totals));
    this.#lowestByValue.apply(changed);
    this.#isLowestExact = exact;
    this.#isLowestCurrent = true;
  }

  /** Note that `lowest` met a limit. An earlier state's would be wrong, while `costs` is a bound. */
  giveUpLowest() {
    if (!this.#isLowestCurrent) this.layer = "costs";
  }
}
