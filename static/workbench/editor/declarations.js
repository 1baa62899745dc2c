/** Finds what a model's files declare. It goes by shape, so it works on text with mistakes too. */

import { syntaxOf } from "./languages.js";
import { COOM_WORDS, UVL_WORDS } from "./words.js";

/** @import { SourceFile } from "../sources.js" */

/**
 * @typedef {object} Declaration
 * @property {string} name without quotation marks
 * @property {string} written
 * @property {string} kind
 * @property {SourceFile} file
 * @property {number} offset
 * @property {string} label
 * @property {Declaration[]} values
 * @property {string} [type] the name of the declaration that has its values
 */

/** @typedef {{text: string, offset: number}} Token */

const TOKEN = /\/\/.*|\/\*[^]*?(?:\*\/|$)|"(?:[^"\n]|"")*"|[\p{L}\p{N}_']+|\S/gu;
export const NAME = /"(?:[^"\n]|"")*"|[\p{L}\p{N}_']+/gu;
const IS_NAME = /^(?:".*"|[\p{L}\p{N}_']+)$/u;
const HEADINGS = ["type", "variable", "define", "rule", "material"];
const NOT_DECLARING = "include product section validate default picture language".split(" ");

/** @type {Record<string, (file: SourceFile, text: string) => Declaration[]>} */
const FINDERS = { cp: inCp, uvl: inUvl, coom: inCoom };

/** @type {WeakMap<SourceFile, {text: string, found: Declaration[]}>} */
const known = new WeakMap();

/** @param {string} file */
export function mayDeclare(file) {
  return syntaxOf(file).name in FINDERS;
}

/** @param {SourceFile[]} files */
export function declarationsIn(files) {
  return files.flatMap((file) => {
    const { text } = file;
    if (!text) return [];
    if (known.get(file)?.text !== text)
      known.set(file, { text, found: FINDERS[syntaxOf(file.name).name]?.(file, text) ?? [] });
    return known.get(file)?.found ?? [];
  });
}

/** @param {Declaration[]} declarations @param {string} variable */
export function valuesOf(declarations, variable) {
  return declarations
    .filter(({ name }) => name === variable)
    .flatMap(
      ({ values, type }) => declarations.find(({ name }) => name === type)?.values ?? values,
    );
}

/** @param {string} written */
export function unquoted(written) {
  return written.startsWith('"') ? written.slice(1, -1).replaceAll('""', '"') : written;
}

/**
 * The declaration of the name that a list of tokens starts with, if it does.
 * @param {SourceFile} file
 * @param {string} kind
 * @param {Token[]} tokens
 * @param {Partial<Declaration>} [more]
 * @returns {Declaration[]}
 */
function declared(file, kind, [first, second], more) {
  if (!first || !IS_NAME.test(first.text)) return [];
  const label = second?.text.startsWith('"') ? unquoted(second.text) : "";
  const { text, offset } = first;
  return [{ name: unquoted(text), written: text, kind, file, offset, label, values: [], ...more }];
}

/** @param {string} text */
function* tokensOf(text) {
  for (const { 0: token, index: offset } of text.matchAll(TOKEN)) {
    if (!/^\/[/*]/.test(token)) yield { text: token, offset };
  }
}

/** @param {SourceFile} file @param {string} text */
function inCp(file, text) {
  /** @type {Declaration[][]} */
  const found = [];
  /** @type {Token[]} */
  let statement = [];
  let heading = "";
  for (const token of tokensOf(text)) {
    const word = token.text.toLowerCase();
    const first = statement[0]?.text.toLowerCase();
    if (!first && (HEADINGS.includes(word) || word === "}")) heading = word;
    else if (word !== ";" && !(word === "{" && first === "component")) statement.push(token);
    else {
      found.push(inStatement(file, heading, statement));
      heading = first === "component" ? "variable" : first === "cost" ? first : heading;
      statement = [];
    }
  }
  return found.flat();
}

/** @param {SourceFile} file @param {string} heading @param {Token[]} tokens */
function inStatement(file, heading, tokens) {
  const first = tokens[0]?.text.toLowerCase() ?? "";
  const rest = tokens.slice(1);
  if (["cost", "component", "grid"].includes(first))
    return rest[0]?.text === "from" ? [] : declared(file, first, rest);
  if (NOT_DECLARING.includes(first)) return [];
  if (heading === "define") return declared(file, "definition", tokens);
  if (heading === "type") return declared(file, "type", tokens, { values: listed(file, rest) });
  if (heading !== "variable") return [];
  const closer = { "{": "}", "[": "]" }[first];
  const names = closer ? tokens.slice(tokens.findIndex(({ text }) => text === closer) + 1) : rest;
  const more = closer
    ? { values: listed(file, tokens) }
    : { type: unquoted(tokens[0]?.text ?? "") };
  const kind = names.some(({ text }) => text === "choose") ? "list" : "variable";
  return items(names).flatMap((item) => declared(file, kind, item, more));
}

/** The values between the braces that `tokens` start with. @param {SourceFile} file @param {Token[]} tokens */
function listed(file, tokens) {
  if (tokens[0]?.text !== "{") return [];
  return items(tokens.slice(1)).flatMap((item) => declared(file, "value", item));
}

/** Split at the commas outside brackets, up to a bracket that closes. @param {Token[]} tokens */
function items(tokens) {
  /** @type {Token[][]} */
  const found = [[]];
  let depth = 0;
  for (const token of tokens) {
    if ("([{".includes(token.text)) depth++;
    else if (")]}".includes(token.text) && --depth < 0) break;
    if (token.text === "," && !depth) found.push([]);
    else found[found.length - 1].push(token);
  }
  return found;
}

/** A feature is the first name on its line. @param {SourceFile} file @param {string} text */
function inUvl(file, text) {
  const start = text.search(/^features\b/m);
  const tree = text.split(/^constraints\b/m, 1)[0];
  const lines = tree.matchAll(
    /^([ \t]+(?:(?:Boolean|Integer|Real|String) +)?)("[^"\n]*"|[\p{L}\p{N}_]+)/gmu,
  );
  return [...lines]
    .filter(({ index, 2: name }) => index > start && !UVL_WORDS.includes(name))
    .flatMap(({ index, 1: indent, 2: name }) =>
      declared(file, "feature", [{ text: name, offset: index + indent.length }]),
    );
}

/** @param {SourceFile} file @param {string} text */
function inCoom(file, text) {
  const blocks = text.matchAll(/\b(product|structure|enumeration)\b([^{}\n]*)\s*\{([^{}]*)/dg);
  return [...blocks].flatMap(({ 1: kind, 2: head, 3: body, indices }) => {
    /** @param {string} part @param {number} start */
    const namesIn = (part, start) =>
      [...tokensOf(part)]
        .filter(({ text }) => /^\p{L}/u.test(text) && !COOM_WORDS.includes(text))
        .map(({ text, offset }) => ({ text, offset: start + offset }));
    let start = indices?.[3][0] ?? 0;
    const members = body.split("\n").flatMap((line) => {
      const names = namesIn(line, start);
      start += line.length + 1;
      if (kind !== "enumeration")
        return declared(file, "variable", names.slice(-1), { type: names.at(-2)?.text });
      if (/^\s*attribute\b/.test(line)) return [];
      return names.flatMap((name) => declared(file, "value", [name]));
    });
    const name = namesIn(head, indices?.[2][0] ?? 0).slice(0, 1);
    if (kind === "enumeration") return declared(file, "type", name, { values: members });
    return [...declared(file, "component", name), ...members];
  });
}
