/** A product as a table: in a preview, in the review, and on paper. */

import { costLabel, formatRange, plural } from "../../shared/format.js";
import { html, nothing } from "../../vendor/lit.js";
import { openQuestions } from "../view-model/availability.js";

/** @import { Configurator } from "../view-model/configurator.js" */
/** @import { Questionnaire, Question } from "../view-model/questionnaire.js" */

/** @param {Questionnaire} questionnaire @param {Iterable<[string, number[]]>} totals */
export function totalsList(questionnaire, totals) {
  return html`<dl class="totals">
    ${[...totals].map(([name, range]) => {
      const cost = questionnaire.cost(name);
      return html`<div>
        <dt>${costLabel(cost)}</dt>
        <dd class="amount">${formatRange(cost, range)}</dd>
      </div>`;
    })}
  </dl>`;
}

/**
 * Lists what the product has. Switches that are off are left out.
 * @param {Questionnaire} questionnaire
 * @param {(variable: string) => string | undefined} valueOf
 * @param {(question: Question) => boolean} [isNew] marks a row as not yet the buyer's own
 */
export function productTable({ sections }, valueOf, isNew) {
  /** @param {Question} question */
  const row = (question) => {
    const option = question.options.find(({ variable, value }) => valueOf(variable) === value);
    if (!option) return [];
    return html`<tr>
      <th scope="row">${question.label}</th>
      <td>
        ${question.kind === "switch" ? "Yes" : option.label}
        ${isNew?.(question) ? html`<span class="badge">Filled in</span>` : nothing}
      </td>
    </tr>`;
  };
  return html`<table class="product">
    ${sections.map(({ title, all, head }) => {
      const rows = all
        .filter((question) => question !== head?.question || all.length === 1)
        .flatMap(row);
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
export function currentProduct({ questionnaire, answer }) {
  const open = openQuestions(answer, questionnaire).length;
  return html`${totalsList(questionnaire, answer.totals)}
  ${open ? html`<p class="muted">${plural(open, "decision")} still open.</p>` : nothing}
  ${productTable(questionnaire, (variable) => answer.offer.decided(variable))}`;
}
