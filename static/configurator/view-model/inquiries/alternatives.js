/** What each chosen option could be swapped for. Fetched only for the questions on show. */

import { expected } from "../../../client/errors.js";
import { availabilityIn } from "../availability.js";

/** @import { Alternative, Cost, State } from "../../../client/protocol.js" */
/** @import { Session } from "../../../client/session.js" */
/** @import { Availability } from "../availability.js" */
/** @import { Option } from "../questionnaire.js" */

/** The most variables that the protocol takes in one request. */
const BATCH = 64;

export class Alternatives {
  /**
   * By variable, then value. An entry stays on show until a newer one arrives.
   * @type {Map<string, Map<string, Availability>>}
   */
  #known = new Map();
  /** The state for which each chosen variable was last answered. @type {Map<string, State>} */
  #answered = new Map();
  /** @type {Set<string>} */
  #wanted = new Set();
  isFetching = false;

  /** @param {Session} session @param {() => void} onUpdate */
  constructor(session, onUpdate) {
    this.session = session;
    this.onUpdate = onUpdate;
  }

  /** @param {string} chosen a variable */
  isPending(chosen) {
    return this.#answered.get(chosen) !== this.session.answer.state;
  }

  /** @param {string} chosen a variable @returns {(option: Option) => Availability} */
  to(chosen) {
    if (this.isPending(chosen)) this.#wanted.add(chosen);
    return ({ variable, value }) => {
      const values = this.#known.get(variable);
      return values?.get(value) ?? { status: values ? "impossible" : "available" };
    };
  }

  /** Whether its variable is known to have another value on offer. @param {Option} option */
  hasOtherThan({ variable, value }) {
    const offers = [...(this.#known.get(variable) ?? [])];
    return offers.some(([other, { status }]) => other !== value && status === "available");
  }

  /**
   * Keep these options' availability as the alternatives to a first choice, so nothing flickers.
   * @param {Option[]} options
   * @param {Cost[]} costs
   */
  remember(options, costs) {
    for (const option of options) this.#known.set(option.variable, new Map());
    for (const option of options) {
      const now = availabilityIn(this.session.answer, option);
      const totals = new Map(costs.map(({ name }) => [name, now.lowest?.(name)]));
      const kept = { ...now, lowest: (/** @type {string} */ cost) => totals.get(cost) };
      this.#known.get(option.variable)?.set(option.value, kept);
    }
  }

  /** Ask for what the last render lacked. */
  async fetch() {
    const variables = [...this.#wanted].slice(0, BATCH);
    this.#wanted.clear();
    if (this.isFetching || !variables.length || !this.session.isIdle) return;
    const { state } = this.session.answer;
    this.isFetching = true;
    const reply = await this.session
      .ask("alternatives", { variables, subtrees: true })
      .catch(expected);
    this.isFetching = false;
    if (state === this.session.answer.state) {
      // Without an answer the others stay on offer, and the server judges a click on one.
      if (reply instanceof Error) this.#known.clear();
      else {
        for (const [name, values] of Object.entries(reply.alternatives)) {
          const offers = Object.entries(values);
          this.#known.set(name, new Map(offers.map(([value, offer]) => [value, read(offer)])));
        }
      }
      for (const name of variables) this.#answered.set(name, state);
    }
    this.onUpdate();
  }
}

/** @param {Alternative} alternative @returns {Availability} */
function read({ over_budget: isOverBudget, lowest, exact, displaces }) {
  if (isOverBudget) return { status: "over-budget" };
  if (displaces) return { status: "available", displaces };
  return { status: "available", lowest: (cost) => lowest?.[cost], isExact: exact };
}
