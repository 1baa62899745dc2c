/** The configuration as it stands, and the ways to take it away: link, save, export and print. */

import { download, route } from "../../client/api.js";
import { expected } from "../../client/errors.js";
import { icon } from "../../shared/icons.js";
import { say, sayFailure } from "../../shared/words.js";
import { html } from "../../vendor/lit.js";
import { adopt } from "../view-model/requests.js";
import { currentProduct } from "../widgets/product.js";

/** @import { Configurator } from "../view-model/configurator.js" */

/** @param {Configurator} app */
export function review(app) {
  app.dialog.show(say("yourConfiguration"), reviewOf(app));
}

/** @param {Configurator} app */
export function confirm(app) {
  app.dialog.show(
    say("configurationComplete"),
    finish(app).then(() => reviewOf(app)),
  );
}

/**
 * Tell the page around us about the finished product, hidden variables included.
 * @param {Configurator} app
 */
async function finish(app) {
  const cost = app.can("costs") ? app.questionnaire.costs[0]?.name : undefined;
  const { configuration } = await app.session.ask("complete", { cost });
  // What only a budget decides becomes a choice, so that exports name it and it outlasts them.
  if (app.answer.bounds.size)
    await app.session.change(() => adopt(configuration, app.questionnaire, app.answer, []));
  app.confirmed = configuration;
  const { choices: values, costs } = configuration;
  app.host.emit("finish", { ...app.record, values, costs, url: app.link });
}

/** @param {Configurator} app */
function reviewOf(app) {
  let outcome = () => "";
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
async function exportAs({ api, record }, format) {
  const name = `${record.model}.${format}`;
  await download(await api.send("POST", route`export?format=${format}`, record), name);
  return () => say("exported", { name });
}
