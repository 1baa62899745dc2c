/** Why an option cannot be had, or cannot be dropped, and what would change that. */

import { expected } from "../../client/errors.js";
import { problem, working } from "../../shared/dialog.js";
import { formatAmount } from "../../shared/format.js";
import { formatMeasure } from "../../shared/numerals.js";
import { say, sayAround, sayFailure } from "../../shared/words.js";
import { html, nothing } from "../../vendor/lit.js";
import { optionFor } from "../view-model/questionnaire.js";
import { withoutChoice, withoutRivals } from "../view-model/requests.js";
import { differenceText } from "../widgets/amounts.js";
import { demandList, describeState } from "../widgets/demands.js";
import { runsText } from "../widgets/measures.js";
import { ruleSentences } from "../widgets/rule-sentences.js";

/** @import { ServerError } from "../../client/errors.js" */
/** @import { Explanation, Repair, State } from "../../client/protocol.js" */
/** @import { Configurator } from "../view-model/configurator.js" */
/** @import { Questionnaire, Option, Question } from "../view-model/questionnaire.js" */

const REPAIRS = 4;
// Past this, the buyer's own choices are shown ahead of the rules, which need a solver.
const WHOLE_WITHIN_MS = 70;

/** @param {Configurator} app @param {Option} option @param {"refused" | "follows"} occasion */
export function explain(app, option, occasion) {
  const { variable, question } = option;
  const name = app.questionnaire.describe(variable, option.value);
  if (occasion === "refused") {
    return app.dialog.show(
      say("whyNotThis", { name }),
      load(app, option, option.value, say("toHaveIt")),
    );
  }
  // A feature that follows is explained as its absence being impossible, which has repairs.
  const content =
    question.kind === "values"
      ? load(app, option, option.value, "")
      : load(app, option, "false", say("toDoWithout"));
  return app.dialog.show(say("whyIncluded", { name }), content);
}

/**
 * Why an instance cannot be added, copied or removed.
 * @param {Configurator} app
 * @param {string} title
 * @param {ServerError} refusal
 * @param {Question} [question] that of the component
 */
export function explainEdit(app, title, refusal, question) {
  const { explanation, repairs } = refusal;
  if (!explanation || !question) return app.tell(sayFailure(refusal));
  const option = optionFor(question, "");
  return app.dialog.show(title, () => [
    reasons(app.questionnaire, explanation, say("youWouldHave")),
    repairs.length ? repairList(app, option, say("toHaveIt"), repairs) : nothing,
  ]);
}

/**
 * @param {Configurator} app
 * @param {Option} option
 * @param {string} value
 * @param {string} heading of the repairs, if any are wanted
 */
async function load(app, option, value, heading) {
  const { variable } = option;
  // That the variable is set otherwise would be a poor reason not to set it so.
  const instead = Boolean(heading) && option.question.kind === "values";
  const asked = { variable, value, instead };
  const first = app.session.ask("why", { ...asked, rules: false });
  const whole = Promise.all([
    app.session.ask("why", asked).catch(expected),
    heading
      ? app.session.ask("repairs", { variable, value, limit: REPAIRS }).catch(expected)
      : null,
  ]);
  /** @type {Awaited<typeof whole> | undefined} */
  let rest;
  const arrived = whole.then((replies) => {
    rest = replies;
    app.dialog.update();
  });
  const patience = new Promise((resolve) => setTimeout(resolve, WHOLE_WITHIN_MS));
  const [early] = await Promise.all([first, Promise.race([arrived, patience])]);
  return () => {
    const [late = early, found] = rest ?? [];
    const { explanation } = late instanceof Error ? early : late;
    const failure = late instanceof Error ? late : found instanceof Error ? found : null;
    return html`${reasons(app.questionnaire, explanation)}
    ${nearestValues(app, option, explanation)} ${rest ? nothing : working()}
    ${found && !(found instanceof Error) ? repairList(app, option, heading, found.repairs) : nothing}
    ${failure ? problem(sayFailure(failure)) : nothing}`;
  };
}

/** @param {Questionnaire} questionnaire @param {Explanation} explanation */
function reasons(questionnaire, explanation, heading = say("becauseYouChose")) {
  const causes = describeState(questionnaire, explanation);
  const rules = ruleSentences(questionnaire, explanation.rules);
  return html`${
    rules.length
      ? html`<ul class="rules">
          ${rules.map((rule) => html`<li>${rule}</li>`)}
        </ul>`
      : nothing
  }
  ${
    causes.length
      ? demandList(heading, causes)
      : html`<p class="muted">${say("notYourChoices")}</p>`
  }`;
}

/**
 * What a refused number can be instead. The server's own `message` is not in the buyer's locale.
 * @param {Configurator} app
 * @param {Option} option
 * @param {Explanation} explanation
 */
function nearestValues(app, { question }, { nearest }) {
  const { measure } = question;
  if (!nearest || !measure) return nothing;
  const field = app.fieldOf(question, measure);
  /** @param {string} value */
  const take = (value) => {
    app.dialog.close();
    field.take(value);
    app.host.focus(question.id);
  };
  return html`<div class="causes">
    <h3>${say("canBe", { name: question.label, runs: runsText(measure, field.track.fitting) })}</h3>
    <div class="row">
      ${[nearest.below, nearest.above].map((value) => (value ? html`<button type="button" class="button" @click=${() => take(value)}>${say("use", { value: formatMeasure(measure, value) })}</button>` : nothing))}
    </div>
  </div>`;
}

/**
 * @param {Configurator} app
 * @param {Option} option
 * @param {string} heading
 * @param {Repair[]} repairs
 */
function repairList(app, option, heading, repairs) {
  if (!repairs.length) return html`<p class="muted">${say("noRepair")}</p>`;
  const isWanted = (/** @type {Repair} */ { take }) => take.choices[option.variable] === "true";
  /** @param {Repair} repair */
  const apply = (repair) => {
    app.dialog.close();
    app.step(() => ({ op: "apply", repair }), { clicked: option.question });
  };
  return html`<div class="repairs">
    <h3>${heading}</h3>
    ${repairs.map((repair) => {
      const lost = isWanted(repair) ? withoutRivals(repair.give_up, option) : repair.give_up;
      return html`<button type="button" class="repair" @click=${() => apply(repair)}>
        <span>${repairText(app.questionnaire, lost, repair.moves ?? {})}</span>
        ${price(app, repair)}
      </button>`;
    })}
  </div>`;
}

/** @param {Questionnaire} questionnaire @param {State} lost @param {Record<string, string>} moves */
function repairText(questionnaire, lost, moves) {
  const dropped = describeState(questionnaire, Object.keys(moves).reduce(withoutChoice, lost)).join(
    ", ",
  );
  const moved = Object.entries(moves)
    .map(([name, value]) => questionnaire.describe(name, value, "movedTo"))
    .join(", ");
  const values = { dropped: html`<b>${dropped}</b>`, moved: html`<b>${moved}</b>` };
  if (!moved) return sayAround(dropped ? "giveUp" : "goAhead", values);
  return sayAround(dropped ? "giveUpAndChange" : "change", values);
}

/** @param {Configurator} app @param {Repair} repair */
function price({ questionnaire, answer }, repair) {
  const [cost] = questionnaire.costs;
  const [now, then] = cost ? [answer.totals.lowest(cost.name), repair.costs[cost.name]] : [];
  if (now === undefined || then === undefined) return nothing;
  return html`<span class="price amount">
    <b>${say("from", { value: formatAmount(cost, then) })}</b>
    <span class="muted small">${differenceText(cost, then - now, answer.totals.isExact)}</span>
  </span>`;
}
