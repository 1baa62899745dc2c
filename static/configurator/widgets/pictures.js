/** The pictures of the product and of its options. */

import { imageUrl } from "../../client/api.js";
import { NONE } from "../../client/runs.js";
import { formatMeasure } from "../../shared/numerals.js";
import { html, nothing } from "../../vendor/lit.js";
import { decidedOption } from "../view-model/availability.js";

/** @import { Offer } from "../../client/answer.js" */
/** @import { Configurator } from "../view-model/configurator.js" */
/** @import { Side } from "../view-model/questionnaire.js" */

/** So that the two sides of a picture may be measured in different units. */
const MILLIMETRES = new Map(Object.entries({ mm: 1, cm: 10, m: 1000, in: 25.4, ft: 304.8 }));

/** @param {Configurator} app */
export function productPicture({ questionnaire, answer }) {
  const shown =
    questionnaire.pictured && decidedOption(answer.offer, questionnaire.pictured.options);
  const image = shown?.image || questionnaire.image;
  const layers = answer.picture.length ? answer.picture : image ? [image] : [];
  if (!layers.length) return nothing;
  const words = answer.picture.length ? questionnaire.title : (shown?.label ?? "");
  const content = layers.map(
    (url, at) => html`<img src=${imageUrl(url)} alt=${at ? "" : words} />`,
  );
  if (!questionnaire.sides.length) return html`<div class="stage">${content}</div>`;
  const [across, down] = questionnaire.sides.map((side) => lengthOf(answer.offer, side));
  const ratio = across.length / down.length;
  return html`<div class="stage to-scale">
    <div class="outline" .style=${`--ratio: ${ratio > 0 && ratio < Infinity ? ratio : 1}`}>
      ${content}
      <span class="dimension across amount" aria-hidden="true"><span>${across.text}</span></span>
      <span class="dimension down amount" aria-hidden="true"><span>${down.text}</span></span>
    </div>
  </div>`;
}

/**
 * An open side is drawn at the possible value nearest to its default, or else to its middle.
 * @param {Offer} offer
 * @param {Side} side
 */
function lengthOf(offer, { variable, measure }) {
  const { steps, unit = "" } = measure;
  const hasDefault = variable.default !== undefined && variable.default !== NONE;
  const usual = hasDefault ? steps.rankOf(variable.default ?? "") : steps.size / 2;
  const rank = offer.runs(variable.name, steps).fitting.nearest(usual) ?? 0;
  const value = steps.valueAt(rank);
  const isDecided = offer.decided(variable.name) === value;
  return {
    length: Number(value) * (MILLIMETRES.get(unit) ?? 1),
    text: isDecided ? formatMeasure(measure, value) : variable.label || variable.name,
  };
}

/** @param {string} image */
export function picture(image) {
  return image ? html`<img src=${imageUrl(image)} alt="" loading="lazy" />` : nothing;
}
