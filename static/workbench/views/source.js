/** The left pane: the model's files, how to read them, and the editor. */

import { fieldValue } from "../../shared/dom.js";
import { formatInteger } from "../../shared/format.js";
import { iconButton } from "../../shared/icons.js";
import { html, live, nothing } from "../../vendor/lit.js";
import { currentEditor } from "../editor/source-editor.js";
import { CODE_PAGES } from "../encodings.js";
import { goTo } from "./place-link.js";
import { marksIn, readingReport } from "./reading.js";

/** @import { Declaration } from "../editor/declarations.js" */
/** @import { Project } from "../project.js" */
/** @import { Role, SourceFile } from "../sources.js" */
/** @import { Workbench } from "../workbench.js" */

const ROLES = { model: "Model", costs: "Costs or translations", files: "Included" };

/** @param {string} label @param {(files: File[]) => void} onFiles */
export function filePicker(label, onFiles) {
  /** @param {Event} event */
  const onChange = (event) => {
    const input = /** @type {HTMLInputElement} */ (event.target);
    if (input.files?.length) onFiles([...input.files]);
    input.value = "";
  };
  return html`<label class="button picker"
    >${label} <input class="unseen" type="file" multiple @change=${onChange}
  /></label>`;
}

/** @param {Workbench} bench @param {Project} project */
export function sourcePane(bench, project) {
  const { file } = project;
  return html`<section class="source" aria-label="Source">
    ${file ? [fileBar(bench, project, file), costColumns(project), encodingField(bench, project), instancesField(project), editor(bench, project, file)] : nothing}
    ${project.stored && !project.sources.files.length ? html`<p class="empty muted">This version came as a <code>.pkw</code>, which holds no source.</p>` : nothing}
    ${readingReport(bench, project)}
  </section>`;
}

/** @param {Workbench} bench @param {Project} project @param {SourceFile} file */
function fileBar(bench, project, file) {
  const { sources } = project;
  /** @param {Event} event */
  const onFile = (event) => bench.attempt(() => project.show(sources.named(fieldValue(event))));
  /** @param {Event} event */
  const onRole = (event) => {
    sources.setRole(file, /** @type {Role} */ (fieldValue(event)));
    project.touch(0);
  };
  const isMain = file.role === "model";
  return html`<div class="pane-bar row">
    <select class="spacer" aria-label="File" @change=${onFile}>
      ${sources.files.map((each) => html`<option .value=${each.name} .selected=${live(each === file)}>${each.name}</option>`)}
    </select>
    ${
      isMain
        ? nothing
        : html`<select aria-label="Role of the file" @change=${onRole}>
              ${Object.entries(ROLES).map(([role, label]) => html`<option value=${role} .selected=${live(role === file.role)}>${label}</option>`)}
            </select>
            ${iconButton("close", "Remove the file", () => project.remove(file))}`
    }
    ${iconButton("search", "Find and replace", () => currentEditor()?.find(), typeof file.text !== "string")}
    ${iconButton("linked", "Go to definition", () => currentEditor()?.goToDefinition(), typeof file.text !== "string")}
    ${filePicker("Add files", (files) => project.add(files))}
  </div>`;
}

/** @param {Project} project */
function costColumns(project) {
  const { sources } = project;
  if (!sources.isCatalogue) return nothing;
  /** @param {Event} event */
  const onChange = (event) => {
    sources.costColumns = fieldValue(event)
      .split(",")
      .map((name) => name.trim())
      .filter(Boolean);
    project.touch(0);
  };
  return html`<label class="pane-bar row small"
    >Cost columns
    <input
      class="spacer"
      placeholder="price, weight"
      .value=${sources.costColumns.join(", ")}
      @change=${onChange}
    />
  </label>`;
}

/**
 * The field that ends open cardinalities, which COOM files often have.
 * @param {Project} project
 */
function instancesField(project) {
  const { main, maxInstances } = project.sources;
  if (!maxInstances && !/\.coom$/i.test(main?.name ?? "")) return nothing;
  /** @param {Event} event */
  const onChange = (event) => project.setMaxInstances(fieldValue(event));
  return html`<label class="pane-bar row small"
    >Most instances for <code>0..*</code>
    <input class="spacer" type="number" min="0" .value=${live(maxInstances)} @change=${onChange} />
  </label>`;
}

/**
 * The field that settles the code page, where a file is not Unicode.
 * @param {Workbench} bench
 * @param {Project} project
 */
function encodingField(bench, project) {
  const { encoding, assumedEncodings, hasCodePage } = project.sources;
  if (!hasCodePage) return nothing;
  const assumed = [...new Set(assumedEncodings.values())].join(", ");
  const choices = new Map([["", assumed ? `Detected: ${assumed}` : "Detect"]]);
  for (const [name, script] of CODE_PAGES) choices.set(name, `${script} (${name})`);
  if (!choices.has(encoding)) choices.set(encoding, encoding);
  /** @param {Event} event */
  const onChange = (event) => bench.attempt(() => project.setEncoding(fieldValue(event)));
  return html`<label class="pane-bar row small"
    >Encoding
    <select class="spacer" @change=${onChange}>
      ${[...choices].map(([name, label]) => html`<option value=${name} .selected=${live(name === encoding)}>${label}</option>`)}
    </select>
  </label>`;
}

/** @param {Workbench} bench @param {Project} project @param {SourceFile} file */
function editor(bench, project, file) {
  /** @param {CustomEvent<Declaration>} event */
  const onJump = ({ detail: { file, offset } }) => {
    const lines = (file.text ?? "").slice(0, offset).split("\n");
    const column = lines[lines.length - 1].length + 1;
    bench.attempt(() => goTo(project, { file: file.name, line: lines.length, column }));
  };
  const refusal = html`<p class="empty muted">
    This file (${formatInteger(Math.ceil(file.size / 1024))} KiB) is no plain text, or too large to
    edit here. Drop in a newer copy to replace it.
  </p>`;
  // The editor stays, with the other files' undo histories.
  return html`<source-editor
      ?hidden=${typeof file.text !== "string"}
      .files=${project.sources.files}
      .file=${file}
      .marks=${typeof file.text === "string" ? marksIn(project, file) : null}
      @edit=${() => project.touch()}
      @jump=${onJump}
    ></source-editor>
    ${file.text === null ? refusal : nothing}`;
}
