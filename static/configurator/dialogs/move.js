/** Moving a configuration to the published version. It never changes before the buyer agrees. */

import { wholeState } from "../../client/answer.js";
import { route } from "../../client/api.js";
import { sentence } from "../../client/errors.js";
import { costLabel, formatRange } from "../../shared/format.js";
import { baseOf, spoken } from "../../shared/language.js";
import { say } from "../../shared/words.js";
import { html, nothing } from "../../vendor/lit.js";
import { totalOf } from "../view-model/total.js";
import { differenceText, totalText } from "../widgets/amounts.js";
import { demandList, describeState } from "../widgets/demands.js";

/** @import { Move } from "../../client/protocol.js" */
/** @import { Configurator } from "../view-model/configurator.js" */
/** @import { Questionnaire } from "../view-model/questionnaire.js" */

/** @param {Configurator} app */
export function offerMove(app) {
  app.dialog.show(say("offerMove"), load(app));
}

/** @param {Configurator} app */
async function load(app) {
  const { api, record, saved, session } = app;
  const path = route`configurations/${saved?.id ?? ""}/move`;
  /** @type {Move} */
  const move = await (saved ? api.get(path) : api.post("move", record));
  const accept = async () => {
    const moved = saved
      ? api.post(path, { version: move.to, accept: true })
      : api.post("configurations", { ...record, ...wholeState(move.state), version: move.to });
    app.host.openSaved(await moved);
    return () => nothing;
  };
  return () =>
    html`${move.holds ? html`<p>${say("choicesHold")}</p>` : losses(app.questionnaire, move)}
      ${priceChanges(app, move)}
      <div class="actions">
        <button type="button" class="button" @click=${() => app.dialog.close()}>
          ${session.isWithdrawn || app.isClosed ? say("notNow") : say("keepVersion", { version: String(record.version) })}
        </button>
        <button
          type="button"
          class="button primary"
          @click=${() => app.dialog.show(say("moving"), accept())}
        >
          ${say("moveTo", { version: String(move.to) })}
        </button>
      </div>`;
}

/** @param {Questionnaire} questionnaire @param {Move} move */
function losses(questionnaire, { dropped, reasons }) {
  const lost = demandList(say("wouldGiveUp"), describeState(questionnaire, dropped));
  // The server words its reasons only in English.
  if (baseOf(spoken.tag) !== "en") return lost;
  return html`${lost}
    <ul class="rules">
      ${reasons.map((reason) => html`<li>${sentence(reason)}</li>`)}
    </ul>`;
}

/**
 * The totals before and after. Those before are the page's own where it has them, since a quote
 * that release 1.0.0 stored leaves the budgets aside.
 * @param {Configurator} app
 * @param {Move} move
 */
function priceChanges({ questionnaire, answer }, { change, quote, previous_quote: previous }) {
  const rows = Object.keys(change).map((name) => {
    const cost = questionnaire.cost(name);
    const [low, high] = previous[name];
    const before = totalOf(answer, name) ?? { low, high, isExact: true };
    const difference = differenceText(cost, quote[name][0] - before.low, before.isExact);
    return html`<tr>
      <th scope="row">${costLabel(cost)}</th>
      <td>${totalText(cost, before)}</td>
      <td>${formatRange(cost, quote[name])}</td>
      <td class="amount"><b>${difference}</b></td>
    </tr>`;
  });
  if (!rows.length) return nothing;
  return html`<table>
    <thead>
      <tr>
        <td></td>
        <th scope="col">${say("before")}</th>
        <th scope="col">${say("after")}</th>
        <th scope="col">${say("difference")}</th>
      </tr>
    </thead>
    <tbody>
      ${rows}
    </tbody>
  </table>`;
}
