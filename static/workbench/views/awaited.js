/** A part of a view that waits for the server by itself, so that the other parts need not. */

import { expected } from "../../client/errors.js";
import { problem } from "../../shared/dialog.js";
import { html } from "../../vendor/lit.js";

/**
 * @template T
 * @param {{update: () => void}} bench
 * @param {Promise<T>} reply
 * @param {(reply: T) => unknown} view
 * @param {() => unknown} [meanwhile]
 */
export function awaited(bench, reply, view, meanwhile = pending) {
  let current = meanwhile;
  reply
    .then(
      (value) => (current = () => view(value)),
      (error) => {
        const { message } = expected(error);
        current = () => problem(message);
      },
    )
    .then(bench.update);
  return () => current();
}

function pending() {
  return html`<p class="muted" role="status">Working it out…</p>`;
}
