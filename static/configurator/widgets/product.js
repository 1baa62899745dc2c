/** A product as a table: in a preview, in the review, and on paper. */

import { NONE } from "../../client/runs.js";
import { costLabel } from "../../shared/format.js";
import { formatMeasure } from "../../shared/numerals.js";
import { say } from "../../shared/words.js";
import { html, nothing } from "../../vendor/lit.js";
import { openQuestions } from "../view-model/availability.js";
import { optionFor } from "../view-model/questionnaire.js";
import { areTotalsPending, fixedTotal, totalOf } from "../view-model/total.js";
import { totalsList } from "./amounts.js";
import { billTables } from "./bill.js";
import { quantityLabel } from "./measures.js";

/** @import { Configuration, Cost, Quantity } from "../../client/protocol.js" */
/** @import { Configurator } from "../view-model/configurator.js" */
/** @import { Questionnaire, Question } from "../view-model/questionnaire.js" */

/**
 * Lists what the product has. Switches that are off are left out.
 * @param {Questionnaire} questionnaire
 * @param {(variable: string) => string | undefined} valueOf
 * @param {(question: Question) => boolean} [isNew] marks a row as not yet the buyer's own
 * @param {Map<string, string>} [amounts] of the quantities
 */
export function productTable({ sections }, valueOf, isNew, amounts) {
  /** @param {Question} question */
  const row = (question) => {
    const number = question.measure && valueOf(question.variables[0]);
    const option = number
      ? optionFor(question, number)
      : question.options.find(({ variable, value }) => valueOf(variable) === value);
    if (!option || (number === NONE && question.isOptional)) return [];
    return html`<tr>
      <th scope="row">${question.label}</th>
      <td>
        ${question.kind === "switch" ? say("yes") : option.label}
        ${isNew?.(question) ? html`<span class="badge">${say("filledIn")}</span>` : nothing}
      </td>
    </tr>`;
  };
  /** @param {Quantity} quantity */
  const quantityRow = (quantity) => {
    const amount = amounts?.get(quantity.name);
    if (!amount) return [];
    return html`<tr>
      <th scope="row">${quantityLabel(quantity)}</th>
      <td>${formatMeasure(quantity, amount)}</td>
    </tr>`;
  };
  return html`<table class="product">
    ${sections.map(({ title, all, head }) => {
      const rows = all
        .filter((question) => question !== head?.question || all.length === 1)
        .flatMap((question) =>
          [row(question), ...(question.quantities ?? []).map(quantityRow)].flat(),
        );
      if (!rows.length) return nothing;
      return html`<tbody>
        ${
          sections.length > 1
            ? html`<tr>
                <th scope="rowgroup" colspan="2">${title}</th>
              </tr>`
            : nothing
        }
        ${rows}
      </tbody>`;
    })}
  </table>`;
}

/**
 * The buyer's configuration as it stands.
 * @param {Configurator} app
 */
export function currentProduct(app) {
  const { questionnaire, answer } = app;
  const note = whatIsOpen(app);
  return html`${currentTotals(app)} ${note ? html`<p class="muted">${note}</p>` : nothing}
  ${productTable(questionnaire, (variable) => answer.offer.decided(variable), undefined, answer.quantities)}
  ${textTable(app)} ${app.bill ? billTables(questionnaire.costs, app.bill) : nothing}`;
}

/** @param {Configurator} app */
function textTable({ texts }) {
  const filled = texts.filter((field) => field.isAsked && field.stored);
  if (!filled.length) return nothing;
  return html`<table class="product">
    ${filled.map(
      ({ label, stored }) =>
        html`<tr>
          <th scope="row">${label}</th>
          <td><bdi class="typed">${stored}</bdi></td>
        </tr>`,
    )}
  </table>`;
}

/** @param {Configurator} app */
function currentTotals({ questionnaire: { costs }, answer, confirmed }) {
  if (confirmed) return productTotals(costs, confirmed);
  // A quote must not carry the totals of the step before.
  if (areTotalsPending(answer)) return html`<p class="muted">${say("totalsPending")}</p>`;
  if (answer.incomplete.has("costs")) return html`<p class="muted">${say("totalsUnknown")}</p>`;
  return totalsList(costs, (cost) => totalOf(answer, cost));
}

/** @param {Cost[]} costs @param {Configuration} product */
export function productTotals(costs, product) {
  return totalsList(costs, (cost) => fixedTotal(product.costs[cost]));
}

/** @param {Configurator} app */
function whatIsOpen(app) {
  const { questionnaire, answer, confirmed } = app;
  const open = openQuestions(answer, questionnaire).length;
  if (open) return `${say("decisionsOpen", { count: open })}.`;
  if (answer.offer.isOneProduct) return "";
  if (!confirmed) return say("hiddenOpen");
  const [cost] = questionnaire.costs;
  return cost && app.can("costs")
    ? say("hiddenFilledFor", { cost: costLabel(cost) })
    : say("hiddenFilled");
}
