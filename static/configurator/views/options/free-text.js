/** Free texts: a field with its limit, at the end of its section. */

import { fieldValue } from "../../../shared/dom.js";
import { say } from "../../../shared/words.js";
import { html, live, nothing } from "../../../vendor/lit.js";

/** @import { Configurator } from "../../view-model/configurator.js" */
/** @import { TextField } from "../../view-model/free-texts.js" */

/** @param {Configurator} app @param {string} title */
export function textsOfSection(app, title) {
  return app.texts.map((field) => (titleOf(field) === title ? textView(field) : nothing));
}

/** The sections that hold nothing but texts. @param {Configurator} app */
export function sectionsOfTexts(app) {
  const titles = new Set(app.texts.filter((field) => field.isAsked).map(titleOf));
  for (const { title } of app.questionnaire.sections) titles.delete(title);
  return [...titles].map(
    (title) =>
      html`<section class="texts">
        <div class="section-head"><h2>${title}</h2></div>
        ${textsOfSection(app, title)}
      </section>`,
  );
}

/** Bring a field into view, whatever hides it. @param {Configurator} app @param {TextField} field */
export function goToText({ browsing, questionnaire, dialog, host }, field) {
  dialog.close();
  const section = questionnaire.sections.find(({ title }) => title === titleOf(field));
  if (section) browsing.setOpen(section, true);
  browsing.set({ search: "", isSummaryOpen: false });
  host.focus(field.id);
}

/** @param {TextField} field */
function titleOf({ traits }) {
  return traits.section || say("options");
}

/** @param {TextField} field */
function textView(field) {
  if (!field.isAsked) return nothing;
  const { id, traits, length, isTooLong } = field;
  return html`<div class="free-text" data-text=${field.name}>
    <div class="question-head">
      <h3><label for=${id}>${field.label}</label></h3>
      <span class="muted small">${say(traits.required ? "required" : "optional")}</span>
    </div>
    <p class="muted small" id="${id}-about">${traits.description ?? nothing}</p>
    <input
      id=${id}
      type="text"
      dir="auto"
      enterkeyhint="done"
      autocomplete="off"
      aria-describedby="${id}-about ${id}-length"
      aria-required=${Boolean(traits.required)}
      aria-invalid=${isTooLong}
      .value=${live(field.shown)}
      @input=${(/** @type {Event} */ event) => field.type(fieldValue(event))}
      @blur=${() => field.finish()}
    />
    <p class="row small" id="${id}-length">
      <span class="problem spacer" role="status">
        ${isTooLong ? say("tooLong", { count: length - traits.length }) : nothing}
      </span>
      <span class="muted">${say("charactersUsed", { count: length, most: traits.length })}</span>
    </p>
  </div>`;
}
