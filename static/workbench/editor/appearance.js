/**
 * How a text looks in the editor and side by side.
 *
 * Both live in a shadow root. Only there does CodeMirror add its styles as a constructed sheet,
 * which the content security policy allows, instead of as a `<style>`.
 */

import {
  classHighlighter,
  highlightSpecialChars,
  lineNumbers,
  syntaxHighlighting,
} from "../../vendor/codemirror.js";
import { languageOf } from "./languages.js";

/** @param {string} file */
export function appearance(file) {
  return [
    lineNumbers(),
    highlightSpecialChars(),
    languageOf(file),
    syntaxHighlighting(classHighlighter),
  ];
}

/** @param {HTMLElement} host */
export function styledRoot(host) {
  const root = host.attachShadow({ mode: "open" });
  const href = new URL("../../styles/editor.css", import.meta.url).href;
  root.append(Object.assign(document.createElement("link"), { rel: "stylesheet", href }));
  return root;
}
