/** The buttons at the foot of a dialog, and a dialog that only asks. */

import { html } from "../../vendor/lit.js";

/** @import { Workbench } from "../workbench.js" */

/**
 * A button that closes the dialog, and then acts.
 * @param {Workbench} bench
 * @param {string} label
 * @param {() => unknown} [action]
 * @param {boolean} [isPrimary]
 */
export function closer(bench, label, action, isPrimary = false) {
  const onClick = () => {
    bench.dialog.close();
    if (action) bench.attempt(action);
  };
  return html`<button type="button" class="button ${isPrimary ? "primary" : ""}" @click=${onClick}>
    ${label}
  </button>`;
}

/**
 * @param {Workbench} bench
 * @param {string} title
 * @param {string} warning
 * @param {string} verb
 * @param {() => unknown} action
 */
export function confirm(bench, title, warning, verb, action) {
  bench.dialog.show(
    title,
    () =>
      html`<p>${warning}</p>
        <div class="actions">${closer(bench, "Keep")} ${closer(bench, verb, action, true)}</div>`,
  );
}
