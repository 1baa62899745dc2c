/** The current answer, rebuilt from the layers that the server streams. */

import { Runs, Steps } from "./runs.js";
import { Totals } from "./totals.js";

/** @import { Bound, Domains, Layer, Line, ModelFrame, Range, State } from "./protocol.js" */

/** @type {ReadonlySet<string>} */
const NONE = new Set();

/** @returns {State} */
export function emptyState() {
  return { choices: {}, excluded: {}, bounds: {} };
}

/**
 * A state with its fields and no others, from whatever holds some of them. As in the server's,
 * `narrowed` and `texts` are there only if they hold something.
 * @param {Partial<State> | null | undefined} source
 * @returns {State}
 */
export function wholeState(source) {
  const { choices, excluded, bounds, narrowed } = source ?? {};
  /** @type {State} */
  const state = { choices: choices ?? {}, excluded: excluded ?? {}, bounds: bounds ?? {} };
  if (Object.keys(source?.texts ?? {}).length) state.texts = source?.texts;
  if (source?.suggested?.length) state.suggested = source.suggested;
  return Object.keys(narrowed ?? {}).length ? { ...state, narrowed } : state;
}

/** @param {State} state */
export function isEmpty({ choices, excluded, bounds, narrowed = {}, texts = {} }) {
  return [choices, excluded, bounds, narrowed, texts].every(
    (part) => Object.keys(part).length === 0,
  );
}

/**
 * A text that equal states share. Free texts change no answer, and are left out.
 * @param {State} state
 */
export function keyOf({ choices, excluded, bounds, narrowed = {}, suggested = [] }) {
  const parts = [choices, excluded, bounds, narrowed, suggested.toSorted()];
  return JSON.stringify(parts.map((part) => Object.entries(part).sort()));
}

/** @param {State} first @param {State} second */
export function isSame(first, second) {
  const [one, other] = [first, second].map(({ texts }) => Object.entries(texts ?? {}).sort());
  return keyOf(first) === keyOf(second) && JSON.stringify(one) === JSON.stringify(other);
}

/**
 * Which values may be chosen. A variable's sets are replaced, never changed, so copies are cheap.
 */
export class Offer {
  /** @param {Offer} [original] */
  constructor(original) {
    /** @type {Map<string, ReadonlySet<string> | Runs>} */
    this.valid = new Map(original?.valid);
    /** @type {Map<string, ReadonlySet<string> | Runs>} */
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
    if (valid instanceof Runs) return this.runs(variable, valid.steps).fitting.only;
    const left = valid.size === 1 ? [...valid] : [...valid].filter((value) => !over.has(value));
    return left.length === 1 ? left[0] : undefined;
  }

  /**
   * A number's values that are within the budgets, and its other valid ones.
   * @param {string} variable
   * @param {Steps} steps
   */
  runs(variable, steps) {
    const [valid, over] = [this.valid, this.overBudget].map((layer) => {
      const values = layer.get(variable) ?? NONE;
      return values instanceof Runs ? values : Runs.of(steps, values);
    });
    // `over` may still be that of the state before, and hold values that are no longer valid.
    const fitting = valid.without(over);
    return { fitting, overBudget: valid.without(fitting) };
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
  /** The variables whose choices yield. @type {Set<string>} */
  suggested = new Set();
  /** The layers of the product's picture, bottom first. @type {string[]} */
  picture = [];
  /** @type {Map<string, string[]>} */
  excluded = new Map();
  /** @type {Map<string, Bound>} */
  bounds = new Map();
  /** @type {Map<string, Range>} */
  narrowed = new Map();
  /** Those that are decided. @type {Map<string, string>} */
  quantities = new Map();
  totals = new Totals();
  /** Each cost's lines that are already certain. @type {Map<string, Line[]>} */
  lines = new Map();
  /** Whether one product is left, with every required text. */
  hasBill = false;
  /** The free texts whose conditions hold. @type {string[]} */
  asked = [];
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
  /** The steps of the variables that come in runs. @type {Map<string, Steps>} */
  #wide = new Map();

  /** @param {ModelFrame} model */
  describe({ variables }) {
    for (const each of variables) if (each.range) this.#wide.set(each.name, new Steps(each));
  }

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
      case "lines":
        this.lines = new Map(Object.entries(frame.lines));
        this.hasBill = frame.complete;
        return;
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
  #applyDomains(frame) {
    const { rev, changed, choices, excluded, bounds, narrowed, quantities, pending } = frame;
    this.#revision = rev;
    this.state = wholeState(frame);
    this.asked = frame.asked ?? [];
    this.narrowed = new Map(Object.entries(narrowed ?? {}));
    this.quantities = new Map(Object.entries(quantities ?? {}));
    this.choices = new Map(Object.entries(choices));
    this.suggested = new Set(frame.suggested);
    this.picture = frame.picture ?? [];
    this.excluded = new Map(Object.entries(excluded));
    this.bounds = new Map(Object.entries(bounds));
    this.pending = new Set(pending);
    this.totals.begin(this.bounds);
    this.#replace(this.offer.valid, changed);
    if (this.bounds.size === 0) this.#applyBudget({ changed: {}, exact: true });
  }

  /** @param {{changed: Domains, exact: boolean}} frame */
  #applyBudget({ changed, exact }) {
    if (this.#isBudgetOld) this.offer.overBudget.clear();
    this.#isBudgetOld = false;
    this.isBudgetExact = exact;
    this.#replace(this.offer.overBudget, changed);
  }

  /** @param {Offer["valid"]} layer @param {Domains} changed */
  #replace(layer, changed) {
    for (const [name, entry] of Object.entries(changed)) {
      const steps = this.#wide.get(name);
      layer.set(name, steps ? Runs.of(steps, entry) : new Set(/** @type {string[]} */ (entry)));
    }
  }
}
