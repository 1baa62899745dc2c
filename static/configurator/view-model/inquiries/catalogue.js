/** A catalogue as a search page: the filters that are set, and one sorted page of products. */

import { keyOf } from "../../../client/answer.js";
import { NONE } from "../../../client/runs.js";
import { Inquiry } from "./inquiry.js";
import { firm, withoutVariables } from "../requests.js";

/** @import { Configuration, ModelFrame, Request, State, Variable } from "../../../client/protocol.js" */
/** @import { Session } from "../../../client/session.js" */

export const PAGE_SIZE = 20;
/** A column with more numbers is quicker to filter by a range than one by one. */
const MOST_TICKED_NUMBERS = 12;
const MEASURE = /^-?\d[\d.,]*\s*\D{0,8}$/;

export class Catalogue {
  /** On a narrow page, where they would push the products out of sight. */
  areFiltersOpen = false;
  /** How many values of a facet are shown, where more were asked for. @type {Map<string, number>} */
  unfolded = new Map();
  #page = { number: 0, filters: "" };

  /** @param {Session} session @param {ModelFrame} model @param {() => void} update */
  constructor(session, { catalogue, costs }, update) {
    this.answer = session.answer;
    this.update = update;
    this.title = catalogue?.title ?? [];
    /** @type {{sort?: string, descending: boolean}} */
    this.order = { sort: costs[0]?.name, descending: false };
    this.products = new Inquiry(session, "products", update);
    /** The product at the frontier's point that is pointed at. */
    this.pointed = new Inquiry(session, "point", update);
    this.inquiries = [this.products, this.pointed];
  }

  /** From 0. Other filters begin at the first again. */
  get page() {
    return this.#page.filters === this.#filters ? this.#page.number : 0;
  }

  /** @param {number} number @param {Catalogue["order"]} [order] */
  turnTo(number, order = this.order) {
    this.order = order;
    this.#page = { number, filters: this.#filters };
    this.follow();
    this.update();
  }

  /** Call it when the state has changed. */
  follow() {
    this.products.want({ ...this.order, offset: this.page * PAGE_SIZE, limit: PAGE_SIZE });
  }

  /** How many products a value would have, whatever else is ticked beside it. @param {string} variable @param {string} value */
  count(variable, value) {
    const counts = this.products.reply?.counts[variable];
    return counts && (Object.hasOwn(counts, value) ? counts[value] : 0);
  }

  /** Whether the buyer has picked this product from the list. @param {Configuration} product */
  isPicked({ choices }) {
    const { offer, suggested } = this.answer;
    const isLeft = Object.entries(choices).every(([name, value]) => offer.decided(name) === value);
    return isLeft && (suggested.size > 0 || this.products.reply?.total === 1);
  }

  get #filters() {
    return keyOf(firm(this.answer.state));
  }
}

/**
 * The values that are ticked: the chosen one, or all that are not excluded while some are.
 * @param {State} state
 * @param {Variable} variable
 */
export function ticked({ choices, excluded, suggested }, { name, values = [] }) {
  if (Object.hasOwn(choices, name) && !suggested?.includes(name)) return [choices[name]];
  if (!Object.hasOwn(excluded, name)) return [];
  const out = new Set(excluded[name]);
  return values.filter((value) => !out.has(value));
}

/**
 * Tick these values and no others. With none, the filter is lifted. A picked product is let go.
 * @param {State} state
 * @param {Variable} variable
 * @param {string[]} values
 * @returns {Request}
 */
export function tick(state, { name, values: all = [] }, values) {
  const freed = withoutVariables(firm(state), [name]);
  const on = new Set(values);
  const choice = on.size === 1 ? { [name]: values[0] } : {};
  const others = on.size > 1 ? { [name]: all.filter((value) => !on.has(value)) } : {};
  const [choices, excluded] = [
    { ...freed.choices, ...choice },
    { ...freed.excluded, ...others },
  ];
  return { op: "restore", ...freed, choices, excluded };
}

/**
 * Take a product of the list as suggestions, which leaves the filters as they are.
 * @param {State} state
 * @param {Configuration} product
 * @returns {Request}
 */
export function pick(state, { choices }) {
  const filters = firm(state);
  const suggested = Object.keys(choices).filter((name) => !Object.hasOwn(filters.choices, name));
  return { op: "restore", ...filters, choices, suggested };
}

/**
 * The values of a column of many measures, such as "1.4 kg", which a catalogue has in order.
 * @param {Variable} variable
 */
export function scaleOf({ values = [] }) {
  const filled = values.filter((value) => value !== NONE);
  const isScale = filled.length > MOST_TICKED_NUMBERS && filled.every((each) => MEASURE.test(each));
  return isScale ? filled : undefined;
}
