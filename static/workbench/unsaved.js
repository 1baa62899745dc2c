/** Keeps unsaved work in the tab's own storage, so that it outlasts a reload. */

import { SETTINGS, SourceFile, Sources } from "./sources.js";

/** @import { Api } from "../client/api.js" */
/** @import { Project } from "./project.js" */
/** @import { Role } from "./sources.js" */

/**
 * A file as its edited text, as the bytes that were dropped, or as the version that has it.
 * @typedef {{name: string, size: number, role: Role, text?: string, bytes?: string, version?: number}} KeptFile
 */

/** About what a browser stores for one site. */
const MOST_BYTES = 5e6;

/** The dropped files, a character to a byte. @type {WeakMap<SourceFile, string>} */
const dropped = new WeakMap();

/** @param {string} model empty for one that was never saved */
const keyOf = (model) => `pickwise-unsaved/${model}`;

/** @param {Project} project */
const placeOf = ({ name, version }) => keyOf(version ? name : "");

/**
 * Read the dropped files, which cannot be done while the page is being left.
 * @param {Sources} sources
 */
export async function prepare({ files }) {
  for (const file of files) {
    if (file.version || file.isEdited || dropped.has(file) || file.size > MOST_BYTES) continue;
    dropped.set(file, Array.from(await file.bytes(), (byte) => String.fromCharCode(byte)).join(""));
  }
}

/**
 * Returns whether there was room.
 * @param {Project} project
 */
export function keep(project) {
  const { name, version, sources } = project;
  /** @type {KeptFile[]} */
  const files = sources.files.map((file) => {
    const { name, size, role, version, isEdited, text } = file;
    return {
      name,
      size,
      role,
      ...(isEdited ? { text: text ?? "" } : { version, bytes: dropped.get(file) }),
    };
  });
  const settings = Object.fromEntries([...SETTINGS.keys()].map((key) => [key, sources[key]]));
  const work = { name, version, shown: project.file?.name, settings, files };
  forget(project);
  if (files.some((file) => !file.version && (file.text ?? file.bytes) === undefined)) return false;
  try {
    sessionStorage.setItem(placeOf(project), JSON.stringify(work));
    return true;
  } catch {
    return false;
  }
}

/** @param {Project} project */
export function forget(project) {
  sessionStorage.removeItem(placeOf(project));
}

/**
 * @param {Api} api
 * @param {string} model
 * @returns {{name: string, version: number, shown?: string, sources: Sources} | null}
 */
export function recall(api, model) {
  const work = JSON.parse(sessionStorage.getItem(keyOf(model)) ?? "null");
  if (!work) return null;
  /** @param {KeptFile} file */
  const revive = ({ name, size, role, text, bytes = "", version }) => {
    if (text !== undefined) return SourceFile.ofText(name, role, text);
    if (version) return SourceFile.stored(api, model, version, name, size, role);
    const content = new Blob([Uint8Array.from(bytes, (character) => character.charCodeAt(0))]);
    return new SourceFile(name, size, role, async () => content);
  };
  const sources = Object.assign(new Sources(), work.settings, { files: work.files.map(revive) });
  return { ...work, sources };
}
