/** The right pane: preview, compile, findings, diagram, and the lists. */

import { sentence } from "../../client/errors.js";
import { problem, working } from "../../shared/dialog.js";
import { fieldValue } from "../../shared/dom.js";
import { formatInteger } from "../../shared/format.js";
import { html, live, nothing } from "../../vendor/lit.js";
import { compileHint, compilePanel, needsDiagram } from "./compile.js";
import { diagramPanel } from "./diagram.js";
import { jobsPanel, savedPanel } from "./lists.js";
import { placeLink } from "./place-link.js";
import { versionsPanel } from "./versions.js";

/** @import { Finding } from "../../client/protocol.js" */
/** @import { Project } from "../project.js" */
/** @import { StoredVersion } from "../stored-version.js" */
/** @import { Workbench } from "../workbench.js" */

/** @type {Record<string, (bench: Workbench, stored: StoredVersion, project: Project) => unknown>} */
const PANELS = {
  Preview: previewPanel,
  Compile: compilePanel,
  Findings: findingsPanel,
  Diagram: diagramPanel,
};
/**
 * These show the model as it is stored, and so work while the text has mistakes.
 * @type {Record<string, (bench: Workbench, project: Project) => unknown>}
 */
const LISTS = { Versions: versionsPanel, Jobs: jobsPanel, Saved: savedPanel };

const ENGINES = { auto: "Best engine", search: "Search", diagram: "Diagram" };
/** More take long to draw, and nobody reads them on a page. */
const MOST_FINDINGS = 1000;

/** @param {Workbench} bench @param {Project} project */
export function panels(bench, project) {
  const { stored } = project;
  const waiting = project.mistake
    ? html`<p class="empty muted">Mend the mistake to go on.</p>`
    : html`<div class="empty">${working()}</div>`;
  return html`<section class="panels" aria-label="Results">
    <div class="pane-bar row">
      <div class="switcher" role="group" aria-label="View">
        ${Object.keys({ ...PANELS, ...LISTS }).map((tab) => choice(bench, "tab", tab, tab))}
      </div>
      <span class="spacer"></span>
      ${bench.tab === "Preview" ? languagePicker(bench, project) : nothing}
      ${
        bench.tab === "Preview"
          ? html`<div class="switcher" role="group" aria-label="Engine">
              ${Object.entries(ENGINES).map(([engine, label]) => choice(bench, "engine", engine, label))}
            </div>`
          : nothing
      }
    </div>
    ${stored && bench.tab === "Preview" && bench.engine === "auto" ? compileHint(bench, stored) : nothing}
    <div class="panel">
      ${LISTS[bench.tab]?.(bench, project) ?? (stored ? PANELS[bench.tab](bench, stored, project) : waiting)}
    </div>
  </section>`;
}

/**
 * @param {Workbench} bench
 * @param {"tab" | "engine"} setting
 * @param {string} value
 * @param {string} label
 */
function choice(bench, setting, value, label) {
  const onClick = () => {
    bench[setting] = value;
    bench.attempt(() => bench.showTab(bench.tab));
  };
  return html`<button type="button" aria-pressed=${bench[setting] === value} @click=${onClick}>
    ${label}
  </button>`;
}

/** @param {Workbench} bench @param {Project} project */
function languagePicker(bench, project) {
  const { stored, previewLanguage: chosen } = project;
  const tags = new Set(["", ...(stored?.languages ?? []), chosen]);
  if (tags.size === 1) return nothing;
  /** @param {Event} event */
  const onChange = (event) => {
    project.previewLanguage = fieldValue(event);
    bench.update();
  };
  return html`<select aria-label="Language" @change=${onChange}>
    ${[...tags].map((tag) => html`<option value=${tag} .selected=${live(tag === chosen)}>${tag || "As written"}</option>`)}
  </select>`;
}

/** @param {Workbench} bench @param {StoredVersion} stored @param {Project} project */
function previewPanel(bench, stored, project) {
  if (bench.engine === "diagram" && !stored.hasDiagram) return needsDiagram(bench, stored);
  /** @param {CustomEvent} event */
  const remember = ({ detail: { choices, excluded } }) =>
    Object.assign(project.previewState, { choices, excluded });
  /** @param {CustomEvent} event */
  const onError = ({ detail }) => detail.code === "no_solution" && stored.markContradictory();
  return html`<pickwise-configurator
    remember="false"
    .token=${bench.api.token}
    .initialState=${project.previewState}
    model=${stored.name}
    version=${stored.version}
    preview=${stored.preview ?? nothing}
    engine=${bench.engine}
    lang=${project.previewLanguage || nothing}
    @pickwise-change=${remember}
    @pickwise-error=${onError}
  ></pickwise-configurator>`;
}

/** @param {Workbench} bench @param {StoredVersion} stored @param {Project} project */
function findingsPanel(bench, stored, project) {
  const reply = stored.check();
  if (!reply) return html`<div class="empty">${working()}</div>`;
  if (reply instanceof Error) return html`<div class="empty">${problem(reply.message)}</div>`;
  const { findings } = reply;
  if (!findings.length)
    return html`<p class="empty muted">
      No findings: no dead or forced value, no redundant rule, no unused or undetermined variable.
    </p>`;
  const rest = findings.length - MOST_FINDINGS;
  return html`<ul class="findings padded">
    ${findings.slice(0, MOST_FINDINGS).map((finding) => findingView(bench, project, finding))}
    ${rest > 0 ? html`<li><code>pickwise check</code> lists ${formatInteger(rest)} more.</li>` : nothing}
  </ul>`;
}

/** @param {Workbench} bench @param {Project} project @param {Finding} finding */
function findingView(bench, project, { kind, message, file, line, rules }) {
  const others = rules.filter(
    (rule) => rules.length > 1 || rule.line !== line || rule.file !== file,
  );
  return html`<li>
    <p class="row">
      <span class="badge">${kind.replaceAll("_", " ")}</span>
      ${file ? placeLink(bench, project, { file, line: line ?? 0 }) : nothing}
    </p>
    <p>${sentence(message)}</p>
    ${others.map((rule) => html`<p class="muted small">${rule.file ? placeLink(bench, project, rule) : nothing} ${rule.label}</p>`)}
  </li>`;
}
