/** A catalogue's page: the filters beside the products that match, sorted and paged. */

import { NONE } from "../../../client/runs.js";
import { working } from "../../../shared/dialog.js";
import { fieldValue } from "../../../shared/dom.js";
import { costLabel, formatAmount } from "../../../shared/format.js";
import { icon, iconButton } from "../../../shared/icons.js";
import { say, sayFailure } from "../../../shared/words.js";
import { html, nothing } from "../../../vendor/lit.js";
import { isTouched } from "../../view-model/availability.js";
import { PAGE_SIZE, pick, scaleOf, ticked } from "../../view-model/inquiries/catalogue.js";
import { clear, firm } from "../../view-model/requests.js";
import { describeRange } from "../../widgets/demands.js";
import { picture } from "../../widgets/pictures.js";
import { cellLabel, facets } from "./facets.js";

/** @import { Configuration } from "../../../client/protocol.js" */
/** @import { Catalogue } from "../../view-model/inquiries/catalogue.js" */
/** @import { Configurator } from "../../view-model/configurator.js" */
/** @import { Question } from "../../view-model/questionnaire.js" */

/** So many ticked values are named on a filter's chip. */
const NAMED = 3;

/** @param {Configurator} app @param {Catalogue} catalogue */
export function catalogueView(app, catalogue) {
  const { products, areFiltersOpen } = catalogue;
  const { reply, failure } = products;
  const toggle = () => {
    catalogue.areFiltersOpen = !areFiltersOpen;
    app.host.update();
  };
  return html`<div class="catalogue ${products.isPending ? "stale" : ""}">
    <div class="results-head" id="results" tabindex="-1">
      <h2 aria-live="polite">
        ${reply ? say("products", { count: reply.total }) : say("options")}
      </h2>
      <span class="spacer"></span>
      <button type="button" class="button filter" aria-expanded=${areFiltersOpen} @click=${toggle}>
        ${say("filters")} ${icon("chevron")}
      </button>
      ${sorting(app, catalogue)}
    </div>
    <section class="facets ${areFiltersOpen ? "open" : ""}" aria-label=${say("filters")}>
      ${facets(app, catalogue)}
    </section>
    <div class="results">
      ${chips(app)}
      ${failure ? html`<p class="problem" role="alert">${sayFailure(failure)}</p>` : nothing}
      ${
        reply
          ? html`<ol>
                ${reply.products.map((product) => productView(app, catalogue, product))}
              </ol>
              ${paging(app, catalogue, reply.total)}`
          : failure
            ? nothing
            : working()
      }
    </div>
  </div>`;
}

/** @param {Configurator} app @param {Catalogue} catalogue */
function sorting({ questionnaire: { costs, questions } }, catalogue) {
  const keys = [
    ...costs.map((cost) => [cost.name, costLabel(cost)]),
    ...questions.map(({ variables, label }) => [variables[0], label]),
  ];
  const orders = [
    { label: say("asListed"), sort: undefined, descending: false },
    ...keys.flatMap(([sort, name]) => [
      { label: say("ascending", { name }), sort, descending: false },
      { label: say("descending", { name }), sort, descending: true },
    ]),
  ];
  /** @param {Event} event */
  const onChange = (event) => {
    const { sort, descending } = orders[Number(fieldValue(event))];
    catalogue.turnTo(0, { sort, descending });
  };
  const { order } = catalogue;
  return html`<select aria-label=${say("sortBy")} @change=${onChange}>
    ${orders.map(
      ({ label, sort, descending }, at) =>
        html`<option
          value=${at}
          ?selected=${sort === order.sort && descending === order.descending}
        >
          ${label}
        </option>`,
    )}
  </select>`;
}

/** The filters that are set, each a button that lifts it. @param {Configurator} app */
function chips(app) {
  const set = app.questionnaire.questions.filter((question) => isTouched(app.answer, question));
  if (!set.length) return nothing;
  return html`<div class="row">
    ${set.map((question) => {
      const name = say("named", { name: question.label, value: filterText(app, question) });
      const lift = () => {
        app.step((state) => clear(question, firm(state)));
        app.host.focus("results");
      };
      return html`<button
        type="button"
        class="chip"
        aria-label=${say("drop", { name })}
        @click=${lift}
      >
        ${name} ${icon("close")}
      </button>`;
    })}
  </div>`;
}

/** @param {Configurator} app @param {Question} question */
function filterText({ answer, questionnaire }, { variables: [name] }) {
  const variable = questionnaire.variables.get(name);
  if (!variable) return "";
  const range = answer.narrowed.get(name);
  const labels = ticked(answer.state, variable).map((value) => cellLabel(variable, value));
  if (range) return [...labels.slice(0, 1), ...describeRange(variable, range)].join(", ");
  if (labels.length > 1 && scaleOf(variable))
    return say("span", { first: labels[0], last: labels[labels.length - 1] });
  const count = labels.length - NAMED;
  return labels.slice(0, NAMED).join(", ") + (count > 0 ? ` ${say("andMore", { count })}` : "");
}

/** @param {Configurator} app @param {Catalogue} catalogue @param {Configuration} product */
function productView(app, catalogue, product) {
  const { questionnaire } = app;
  const { choices, costs, name = "" } = product;
  const columns = [...questionnaire.variables.values()].filter((each) => !each.hidden);
  const cells = columns.filter(
    (each) => !catalogue.title.includes(each.name) && choices[each.name] !== NONE,
  );
  const image = columns
    .map((each) => each.images?.[choices[each.name]])
    .find((url) => typeof url === "string");
  const isPicked = catalogue.isPicked(product);
  const action = say(isPicked ? "chosen" : "choose");
  const toggle = () =>
    app.step((state) => (isPicked ? { op: "restore", ...firm(state) } : pick(state, product)));
  return html`<li class="result ${isPicked ? "picked" : ""}">
    ${picture(image ?? "")}
    <div class="wording">
      <h3>${name}</h3>
      <dl>
        ${cells.map(
          (each) =>
            html`<div>
              <dt>${each.label || each.name}</dt>
              <dd>${cellLabel(each, choices[each.name])}</dd>
            </div>`,
        )}
      </dl>
    </div>
    <div class="offer">
      ${questionnaire.costs.map((cost, index) => {
        const value = formatAmount(cost, costs[cost.name]);
        return index
          ? html`<span class="muted small">${say("named", { name: costLabel(cost), value })}</span>`
          : html`<b class="amount">${value}</b>`;
      })}
      <button
        type="button"
        class="button"
        aria-label=${say("named", { name: action, value: name })}
        aria-pressed=${isPicked}
        @click=${toggle}
      >
        ${action}
      </button>
    </div>
  </li>`;
}

/** @param {Configurator} app @param {Catalogue} catalogue @param {number} total */
function paging(app, catalogue, total) {
  const { page } = catalogue;
  const count = Math.ceil(total / PAGE_SIZE);
  if (count < 2) return nothing;
  /** @param {number} step */
  const turn = (step) => () => {
    catalogue.turnTo(Math.min(Math.max(catalogue.page + step, 0), count - 1));
    app.host.focus("results");
  };
  return html`<nav class="paging" aria-label=${say("pages")}>
    ${iconButton("chevron", say("previousPage"), turn(-1), page === 0)}
    <span class="amount">${say("pageOf", { page: page + 1, count })}</span>
    ${iconButton("chevron", say("nextPage"), turn(1), page === count - 1)}
  </nav>`;
}
