/** Tells a file's language by its name, and colours it. It knows words, not grammars. */

import { StreamLanguage } from "../../vendor/codemirror.js";
import { COOM_WORDS, CP_WORDS, UVL_WORDS } from "./words.js";

/** @import { StringStream } from "../../vendor/codemirror.js" */

/**
 * @typedef {object} Syntax
 * @property {string} name
 * @property {string[]} words
 * @property {Record<string, RegExp>} tokens by kind; each is tried at the cursor
 * @property {{line?: string, block?: {open: string, close: string}}} comments
 */

const string = /^"[^"]*"?/;
const number = /^\d+(?:\.\d+)?\b/;
const WORD = /^[\p{L}\p{N}_]+/u;
const comments = { line: "//", block: { open: "/*", close: "*/" } };

/** @type {Syntax} */
const CP = { name: "cp", words: CP_WORDS, tokens: { string, number }, comments };

/** @type {[RegExp, Syntax][]} */
const BY_NAME = [
  [/\.coom$/i, { ...CP, name: "coom", words: COOM_WORDS }],
  [
    /\.uvl$/i,
    { name: "uvl", words: UVL_WORDS, tokens: { string: /^"[^"]*"?|^'[^']*'?/, number }, comments },
  ],
  [
    /\.(xml|svg)$/i,
    {
      name: "xml",
      words: [],
      tokens: { string, keyword: /^<\/?[\w:.-]+|^\/?>/, number },
      comments: { block: { open: "<!--", close: "-->" } },
    },
  ],
  [
    /\.(cnf|dimacs)$/i,
    {
      name: "dimacs",
      words: [],
      tokens: { comment: /^c\b.*/, keyword: /^p\s+cnf/, number: /^-\d+/ },
      comments: {},
    },
  ],
  [
    /\.json$/i,
    { name: "json", words: [], tokens: { string: /^"(?:[^"\\]|\\.)*"?/, number }, comments: {} },
  ],
  [/\.(csv|tsv)$/i, { name: "sheet", words: [], tokens: { string, number }, comments: {} }],
];

/** @param {string} file */
export function syntaxOf(file) {
  return BY_NAME.find(([name]) => name.test(file))?.[1] ?? CP;
}

/** Each language that is defined stays in memory. @type {Map<Syntax, StreamLanguage<unknown>>} */
const languages = new Map();

/** @param {string} file */
export function languageOf(file) {
  const syntax = syntaxOf(file);
  const language = languages.get(syntax) ?? define(syntax);
  languages.set(syntax, language);
  return language;
}

/** @param {Syntax} syntax */
function define({ name, words, tokens, comments }) {
  const keywords = new Set(words.map((word) => word.toLowerCase()));
  const { line, block } = comments;
  /** @param {StringStream} stream @param {{isInComment: boolean}} state */
  const token = (stream, state) => {
    if (block && (state.isInComment || stream.match(block.open))) {
      state.isInComment = !stream.skipTo(block.close);
      if (state.isInComment) stream.skipToEnd();
      else stream.match(block.close);
      return "comment";
    }
    if (line && stream.match(line)) {
      stream.skipToEnd();
      return "comment";
    }
    for (const [kind, pattern] of Object.entries(tokens)) if (stream.match(pattern)) return kind;
    if (!stream.match(WORD)) stream.next();
    return keywords.has(stream.current().toLowerCase()) ? "keyword" : null;
  };
  return StreamLanguage.define({
    name,
    token,
    startState: () => ({ isInComment: false }),
    languageData: { commentTokens: comments, closeBrackets: { brackets: ["(", "[", "{", '"'] } },
  });
}
