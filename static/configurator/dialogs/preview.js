/** A whole product to look at before adopting it: a completion, or a point of the frontier. */

import { expected } from "../../client/errors.js";
import { problem, working } from "../../shared/dialog.js";
import { costLabel } from "../../shared/format.js";
import { say, sayFailure } from "../../shared/words.js";
import { html, nothing } from "../../vendor/lit.js";
import { isOpen } from "../view-model/availability.js";
import { adopt } from "../view-model/requests.js";
import { productTable, productTotals } from "../widgets/product.js";

/** @import { Configuration, Cost } from "../../client/protocol.js" */
/** @import { Configurator } from "../view-model/configurator.js" */

/** @param {Configurator} app */
export function finishForMe(app) {
  const costs = app.can("costs") ? app.questionnaire.costs : [];
  const goals = costs.map((cost) => ({
    label: say("lowestOf", { cost: costLabel(cost) }),
    fields: /** @type {object} */ ({ cost: cost.name }),
  }));
  const hasDefaults = [...app.questionnaire.variables.values()].some(
    (variable) => "default" in variable,
  );
  if (hasDefaults || !goals.length) goals.unshift({ label: say("recommended"), fields: {} });
  let [current] = goals;
  /** @type {() => unknown} */
  let content = working;
  /** @param {typeof current} goal */
  const aimAt = async (goal) => {
    current = goal;

    const reply = await app.session.ask("complete", goal.fields).catch(expected);
    if (goal !== current) return;
    content = () =>
      reply instanceof Error ? problem(sayFailure(reply)) : preview(app, reply.configuration);
    app.host.update();
  };
  const goalButtons = () =>
    html`<div class="row" role="group" aria-label=${say("goal")}>
      ${goals.map((goal) => html`<button type="button" class="button" aria-pressed=${goal === current} @click=${() => aimAt(goal)}>${goal.label}</button>`)}
    </div>`;
  aimAt(current);
  app.dialog.show(say("finishForMe"), () => [
    goals.length > 1 ? goalButtons() : nothing,
    content(),
  ]);
}

/** @param {Configurator} app @param {Cost[]} costs @param {number[]} point */
export function previewPoint(app, costs, point) {
  const reply = app.session.ask("point", { point, costs: costs.map((cost) => cost.name) });
  const content = reply.then(
    ({ configuration }) =>
      () =>
        preview(app, configuration),
  );
  app.dialog.show(say("productAtPoint"), content);
}

/** @param {Configurator} app @param {Configuration} configuration */
function preview(app, configuration) {
  const { questionnaire, answer } = app;
  const { choices, costs } = configuration;
  const broken = [...answer.bounds]
    .filter(
      ([name, { min, max }]) => costs[name] < (min ?? -Infinity) || costs[name] > (max ?? Infinity),
    )
    .map(([name]) => name);
  const onAdopt = () => {
    app.dialog.close();
    app.step(() => adopt(configuration, questionnaire, answer, broken));
  };
  return html`${configuration.name ? html`<h3>${configuration.name}</h3>` : nothing}
    ${productTotals(questionnaire.costs, configuration)}
    ${productTable(
      questionnaire,
      (variable) => choices[variable],
      (question) => isOpen(answer, question),
    )}
    <div class="actions">
      ${broken.length ? html`<p class="small">${say("liftsBudget")}</p>` : nothing}
      <button type="button" class="button primary" @click=${onAdopt}>
        ${say("useConfiguration")}
      </button>
    </div>`;
}
