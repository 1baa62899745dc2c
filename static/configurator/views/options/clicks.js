/** What a click on an option means, given its status. */

import { explain } from "../../dialogs/why.js";
import { chosenVariable, replacedVariable } from "../../view-model/availability.js";
import { choose, letIn, release, ruleOut } from "../../view-model/requests.js";

/** @import { Request, State } from "../../../client/protocol.js" */
/** @import { Status } from "../../view-model/availability.js" */
/** @import { Configurator } from "../../view-model/configurator.js" */
/** @import { Option } from "../../view-model/questionnaire.js" */

/** @param {Configurator} app @param {Option} option @param {Status} status */
export function click(app, option, status) {
  if (status === "excluded" && option.question.kind !== "switch")
    return send(app, option, () => letIn(option));
  if (status === "chosen") return send(app, option, (state) => release(option.variable, state));
  if (status === "follows") return explain(app, option, "follows");
  if (status === "suggested" && option.question.kind === "switch") return exclude(app, option);
  if (app.browsing.rulingOut === option.question) return exclude(app, option);
  // While answers are on their way the page's own view may be old, so the server decides.
  const isRefused = status === "impossible" || status === "over-budget";
  const chosen =
    replacedVariable(app.answer, option.question) ?? chosenVariable(app.answer, option.question);
  const isCurrent = app.session.isIdle && !app.answer.pending.has("budget") && chosen === undefined;
  if (isRefused && isCurrent) return explain(app, option, "refused");
  if (isCurrent && option.question.kind !== "switch")
    app.alternatives.remember(option.question.options, app.questionnaire.costs);
  if (option.children.length) app.browsing.setOpen(option, true);
  return send(
    app,
    option,
    (state) => choose(option, state),
    () => explain(app, option, "refused"),
  );
}

/** @param {Configurator} app @param {Option} option */
export function exclude(app, option) {
  return send(
    app,
    option,
    () => ruleOut(option),
    () => explain(app, option, "follows"),
  );
}

/**
 * @param {Configurator} app
 * @param {Option} option
 * @param {(state: State) => Request} request
 * @param {() => void} [onConflict]
 */
async function send(app, option, request, onConflict) {
  app.waiting.add(option);
  await app.step(request, { clicked: option.question, onConflict });
  app.waiting.delete(option);
  app.host.update();
}
