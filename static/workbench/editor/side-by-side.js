/** `<side-by-side>`: two texts of one file, with what differs marked and the rest folded away. */

import { EditorState, EditorView, MergeView } from "../../vendor/codemirror.js";
import { appearance, styledRoot } from "./appearance.js";

/** @import { FileChange } from "../changes.js" */

/** The default gives up on changes that lie far apart, and marks all between them. */
export const THOROUGH = { scanLimit: 20_000, timeout: 1000 };

class SideBySide extends HTMLElement {
  #root = styledRoot(this);
  /** @type {MergeView | undefined} */
  #view;
  /** @type {FileChange | undefined} */
  #change;

  disconnectedCallback() {
    this.#view?.destroy();
  }

  /** @param {FileChange} change */
  set change(change) {
    if (change === this.#change) return;
    this.#change = change;
    /** @param {string | null | undefined} doc @param {string} when */
    const side = (doc, when) => ({
      doc: doc ?? "",
      extensions: [
        appearance(change.name),
        EditorState.readOnly.of(true),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ "aria-label": `${change.name} ${when}` }),
      ],
    });
    this.#view?.destroy();
    this.#view = new MergeView({
      a: side(change.before?.text, "before"),
      b: side(change.after?.text, "after"),
      root: this.#root,
      parent: this.#root,
      collapseUnchanged: { margin: 2 },
      diffConfig: THOROUGH,
    });
  }
}

customElements.define("side-by-side", SideBySide);
