/** The questions that are still open, each a link to its place. */

import { say } from "../../shared/words.js";
import { html } from "../../vendor/lit.js";
import { moreButton } from "../widgets/more-button.js";

/** @import { Configurator } from "../view-model/configurator.js" */
/** @import { Question } from "../view-model/questionnaire.js" */

/** @param {Configurator} app @param {Question[]} open */
export function listOpen(app, open) {
  /** @param {Question} question */
  const goTo = (question) => {
    app.dialog.close();
    app.goTo(question);
  };
  app.dialog.show(
    say("stillOpen"),
    () =>
      html`<ul class="row">
          ${open.slice(0, app.browsing.shown(open)).map((question) => html`<li><button type="button" class="chip" @click=${() => goTo(question)}>${question.label}</button></li>`)}
        </ul>
        ${moreButton(app, open, open.length)}`,
  );
}
