/** A file and line as a link that takes the editor there. */

import { html } from "../../vendor/lit.js";
import { currentEditor } from "../editor/source-editor.js";

/** @import { Location } from "../../client/protocol.js" */
/** @import { Project } from "../project.js" */
/** @import { Workbench } from "../workbench.js" */

/** @param {Project} project @param {Location} place */
export async function goTo(project, { file, line, column }) {
  await project.show(project.sources.named(file) ?? project.file);
  await new Promise(requestAnimationFrame);
  if (line) currentEditor()?.goTo(line, column || 1);
}

/** @param {Workbench} bench @param {Project} project @param {Location} place */
export function placeLink(bench, project, place) {
  const onClick = () => bench.attempt(() => goTo(project, place));
  return html`<button type="button" class="link place" @click=${onClick}>
    ${place.file}${place.line ? `:${place.line}` : ""}
  </button>`;
}
