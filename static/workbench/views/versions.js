/** A model's versions, each with its standing and what can be done with it. */

import { formatTime } from "../../shared/format.js";
import { html, nothing } from "../../vendor/lit.js";
import { compare } from "../dialogs/compare.js";
import { offerPublishing, offerWithdrawing } from "../dialogs/publish.js";

/** @import { Version } from "../../client/protocol.js" */
/** @import { Project } from "../project.js" */
/** @import { Workbench } from "../workbench.js" */

/** @param {Workbench} bench @param {Project} project */
export function versionsPanel(bench, project) {
  if (!project.version) return html`<p class="empty muted">Saving makes the first version.</p>`;
  return html`<ul class="entries padded" aria-label="Versions">
    ${project.versions.map((version, at) => entry(bench, project, version, project.versions[at + 1]))}
  </ul>`;
}

/** @param {Version} version */
export function standing({ published, withdrawn, private: isPrivate, checks, job }) {
  /** @param {unknown} applies @param {string} text @param {string} [kind] */
  const badge = (applies, text, kind = "") =>
    applies ? html`<span class="badge ${kind}">${text}</span>` : nothing;
  return [
    badge(published, "Live", "good"),
    badge(withdrawn, "Withdrawn", "problem"),
    badge(isPrivate && !withdrawn, "Not published"),
    badge(checks === "failed", "Fails its tests", "problem"),
    badge(job?.state === "failed", "Compile failed", "problem"),
  ];
}

/** @param {Workbench} bench @param {Project} project @param {Version} each @param {Version} [earlier] */
function entry(bench, project, each, earlier) {
  const { version, created, note, published, withdrawn, live } = each;
  /** @param {string} verb @param {() => unknown} action @param {string} [kind] */
  const button = (verb, action, kind = "link") =>
    html`<button type="button" class=${kind} @click=${() => bench.attempt(action)}>
      ${verb}<span class="unseen"> ${verb === "Roll back" ? "to " : ""}version ${version}</span>
    </button>`;
  const verb = version < (live ?? 0) && !each.private ? "Roll back" : "Publish";
  return html`<li>
    <div class="row">
      <b>Version ${version}</b> ${standing(each)} <span class="spacer"></span>
      <span class="muted small">${formatTime(created)}</span>
    </div>
    ${note ? html`<p>${note}</p>` : nothing}
    <div class="row links">
      ${button("Open", () => bench.open(project.name, version))}
      ${earlier ? button("Compare", () => compare(bench, project, earlier.version, version)) : nothing}
      ${withdrawn ? button("Reinstate", () => project.setStanding(version, "reinstate")) : nothing}
      ${withdrawn || each.private ? nothing : button("Withdraw", () => offerWithdrawing(bench, project, each))}
      <span class="spacer"></span>
      ${published || withdrawn || each.no_solution ? nothing : button(verb, () => offerPublishing(bench, project, version), "button")}
    </div>
  </li>`;
}
