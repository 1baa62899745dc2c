/** A question to the server that is asked again for each state. A reply stays until the next. */

import { expected } from "../../../client/errors.js";

/** @import { ServerError } from "../../../client/errors.js" */
/** @import { Replies } from "../../../client/protocol.js" */
/** @import { Session } from "../../../client/session.js" */

/** @template {keyof Replies} Op */
export class Inquiry {
  /** @type {Replies[Op] | undefined} */
  reply;
  /** Why the last question got no reply. @type {ServerError | undefined} */
  failure;

  /** @type {object | undefined} */
  #fields;
  /** @type {unknown[]} */
  #answered = [];
  #isFetching = false;

  /** @param {Session} session @param {Op} op @param {() => void} onUpdate */
  constructor(session, op, onUpdate) {
    this.session = session;
    this.op = op;
    this.onUpdate = onUpdate;
  }

  /** Whether `reply` is that to an earlier question. */
  get isPending() {
    return Boolean(this.#fields) && this.#key.some((part, at) => part !== this.#answered[at]);
  }

  /** The reply, unless it is that to an earlier question. */
  get current() {
    return this.#fields && !this.isPending ? this.reply : undefined;
  }

  /** @param {object | undefined} fields what to ask from now on, if anything */
  want(fields) {
    this.#fields = fields;
  }

  async fetch() {
    if (!this.#fields || !this.isPending || this.#isFetching || !this.session.isIdle) return;
    const key = this.#key;
    this.#isFetching = true;
    const reply = await this.session.ask(this.op, this.#fields).catch(expected);
    this.#isFetching = false;
    this.#answered = key;
    [this.reply, this.failure] = reply instanceof Error ? [undefined, reply] : [reply, undefined];
    this.onUpdate();
  }

  get #key() {
    return [this.session.answer.state, JSON.stringify(this.#fields)];
  }
}
