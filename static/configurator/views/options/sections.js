/** The column of options: its navigation, and its sections or what a search found. */

import { say } from "../../../shared/words.js";
import { html, nothing } from "../../../vendor/lit.js";
import { availabilityWithin } from "../../view-model/availability.js";
import { matcher } from "../../view-model/browsing.js";
import { sectionsOfTexts, textsOfSection } from "./free-text.js";
import { isAsked } from "../../view-model/components.js";
import { optionRow } from "./option.js";
import { foldButton, questionList } from "./question.js";

/** @import { Configurator } from "../../view-model/configurator.js" */
/** @import { Section } from "../../view-model/questionnaire.js" */

/** @param {Configurator} app */
export function navigation(app) {
  const { browsing, questionnaire } = app;
  if (questionnaire.sections.length < 2) return nothing;
  /** @param {Section} section */
  const goTo = (section) => {
    browsing.set({ search: "" });
    browsing.setOpen(section, true);
    app.host.focus(section.id);
  };
  return html`<nav class="tabs" aria-label=${say("sections")}>
    ${questionnaire.sections.map(
      (section) =>
        html`<button
          type="button"
          aria-current=${section.id === browsing.currentSection}
          @click=${() => goTo(section)}
        >
          ${section.title}
        </button>`,
    )}
  </nav>`;
}

/** @param {Configurator} app */
export function sections(app) {
  if (app.browsing.search) return searchResults(app);
  const views = app.questionnaire.sections.map((section) => sectionView(app, section));
  return [...views, sectionsOfTexts(app)];
}

/** @param {Configurator} app @param {Section} section */
function sectionView(app, section) {
  const { id, title, head, questions } = section;
  const isAlone = app.questionnaire.sections.length === 1 && !head;
  return html`<section class="section" id=${id} tabindex="-1">
    <div class=${isAlone ? "unseen" : "section-head"}>
      <h2>${title}</h2>
      ${questions.length && !isAlone ? foldButton(app, section, say("optionsOf", { name: title })) : nothing}
      ${
        head
          ? html`<div class="branch" id=${head.question.id} tabindex="-1">
              ${optionRow(app, head, availabilityWithin(app.answer, app.alternatives, head.question)(head))}
            </div>`
          : nothing
      }
    </div>
    ${head?.description ? html`<p class="muted small">${head.description}</p>` : nothing}
    ${app.browsing.isOpen(section) ? questionList(app, questions) : nothing}
    ${app.browsing.isOpen(section) ? textsOfSection(app, title) : nothing}
  </section>`;
}

/** @param {Configurator} app */
function searchResults(app) {
  const matches = matcher(app.browsing.search);
  const asked = app.questionnaire.questions.filter((each) => isAsked(app.answer.offer, each));
  const found = asked.filter((question) =>
    question.measure
      ? matches(`${question.label} ${question.description}`)
      : question.options.some((option) =>
          matches(`${question.label} ${option.label} ${option.description}`),
        ),
  );
  return html`<section class="section">
    <div class="section-head">
      <h2 aria-live="polite">${say("results", { count: found.length })}</h2>
    </div>
    ${questionList(app, found, app.questionnaire)}
  </section>`;
}
