/** Why an option cannot be had, or cannot be dropped, and what would change that. */

import { expected } from "../../client/errors.js";
import { problem } from "../../shared/dialog.js";
import { formatAmount } from "../../shared/format.js";
import { html, nothing } from "../../vendor/lit.js";
import { withoutRivals } from "../view-model/requests.js";
import { differenceText } from "../widgets/amounts.js";
import { demandList, describeState } from "../widgets/demands.js";

/** @import { Explanation, Repair } from "../../client/protocol.js" */
/** @import { Configurator } from "../view-model/configurator.js" */
/** @import { Questionnaire, Option } from "../view-model/questionnaire.js" */

const REPAIRS = 4;

/** @param {Configurator} app @param {Option} option @param {"refused" | "follows"} occasion */
export function explain(app, option, occasion) {
  const { variable, question } = option;
  const name = app.questionnaire.describe(variable, option.value);
  if (occasion === "refused") {
    return app.dialog.show(
      `Why not “${name}”?`,
      load(app, option, option.value, "To have it anyway"),
    );
  }
  // A feature that follows is explained as its absence being impossible, which has repairs.
  const content =
    question.kind === "values"
      ? load(app, option, option.value, "")
      : load(app, option, "false", "To do without it");
  return app.dialog.show(`Why is “${name}” included?`, content);
}

/**
 * @param {Configurator} app
 * @param {Option} option
 * @param {string} value
 * @param {string} heading of the repairs, if any are wanted
 */
async function load(app, option, value, heading) {
  const { variable } = option;
  const [{ explanation }, found] = await Promise.all([
    app.session.ask("why", { variable, value }),
    heading
      ? app.session.ask("repairs", { variable, value, limit: REPAIRS }).catch(expected)
      : null,
  ]);
  return () =>
    html`${reasons(app.questionnaire, explanation)}
    ${found instanceof Error ? problem(found.message) : found ? repairList(app, option, heading, found.repairs) : nothing}`;
}

/** @param {Questionnaire} questionnaire @param {Explanation} explanation */
function reasons(questionnaire, explanation) {
  const causes = describeState(questionnaire, explanation);
  const rules = [...new Set(explanation.rules.map((rule) => rule.label))];
  return html`${
    rules.length
      ? html`<ul class="rules">
          ${rules.map((rule) => html`<li>${rule}</li>`)}
        </ul>`
      : nothing
  }
  ${
    causes.length
      ? demandList("Because you chose", causes)
      : html`<p class="muted">None of your choices causes this.</p>`
  }`;
}

/**
 * @param {Configurator} app
 * @param {Option} option
 * @param {string} heading
 * @param {Repair[]} repairs
 */
function repairList(app, option, heading, repairs) {
  if (!repairs.length)
    return html`<p class="muted">It is the same for every product in this range.</p>`;
  const isWanted = (/** @type {Repair} */ { take }) => take.choices[option.variable] === "true";
  /** @param {Repair} repair */
  const apply = (repair) => {
    app.dialog.close();
    app.step(() => ({ op: "apply", repair }), { clicked: option.question });
  };
  return html`<div class="repairs">
    <h3>${heading}</h3>
    ${repairs.map((repair) => {
      const dropped = describeState(
        app.questionnaire,
        isWanted(repair) ? withoutRivals(repair.give_up, option.question) : repair.give_up,
      );
      return html`<button type="button" class="repair" @click=${() => apply(repair)}>
        <span>${dropped.length ? html`Give up <b>${dropped.join(", ")}</b>` : "Go ahead"}</span>
        ${price(app, repair)}
      </button>`;
    })}
  </div>`;
}

/** @param {Configurator} app @param {Repair} repair */
function price({ questionnaire, answer }, repair) {
  const [cost] = questionnaire.costs;
  const [now, then] = cost ? [answer.totals.lowest(cost.name), repair.costs[cost.name]] : [];
  if (now === undefined || then === undefined) return nothing;
  return html`<span class="price amount">
    <b>from ${formatAmount(cost, then)}</b>
    <span class="muted small">${differenceText(cost, then - now, answer.totals.isExact)}</span>
  </span>`;
}
