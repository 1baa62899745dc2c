/** Two versions side by side, or a version and the text in the editor. */

import { working } from "../../shared/dialog.js";
import { fieldValue } from "../../shared/dom.js";
import { html, live, nothing } from "../../vendor/lit.js";
import { changesBetween } from "../changes.js";
import { Sources } from "../sources.js";
import { awaited } from "../views/awaited.js";
import { differenceView } from "../views/review.js";

/** @import { FileChange } from "../changes.js" */
/** @import { Project } from "../project.js" */
/** @import { Workbench } from "../workbench.js" */

/**
 * Version 0 stands for the text in the editor.
 * @param {Workbench} bench
 * @param {Project} project
 * @param {number} before
 * @param {number} after
 */
export function compare(bench, project, before, after) {
  const pair = [before, after];
  /** @param {number} number */
  const sourcesOf = async (number) =>
    number ? Sources.load(bench.api, project.name, number) : project.sources;
  const files = awaited(
    bench,
    Promise.all(pair.map(sourcesOf)).then(([old, changed]) => changesBetween(old, changed)),
    changesView,
    working,
  );
  /** @type {(() => unknown) | undefined} */
  let meaning;
  const ask = () => {
    meaning = awaited(bench, project.review(after, `diff?from=${before}`), differenceView);
    bench.update();
  };
  const asker = html`<button type="button" class="button" @click=${ask}>
    Compare the products
  </button>`;
  /** @param {number} chosen @param {number} side */
  const picker = (chosen, side) => {
    /** @param {Event} event */
    const onChange = (event) => {
      const [old, changed] = pair.with(side, Number(fieldValue(event)));
      compare(bench, project, old, changed);
    };
    const numbers = [...(project.isEdited ? [0] : []), ...project.versions.map((v) => v.version)];
    return html`<select aria-label=${side ? "After" : "Before"} @change=${onChange}>
      ${numbers.map((number) => html`<option value=${number} .selected=${live(number === chosen)}>${number ? `Version ${number}` : "Unsaved text"}</option>`)}
    </select>`;
  };
  bench.dialog.show(
    "Compare",
    () =>
      html`<div class="sides">${pair.map(picker)}</div>
        ${files()}
        ${before && after && before !== after ? html`<div class="review">${meaning?.() ?? asker}</div>` : nothing}`,
  );
}

/** @param {{files: FileChange[], settings: string[]}} changes */
export function changesView({ files, settings }) {
  if (!files.length && !settings.length) return html`<p class="muted">The files are the same.</p>`;
  return [settings.map((setting) => html`<p>${setting}</p>`), files.map(fileView)];
}

/** @param {FileChange} change */
function fileView(change) {
  const { name, before, after } = change;
  const isText = before?.text !== null && after?.text !== null;
  const fate = !before ? "added" : !after ? "removed" : isText ? "changed" : "replaced";
  const role = before && after && before.role !== after.role ? ", in another role" : "";
  return html`<section>
    <h3><code>${name}</code> ${fate}${role}</h3>
    ${isText ? html`<side-by-side .change=${change}></side-by-side>` : nothing}
  </section>`;
}
