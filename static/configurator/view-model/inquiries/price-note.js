/** What came with a click that moved the price by more than its own amount. */

import { Inquiry } from "./inquiry.js";
import { areTotalsPending } from "../total.js";

/** @import { State } from "../../../client/protocol.js" */
/** @import { Session } from "../../../client/session.js" */
/** @import { Question } from "../questionnaire.js" */

export class PriceNote {
  /** @type {{since: State, lowest: number, clicked: Question} | undefined} */
  #step;

  /** @param {Session} session @param {() => void} onUpdate */
  constructor(session, onUpdate) {
    this.session = session;
    this.inquiry = new Inquiry(session, "price_change", onUpdate);
  }

  /** The move of the first cost, with the lines that are not the click's own, the largest first. */
  get told() {
    const { change = 0, lines = [] } = this.inquiry.current ?? {};
    const others = lines.filter(({ own }) => !own);
    others.sort((a, b) => Math.abs(b.amount) - Math.abs(a.amount));
    return others.length ? { change, others } : undefined;
  }

  /** Call it before a step changes the answer. @param {Question} [clicked] */
  begin(clicked) {
    const { answer } = this.session;
    const lowest = this.#lowest;
    const isKnown = clicked && lowest !== undefined;
    // Totals that lag behind cannot tell that nothing has moved.
    const before = isKnown && !areTotalsPending(answer) ? lowest : NaN;
    this.#step = isKnown ? { since: answer.state, lowest: before, clicked } : undefined;
    this.inquiry.want(undefined);
  }

  /** Call it after each frame. The server is asked only once the total is seen to have moved. */
  follow() {
    if (!this.#step) return;
    const { since, lowest, clicked } = this.#step;
    const change = (this.#lowest ?? lowest) - lowest;
    // After a removal, the lines of the instances that moved up would all seem to have changed.
    const isNews = clicked.component ? change > 0 : change !== 0;
    const isDue = isNews && !areTotalsPending(this.session.answer);
    this.inquiry.want(isDue ? { cost: this.session.model?.costs[0].name, since } : undefined);
  }

  get #lowest() {
    const cost = this.session.model?.costs[0];
    return cost && this.session.answer.totals.lowest(cost.name);
  }
}
