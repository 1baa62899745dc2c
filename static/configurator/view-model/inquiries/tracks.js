/** What each number could be in place of its own choice, and what that would cost. */

import { keyOf } from "../../../client/answer.js";
import { expected } from "../../../client/errors.js";
import { Runs } from "../../../client/runs.js";
import { firm, withoutChoice } from "../requests.js";

/** @import { Curve, State, Stretch } from "../../../client/protocol.js" */
/** @import { Steps } from "../../../client/runs.js" */
/** @import { Session } from "../../../client/session.js" */

/**
 * @typedef {object} Track
 * @property {Runs} fitting the values that are valid and within the budgets
 * @property {Runs} overBudget
 * @property {Stretch[]} stretches
 * @property {boolean} isExact if not, the stretches' lowest totals are lower bounds
 * @property {boolean} isCurrent if not, the runs are those of an earlier state, or a guess
 */

/** About one for every six pixels of a wide track. */
const STRETCHES = 120;

export class Tracks {
  /** A track stays on show until a newer one arrives. @type {Map<string, Track>} */
  #known = new Map();
  /** The key that each variable's curve was last asked with. @type {Map<string, string>} */
  #answered = new Map();
  /** @type {Map<string, Steps>} */
  #wanted = new Map();
  /** Each drawing asks for them often. @type {WeakMap<State, Map<string, string>>} */
  #keys = new WeakMap();
  isFetching = false;

  /** @param {Session} session @param {() => void} onUpdate */
  constructor(session, onUpdate) {
    this.session = session;
    this.onUpdate = onUpdate;
  }

  /** @param {string} variable */
  isPending(variable) {
    return this.#answered.get(variable) !== this.keyOf(variable);
  }

  /** @param {string} variable @param {Steps} steps @returns {Track} */
  of(variable, steps) {
    const { offer, choices, suggested, pending } = this.session.answer;
    const isPending = this.isPending(variable);
    const known = this.#known.get(variable);
    if (isPending) this.#wanted.set(variable, steps);
    else if (known) return known;
    const earlier = { stretches: [], isExact: true, ...known };
    if (choices.has(variable) || suggested.size) {
      const all = new Runs(steps, [[0, steps.size - 1]]);
      return { fitting: all, overBudget: new Runs(steps, []), ...earlier, isCurrent: false };
    }
    // The layers have an open number's runs before its curve comes.
    return { ...earlier, ...offer.runs(variable, steps), isCurrent: !pending.has("budget") };
  }

  /** Ask for what the last render lacked, one by one, so that a keystroke never waits for many. */
  async fetch() {
    if (this.isFetching || !this.#wanted.size) return;
    this.isFetching = true;
    // A copy, so that a number that is being dragged cannot keep the later ones waiting.
    for (const [variable, steps] of [...this.#wanted]) {
      if (!this.session.isIdle) break;
      this.#wanted.delete(variable);
      if (this.isPending(variable)) await this.#ask(variable, steps);
      this.onUpdate();
    }
    this.isFetching = false;
  }

  /** @param {string} variable @param {Steps} steps */
  async #ask(variable, steps) {
    const key = this.keyOf(variable);
    const fields = { variable, stretches: STRETCHES };
    const reply = await this.session.ask("curve", fields).catch(expected);
    // Without an answer every value stays on offer, and the server judges the one that is typed.
    if (reply instanceof Error) this.#known.delete(variable);
    else this.#known.set(variable, read(reply.curve, steps));
    this.#answered.set(variable, key);
  }

  /**
   * All that a curve depends on. The number's own choice is not among it, so typing needs none.
   * @param {string} variable
   */
  keyOf(variable) {
    const { can, answer } = this.session;
    const keys = this.#keys.get(answer.state) ?? new Map();
    if (!keys.has(variable)) keys.set(variable, keyOf(withoutChoice(firm(answer.state), variable)));
    this.#keys.set(answer.state, keys);
    return `${can.includes("costs")} ${keys.get(variable)}`;
  }
}

/** @param {Curve} curve @param {Steps} steps @returns {Track} */
function read({ valid, over_budget: over, stretches, exact }, steps) {
  const overBudget = Runs.of(steps, over);
  const fitting = Runs.of(steps, valid).without(overBudget);
  return { fitting, overBudget, stretches, isExact: exact, isCurrent: true };
}
