/** The review before a version is published or rolled back to, and withdrawing one. */

import { route } from "../../client/api.js";
import { html, nothing } from "../../vendor/lit.js";
import { changesBetween } from "../changes.js";
import { Sources } from "../sources.js";
import { isActive } from "../stored-version.js";
import { awaited } from "../views/awaited.js";
import { differenceView, findingsSummary, impactView, validationView } from "../views/review.js";
import { changesView } from "./compare.js";
import { closer, confirm } from "./confirm.js";

/** @import { Version } from "../../client/protocol.js" */
/** @import { Project } from "../project.js" */
/** @import { Validation } from "../review.js" */
/** @import { Workbench } from "../workbench.js" */

const WITHDRAWAL =
  "Buyers can no longer open, save or order it. Open sessions are told, and saved configurations stay readable.";

/** @param {Workbench} bench @param {Project} project @param {number} number */
export function offerPublishing(bench, project, number) {
  bench.dialog.show(`Publish version ${number}?`, review(bench, project, number));
}

/** @param {Workbench} bench @param {Project} project @param {number} number */
async function review(bench, project, number) {
  await project.listVersions();
  const version = project.versions.find((each) => each.version === number);
  const live = version?.live ?? 0;
  if (!version || live === number) return () => html`<p>This version is live already, or gone.</p>`;
  const compiled = untilCompiled(bench, version);
  /** @param {string} part */
  const ask = (part) => compiled.then(() => project.review(number, part));
  let [passes, withdraws] = [version.checks === "none", false];
  const validation = ask("validation").then((/** @type {Validation} */ outcome) => {
    passes = outcome.passed;
    return outcome;
  });
  const first = () => html`<p>No version is live, so this puts the model on offer.</p>`;
  const difference = live ? awaited(bench, ask(`diff?from=${live}`), differenceView) : first;
  const checks = awaited(bench, validation, validationView);
  const impact = awaited(bench, ask("impact"), impactView);
  const findings = awaited(bench, ask("check"), findingsSummary, () => nothing);
  /** @type {(() => unknown) | undefined} */
  let files;
  const showFiles = () => {
    const sets = [live, number].map((each) => Sources.load(bench.api, project.name, each));
    const changes = Promise.all(sets).then(([old, changed]) => changesBetween(old, changed));
    files = awaited(bench, changes, changesView);
    bench.update();
  };
  const withdrawal = html`<label class="choice">
    <input type="checkbox" @change=${() => (withdraws = !withdraws)} />
    <span
      >Withdraw version ${live}
      <span class="muted small">Buyers can no longer order it.</span></span
    >
  </label>`;
  const publish = () => project.publish({ version: number, live, withdraw: withdraws });
  return () =>
    html`${version.note ? html`<p class="muted">${version.note}</p>` : nothing}
      <section class="review" aria-labelledby="difference">
        <h3 id="difference">
          ${live ? `Difference from version ${live}, which is live` : "Difference"}
        </h3>
        ${difference()}
        ${live ? (files?.() ?? html`<button type="button" class="link" @click=${showFiles}>Show the changed lines</button>`) : nothing}
      </section>
      <section class="review" aria-labelledby="checks">
        <h3 id="checks">Checks</h3>
        ${checks()} ${findings()}
      </section>
      <section class="review" aria-labelledby="impact">
        <h3 id="impact">Saved configurations</h3>
        ${impact()}
      </section>
      <div class="actions">
        ${live ? withdrawal : nothing} ${closer(bench, "Cancel")}
        ${closer(bench, `${number < live ? "Roll back" : "Publish now"}${passes ? "" : " all the same"}`, publish, passes)}
      </div>`;
}

/**
 * A review by search knows less, so it waits for a diagram that is on its way.
 * @param {Workbench} bench
 * @param {Version} version
 */
async function untilCompiled({ api, dialog }, { job }) {
  const pastAllSteps = 2 ** 31 - 1;
  while (job && isActive(job) && dialog.isOpen)
    job = await api.get(route`jobs/${job.id}?since=${pastAllSteps}&wait=20`);
}

/** @param {Workbench} bench @param {Project} project @param {Version} version */
export function offerWithdrawing(bench, project, { version, published }) {
  const successor = published
    ? " It is live: the version that was published before takes its place, and without one the model is no longer on offer."
    : "";
  confirm(bench, `Withdraw version ${version}?`, WITHDRAWAL + successor, "Withdraw", () =>
    project.setStanding(version, "withdraw"),
  );
}
