/** One session over the WebSocket protocol. It outlives connections, and loses no request. */

import { Answer } from "./answer.js";
import { ServerError } from "./errors.js";
import { History } from "./history.js";
import { Socket } from "./socket.js";

/** @import { Frame, ModelFrame, Replies, Request, State, Target } from "./protocol.js" */

/**
 * @typedef {object} Change
 * @property {(state: State) => Request | null} request made from the state that it will meet
 * @property {number} steps how far it moves in the history; 0 for a new step
 * @property {object} [edit] changes of one edit are one step in the history
 * @property {() => void} resolve
 * @property {(error: ServerError) => void} reject
 * @property {number} [id] set once it is sent
 */

/**
 * @typedef {object} Listener
 * @property {(frame?: Frame) => void} onUpdate
 * @property {(edit?: object) => void} beforeChange the answer is about to reflect one of our changes
 * @property {(error: ServerError) => void} onRefused the session could not be opened
 */

const TEMPORARY_ERRORS = ["unavailable", "too_many", "internal"];

export class Session {
  answer = new Answer();
  history = new History();
  /** @type {"connecting" | "live" | "lost"} */
  status = "connecting";
  /** @type {ModelFrame | null} */
  model = null;
  /** What the engine can do. @type {string[]} */
  can = [];
  /** The published version, once it is another than ours. @type {number | undefined} */
  published;
  /** Whether our version can no longer be ordered. */
  isWithdrawn = false;

  /** Sent one at a time, so that each is built on the outcome of the last. @type {Change[]} */
  #changes = [];
  /**
   * @type {Map<number, {request: Request, resolve(reply: any): void, reject(error: ServerError):
   * void}>}
   */
  #questions = new Map();
  #lastId = 0;
  #openId = 0;

  /**
   * @param {URL} server
   * @param {Target} target
   * @param {State} state
   * @param {Listener} listener
   */
  constructor(server, target, state, listener) {
    this.target = { ...target };
    this.answer.state = state;
    this.listener = listener;
    this.socket = new Socket(server, {
      onOpen: () => this.open(),
      onFrame: (frame) => this.#receive(frame),
      onLost: () => {
        this.status = "lost";
        listener.onUpdate();
      },
    });
  }

  get isIdle() {
    return this.status === "live" && this.#changes.length === 0;
  }

  /**
   * Queue a change. The promise settles when its domains are in the answer.
   * @param {Change["request"]} request
   * @param {Partial<Pick<Change, "steps" | "edit">>} [options]
   * @returns {Promise<void>}
   */
  change(request, { steps = 0, edit } = {}) {
    return new Promise((resolve, reject) => {
      this.#changes.push({ request, steps, edit, resolve, reject });
      this.#sendNextChange();
    });
  }

  /**
   * Move through the history: -1 undoes and 1 redoes.
   * @param {number} steps
   */
  travel(steps) {
    return this.change(
      () => {
        const state = this.history.at(steps);
        return state ? { op: "restore", ...state } : null;
      },
      { steps },
    );
  }

  /**
   * @template {keyof Replies} Op
   * @param {Op} op
   * @param {object} fields
   * @returns {Promise<Replies[Op]>}
   */
  ask(op, fields) {
    const id = ++this.#lastId;
    const request = { id, op, ...fields };
    if (this.status === "live") this.socket.send(request);
    return new Promise((resolve, reject) => this.#questions.set(id, { request, resolve, reject }));
  }

  open() {
    this.#openId = ++this.#lastId;
    this.answer.restart();
    this.socket.send({
      id: this.#openId,
      op: "open",
      notices: true,
      withdrawals: true,
      lowest: true,
      ranges: true,
      shop: true,
      lines: true,
      components: true,
      ...this.target,
      ...this.answer.state,
    });
  }

  /** Go live, and send again what the last connection left unanswered. */
  #resume() {
    this.status = "live";
    this.socket.confirm();
    if (!this.history.at(0)) this.history.record(this.answer.state);
    for (const { request } of this.#questions.values()) this.socket.send(request);
    delete this.#changes[0]?.id;
  }

  #sendNextChange() {
    while (this.status === "live" && this.#changes.length && !this.#changes[0].id) {
      const [change] = this.#changes;
      const request = change.request(this.answer.state);
      if (request) this.socket.send({ id: (change.id = ++this.#lastId), ...request });
      else this.#changes.shift()?.resolve();
    }
  }

  /** @param {Frame} frame */
  #receive(frame) {
    const question = this.#questions.get(frame.id);
    if (question) {
      if (frame.type === "done" || frame.type === "error") this.#questions.delete(frame.id);
      if (frame.type === "error") question.reject(new ServerError(frame));
      else question.resolve(frame);
      return;
    }
    if (frame.type === "error") this.#onError(frame.id, new ServerError(frame));
    else if (frame.type === "notice" && frame.event === "version") this.published = frame.version;
    else if (frame.type === "notice") this.isWithdrawn = frame.event === "withdrawn";
    else if (frame.type === "model") this.#onModel(frame);
    else if (frame.type === "domains") this.#onDomains(frame);
    else this.answer.apply(frame);
    this.#sendNextChange();
    this.listener.onUpdate(frame);
  }

  /** @param {ModelFrame} frame */
  #onModel(frame) {
    this.model ??= frame;
    this.isWithdrawn = false;
    this.answer.describe(frame);
    this.can = frame.can;
    this.target.version = frame.version;
  }

  /** @param {Frame & {type: "domains"}} frame */
  #onDomains(frame) {
    const change = frame.id === this.#changes[0]?.id ? this.#changes.shift() : undefined;
    if (change) this.listener.beforeChange(change.edit);
    this.answer.apply(frame);
    this.can = frame.can ?? this.can;
    this.published = frame.published;
    if (frame.id === this.#openId) this.#resume();
    if (change?.steps) this.history.move(change.steps);
    else if (change) this.history.record(this.answer.state, change.edit);
    change?.resolve();
  }

  /** @param {number | null} id @param {ServerError} error */
  #onError(id, error) {
    // A request that the server could not even read is refused without its id.
    if (id === null || id === this.#changes[0]?.id) this.#changes.shift()?.reject(error);
    else if (id !== this.#openId) return;
    else if (TEMPORARY_ERRORS.includes(error.code)) this.socket.drop();
    else this.listener.onRefused(error);
  }
}
