/**
 * An option as a card or as a row. Its state shows in an icon and in words, not in colour alone.
 */

import { costLabel } from "../../../shared/format.js";
import { icon, iconButton } from "../../../shared/icons.js";
import { say } from "../../../shared/words.js";
import { html, nothing } from "../../../vendor/lit.js";
import { differenceText } from "../../widgets/amounts.js";
import { picture } from "../../widgets/pictures.js";
import { click, exclude } from "./clicks.js";

/** @import { IconName } from "../../../shared/icons.js" */
/** @import { Key } from "../../../shared/language.js" */
/** @import { Availability, Status } from "../../view-model/availability.js" */
/** @import { Configurator } from "../../view-model/configurator.js" */
/** @import { Option } from "../../view-model/questionnaire.js" */

/** @type {Record<Status, {icon: IconName, words: Key}>} */
const MARKS = {
  chosen: { icon: "check", words: "chosen" },
  suggested: { icon: "spark", words: "suggested" },
  follows: { icon: "linked", words: "included" },
  available: { icon: "ring", words: "possible" },
  "over-budget": { icon: "warning", words: "overBudget" },
  impossible: { icon: "barred", words: "notAvailable" },
  excluded: { icon: "crossed", words: "ruledOut" },
};

/** @param {Configurator} app @param {Option} option @param {Availability} availability */
export function optionCard(app, option, availability) {
  const { status } = availability;
  return html`<button
    type="button"
    class="option card ${app.waiting.has(option) ? "waiting" : ""}"
    data-variable=${option.variable}
    data-value=${option.value}
    data-status=${status}
    aria-pressed=${isOn(status)}
    @click=${() => click(app, option, status)}
  >
    ${picture(option.image)} ${wording(app, option)}
    <span class="effect">${icon(MARKS[status].icon)} ${effect(app, availability)}</span>
  </button>`;
}

/** @param {Configurator} app @param {Option} option @param {Availability} availability */
export function optionRow(app, option, availability) {
  const { status } = availability;
  const isSwitch = option.question.kind === "switch";
  const mark = icon(isSwitch && status === "chosen" ? "tick" : MARKS[status].icon);
  return html`<button
      type="button"
      class="option line ${app.waiting.has(option) ? "waiting" : ""}"
      data-variable=${option.variable}
      data-value=${option.value}
      data-status=${status}
      role=${isSwitch ? "switch" : nothing}
      aria-checked=${isSwitch ? isOn(status) : nothing}
      aria-pressed=${isSwitch ? nothing : isOn(status)}
      @click=${() => click(app, option, status)}
    >
      ${isSwitch ? nothing : mark} ${picture(option.image)} ${wording(app, option)}
      <span class="effect">${effect(app, availability)}</span>
      ${isSwitch ? html`<span class="toggle"><span>${mark}</span></span>` : nothing}
    </button>
    ${isSwitch ? declineButton(app, option, status) : nothing}`;
}

/**
 * The button that rules a switch out, or takes that back. A switch that is off is still open.
 * @param {Configurator} app
 * @param {Option} option
 * @param {Status} status
 */
function declineButton(app, option, status) {
  const isDeclined = status === "excluded";
  const clicked = option.question;
  const reopen = () => app.step(() => ({ op: "unset", variable: option.variable }), { clicked });
  return html`<span class="decline">
    ${
      isDeclined || status === "available"
        ? iconButton(
            isDeclined ? "undo" : "close",
            say(isDeclined ? "leaveOpen" : "ruleOut", { name: option.label }),
            isDeclined ? reopen : () => exclude(app, option),
          )
        : nothing
    }
  </span>`;
}

/** @param {Status} status */
function isOn(status) {
  return status === "chosen" || status === "suggested" || status === "follows";
}

/** @param {Configurator} app @param {Option} option */
function wording({ browsing }, { question, description, label: full }) {
  const label = question.kind === "switch" && !browsing.search ? question.shortLabel : full;
  return html`<span class="wording">
    <span class="label">${label}</span>
    ${description ? html`<span class="description">${description}</span>` : nothing}
  </span>`;
}

/**
 * The state in words, or what choosing it does to the lowest totals.
 * @param {Configurator} app
 * @param {Availability} availability
 */
function effect(
  { questionnaire, answer: { totals } },
  { status, lowest, displaces, isExact = true },
) {
  if (displaces) return html`<span class="muted">${say("displaces")}</span>`;
  if (status !== "available") return html`<span>${say(MARKS[status].words)}</span>`;
  const differences = questionnaire.costs.slice(0, 2).map((cost, index) => {
    const [now, then] = [totals.lowest(cost.name), lowest?.(cost.name)];
    if (now === undefined || then === undefined || (index && now === then)) return nothing;
    const isToldByUnit = cost.unit && cost.unit !== questionnaire.costs[0].unit;
    const value = differenceText(cost, then - now, isExact && totals.isExact);
    return html`<span class="amount difference ${index || now === then ? "minor" : ""}"
      >${index && !isToldByUnit ? say("amountOf", { value, cost: costLabel(cost) }) : value}</span
    > `;
  });
  return html`<span class="differences">${differences}</span>`;
}
