/** How two sets of a model's files differ, and how two people's edits of one set combine. */

import { Chunk, Text } from "../vendor/codemirror.js";
import { THOROUGH } from "./editor/side-by-side.js";
import { SETTINGS, SourceFile, Sources } from "./sources.js";

/** @typedef {{name: string, before?: SourceFile, after?: SourceFile}} FileChange */

/**
 * @param {Sources} old
 * @param {Sources} changed
 * @returns {Promise<{files: FileChange[], settings: string[]}>}
 */
export async function changesBetween(old, changed) {
  const files = [];
  for (const name of namesIn(old, changed)) {
    const [before, after] = await Promise.all([old, changed].map((each) => each.opened(name)));
    if (!(await isSame(before, after))) files.push({ name, before, after });
  }
  const settings = [...SETTINGS]
    .filter(([key]) => String(old[key]) !== String(changed[key]))
    .map(([key, label]) => `${label}: “${old[key]}” became “${changed[key]}”.`);
  if (!old.files.length || !changed.files.length) settings.push("A .pkw has no source to compare.");
  return { files, settings };
}

/**
 * Both edits of `base` in one, or `null` if they change the same line, file or setting.
 * @param {Sources} base
 * @param {Sources} mine
 * @param {Sources} theirs
 */
export async function combine(base, mine, theirs) {
  const combined = new Sources();
  for (const key of SETTINGS.keys()) {
    const [was, my, their] = [base, mine, theirs].map((each) => String(each[key]));
    if (my !== was && their !== was && my !== their) return null;
    Object.assign(combined, { [key]: (my === was ? theirs : mine)[key] });
  }
  for (const name of namesIn(mine, theirs)) {
    const [was, my, their] = await Promise.all([base, mine, theirs].map((all) => all.opened(name)));
    const file = await combineFile(was, my, their);
    if (file === null) return null;
    if (file) combined.files.push(file);
  }
  return combined.files.filter(({ role }) => role === "model").length === 1 ? combined : null;
}

/** @param {Sources[]} sets */
function namesIn(...sets) {
  return new Set(sets.flatMap(({ files }) => files.map(({ name }) => name)));
}

/** @param {SourceFile} [one] @param {SourceFile} [other] */
async function isSame(one, other) {
  if (!one || !other) return one === other;
  if (one.role !== other.role || one.text !== other.text) return false;
  if (one.text !== null) return true;
  const [these, those] = await Promise.all([one.bytes(), other.bytes()]);
  return these.length === those.length && these.every((byte, at) => byte === those[at]);
}

/** @param {SourceFile} [base] @param {SourceFile} [mine] @param {SourceFile} [theirs] */
async function combineFile(base, mine, theirs) {
  if ((await isSame(base, theirs)) || (await isSame(mine, theirs))) return mine;
  if (await isSame(base, mine)) return theirs;
  if (!base?.text || !mine?.text || !theirs?.text || mine.role !== theirs.role) return null;
  const text = combineText(base.text, mine.text, theirs.text);
  return text === null ? null : SourceFile.ofText(mine.name, mine.role, text);
}

/** @param {string} base @param {string[]} edits */
function combineText(base, ...edits) {
  // With a last line end, every changed stretch is made of whole lines.
  const [old, ...edited] = [base, ...edits].map((text) => Text.of(`${text}\n`.split("\n")));
  const stretches = edited
    .flatMap((text) =>
      Chunk.build(old, text, THOROUGH).map(({ fromA, toA, fromB, toB }) => ({
        from: fromA,
        to: Math.min(toA, old.length),
        lines: text.sliceString(fromB, toB),
      })),
    )
    .sort((one, other) => one.from - other.from || one.to - other.to);
  let [combined, last] = ["", { from: 0, to: 0, lines: "" }];
  for (const stretch of stretches) {
    if (JSON.stringify(stretch) === JSON.stringify(last)) continue;
    if (stretch.from < last.to) return null;
    combined += old.sliceString(last.to, stretch.from) + stretch.lines;
    last = stretch;
  }
  return (combined + old.sliceString(last.to)).slice(0, -1);
}
