/** The configuration as a quote on paper. */

import { formatTime } from "../../shared/format.js";
import { say } from "../../shared/words.js";
import { html, nothing } from "../../vendor/lit.js";
import { productPicture } from "../widgets/pictures.js";
import { currentProduct } from "../widgets/product.js";

/** @import { Configurator } from "../view-model/configurator.js" */

/** Nobody types a longer link from paper. */
const MOST_PRINTED_LINK = 400;

/** @param {Configurator} app */
export function printedQuote(app) {
  const { target } = app.session;
  const { link } = app;
  const time = formatTime(app.saved?.created ?? Date.now());
  return html`<article class="quote stack">
    <div>
      <h1>${app.questionnaire.title}</h1>
      <p class="muted">${say("quoteOf", { time, version: String(target.version) })}</p>
    </div>
    ${productPicture(app)} ${currentProduct(app)}
    ${link.length <= MOST_PRINTED_LINK ? html`<p class="muted small">${link}</p>` : nothing}
  </article>`;
}
