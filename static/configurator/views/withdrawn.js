/** A configuration whose version is withdrawn: it can be read and moved, but not changed. */

import { formatTime } from "../../shared/format.js";
import { say } from "../../shared/words.js";
import { html, nothing } from "../../vendor/lit.js";
import { offerMove } from "../dialogs/move.js";
import { totalsList } from "../widgets/amounts.js";
import { productTable } from "../widgets/product.js";

/** @import { Configurator } from "../view-model/configurator.js" */

/** @param {Configurator} app */
export function withdrawnView(app) {
  const { questionnaire, saved, answer } = app;
  const values = new Map(Object.entries(saved?.values ?? answer.state.choices));
  const quote = new Map(Object.entries(saved?.quote ?? {}));
  /** @param {string} cost */
  const totalFor = (cost) => {
    const [low, high] = quote.get(cost) ?? [];
    return low === undefined ? undefined : { low, high, isExact: true };
  };
  return html`<div class="withdrawn stack">
      <h1>${questionnaire.title}</h1>
      ${saved ? html`<p class="muted">${say("savedAt", { time: formatTime(saved.created) })}</p>` : nothing}
      <div class="row" role="alert">
        <p class="spacer">${say("withdrawn")}</p>
        <button type="button" class="button primary" @click=${() => offerMove(app)}>
          ${say("seeChanges")}
        </button>
      </div>
      ${saved ? totalsList(questionnaire.costs, totalFor) : nothing}
      ${productTable(questionnaire, (variable) => values.get(variable))}
    </div>
    ${app.dialog.view()}`;
}
