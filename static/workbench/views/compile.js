/** Starting, watching and cancelling a compile. */

import { problem } from "../../shared/dialog.js";
import { fieldValue } from "../../shared/dom.js";
import { formatInteger, plural } from "../../shared/format.js";
import { html, nothing } from "../../vendor/lit.js";
import { isActive } from "../stored-version.js";
import { growthPlot } from "./growth.js";

/** @import { Job } from "../../client/protocol.js" */
/** @import { StoredVersion } from "../stored-version.js" */
/** @import { Workbench } from "../workbench.js" */

const NUMBERS = [
  ["sift_threshold", "First sift at (nodes)"],
  ["sift_ratio", "Sift ratio"],
  ["sift_growth", "Sift growth"],
  ["time_limit", "Time limit (s)"],
];

/** @param {Workbench} bench @param {StoredVersion} stored */
export function compilePanel(bench, stored) {
  const { job } = stored;
  return html`<div class="padded stack">
    ${settings(bench, stored)}
    <p class="job" role="status" data-state=${job?.state ?? "none"}>
      ${job ? outcome(job) : "Not compiled yet."}
    </p>
    ${job?.error && job.state === "failed" ? problem(job.error.message) : nothing}
    ${isActive(job) ? progress(stored) : nothing} ${growthPlot(stored.steps)}
    ${job?.report ? phases(job.report.phases) : nothing}
  </div>`;
}

/**
 * Stands in for whatever needs a diagram, until there is one.
 * @param {Workbench} bench
 * @param {StoredVersion} stored
 */
export function needsDiagram(bench, stored) {
  const { job } = stored;
  return html`<div class="empty">
    <p class="muted" role="status">${job ? outcome(job) : "This needs the compiled diagram."}</p>
    ${job?.error ? problem(job.error.message) : nothing} ${compileButton(bench, stored)}
  </div>`;
}

/** @param {Workbench} bench @param {StoredVersion} stored */
export function compileHint(bench, stored) {
  if (stored.hasDiagram) return nothing;
  return html`<p class="pane-bar row">
    <span class="spacer muted"
      >${stored.job ? outcome(stored.job) : "Totals and budgets show once this is compiled."}</span
    >
    ${compileButton(bench, stored)}
  </p>`;
}

/** @param {Workbench} bench @param {StoredVersion} stored */
function compileButton(bench, stored) {
  return html`<button
    type="button"
    class="button"
    ?disabled=${isActive(stored.job)}
    @click=${() => compile(bench, stored)}
  >
    Compile now
  </button>`;
}

/** @param {Workbench} bench @param {StoredVersion} stored */
function compile(bench, stored) {
  return bench.attempt(() => stored.compile(bench.compileOptions));
}

/** @param {Workbench} bench @param {StoredVersion} stored */
function settings(bench, stored) {
  const { settings } = bench;
  const setter = (/** @type {string} */ name) => (/** @type {Event} */ event) =>
    (settings[name] = fieldValue(event));
  const isRunning = isActive(stored.job);
  /** @param {Event} event */
  const onSubmit = (event) => {
    event.preventDefault();
    if (!isRunning) compile(bench, stored);
  };
  return html`<form class="settings" @submit=${onSubmit}>
    <label class="field"
      >Strategy
      <select @change=${setter("strategy")}>
        ${["auto", "paper"].map((name) => html`<option ?selected=${name === settings.strategy}>${name}</option>`)}
      </select>
    </label>
    ${NUMBERS.map(([name, label]) => html`<label class="field">${label} <input type="number" step="any" min="0" placeholder="default" .value=${settings[name] ?? ""} @input=${setter(name)} /></label>`)}
    <div class="row">
      <button class="button primary" ?disabled=${isRunning}>Start compile</button>
      <button
        type="button"
        class="button"
        ?disabled=${!isRunning}
        @click=${() => bench.attempt(() => stored.cancel())}
      >
        Cancel
      </button>
    </div>
  </form>`;
}

/** @param {Job} job */
function outcome({ state, report }) {
  if (report)
    return `Compiled in ${seconds(report.seconds)} to ${plural(report.nodes, "node")} and ${plural(report.edges, "edge")}.`;
  return {
    queued: "Waiting for a worker…",
    running: "Compiling…",
    done: "Compiled.",
    failed: "The compile failed.",
    cancelled: "Cancelled.",
  }[state];
}

/** @param {StoredVersion} stored */
function progress({ steps }) {
  const step = steps.at(-1);
  if (!step) return nothing;
  const share = step.total
    ? `, ${formatInteger(step.done)} of ${plural(step.total, "constraint")}, ${plural(step.nodes, "node")}`
    : "";
  return html`<p class="muted small">Phase “${step.phase}” at ${seconds(step.seconds)}${share}</p>`;
}

/** @param {Record<string, number>} times */
function phases(times) {
  return html`<dl class="phases">
    ${Object.entries(times).map(
      ([phase, time]) =>
        html`<div>
          <dt class="muted">${phase}</dt>
          <dd class="amount">${seconds(time)}</dd>
        </div>`,
    )}
  </dl>`;
}

/** @param {number} time */
function seconds(time) {
  return `${time.toLocaleString(undefined, { maximumFractionDigits: 2 })} s`;
}
