/** The bill of the product that is left, kept at hand since printing cannot wait for it. */

import { expected } from "../../../client/errors.js";

/** @import { Bill, State } from "../../../client/protocol.js" */
/** @import { Session } from "../../../client/session.js" */

export class Billing {
  /** @type {State | undefined} */
  #asked;
  /** @type {{state: State, bill: Bill | null} | undefined} */
  #answered;

  /** @param {Session} session @param {() => void} update */
  constructor(session, update) {
    this.session = session;
    this.update = update;
  }

  get bill() {
    return this.#answered?.state === this.session.answer.state ? this.#answered.bill : null;
  }

  get isFetching() {
    const { answer } = this.session;
    return answer.hasBill && this.#answered?.state !== answer.state;
  }

  async fetch() {
    const { answer, isIdle } = this.session;
    const { state } = answer;
    if (!isIdle || !answer.hasBill || answer.pending.has("lines") || state === this.#asked) return;
    this.#asked = state;
    const reply = await this.session.ask("bill", {}).catch(expected);
    if (state !== this.#asked) return;
    this.#answered = { state, bill: reply instanceof Error ? null : reply.bill };
    this.update();
  }
}
