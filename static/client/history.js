/** The states that undo and redo move between. */

import { isSame } from "./answer.js";

/** @import { State } from "./protocol.js" */

const DEPTH = 200;

/** Kept in the page, since the server forgets its own when a connection is lost. */
export class History {
  /** @type {State[]} */
  #states = [];
  #position = -1;
  /** The edit that made the last state. @type {object | undefined} */
  #edit;

  /**
   * @param {State} state
   * @param {object} [edit] the states of one edit, such as a drag, replace each other
   */
  record(state, edit) {
    if (edit && edit === this.#edit) this.#states = this.#states.slice(0, this.#position--);
    const current = this.at(0);
    this.#edit = undefined;
    if (current && isSame(current, state)) return;
    this.#edit = edit;
    this.#states = [...this.#states.slice(0, this.#position + 1), state].slice(-DEPTH);
    this.#position = this.#states.length - 1;
  }

  /**
   * The state so many steps ahead, or back if negative.
   * @param {number} steps
   * @returns {State | undefined}
   */
  at(steps) {
    return this.#states[this.#position + steps];
  }

  /** @param {number} steps */
  move(steps) {
    this.#position += steps;
    this.#edit = undefined;
  }
}
