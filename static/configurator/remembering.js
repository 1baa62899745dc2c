/** Keeps an embedded configurator's state in its tab, since the address belongs to the shop. */

import { isEmpty, keyOf, wholeState } from "../client/answer.js";

/** @import { State, Target } from "../client/protocol.js" */

export class Memory {
  /**
   * What the shop starts the element with is part of the key, so a new start wins over an old state.
   * @param {Element} element
   * @param {State} start
   */
  constructor(element, start) {
    const named = ["id", "model", "version", "saved", "preview"].map((name) =>
      element.getAttribute(name),
    );
    const page = location.pathname + location.search;
    this.key = `pickwise ${JSON.stringify([page, ...named, keyOf(start)])}`;
  }

  /** @returns {{target: Target, state: State} | undefined} */
  recall() {
    const kept = guarded(() => JSON.parse(sessionStorage.getItem(this.key) ?? "null"));
    if (typeof kept?.model !== "string") return undefined;
    const version = kept.version ? { version: Number(kept.version) } : {};
    return {
      target: { model: kept.model, costs: kept.costs, ...version },
      state: wholeState(kept.state),
    };
  }

  /** @param {Target} target @param {State} state */
  keep({ model, version, costs }, state) {
    // Without a choice to keep, there is no reason to stay on a version.
    const kept = { model, costs, version: isEmpty(state) ? undefined : version, state };
    guarded(() => sessionStorage.setItem(this.key, JSON.stringify(kept)));
  }
}

/**
 * Storage may be forbidden, full or hold anything, and the page works without it.
 * @template Result
 * @param {() => Result} access
 */
function guarded(access) {
  try {
    return access();
  } catch {
    return undefined;
  }
}
