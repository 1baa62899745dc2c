/** Saving a version with a note, and what to do if someone else was quicker. */

import { sentence } from "../../client/errors.js";
import { formatTime } from "../../shared/format.js";
import { html, nothing } from "../../vendor/lit.js";
import { changesBetween, combine } from "../changes.js";
import { Sources } from "../sources.js";
import { changesView } from "./compare.js";
import { closer } from "./confirm.js";

/** @import { Project } from "../project.js" */
/** @import { Workbench } from "../workbench.js" */

/** @param {Workbench} bench @param {Project} project */
export function offerSave(bench, project) {
  if (!project.canSave) return;
  /** @param {SubmitEvent} event */
  const onSubmit = (event) => {
    event.preventDefault();
    project.note = String(new FormData(/** @type {HTMLFormElement} */ (event.target)).get("note"));
    bench.dialog.close();
    bench.attempt(() => save(bench, project, project.version));
  };
  bench.dialog.show(
    "Save a version",
    () =>
      html`<form class="stack" @submit=${onSubmit}>
        <label class="field"
          >What changed, and why?
          <input name="note" maxlength="2000" autocomplete="off" autofocus value=${project.note} />
        </label>
        <p class="muted small">It is compiled and checked. Buyers get it once you publish it.</p>
        <div class="actions">
          ${closer(bench, "Cancel")} <button class="button primary">Save version</button>
        </div>
      </form>`,
  );
  // The dialog has opened, and has taken the focus, before its content is drawn.
  requestAnimationFrame(() => document.querySelector("dialog")?.querySelector("input")?.focus());
}

/**
 * @param {Workbench} bench
 * @param {Project} project
 * @param {number} base
 * @returns {Promise<void>}
 */
async function save(bench, project, base) {
  const conflict = await project.save(base);
  if (!conflict) return;
  await bench.listModels();
  const latest = bench.models.find(({ name }) => name === project.name);
  if (latest && project.version) {
    const title = `Version ${latest.version} is newer than your starting point`;
    return bench.dialog.show(title, otherEdit(bench, project));
  }
  const warning = latest
    ? `Its latest is version ${latest.version}, of ${formatTime(latest.created)}. Your files would become the next one, which buyers get only once it is published.`
    : "Your files can be saved as a new model of that name.";
  const proceed = () => save(bench, project, latest?.version ?? 0);
  bench.dialog.show(
    latest ? `There is a model “${project.name}” already` : `“${project.name}” has been deleted`,
    () =>
      html`<p>${warning}</p>
        <div class="actions">
          ${closer(bench, latest ? "Add to that model" : "Save as a new model", proceed)}
          ${closer(bench, latest ? "Choose another name" : "Cancel", undefined, true)}
        </div>`,
  );
}

/** @param {Workbench} bench @param {Project} project */
async function otherEdit(bench, project) {
  await project.listVersions();
  const { name, version: base, versions } = project;
  const latest = versions[0].version;
  const [start, theirs] = await Promise.all(
    [base, latest].map((number) => Sources.load(bench.api, name, number)),
  );
  const changes = await changesBetween(start, theirs);
  const combined = await combine(start, project.sources, theirs);
  const takeIn = combined && (() => project.resume({ version: latest, sources: combined }));
  return () =>
    html`<p>Nothing was saved. This is what has changed since version ${base}, where you began:</p>
      <ul class="rules">
        ${versions
          .filter(({ version }) => version > base)
          .map(
            ({ version, created, note }) =>
              html`<li>
                Version ${version}, ${formatTime(created)}${note ? `: ${sentence(note)}` : nothing}
              </li>`,
          )}
      </ul>
      ${changesView(changes)}
      <div class="actions">
        <p class="muted small">
          ${takeIn ? "Your edits are elsewhere, so both can be kept." : "You changed the same places, so copy over by hand what should stay."}
        </p>
        ${closer(bench, "Keep editing", undefined, !takeIn)}
        ${closer(bench, "Save mine without them", () => save(bench, project, latest))}
        ${takeIn ? closer(bench, "Take in these changes", takeIn, true) : nothing}
      </div>`;
}
