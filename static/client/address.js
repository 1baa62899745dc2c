/**
 * A session as an address: `?model=car&version=2#set.paint=red&not.roof=glass&max.price=21000`.
 * The state is in the fragment, which no server or proxy limits in length.
 */

import { isEmpty, wholeState } from "./answer.js";
import { SERVER } from "./api.js";

/** @import { State, Target } from "./protocol.js" */

/**
 * The address of a state. An empty one names no version, and so leads to the published one.
 * @param {Target} target
 * @param {State} state
 */
export function addressOf({ model, version, costs }, state) {
  const url = new URL(`?${new URLSearchParams({ model })}`, SERVER);
  if (costs) url.searchParams.set("costs", costs.join(","));
  if (isEmpty(state)) return url.href;
  if (version) url.searchParams.set("version", String(version));
  const fields = new URLSearchParams();
  const suggested = new Set(state.suggested);
  for (const [name, value] of Object.entries(state.choices))
    fields.append(`${suggested.has(name) ? "try" : "set"}.${name}`, value);
  for (const [name, values] of Object.entries(state.excluded)) {
    for (const value of values) fields.append(`not.${name}`, value);
  }
  for (const [name, { min, max }] of Object.entries(state.narrowed ?? {})) {
    if (min != null) fields.append(`from.${name}`, min);
    if (max != null) fields.append(`to.${name}`, max);
  }
  for (const [name, bound] of Object.entries(state.bounds)) {
    for (const [end, amount] of Object.entries(bound)) {
      if (amount != null) fields.append(`${end}.${name}`, String(amount));
    }
  }
  for (const [name, text] of Object.entries(state.texts ?? {})) fields.append(`text.${name}`, text);
  url.hash = String(fields);
  return url.href;
}

/** @param {string} id */
export function savedAddress(id) {
  return new URL(`?${new URLSearchParams({ saved: id })}`, SERVER).href;
}

/** @param {string} fragment with its `#` @returns {State} */
export function stateIn(fragment) {
  const [choices, excluded, bounds, narrowed, texts] = [0, 1, 2, 3, 4].map(() =>
    Object.create(null),
  );
  const suggested = [];
  for (const [key, value] of new URLSearchParams(fragment.slice(1))) {
    const cut = key.indexOf(".") + 1;
    const [kind, name] = [key.slice(0, cut), key.slice(cut)];
    if (kind === "try.") suggested.push(name);
    if (kind === "set." || kind === "try.") choices[name] = value;
    else if (kind === "text.") texts[name] = value;
    else if (kind === "not.") (excluded[name] ??= []).push(value);
    else if (kind === "from.") (narrowed[name] ??= {}).min = value;
    else if (kind === "to.") (narrowed[name] ??= {}).max = value;
    else if (kind === "min." || kind === "max.") {
      // What is no number goes to the server as it is, whose refusal the buyer then sees.
      (bounds[name] ??= {})[kind.slice(0, 3)] = Number.isFinite(parseFloat(value))
        ? Number(value)
        : value;
    }
  }
  return wholeState({ choices, excluded, bounds, narrowed, texts, suggested });
}
