/** The pictures of the product and of its options. */

import { imageUrl } from "../../client/api.js";
import { html, nothing } from "../../vendor/lit.js";
import { decidedOption } from "../view-model/availability.js";

/** @import { Configurator } from "../view-model/configurator.js" */

/** @param {Configurator} app */
export function productPicture({ questionnaire, answer }) {
  const shown =
    questionnaire.pictured && decidedOption(answer.offer, questionnaire.pictured.options);
  const image = shown?.image || questionnaire.image;
  return image
    ? html`<div class="stage"><img src=${imageUrl(image)} alt=${shown?.label ?? ""} /></div>`
    : nothing;
}

/** @param {string} image */
export function picture(image) {
  return image ? html`<img src=${imageUrl(image)} alt="" loading="lazy" />` : nothing;
}
