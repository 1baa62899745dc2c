/** What a configurator on the page knows, and what its buyer can do. The views only read it. */

import { addressOf, savedAddress } from "../../client/address.js";
import { emptyState, isEmpty, Offer } from "../../client/answer.js";
import { Api, route, SERVER } from "../../client/api.js";
import { expected, ServerError } from "../../client/errors.js";
import { Session } from "../../client/session.js";
import { Dialog } from "../../shared/dialog.js";
import { say, sayFailure } from "../../shared/words.js";
import { Alternatives } from "./inquiries/alternatives.js";
import { Billing } from "./inquiries/billing.js";
import { Browsing } from "./browsing.js";
import { Catalogue } from "./inquiries/catalogue.js";
import { changesSince } from "./changes.js";
import { TextField } from "./free-texts.js";
import { Inquiry } from "./inquiries/inquiry.js";
import { NumberField } from "./number-field.js";
import { PriceNote } from "./inquiries/price-note.js";
import { Questionnaire } from "./questionnaire.js";
import { firm, singleSteps } from "./requests.js";
import { Tracks } from "./inquiries/tracks.js";
import { WaitIndicator } from "./wait-indicator.js";

/** @import { Configuration, Frame, Request, Saved, State, Target } from "../../client/protocol.js" */
/** @import { Measure, Option, Question } from "./questionnaire.js" */

/**
 * @typedef {object} Host
 * @property {() => void} speak makes this configurator's language the spoken one
 * @property {() => void} update draws again soon
 * @property {() => void} markBusy says at once, without drawing, that an answer is on its way
 * @property {(event: string, detail: object) => void} emit
 * @property {(id: string) => void} focus draws now, and goes to that element
 * @property {() => void} print
 * @property {(saved: Saved) => void} openSaved
 */

export class Configurator {
  api = new Api();
  /** Why there is no session. */
  failure = "";
  /** Whether the version could not be opened, since it is withdrawn. */
  isClosed = false;
  /** A line for the buyer, until the next step. */
  message = "";
  /** @type {ReturnType<typeof changesSince> | null} */
  changes = null;
  /** Clicked, and not yet answered. @type {Set<Option>} */
  waiting = new Set();
  /** The stored copy of the current state, if there is one. @type {Saved | null} */
  saved = null;
  /** The product that was handed to the shop, until the next step. @type {Configuration | null} */
  confirmed = null;
  /** The first drawing after a step covers only what is in view, and the rest follows it. */
  drawsOnlyInView = false;
  /** Makes the page a search page. @type {Catalogue | undefined} */
  catalogue;

  /** @type {{questionnaire: Questionnaire, browsing: Browsing} | null} */
  #arranged = null;
  /** @type {{before: Offer, clicked?: Question, edit?: object} | null} */
  #step = null;
  /** @type {Question | undefined} */
  #clicked;
  /** @type {Map<Question, NumberField>} */
  #fields = new Map();
  /** @type {TextField[] | undefined} */
  #texts;

  /** @param {Host} host @param {Target} target @param {State} state */
  constructor(host, target, state) {
    this.host = host;
    this.dialog = new Dialog(host.update);
    this.session = new Session(SERVER, target, state, {
      onUpdate: (frame) => this.#onUpdate(frame),
      beforeChange: (edit) => this.#beforeChange(edit),
      onRefused: (error) => this.#onRefused(error),
    });
    this.answer = this.session.answer;
    this.waitIndicator = new WaitIndicator(host.update);
    this.alternatives = new Alternatives(this.session, host.update);
    this.billing = new Billing(this.session, host.update);
    this.tracks = new Tracks(this.session, host.update);
    this.instances = new Inquiry(this.session, "instances", host.update);
    this.priceNote = new PriceNote(this.session, host.update);
  }

  get isReady() {
    return this.session.history.at(0) !== undefined && !this.failure && !this.isClosed;
  }

  /** Whether the buyer has taken a step. */
  get hasBegun() {
    const { history } = this.session;
    return Boolean(history.at(-1) ?? history.at(1));
  }

  get isBusy() {
    const isAsking = this.alternatives.isFetching || this.tracks.isFetching;
    const isComing =
      this.answer.pending.size > 0 || isAsking || this.#inquiries.some((each) => each.isPending);
    return isComing || this.billing.isFetching || this.drawsOnlyInView || !this.session.isIdle;
  }

  get questionnaire() {
    return this.#arrange().questionnaire;
  }

  get browsing() {
    return this.#arrange().browsing;
  }

  get texts() {
    const texts = this.session.model?.texts ?? [];
    return (this.#texts ??= texts.map((text, index) => new TextField(this, text, index)));
  }

  /** The bill that was saved, if it is this market's, or else that of the product that is left. */
  get bill() {
    const bill = this.saved?.bill;
    const isOurs = String(this.saved?.costs) === String(this.session.target.costs);
    return bill && isOurs ? bill : this.billing.bill;
  }

  /** The market and the language, in which the server is to save and export. */
  get audience() {
    const { costs, language } = this.session.target;
    return { costs, language };
  }

  /** What to save or export, and what events carry. */
  get record() {
    const { model, version } = this.session.target;
    const record = { model, version, ...this.answer.state };
    // What is taken away has its suggestions as plain choices.
    delete record.suggested;
    return record;
  }

  /** The address that leads to this configuration. */
  get link() {
    const { saved, session, answer } = this;
    return saved ? savedAddress(saved.id) : addressOf(session.target, answer.state);
  }

  /** @param {string} capability */
  can(capability) {
    return this.session.can.includes(capability);
  }

  /** @param {Question} question @param {Measure} measure */
  fieldOf(question, measure) {
    const field = this.#fields.get(question) ?? new NumberField(this, question, measure);
    this.#fields.set(question, field);
    return field;
  }

  /**
   * Take a step. A refusal becomes a message, unless `onConflict` has a better way to tell it.
   * @param {(state: State) => Request} request
   * @param {{clicked?: Question, edit?: object, onConflict?: (refusal: ServerError) => void}} [options]
   */
  async step(request, { clicked, edit, onConflict } = {}) {
    if (!edit) this.#endEdits(clicked);
    this.#startWaiting();
    try {
      await this.session.change(
        (state) => {
          this.#clicked = clicked;
          return request(state);
        },
        { edit },
      );
    } catch (error) {
      const failure = expected(error);
      if (failure.code === "conflict" && onConflict) onConflict(failure);
      else this.tell(sayFailure(failure));
    }
  }

  /**
   * Move through the history: -1 undoes and 1 redoes.
   * @param {number} steps
   */
  travel(steps) {
    this.#clicked = undefined;
    this.#endEdits();
    this.#startWaiting();
    this.session
      .travel(steps)
      .then(this.host.update, (error) => this.tell(sayFailure(expected(error))));
  }

  /** @param {string} message */
  tell(message) {
    this.message = message;
    this.changes = this.#step = null;
    this.priceNote.begin();
    if (this.isReady) this.browsing.showNote();
    this.host.update();
  }

  /** @returns {Promise<Saved>} */
  async save() {
    const { state } = this.answer;
    const body = { ...this.record, ...this.audience };
    const saved = this.saved ?? (await this.api.post(route`configurations`, body));
    if (state === this.answer.state) this.saved = saved;
    return saved;
  }

  afterDrawing() {
    this.waitIndicator.watch(this.isBusy);
    this.tracks.fetch();
    if (!this.drawsOnlyInView) this.billing.fetch();
    if (!this.drawsOnlyInView) for (const inquiry of this.#inquiries) inquiry.fetch();
    if (!this.drawsOnlyInView) return this.alternatives.fetch();
    requestAnimationFrame(() => {
      if (!this.drawsOnlyInView) return;
      this.drawsOnlyInView = false;
      this.host.update();
    });
  }

  /**
   * Bring a question into view, whatever hides it.
   * @param {Question} question
   */
  goTo(question) {
    this.browsing.reveal(question);
    this.host.focus(question.id);
  }

  get #inquiries() {
    return [this.instances, this.priceNote.inquiry, ...(this.catalogue?.inquiries ?? [])];
  }

  /** Say what is to be asked of the server about the present state. */
  #inquire() {
    const { model } = this.session;
    if (model?.catalogue)
      (this.catalogue ??= new Catalogue(this.session, model, this.host.update)).follow();
    if (model?.components && model.costs.length && this.can("costs")) this.instances.want({});
    this.priceNote.follow();
  }

  #arrange() {
    if (!this.#arranged) {
      this.host.speak();
      if (!this.session.model) throw new Error("the model has not arrived yet");
      const questionnaire = new Questionnaire(this.session.model);
      this.#arranged = { questionnaire, browsing: new Browsing(questionnaire, this.host.update) };
    }
    return this.#arranged;
  }

  #startWaiting() {
    this.waitIndicator.watch(true);
    this.host.markBusy();
  }

  /**
   * A refused text outlasts a step, but only one that is about another question.
   * @param {Question} [clicked]
   */
  #endEdits(clicked) {
    for (const [question, field] of this.#fields) {
      if (!clicked || clicked === question || clicked.component) field.forget();
      else field.finish();
    }
  }

  /** @param {object} [edit] */
  #beforeChange(edit) {
    if (!edit || edit !== this.#step?.edit) {
      this.#step = { before: new Offer(this.answer.offer), clicked: this.#clicked, edit };
      this.priceNote.begin(this.catalogue ? undefined : this.#clicked);
    }
    this.message = "";
    this.browsing.showNote();
    this.saved = this.confirmed = null;
    this.drawsOnlyInView = true;
  }

  /** @param {Frame} [frame] */
  #onUpdate(frame) {
    this.host.speak();
    if (this.#step && (frame?.type === "domains" || frame?.type === "budget")) {
      const { before, clicked } = this.#step;
      const isReset = isEmpty(this.answer.state) && !clicked;
      this.changes =
        isReset || this.catalogue
          ? null
          : changesSince(this.questionnaire, before, this.answer, clicked);
    }
    this.#inquire();
    // Before anything is drawn, so that the address and the shop never lag behind the page.
    if (frame?.type === "domains") this.#announce();
    this.host.update();
  }

  #announce() {
    const saved = this.saved?.id ?? null;
    this.host.emit("change", {
      ...this.record,
      ...this.answer.state,
      label: this.questionnaire.title,
      saved,
    });
  }

  /** Go on without a session, to show what was chosen. @param {ServerError} error */
  async #close({ code, message }) {
    const { session, saved, api, host } = this;
    session.socket.close();
    const model =
      session.model ??
      (await api.get(route`configurations/${saved?.id ?? ""}/model`).catch(expected));
    host.speak();
    if (model instanceof ServerError) this.failure = sayFailure(model);
    else [session.model, this.isClosed] = [model, true];
    host.emit("error", { code, message });
    host.update();
  }

  /**
   * Recover from a refused start. Of an old or edited link, keep what still holds, and say so.
   * @param {ServerError} error
   */
  async #onRefused(error) {
    this.host.speak();
    const { session, answer } = this;
    const steps = singleSteps(firm(answer.state));
    if (error.code === "withdrawn" && (this.saved || session.model)) return this.#close(error);
    if (
      ["not_found", "withdrawn"].includes(error.code) &&
      session.target.version &&
      !this.isReady
    ) {
      delete session.target.version;
      this.tell(say("versionGone"));
      return session.open();
    }
    if (this.isReady || isEmpty(answer.state) || error.code === "not_found") {
      this.failure = sayFailure(error);
      session.socket.close();
      this.host.emit("error", { code: error.code, message: error.message });
      return this.host.update();
    }
    answer.state = emptyState();
    session.open();
    const outcomes = await Promise.allSettled(
      steps.map((request) => session.change(() => request)),
    );
    const refused = outcomes.filter((outcome) => outcome.status === "rejected");
    if (!refused.length) return;
    const reason = sayFailure(refused[0].reason);
    this.tell(`${say("choicesLost", { count: refused.length })} ${reason}`);
  }
}
