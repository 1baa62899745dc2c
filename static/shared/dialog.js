/** One modal dialog at a time, whose content may have to wait for the server. */

import { expected, sentence } from "../client/errors.js";
import { html, nothing } from "../vendor/lit.js";
import { iconButton } from "./icons.js";
import { say, sayFailure } from "./words.js";

/** @import { Template } from "../client/protocol.js" */

/** @typedef {() => unknown} View */

export class Dialog {
  /** @type {{title: string, view: View} | null} */
  #shown = null;

  /** @param {() => void} update */
  constructor(update) {
    this.update = update;
  }

  get isOpen() {
    return this.#shown !== null;
  }

  /**
   * Open the dialog. A view that arrives after it has moved on is dropped.
   * @param {string} title
   * @param {View | Promise<View>} content
   */
  async show(title, content) {
    /** @type {{title: string, view: View}} */
    const shown = { title, view: working };
    this.#shown = shown;
    this.update();
    shown.view = await Promise.resolve(content).catch((error) => {
      const failure = expected(error);
      return () => problem(sayFailure(failure));
    });
    this.update();
  }

  close() {
    this.#shown = null;
    this.update();
  }

  view() {
    const close = () => this.close();
    return html`<dialog
      class="dialog"
      aria-labelledby="dialog-title"
      @cancel=${close}
      closedby="any"
    >
      ${
        this.#shown
          ? html`<header>
                <h2 id="dialog-title">${this.#shown.title}</h2>
                ${iconButton("close", say("close"), close)}
              </header>
              <div class="dialog-body stack">${this.#shown.view()}</div>`
          : nothing
      }
    </dialog>`;
  }

  /**
   * Open or close the element to match. Call it after each render.
   * @param {ParentNode} root
   */
  sync(root) {
    const element = root.querySelector("dialog");
    if (!element || element.open === this.isOpen) return;
    if (this.isOpen) element.showModal();
    else element.close();
  }
}

/** @returns {Template} */
export function working() {
  return html`<p class="working" role="status">${say("working")}</p>`;
}

/** @param {string} message */
export function problem(message) {
  return html`<p class="problem" role="alert">${sentence(message)}</p>`;
}
