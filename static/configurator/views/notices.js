/** Notices about the connection, new versions and the last step. They float, so nothing moves. */

import { costLabel, formatDifference, formatRange, formatTime } from "../../shared/format.js";
import { icon, iconButton } from "../../shared/icons.js";
import { say } from "../../shared/words.js";
import { html, nothing } from "../../vendor/lit.js";
import { offerMove } from "../dialogs/move.js";
import { totalOf } from "../view-model/total.js";
import { totalText } from "../widgets/amounts.js";
import { runsText } from "../widgets/measures.js";

/** @import { Configurator } from "../view-model/configurator.js" */
/** @import { Measure, Option, Question } from "../view-model/questionnaire.js" */

/** So many options are named for each effect, which keeps it to one line. */
const NAMED = 2;
/** So many price lines are named, and the others are summed up. */
const PRICED = 4;

/** @param {Configurator} app */
export function notices(app) {
  return html`<div class="notices">
    <div class="notice-stack" role="status" aria-atomic="false">
      ${lostConnection(app)} ${newerVersion(app)} ${lastStep(app)} ${spokenTotal(app)}
    </div>
  </div>`;
}

/** @param {Configurator} app */
export function lostConnection({ session }) {
  if (session.status !== "lost") return nothing;
  return html`<div class="notice lost">
    ${icon("warning")}
    <p>${say("connectionLost")}</p>
    <button type="button" class="button" @click=${() => session.socket.retryNow()}>
      ${say("tryNow")}
    </button>
  </div>`;
}

/** @param {Configurator} app */
function newerVersion(app) {
  const { published, target, isWithdrawn } = app.session;
  if (isWithdrawn)
    return html`<div class="notice lost">
      ${icon("warning")}
      <p>${say("withdrawn")}</p>
      ${published ? html`<button type="button" class="button" @click=${() => offerMove(app)}>${say("seeChanges")}</button>` : nothing}
    </div>`;
  if (!published || published === target.version || published === app.browsing.declinedVersion)
    return nothing;
  return html`<div class="notice version">
    <p>${say(published > (target.version ?? 0) ? "newerVersion" : "otherVersion")}</p>
    <button type="button" class="button" @click=${() => offerMove(app)}>
      ${say("seeChanges")}
    </button>
    ${iconButton("close", say("stayOnVersion"), () => app.browsing.set({ declinedVersion: published }))}
  </div>`;
}

/**
 * The first total, for a screen reader to announce when it changes.
 * @param {Configurator} app
 */
function spokenTotal({
  questionnaire: {
    costs: [cost],
  },
  answer,
}) {
  const total = cost && totalOf(answer, cost.name);
  return total
    ? html`<p class="unseen">${`${costLabel(cost)} ${totalText(cost, total)}`}</p>`
    : nothing;
}

/** @param {Configurator} app */
function lastStep(app) {
  const effects = app.changes?.effects ?? [];
  const { told } = app.priceNote;
  if (!app.browsing.isNoteShown || !(app.message || effects.length || told)) return nothing;
  return html`<div class="notice step">
    <div>
      ${app.message} ${told ? priceMove(app, told) : nothing}
      ${effects.map(([effect, options]) => html`<p><b>${say(effect)}</b> ${named(app, options)}</p>`)}
    </div>
    ${iconButton("close", say("dismiss"), () => app.browsing.set({ isNoteShown: false }))}
  </div>`;
}

/** @param {Configurator} app @param {NonNullable<Configurator["priceNote"]["told"]>} told */
function priceMove(
  {
    questionnaire: {
      costs: [cost],
    },
  },
  { change, others },
) {
  const rest = others.slice(PRICED);
  const parts = others
    .slice(0, PRICED)
    .map(
      ({ label, amount, gone }) =>
        `${gone ? say("without", { name: label }) : label} ${formatDifference(cost, amount)}`,
    );
  const sum = formatDifference(
    cost,
    rest.reduce((total, { amount }) => total + amount, 0),
  );
  const heading = say("cameWithIt", {
    cost: costLabel(cost),
    value: formatDifference(cost, change),
  });
  return html`<p class="price-move">
    <b>${heading}</b> ${parts.join(", ")}
    ${rest.length ? `${say("andMore", { count: rest.length })} (${sum})` : nothing}
  </p>`;
}

/** @param {Configurator} app @param {Option[]} options */
function named(app, options) {
  const rest = options.length - NAMED;
  return html`${options
    .slice(0, NAMED)
    .map(
      ({ variable, value, question }, index) =>
        html`${index ? ", " : ""}<button
            type="button"
            class="link"
            @click=${() => app.goTo(question)}
          >
            ${value || !question.measure ? app.questionnaire.describe(variable, value) : limits(app, question, question.measure)}
          </button>`,
    )}
  ${rest > 0 ? say("andMore", { count: rest }) : nothing}`;
}

/** @param {Configurator} app @param {Question} question @param {Measure} measure */
function limits({ answer }, { label, variables }, measure) {
  const value = runsText(measure, answer.offer.runs(variables[0], measure.steps).fitting);
  return say("named", { name: label, value });
}

/** @param {Configurator} app */
export function savedNote({ saved, questionnaire }) {
  if (!saved) return nothing;
  // A quote that release 1.0.0 stored leaves the budgets aside.
  const quote = Object.keys(saved.bounds).length ? {} : saved.quote;
  const quoted = Object.entries(quote).map(([name, range]) =>
    formatRange(questionnaire.cost(name), range),
  );
  return html`<span
    class="badge saved"
    title=${quoted.length ? say("quotedAt", { value: quoted.join(", ") }) : nothing}
    >${say("savedAt", { time: formatTime(saved.created) })}</span
  >`;
}
