/**
 * `<source-editor>`: a plain text area, so that typing, undo and screen readers work as everywhere,
 * over a coloured copy of just the lines in view.
 */

import { oncePerFrame } from "../shared/dom.js";
import { html, nothing, render } from "../vendor/lit.js";
import { highlight } from "./highlight.js";

/** @import { SourceFile } from "./sources.js" */

/** @typedef {{line: number, message: string, kind: "error" | "finding"}} Mark */

/** In pixels, as in editor.css. */
const LINE_HEIGHT = 20;

export class SourceEditor extends HTMLElement {
  #area = document.createElement("textarea");
  #painted = document.createElement("div");
  #repaint = oncePerFrame(() => this.#paint());
  /** @type {SourceFile | null} */
  #file = null;
  /** What is on show. A file's own text also changes with its encoding. */
  #text = "";
  /** @type {string[]} */
  #lines = [];
  /** @type {Mark[]} */
  #marks = [];
  /** After Escape, Tab leaves the editor instead of indenting. */
  #isLeaving = false;

  constructor() {
    super();
    Object.assign(this.#area, { wrap: "off", spellcheck: false, autocapitalize: "off" });
    Object.assign(this.#painted, { className: "painted", ariaHidden: "true" });
    this.#area.addEventListener("scroll", () => this.#paint());
    this.#area.addEventListener("keydown", (event) => this.#onKey(event));
    this.#area.addEventListener("input", () => this.#onInput());
    new ResizeObserver(this.#repaint).observe(this);
  }

  connectedCallback() {
    this.append(this.#painted, this.#area);
  }

  /** @param {SourceFile} file */
  set file(file) {
    if (file === this.#file && file.text === this.#text) return;
    this.#file = file;
    this.#area.value = this.#text = file.text ?? "";
    this.#area.ariaLabel = `Source of ${file.name}. Escape and then Tab leaves the editor.`;
    this.#area.setSelectionRange(0, 0);
    this.#area.scrollTo(0, 0);
    this.#lines = this.#area.value.split("\n");
    this.#repaint();
  }

  /** @param {Mark[]} marks */
  set marks(marks) {
    this.#marks = marks;
    this.#repaint();
  }

  /**
   * Both count from 1.
   * @param {number} line
   * @param {number} column
   */
  goTo(line, column) {
    const start = this.#lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, 0);
    this.#area.setSelectionRange(start + column - 1, start + column - 1);
    this.#area.focus();
    this.#area.scrollTop = line * LINE_HEIGHT - this.#area.clientHeight / 2;
  }

  #onInput() {
    this.#text = this.#area.value;
    this.#file?.edit(this.#text);
    this.#lines = this.#area.value.split("\n");
    this.#paint();
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const { value, selectionStart, selectionEnd } = this.#area;
    const isPlain = !(
      event.shiftKey ||
      event.ctrlKey ||
      event.metaKey ||
      event.altKey ||
      event.isComposing
    );
    const indents = event.key === "Tab" && !this.#isLeaving && selectionStart === selectionEnd;
    this.#isLeaving = event.key === "Escape";
    if (!isPlain || !(indents || event.key === "Enter")) return;
    event.preventDefault();
    const line = value.slice(value.lastIndexOf("\n", selectionStart - 1) + 1, selectionStart);
    // The only way to insert text that keeps the browser's undo history.
    document.execCommand("insertText", false, indents ? "\t" : `\n${line.match(/^[\t ]*/)}`);
  }

  #paint() {
    const { scrollTop, scrollLeft, clientHeight } = this.#area;
    const first = Math.floor(scrollTop / LINE_HEIGHT);
    const end = first + Math.ceil(clientHeight / LINE_HEIGHT) + 1;
    this.#painted.style.setProperty("--down", `${first * LINE_HEIGHT - scrollTop}px`);
    this.#painted.style.setProperty("--across", `${-scrollLeft}px`);
    const lines = highlight(this.#file?.name ?? "", this.#lines, first, end).map(
      (tokens, index) => {
        const number = first + index + 1;
        const mark = this.#marks.find(({ line }) => line === number);
        return html`<div class="source-line ${mark?.kind ?? ""}" data-line=${number}>
          <code>${tokens.map(tokenView)}</code>
          ${mark ? html`<span class="remark">${mark.message}</span>` : nothing}
        </div>`;
      },
    );
    render(lines, this.#painted);
  }
}

/** @param {import("./highlight.js").Token} token */
function tokenView([kind, text]) {
  return kind ? html`<span class=${kind}>${text}</span>` : text;
}

customElements.define("source-editor", SourceEditor);
