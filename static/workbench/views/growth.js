/** Nodes against constraints, with each sift marked: Figure 4 of Narodytska and Walsh (2007). */

import { formatInteger, plural } from "../../shared/format.js";
import { Plot } from "../../shared/plot.js";
import { html, nothing, svg } from "../../vendor/lit.js";

/** @import { Step } from "../../client/protocol.js" */

/** @param {Step[]} allSteps */
export function growthPlot(allSteps) {
  const steps = allSteps.filter((step) => step.total > 0);
  if (!steps.length) return nothing;
  const sifts = steps.filter((step) => step.sift_threshold > 0);
  const attempts = attemptsOf(steps);
  const peak = attempts.flat().reduce((most, [, nodes]) => Math.max(most, nodes), 0);
  const plot = new Plot([640, 300], [0, ...steps.map((step) => step.total)], [0, peak]);
  const caption = `Peak of ${plural(peak, "node")}, ${plural(sifts.length, "sift")}`;
  return html`<figure class="growth">
    <svg
      class="plot"
      viewBox=${plot.viewBox}
      role="img"
      aria-label="Nodes against constraints. ${caption}."
    >
      ${plot.axes("Constraints added", "Nodes")}
      ${attempts.map((points, index) => svg`<path class="curve ${index < attempts.length - 1 ? "earlier" : ""}" d=${plot.line(points)} />`)}
      ${sifts.map((step) => siftMark(plot, step))}
    </svg>
    <figcaption class="muted small">
      ${caption}${sifts.length ? " (◆)" : ""}.
      ${attempts.length > 1 ? "Faint lines are earlier attempts and other parts of the model." : nothing}
    </figcaption>
  </figure>`;
}

/**
 * One line for each run from the first constraint on. A sift is a drop straight down.
 * @param {Step[]} steps
 */
function attemptsOf(steps) {
  /** @type {number[][][]} */
  const attempts = [];
  steps.forEach((step, index) => {
    const last = steps[index - 1];
    if (!last || step.done < last.done || step.total !== last.total) attempts.push([]);
    const sizes = step.sift_threshold ? [step.nodes_before, step.nodes] : [step.nodes];
    attempts.at(-1)?.push(...sizes.map((nodes) => [step.done, nodes]));
  });
  return attempts;
}

/** @param {Plot} plot @param {Step} step */
function siftMark(plot, { done, nodes, nodes_before: before, sift_threshold: threshold }) {
  const [x, y] = plot.at([done, before]);
  const [from, to, at] = [before, nodes, threshold].map(formatInteger);
  return svg`<path class="sift" d="M${x} ${y - 5}l5 5-5 5-5-5z"><title>Sifted from ${from} to ${to} nodes, at a threshold of ${at}</title></path>`;
}
