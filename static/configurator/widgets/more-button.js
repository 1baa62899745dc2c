/** The button that draws the next entries of a long list. */

import { say } from "../../shared/words.js";
import { html, nothing } from "../../vendor/lit.js";

/** @import { Configurator } from "../view-model/configurator.js" */

/** @param {Configurator} app @param {object} list @param {number} length */
export function moreButton({ browsing }, list, length) {
  const rest = length - browsing.shown(list);
  if (rest <= 0) return nothing;
  return html`<p class="more">
    <button type="button" class="button" @click=${() => browsing.showMore(list)}>
      ${say("showMore", { count: rest })}
    </button>
  </p>`;
}
