/** The configuration as it stands, and the ways to take it away: link, save, export and print. */

import { isSame } from "../../client/answer.js";
import { download, route } from "../../client/api.js";
import { expected, ServerError } from "../../client/errors.js";
import { icon } from "../../shared/icons.js";
import { say, sayFailure } from "../../shared/words.js";
import { html } from "../../vendor/lit.js";
import { adopt } from "../view-model/requests.js";
import { currentProduct } from "../widgets/product.js";

/** @import { Saved } from "../../client/protocol.js" */
/** @import { Configurator } from "../view-model/configurator.js" */

/** @param {Configurator} app */
export function review(app) {
  app.dialog.show(say("yourConfiguration"), reviewOf(app));
}

/** @param {Configurator} app */
export function confirm(app) {
  return app.dialog.show(
    say("configurationComplete"),
    finish(app).then((failure) => reviewOf(app, failure)),
  );
}

/**
 * Save the finished product, hidden variables included, and tell the page around us about it.
 * @param {Configurator} app
 * @returns {Promise<ServerError | undefined>} why it could not be saved
 */
async function finish(app) {
  const { session, answer } = app;
  await session.change(() => null); // the last keys typed may still be on their way
  const cost = app.can("costs") ? app.questionnaire.costs[0]?.name : undefined;
  const { configuration } = await session.ask("complete", { cost });
  // What only a budget decides becomes a choice, so that exports name it and it outlasts them.
  if (answer.bounds.size)
    await session.change(() => adopt(configuration, app.questionnaire, answer, []));
  const { choices: values, costs } = configuration;
  const open = Object.entries(values).filter(([name]) => answer.offer.valid.get(name)?.size !== 1);
  const { record, audience } = app;
  const { state } = answer;
  const choices = { ...record.choices, ...Object.fromEntries(open) };
  /** @type {Saved | ServerError} */
  const reply =
    (app.confirmed && app.saved) ||
    (await app.api
      .post(route`configurations`, { ...record, ...audience, choices })
      .catch(expected));
  // The buyer has closed the dialog and moved on.
  if (!isSame(state, answer.state)) return;
  const saved = reply instanceof ServerError ? null : reply;
  // A text is required for a value that was only just filled in. As a choice, it is asked for.
  if (saved && !saved.bill)
    return void (await session.change(() => ({ op: "restore", ...state, choices })));
  app.confirmed = configuration;
  app.saved = saved;
  const handed = { saved: saved?.id ?? null, bill: saved?.bill ?? null };
  app.host.emit("finish", { ...record, values, costs, url: app.link, ...handed });
  return reply instanceof ServerError ? reply : undefined;
}

/** @param {Configurator} app @param {ServerError} [failure] of saving */
function reviewOf(app, failure) {
  let outcome = () => (failure ? say("notSaved", { reason: sayFailure(failure) }) : "");
  /** @param {() => Promise<() => string>} action gives the words that report it */
  const reporting = (action) => async () => {
    const result = await action().catch(expected);
    outcome = result instanceof Error ? () => sayFailure(result) : result;
    app.host.update();
  };
  const save = reporting(() => app.save().then(() => () => say("saved")));
  const copy = reporting(() => copyText(app.link));
  /** @param {string} format */
  const exportButton = (format) =>
    html`<button type="button" class="button" @click=${reporting(() => exportAs(app, format))}>
      ${icon("download")} ${format.toUpperCase()}
    </button>`;
  return () =>
    html`${currentProduct(app)}
      <div class="actions sharing">
        <div class="row">
          <input class="spacer" aria-label=${say("link")} readonly .value=${app.link} />
          <button type="button" class="button" @click=${copy}>${say("copyLink")}</button>
        </div>
        <div class="row">
          <button type="button" class="button" @click=${() => app.host.print()}>
            ${icon("print")} ${say("printQuote")}
          </button>
          ${["json", "csv"].map(exportButton)}
          <span class="spacer"></span>
          <button type="button" class="button primary" @click=${save}>${say("save")}</button>
        </div>
        <p class="small" role="status">${outcome()}</p>
      </div>`;
}

/** @param {string} text */
async function copyText(text) {
  try {
    await navigator.clipboard.writeText(text);
    return () => say("copied");
  } catch {
    return () => say("cannotCopy");
  }
}

/** @param {Configurator} app @param {string} format */
async function exportAs({ api, record, audience, confirmed, saved }, format) {
  const name = `${record.model}.${format}`;
  // Only the saved one has the hidden variables, without which there is no bill.
  const { choices } = (confirmed && saved) || record;
  const body = { ...record, ...audience, choices };
  await download(await api.send("POST", route`export?format=${format}`, body), name);
  return () => say("exported", { name });
}
