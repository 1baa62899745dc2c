/** What the editor does with a model's names: completes them, and finds where they are declared. */

import { completeAnyWord } from "../../vendor/codemirror.js";
import { declarationsIn, NAME, unquoted, valuesOf } from "./declarations.js";
import { syntaxOf } from "./languages.js";

/** @import { CompletionContext, EditorState } from "../../vendor/codemirror.js" */
/** @import { SourceFile } from "../sources.js" */
/** @import { Declaration } from "./declarations.js" */

/** Enough to reach back from any value to the variable of its list. */
const LOOK_BACK = 2000;
const SUBJECT = `(${NAME.source})`;
/** What stands before a value: `size ==`, `size in {small, `, `size { small: 5, `. */
const BEFORE_VALUE = new RegExp(
  `(?<![\\p{L}\\p{N}_'])${SUBJECT}\\s*(?:[=!]=|(?:not\\s+)?(?:in\\s*)?\\{(?:[^{};]*,)?)\\s*$`,
  "u",
);
/** A cost sheet's row, and a rule of COOM, which compares with one sign. */
const BEFORE_VALUE_IN = {
  sheet: new RegExp(`(?:^|\\n)${SUBJECT} *[,;\\t] *$`, "u"),
  coom: new RegExp(`${SUBJECT}\\s*!?=\\s*$`, "u"),
};

/** The values of an any-of list are named as its members: `extras.ladder`. */
const BEFORE_MEMBER = new RegExp(`(?<![\\p{L}\\p{N}_'])${SUBJECT}\\.$`, "u");

/**
 * The values that belong at a position, if what stands before it names their variable.
 * @param {EditorState} state
 * @param {number} position
 * @param {SourceFile} file
 * @param {Declaration[]} declarations
 */
function valuesAt(state, position, file, declarations) {
  const before = state.sliceDoc(Math.max(position - LOOK_BACK, 0), position);
  const language = /** @type {keyof BEFORE_VALUE_IN} */ (syntaxOf(file.name).name);
  const subject = before.match(BEFORE_VALUE_IN[language] ?? BEFORE_VALUE)?.[1];
  if (subject) return valuesOf(declarations, unquoted(subject));
  const owner = unquoted(before.match(BEFORE_MEMBER)?.[1] ?? "");
  const isList = declarations.some(({ name, kind }) => name === owner && kind === "list");
  return isList ? valuesOf(declarations, owner) : [];
}

/** @param {CompletionContext} context @param {SourceFile} file @param {SourceFile[]} files */
export function completions(context, file, files) {
  if (context.tokenBefore(["comment", "string", "number"]) && !context.explicit) return null;
  const declarations = declarationsIn(files);
  if (!declarations.length) return completeAnyWord(context);
  const word = context.matchBefore(/[\p{L}\p{N}_]*/u);
  const from = word?.from ?? context.pos;
  const values = valuesAt(context.state, from, file, declarations);
  if (!word?.text && !values.length && !context.explicit) return null;
  const offered = (values.length ? values : declarations).filter(
    (each) => each.file !== file || each.offset !== from,
  );
  const options = offered.map(({ name, written, label, kind }) => ({
    label: name,
    apply: written,
    detail: label || kind,
    boost: 1,
  }));
  const keywords = values.length ? [] : syntaxOf(file.name).words.map((label) => ({ label }));
  return { from, options: [...options, ...keywords], validFor: /^[\p{L}\p{N}_]*$/u };
}

/**
 * The declaration of the name at a position. Of several, it is the nearest above.
 * @param {EditorState} state
 * @param {number} position
 * @param {SourceFile} file
 * @param {SourceFile[]} files
 */
export function definitionAt(state, position, file, files) {
  const line = state.doc.lineAt(position);
  const column = position - line.from;
  const match = [...line.text.matchAll(NAME)].find(
    ({ 0: text, index }) => index <= column && column <= index + text.length,
  );
  if (!match) return undefined;
  const declarations = declarationsIn(files);
  const start = line.from + match.index;
  /** @param {Declaration[]} candidates */
  const among = (candidates) => {
    const named = candidates.filter(({ name }) => name === unquoted(match[0]));
    return named.findLast((each) => each.file === file && each.offset <= start) ?? named[0];
  };
  return (
    among(valuesAt(state, start, file, declarations)) ??
    among(declarations) ??
    among(declarations.flatMap(({ values }) => values))
  );
}
