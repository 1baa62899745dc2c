/** What the buyer types that takes no part in the rules, such as an engraving. */

/** @import { FreeText } from "../../client/protocol.js" */
/** @import { Configurator } from "./configurator.js" */

/** What the server refuses, and a paste may bring: controls, and marks that turn text around. */
const BREAKS = /[\p{Cc}\p{Zl}\p{Zp}]/gu;
const UNSEEN = /[\p{Cs}\u202a-\u202e\u2066-\u2069]/gu;

export class TextField {
  /** What is typed while the state lags behind it, or while it is too long. @type {string | null} */
  #draft = null;
  #sent = "";
  #unanswered = 0;
  #edit = {};

  /** @param {Configurator} app @param {FreeText} text @param {number} index */
  constructor(app, text, index) {
    this.app = app;
    this.name = text.name;
    this.label = text.label || text.name;
    this.traits = text;
    this.id = `text-${index}`;
  }

  get stored() {
    const { texts = {} } = this.app.answer.state;
    return Object.hasOwn(texts, this.name) ? texts[this.name] : "";
  }

  /** An undo or a reset ends the draft. */
  get shown() {
    if (!this.#unanswered && this.stored !== this.#sent) this.#draft = null;
    return this.#draft ?? this.stored;
  }

  get length() {
    return [...this.shown.normalize()].length;
  }

  get isAsked() {
    return this.app.answer.asked.includes(this.name);
  }

  get isTooLong() {
    return this.length > this.traits.length;
  }

  /** Whether it keeps the buyer from confirming. */
  get isOpen() {
    return this.isAsked && (this.isTooLong || Boolean(this.traits.required && !this.shown.trim()));
  }

  /** @param {string} typed */
  async type(typed) {
    if (!this.#unanswered) this.#sent = this.stored;
    this.#draft = typed.replace(BREAKS, " ").replace(UNSEEN, "");
    this.app.host.update();
    if (this.isTooLong) return;
    const text = (this.#sent = this.#draft.normalize());
    this.#unanswered++;
    await this.app.step(() => ({ op: "write", name: this.name, text }), { edit: this.#edit });
    this.#unanswered--;
  }

  /** What is typed after this is another step to undo. */
  finish() {
    this.#edit = {};
  }
}
