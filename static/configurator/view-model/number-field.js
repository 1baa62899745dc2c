/** One number while the buyer types or drags it. Every value that fits is chosen at once. */

import { NONE } from "../../client/runs.js";
import { formatForField, readNumeral } from "../../shared/numerals.js";
import { roundStep } from "../../shared/plot.js";
import { release } from "./requests.js";

/** @import { Answer } from "../../client/answer.js" */
/** @import { Request, State } from "../../client/protocol.js" */
/** @import { Measure, Question } from "./questionnaire.js" */
/** @import { Tracks } from "./inquiries/tracks.js" */

/**
 * From the first keystroke to the last, or one drag. It is one step for undo.
 * @typedef {object} Edit
 * @property {string} text
 * @property {string | undefined} before the choice that stands while the text is no fitting value
 * @property {string | undefined} wanted
 * @property {string | undefined} sent
 * @property {{value?: string, key: string}} [refused] stands while the track cannot tell better
 * @property {boolean} [isSending]
 * @property {boolean} [isFinished]
 */

/**
 * @typedef {object} Refusal
 * @property {"unreadable" | "too-low" | "too-high" | "between-steps" | "over-budget" |
 * "impossible"} cause
 * @property {string} [value] what was typed, if that is one of the number's values
 * @property {string[]} nearest the fitting values on either side
 */

/**
 * @typedef {object} Owner
 * @property {Answer} answer
 * @property {Tracks} tracks
 * @property {{update: () => void}} host
 * @property {(request: (state: State) => Request, options: {clicked: Question, edit: object,
 * onConflict: () => void}) => Promise<void>} step
 */

/** A pointer can aim at about so many places of a track, which had best be round numbers. */
const POINTER_STOPS = 300;

export class NumberField {
  /** @type {Edit | null} */
  #edit = null;
  /** The rank that the pointer is over. @type {number | undefined} */
  pointed;

  /** @param {Owner} app @param {Question} question @param {Measure} measure */
  constructor(app, question, measure) {
    this.app = app;
    this.question = question;
    this.measure = measure;
    this.steps = measure.steps;
    this.variable = question.variables[0];
  }

  get track() {
    return this.app.tracks.of(this.variable, this.steps);
  }

  /** What the product has, by choice or as a consequence. */
  get value() {
    return this.app.answer.offer.decided(this.variable);
  }

  /** The rank of the slider's thumb, which follows the buyer's hand without waiting. */
  get rank() {
    const value = this.#edit?.wanted ?? this.value;
    return value === undefined || value === NONE ? undefined : this.steps.rankOf(value);
  }

  get text() {
    // A refused text stays on show, but only for as long as it is refused.
    if (this.#edit?.isFinished && !this.#edit.isSending && !this.refusal) this.#edit = null;
    const { value } = this;
    const shown = value === undefined || value === NONE ? "" : formatForField(this.measure, value);
    return this.#edit?.text ?? shown;
  }

  get isFinished() {
    return this.#edit?.isFinished ?? true;
  }

  /** Why the text is not taken. @returns {Refusal | undefined} */
  get refusal() {
    const { steps } = this;
    if (!this.#edit?.text.trim()) return undefined;
    const numeral = readNumeral(this.measure, this.#edit.text);
    if (numeral === undefined) return { cause: "unreadable", nearest: [] };
    const rank = steps.rankOf(numeral);
    const { fitting, overBudget, isCurrent } = this.track;
    const nearest = [fitting.atOrBelow(rank - 0.5), fitting.atOrAbove(rank + 0.5)].flatMap(
      (each) => (each === undefined ? [] : steps.valueAt(each)),
    );
    if (rank < 0) return { cause: "too-low", nearest };
    if (rank > steps.size - 1) return { cause: "too-high", nearest };
    if (!Number.isInteger(rank)) return { cause: "between-steps", nearest };
    const value = steps.valueAt(rank);
    const { refused } = this.#edit;
    const wasRefused = refused?.value === value && (!isCurrent || refused.key === this.#key);
    if (!wasRefused && (!isCurrent || fitting.covers(rank))) return undefined;
    return { cause: overBudget.covers(rank) ? "over-budget" : "impossible", value, nearest };
  }

  /** @param {string} text */
  type(text) {
    const before = this.app.answer.choices.get(this.variable);
    if (!this.#edit || (this.#edit.isFinished && !this.#edit.isSending))
      this.#edit = { text, before, wanted: before, sent: before };
    const edit = Object.assign(this.#edit, { text, isFinished: false });
    const numeral = this.refusal ? undefined : readNumeral(this.measure, text);
    edit.wanted = numeral ? this.steps.valueAt(this.steps.rankOf(numeral)) : edit.before;
    this.#send(edit);
  }

  /** End the edit. An empty field then leaves the number open. */
  finish() {
    const edit = this.#edit;
    if (!edit) return;
    edit.isFinished = true;
    if (!edit.text.trim()) edit.wanted = undefined;
    edit.refused = { value: this.refusal?.value, key: this.#key };
    this.#send(edit);
  }

  /** Choose a value in one go. @param {string} value */
  take(value) {
    this.type(formatForField(this.measure, value));
    this.finish();
  }

  /** Go to the next fitting value. @param {1 | -1} way */
  nudge(way) {
    const { fitting } = this.track;
    const from = this.rank ?? (way > 0 ? -1 : this.steps.size);
    this.#moveTo(way > 0 ? fitting.atOrAbove(from + 1) : fitting.atOrBelow(from - 1));
  }

  /** Follow the slider, which stops only at fitting values. @param {number} rank */
  slide(rank) {
    const { fitting } = this.track;
    const distance = rank - (this.rank ?? fitting.atOrAbove(0) ?? 0);
    // A key moves by one, and has to cross a gap where the nearest value would hold it back.
    if (Math.abs(distance) === 1 && this.pointed === undefined) this.nudge(distance > 0 ? 1 : -1);
    else this.#moveTo(fitting.nearest(this.rounded(rank)));
  }

  /** The rank of a round number close by. Both ends count as round. @param {number} rank */
  rounded(rank) {
    const { steps } = this;
    if (steps.size <= POINTER_STOPS || rank <= 0 || rank >= steps.size - 1) return rank;
    const [low, here, high] = [0, rank, steps.size - 1].map((at) => Number(steps.valueAt(at)));
    const stride = roundStep((high - low) / POINTER_STOPS);
    const round = (Math.round(here / stride) * stride).toFixed(steps.decimals);
    const near = round.includes("e") ? rank : Math.round(steps.rankOf(round));
    return Math.min(Math.max(near, 0), steps.size - 1);
  }

  /** Show the product's own value again, since another step is about to change it. */
  forget() {
    this.#edit = null;
  }

  get #key() {
    return this.app.tracks.keyOf(this.variable);
  }

  /** @param {number | undefined} rank */
  #moveTo(rank) {
    if (rank === undefined) this.app.host.update();
    else this.type(formatForField(this.measure, this.steps.valueAt(rank)));
  }

  /**
   * One request at a time. Values that the buyer has passed meanwhile are never sent.
   * @param {Edit} edit
   */
  async #send(edit) {
    const { app, variable } = this;
    // A drawing now would only hold up that of the answer, which is a moment away.
    if (edit.isSending || edit.sent === edit.wanted) return app.host.update();
    edit.isSending = true;
    while (edit === this.#edit && edit.sent !== edit.wanted) {
      const [held, value] = [edit.sent, edit.wanted];
      edit.sent = value;
      const onConflict = () => {
        Object.assign(edit, { refused: { value, key: this.#key }, sent: held });
        if (edit.wanted === value) edit.wanted = value === edit.before ? held : edit.before;
      };
      await app.step(
        (state) =>
          value === undefined ? release(variable, state) : { op: "set", variable, value },
        { clicked: this.question, edit, onConflict },
      );
    }
    edit.isSending = false;
    app.host.update();
  }
}
