/** A file and line as a link that takes the editor there. */

import { html } from "../../vendor/lit.js";
import { SourceEditor } from "../editor.js";

/** @import { Location } from "../../client/protocol.js" */
/** @import { Project } from "../project.js" */
/** @import { Workbench } from "../workbench.js" */

/** @param {Workbench} bench @param {Project} project @param {Location} place */
export function placeLink(bench, project, { file, line, column }) {
  const goThere = async () => {
    await project.show(project.sources.named(file) ?? project.file);
    await new Promise(requestAnimationFrame);
    const editor = document.querySelector("source-editor");
    if (line && editor instanceof SourceEditor) editor.goTo(line, column || 1);
  };
  return html`<button type="button" class="link place" @click=${() => bench.attempt(goThere)}>
    ${file}${line ? `:${line}` : ""}
  </button>`;
}
