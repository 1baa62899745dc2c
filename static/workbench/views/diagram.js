/** A drawing of the compiled diagram, while it is small enough to read. */

import { sentence } from "../../client/errors.js";
import { working } from "../../shared/dialog.js";
import { html, svg } from "../../vendor/lit.js";
import { layOut, LINE } from "../diagram-layout.js";
import { needsDiagram } from "./compile.js";

/** @import { Diagram } from "../../client/protocol.js" */
/** @import { Shape } from "../diagram-layout.js" */
/** @import { StoredVersion } from "../stored-version.js" */
/** @import { Workbench } from "../workbench.js" */

/** @type {WeakMap<Diagram, ReturnType<typeof layOut>>} */
const layouts = new WeakMap();

/** @param {Workbench} bench @param {StoredVersion} stored */
export function diagramPanel(bench, stored) {
  if (!stored.hasDiagram) return needsDiagram(bench, stored);
  const diagram = stored.diagram();
  if (!diagram) return html`<div class="empty">${working()}</div>`;
  if (diagram instanceof Error)
    return html`<p class="empty muted">${sentence(diagram.message)}</p>`;
  const layout = layouts.get(diagram) ?? layOut(diagram);
  layouts.set(diagram, layout);
  const { shapes, width, height } = layout;
  return html`<figure class="diagram padded" tabindex="0" aria-labelledby="diagram-caption">
    <figcaption id="diagram-caption" class="muted small">
      To read off a product, start at the top. From a dot follow one line; from a box take its
      values and follow every line.
    </figcaption>
    <svg width=${width} height=${height} viewBox="${-width / 2} 0 ${width} ${height}">
      ${shapes.map(lines)} ${shapes.map(shapeView)}
    </svg>
  </figure>`;
}

/** @param {Shape} shape */
function lines({ x, y, height, below }) {
  return below.map((next) => {
    const [from, to] = [y + height / 2, next.y - next.height / 2];
    const middle = (from + to) / 2;
    return svg`<path d="M${x} ${from}C${x} ${middle} ${next.x} ${middle} ${next.x} ${to}" />`;
  });
}

/** @param {Shape} shape */
function shapeView({ x, y, width, height, lines, isChoice }) {
  if (isChoice) return svg`<circle cx=${x} cy=${y} r=${width / 2} />`;
  const top = y - height / 2;
  return svg`<rect x=${x - width / 2} y=${top} width=${width} height=${height} rx="6" />
    ${(lines.length ? lines : ["&"]).map((line, index) => svg`<text x=${x} y=${top + (index + 1) * LINE}>${line}</text>`)}`;
}
