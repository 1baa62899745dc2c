/** The current answer, rebuilt from the layers that the server streams. */

import { Totals } from "./totals.js";

/** @import { Bound, Layer, State } from "./protocol.js" */

/** @type {ReadonlySet<string>} */
const NONE = new Set();

/** @returns {State} */
export function emptyState() {
  return { choices: {}, excluded: {}, bounds: {} };
}

/**
 * A state with all three of its fields and no others, from whatever holds some of them.
 * @param {Partial<State> | null | undefined} source
 * @returns {State}
 */
export function wholeState(source) {
  const { choices, excluded, bounds } = source ?? {};
  return { choices: choices ?? {}, excluded: excluded ?? {}, bounds: bounds ?? {} };
}

/** @param {State} state */
export function isEmpty({ choices, excluded, bounds }) {
  return [choices, excluded, bounds].every((part) => Object.keys(part).length === 0);
}

/** @param {State} first @param {State} second */
export function isSame(first, second) {
  /** @param {State} state */
  const text = ({ choices, excluded, bounds }) =>
    JSON.stringify([choices, excluded, bounds].map((part) => Object.entries(part).sort()));
  return text(first) === text(second);
}

/**
 * Which values may be chosen. A variable's sets are replaced, never changed, so copies are cheap.
 */
export class Offer {
  /** @param {Offer} [original] */
  constructor(original) {
    /** @type {Map<string, ReadonlySet<string>>} */
    this.valid = new Map(original?.valid);
    /** @type {Map<string, ReadonlySet<string>>} */
    this.overBudget = new Map(original?.overBudget);
  }

  /** @param {string} variable @param {string} value */
  isValid(variable, value) {
    return this.valid.get(variable)?.has(value) ?? false;
  }

  /** @param {string} variable @param {string} value */
  allows(variable, value) {
    return this.isValid(variable, value) && !this.overBudget.get(variable)?.has(value);
  }

  /**
   * The one value that is left, if only one is.
   * @param {string} variable
   */
  decided(variable) {
    const valid = this.valid.get(variable) ?? NONE;
    const over = this.overBudget.get(variable) ?? NONE;
    if (valid.size > over.size + 1) return undefined;
    const left = valid.size === 1 ? [...valid] : [...valid].filter((value) => !over.has(value));
    return left.length === 1 ? left[0] : undefined;
  }

  /** Whether one product is left within the budgets, hidden variables included. */
  get isOneProduct() {
    for (const name of this.valid.keys()) if (this.decided(name) === undefined) return false;
    return true;
  }

  /**
   * The variables whose offer may differ from that in a copy.
   * @param {Offer} copy
   */
  changedSince(copy) {
    return [...this.valid.keys()].filter(
      (name) =>
        this.valid.get(name) !== copy.valid.get(name) ||
        this.overBudget.get(name) !== copy.overBudget.get(name),
    );
  }
}

/** The latest of every layer. It uses maps, since a name may be `constructor` or `__proto__`. */
export class Answer {
  state = emptyState();
  offer = new Offer();
  /** @type {Map<string, string>} */
  choices = new Map();
  /** @type {Map<string, string[]>} */
  excluded = new Map();
  /** @type {Map<string, Bound>} */
  bounds = new Map();
  totals = new Totals();
  /** @type {string | null} */
  count = null;
  /** @type {{costs: string[], points: number[][]} | null} */
  frontier = null;
  isBudgetExact = true;
  /** Layers that still show the answer to an earlier state. @type {Set<string>} */
  pending = new Set();
  /** Layers that met a limit, with the reason. @type {Map<string, string>} */
  incomplete = new Map();

  #revision = 0;
  #isBudgetOld = false;

  /** Prepare for a new connection, which sends everything again. The old answer stays till then. */
  restart() {
    this.#revision = 0;
    this.#isBudgetOld = true;
  }

  /** @param {Layer} frame */
  apply(frame) {
    this.pending.delete(frame.type);
    switch (frame.type) {
      case "domains":
        return this.#applyDomains(frame);
      case "costs":
        return this.totals.applyCosts(frame);
      case "lowest":
        return this.totals.applyLowest(frame);
      case "budget":
        return this.#applyBudget(frame);
      case "count":
        this.count = frame.count;
        return;
      case "frontier":
        this.frontier = frame;
        return;
      case "done":
        if (frame.superseded || frame.rev < this.#revision) return;
        this.pending.clear();
        this.incomplete = new Map(frame.incomplete?.map((each) => [each.layer, each.message]));
        if (this.incomplete.has("lowest")) this.totals.giveUpLowest();
    }
  }

  /** @param {Layer & {type: "domains"}} frame */
  #applyDomains({ rev, changed, choices, excluded, bounds, pending }) {
    this.#revision = rev;
    this.state = { choices, excluded, bounds };
    this.choices = new Map(Object.entries(choices));
    this.excluded = new Map(Object.entries(excluded));
    this.bounds = new Map(Object.entries(bounds));
    this.pending = new Set(pending);
    this.totals.begin(this.bounds);
    for (const [name, values] of Object.entries(changed))
      this.offer.valid.set(name, new Set(values));
    if (this.bounds.size === 0) this.#applyBudget({ changed: {}, exact: true });
  }

  /** @param {{changed: Record<string, string[]>, exact: boolean}} frame */
  #applyBudget({ changed, exact }) {
    if (this.#isBudgetOld) this.offer.overBudget.clear();
    this.#isBudgetOld = false;
    this.isBudgetExact = exact;
    for (const [name, values] of Object.entries(changed))
      this.offer.overBudget.set(name, new Set(values));
  }
}
