/** The panels that list jobs and saved configurations. */

import { savedAddress } from "../../client/address.js";
import { download, route } from "../../client/api.js";
import { sentence } from "../../client/errors.js";
import { working } from "../../shared/dialog.js";
import { costLabel, formatTime, plural } from "../../shared/format.js";
import { html, live, nothing } from "../../vendor/lit.js";
import { confirm } from "../dialogs/confirm.js";
import { isActive } from "../stored-version.js";

/** @import { Job, Saved } from "../../client/protocol.js" */
/** @import { Project } from "../project.js" */
/** @import { Workbench } from "../workbench.js" */

const STATE_KINDS = { queued: "", running: "", done: "good", failed: "problem", cancelled: "" };
const amounts = new Intl.NumberFormat(undefined, { maximumFractionDigits: 20 });

/** @param {Workbench} bench @param {Project} project */
export function jobsPanel(bench, project) {
  const { jobs } = bench.lists;
  if (!project.version) return html`<p class="empty muted">Saving queues the first job.</p>`;
  if (!jobs) return html`<div class="empty">${working()}</div>`;
  return listing(
    bench,
    "Jobs",
    `The latest ${plural(jobs.length, "job")}`,
    nothing,
    jobs.map((job) => jobEntry(bench, job)),
  );
}

/** @param {Workbench} bench @param {Project} project */
export function savedPanel(bench, project) {
  const { lists, api } = bench;
  if (!project.version)
    return html`<p class="empty muted">Buyers can save once it is published.</p>`;
  if (!lists.saved) return html`<div class="empty">${working()}</div>`;
  const { configurations, total, next } = lists.saved;
  const exportAll = async () =>
    download(await api.send("GET", `export?format=csv&${lists.scope}`), "configurations.csv");
  const entries = configurations.map((saved) => savedEntry(bench, saved));
  if (next)
    entries.push(html`<li>${action(bench, "Show more", () => lists.fetchMoreSaved())}</li>`);
  const exporter = total ? action(bench, "Export as CSV", exportAll) : nothing;
  return listing(bench, "Saved configurations", plural(total, "configuration"), exporter, entries);
}

/**
 * @param {Workbench} bench
 * @param {string} label
 * @param {string} summary
 * @param {unknown} tools
 * @param {unknown[]} entries
 */
function listing(bench, label, summary, tools, entries) {
  const { lists } = bench;
  const toggle = () => {
    lists.hasAllModels = !lists.hasAllModels;
    bench.attempt(() => lists.refresh());
  };
  return html`<div class="padded stack">
    <div class="row links small">
      <span class="spacer muted">${summary}</span> ${tools}
      <label class="row"
        ><input type="checkbox" .checked=${live(lists.hasAllModels)} @change=${toggle} /> All
        models</label
      >
    </div>
    <ul class="entries" aria-label=${label}>
      ${entries}
    </ul>
  </div>`;
}

/** @param {Workbench} bench @param {string} label @param {() => unknown} act */
function action(bench, label, act) {
  return html`<button type="button" class="link" @click=${() => bench.attempt(act)}>
    ${label}
  </button>`;
}

/** @param {Workbench} bench @param {Job} job */
function jobEntry(bench, job) {
  const { id, model, version, state, attempts, created, error, options } = job;
  const cancel = async () => {
    await bench.api.post(route`jobs/${id}/cancel`, {});
    await bench.lists.refresh();
  };
  const isDraft = /^draft-[0-9a-f]{32}$/.test(model);
  return html`<li>
    <div class="row">
      <b>${isDraft ? "A draft" : `${model}${version ? `, version ${version}` : ""}`}</b>
      <span class="badge ${STATE_KINDS[state]}">${state}</span>
      <span class="muted small"
        >${options.strategy}${attempts > 1 ? `, ${attempts} attempts` : ""}</span
      >
      ${isActive(job) ? action(bench, "Cancel the job", cancel) : nothing}
      <span class="spacer"></span> <span class="muted small">${formatTime(created)}</span>
    </div>
    ${error ? html`<p class="problem">${sentence(error.message)}</p>` : nothing}
  </li>`;
}

/** @param {Workbench} bench @param {Saved} saved */
function savedEntry(bench, { id, title, model, version, created, choices, quote, withdrawn }) {
  const totals = Object.entries(quote).map(([name, range]) => {
    const figures = [...new Set(range)].map((amount) => amounts.format(amount));
    return `${costLabel({ name, label: "" })} ${figures.join(" – ")}`;
  });
  const remove = () =>
    confirm(bench, "Delete this configuration?", "Its link stops working.", "Delete", async () => {
      await bench.api.send("DELETE", route`configurations/${id}`);
      await bench.lists.refresh();
    });
  return html`<li>
    <div class="row">
      <a href=${savedAddress(id)} target="_blank">${title || "Untitled"}</a>
      <span class="badge">${model}, version ${version}</span>
      ${withdrawn ? html`<span class="badge problem">Withdrawn</span>` : nothing}
      <span class="spacer"></span> <span class="muted small">${formatTime(created)}</span>
    </div>
    <div class="row">
      <span class="spacer"
        >${[plural(Object.keys(choices).length, "choice"), ...totals].join(" · ")}</span
      >
      ${action(bench, "Delete", remove)}
    </div>
  </li>`;
}
