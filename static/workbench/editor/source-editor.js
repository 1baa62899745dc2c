/**
 * `<source-editor>`: one of a model's files in CodeMirror. It emits `edit` after each change, and
 * `jump` with the declaration that the modeller asked for.
 */

import * as cm from "../../vendor/codemirror.js";
import { appearance, styledRoot } from "./appearance.js";
import { folding } from "./folding.js";
import { completions, definitionAt } from "./names.js";

/** @import { SourceFile } from "../sources.js" */

/** @typedef {{line: number, column?: number, message: string, severity: "error" | "warning"}} Mark */

const WORD_OR_SIGN = /^(?:"[^"]*"|[\p{L}\p{N}_']+|\S)/u;

export class SourceEditor extends HTMLElement {
  /** All of the model's, since one may use what another declares. @type {SourceFile[]} */
  files = [];
  #root = styledRoot(this);
  #view = new cm.EditorView({ root: this.#root, parent: this.#root });
  /** Each file keeps its selection and its undo history. @type {WeakMap<SourceFile, cm.EditorState>} */
  #states = new WeakMap();
  /** @type {SourceFile | null} */
  #file = null;
  /** What is on show. A file's own text also changes with its encoding. */
  #text = "";
  #shownMarks = "";

  disconnectedCallback() {
    this.#view.destroy();
  }

  /** @param {SourceFile} file */
  set file(file) {
    if (typeof file.text !== "string" || (file === this.#file && file.text === this.#text)) return;
    if (this.#file) this.#states.set(this.#file, this.#view.state);
    [this.#file, this.#text, this.#shownMarks] = [file, file.text, ""];
    const earlier = this.#states.get(file);
    const state = earlier?.doc.toString() === file.text ? earlier : this.#newState(file);
    this.#view.setState(state);
    this.#view.dispatch({ scrollIntoView: true });
  }

  /**
   * While there is no news, the marks move along with the text.
   * @param {Mark[] | null} marks
   */
  set marks(marks) {
    const [shown, { state }] = [this.#shownMarks, this.#view];
    this.#shownMarks = JSON.stringify(marks);
    if (!marks || shown === this.#shownMarks) return;
    const diagnostics = marks.map(({ line: number, column, message, severity }) => {
      const line = state.doc.line(Math.min(Math.max(number, 1), state.doc.lines));
      const start = Math.min(
        column ? column - 1 : Math.max(line.text.search(/\S/), 0),
        line.length,
      );
      const rest = line.text.slice(start);
      const length = (column ? rest.match(WORD_OR_SIGN)?.[0] : rest)?.length ?? 0;
      return { from: line.from + start, to: line.from + start + length, message, severity };
    });
    this.#view.dispatch(cm.setDiagnostics(state, diagnostics));
  }

  /**
   * Both count from 1.
   * @param {number} line
   * @param {number} column
   */
  goTo(line, column) {
    const { doc } = this.#view.state;
    const { from, to } = doc.line(Math.min(line, doc.lines));
    const anchor = Math.min(from + column - 1, to);
    const effects = cm.EditorView.scrollIntoView(anchor, { y: "center" });
    this.#view.dispatch({ selection: { anchor }, effects });
    this.#view.focus();
  }

  find() {
    cm.openSearchPanel(this.#view);
  }

  goToDefinition(position = this.#view.state.selection.main.head) {
    const detail = this.#file && definitionAt(this.#view.state, position, this.#file, this.files);
    if (detail) this.dispatchEvent(new CustomEvent("jump", { detail }));
    return Boolean(detail);
  }

  /** @param {SourceFile} file */
  #newState(file) {
    const doc = file.text ?? "";
    const label = `Source of ${file.name}. Escape and then Tab leaves the editor.`;
    const toDefinition = () => this.goToDefinition();
    const extensions = [
      appearance(file.name),
      cm.EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
      cm.indentUnit.of(/^\t/m.test(doc) ? "\t" : "  "),
      cm.history(),
      cm.drawSelection(),
      cm.highlightActiveLineGutter(),
      cm.search({ top: true }),
      cm.highlightSelectionMatches(),
      cm.bracketMatching(),
      cm.closeBrackets(),
      folding,
      cm.foldGutter(),
      cm.autocompletion({
        override: [(context) => completions(context, file, this.files)],
        icons: false,
      }),
      cm.keymap.of([
        { key: "F12", run: toDefinition },
        { key: "Mod-b", run: toDefinition, preventDefault: true },
        { key: "Tab", run: cm.acceptCompletion },
        ...cm.closeBracketsKeymap,
        ...cm.defaultKeymap,
        ...cm.searchKeymap,
        ...cm.historyKeymap,
        ...cm.foldKeymap,
        ...cm.lintKeymap,
        cm.indentWithTab,
      ]),
      cm.EditorView.domEventHandlers({
        mousedown: (event) => this.#onPress(event),
        beforeinput: typeOverSelection,
      }),
      cm.EditorView.updateListener.of(({ docChanged }) => docChanged && this.#onEdit(file)),
    ];
    return cm.EditorState.create({ doc, extensions });
  }

  /** @param {MouseEvent} event */
  #onPress(event) {
    const position = event.ctrlKey || event.metaKey ? this.#view.posAtCoords(event) : null;
    return position !== null && this.goToDefinition(position);
  }

  /** @param {SourceFile} file */
  #onEdit(file) {
    file.edit((this.#text = this.#view.state.doc.toString()));
    this.dispatchEvent(new Event("edit"));
  }
}

/**
 * Left to itself, Chromium gives text that replaces a selection an inline style, which the content
 * security policy refuses.
 * @param {InputEvent} event
 * @param {cm.EditorView} view
 */
function typeOverSelection({ inputType, data: text }, view) {
  const { from, to } = view.state.selection.main;
  if (inputType !== "insertText" || !text || from === to) return false;
  const typing = { userEvent: "input.type", scrollIntoView: true };
  const insert = () => view.state.update(view.state.replaceSelection(text), typing);
  const handlers = view.state.facet(cm.EditorView.inputHandler);
  if (!handlers.some((handle) => handle(view, from, to, text, insert))) view.dispatch(insert());
  return true;
}

customElements.define("source-editor", SourceEditor);

/** The editor on the page, if a text is open. */
export function currentEditor() {
  const editor = document.querySelector("source-editor");
  return editor instanceof SourceEditor ? editor : undefined;
}
