/** The workbench's frame: the login, the list of models, and the open model. */

import { addressOf } from "../../client/address.js";
import { emptyState } from "../../client/answer.js";
import { problem } from "../../shared/dialog.js";
import { fieldValue } from "../../shared/dom.js";
import { icon } from "../../shared/icons.js";
import { html, keyed, nothing } from "../../vendor/lit.js";
import { compare } from "../dialogs/compare.js";
import { offerPublishing } from "../dialogs/publish.js";
import { offerSave } from "../dialogs/save.js";
import { panels } from "./panels.js";
import { filePicker, sourcePane } from "./source.js";
import { standing } from "./versions.js";

/** @import { Project } from "../project.js" */
/** @import { Workbench } from "../workbench.js" */

/** @param {Workbench} bench */
export function page(bench) {
  if (bench.access !== "granted") return html`<main class="gate stack">${gate(bench)}</main>`;
  return html`<div class="workbench">
      ${modelList(bench)}
      <main>
        ${bench.failure ? problem(bench.failure) : nothing}
        ${bench.project ? keyed(bench.project, projectView(bench, bench.project)) : welcome(bench)}
      </main>
    </div>
    ${bench.dialog.view()}`;
}

/** @param {Workbench} bench */
function gate(bench) {
  /** @param {SubmitEvent} event */
  const onSubmit = (event) => {
    event.preventDefault();
    bench.logIn(String(new FormData(/** @type {HTMLFormElement} */ (event.target)).get("token")));
  };
  return html`<h1>Workbench</h1>
    ${
      bench.access === "needs-token"
        ? html`<form class="stack" @submit=${onSubmit}>
            <label class="field"
              >Token <input name="token" type="password" autocomplete="current-password" required
            /></label>
            <button class="button primary">Log in</button>
            <p class="muted small">It is the server’s <code>PICKWISE_TOKEN</code>.</p>
          </form>`
        : nothing
    }
    ${bench.access === "closed" ? html`<p>This server is open to the network, so its workbench stays closed until <code>PICKWISE_TOKEN</code> is set.</p>` : nothing}
    ${bench.failure ? problem(bench.failure) : nothing}`;
}

/** @param {Workbench} bench */
function modelList(bench) {
  return html`<nav class="models" aria-label="Models">
    <a class="brand row" href="./"
      ><img src="static/favicon.svg" alt="" width="24" height="24" /> <b>Pickwise</b></a
    >
    <button type="button" class="button" @click=${() => bench.create()}>
      ${icon("plus")} New model
    </button>
    ${filePicker("Upload a model", (files) => bench.create(files))}
    <ul>
      ${bench.models.map(
        ({ name, live }) =>
          html`<li>
            <button
              type="button"
              aria-current=${Boolean(bench.project?.version) && name === bench.project?.name}
              @click=${() => bench.open(name)}
            >
              <span>${name}</span>
              <span class="muted small">${live ? `v${live}` : "not live"}</span>
            </button>
          </li>`,
      )}
    </ul>
    ${bench.api.token ? html`<button type="button" class="link" @click=${() => bench.logOut()}>Log out</button>` : nothing}
  </nav>`;
}

/** @param {Workbench} bench */
function welcome(bench) {
  return html`<div class="empty welcome">
    <h1>Drop a model here</h1>
    <p class="muted">
      CP, COOM, UVL, FeatureIDE, XCSP, DIMACS, JSON or a catalogue, with its sheets.
    </p>
    ${filePicker("Choose files", (files) => bench.create(files))}
  </div>`;
}

/** @param {Workbench} bench @param {Project} project */
function projectView(bench, project) {
  return html`${projectBar(bench, project)}
    <div class="panes">${sourcePane(bench, project)} ${panels(bench, project)}</div>`;
}

/** @param {Workbench} bench @param {Project} project */
function projectBar(bench, project) {
  const { name, version, isEdited, origin } = project;
  const isNew = !version && isEdited;
  const canPublish =
    origin && !(isEdited || origin.published || origin.withdrawn || origin.no_solution);
  const isTaken = isNew && bench.models.some((model) => model.name === name);
  /** @param {Event} event */
  const rename = (event) => {
    project.name = fieldValue(event).trim();
    bench.update();
  };
  return html`<div class="project-bar row">
    <h1>${isNew ? "New model" : name}</h1>
    ${isNew ? html`<input aria-label="Name of the model" .value=${name} @input=${rename} />` : nothing}
    ${isTaken ? html`<span class="muted small">This name is taken.</span>` : nothing}
    ${version ? html`<span class="badge">Version ${version}</span>` : nothing}
    ${origin ? standing(origin) : nothing}
    ${isEdited ? html`<span class="badge">Unsaved${project.isKept ? "" : ", and too large to outlast a reload"}</span>` : nothing}
    ${isEdited && version ? html`<button type="button" class="link" @click=${() => compare(bench, project, version, 0)}>Show my changes</button>` : nothing}
    <span class="spacer"></span>
    ${
      version
        ? html`<button type="button" class="link" @click=${() => bench.remove(project)}>
              Delete model
            </button>
            ${origin?.live ? html`<a class="link" href=${addressOf({ model: name }, emptyState())} target="_blank">Buyer’s page</a>` : nothing}`
        : nothing
    }
    <button
      type="button"
      class="button ${isEdited ? "primary" : ""}"
      ?disabled=${!project.canSave}
      @click=${() => offerSave(bench, project)}
    >
      Save
    </button>
    <button
      type="button"
      class="button ${canPublish ? "primary" : ""}"
      ?disabled=${!canPublish}
      @click=${() => offerPublishing(bench, project, version)}
    >
      Publish
    </button>
  </div>`;
}
