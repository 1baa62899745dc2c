/** The files of a model, and the role that each has in an upload. */

import { route } from "../client/api.js";
import { mayDeclare } from "./editor/declarations.js";
import { decode } from "./encodings.js";

/** @import { Api } from "../client/api.js" */

/** @typedef {"model" | "costs" | "files"} Role */

/** How the files are read, with a label for each. */
export const SETTINGS = new Map(
  /** @type {const} */ ([
    ["costColumns", "Cost columns"],
    ["encoding", "Encoding"],
    ["maxInstances", "Most instances"],
  ]),
);

/** A larger file is too slow to send at every pause in the typing. */
const MOST_EDITABLE_BYTES = 2 ** 21;

const IMAGE = /\.(svg|png|jpe?g|gif|webp|avif)$/i;
const SHEET = /\.(csv|tsv|xlsx)(\.(gz|xz|bz2|lzma))?$/i;
const PRICES = /(price|cost|weight)[^/]*\.xml(\.(gz|xz|bz2|lzma))?$/i;
/** A grid, a table or a test sheet, as CP and JSON name one. */
const NAMED_SHEET = /\b(?:grid\s*\(|from|validate)\s*\\?"([^"\\\n]+)|"validate"\s*:\s*\[([^\]]*)/gi;

/**
 * A name fit for a model.
 * @param {string} file
 */
export function stemOf(file) {
  return file.replace(/(\.[^.]*)?(\.(gz|xz|bz2|lzma))?$/i, "").replace(/[^\w.-]+/g, "-");
}

/**
 * Files that are seldom a model.
 * @param {{name: string}} file
 */
function isCompanion({ name }) {
  return [IMAGE, SHEET, PRICES].some((pattern) => pattern.test(name));
}

export class SourceFile {
  /**
   * `undefined` until it is read, and `null` if it is no text or too large.
   * @type {string | null | undefined}
   */
  text;
  /** Whether it was read, and found to be text that is not Unicode. */
  hasCodePage = false;
  isEdited = false;
  /** The version that has this file as it came; 0 for one that was dropped. */
  version = 0;
  #fetch;
  /** @type {Blob | undefined} */
  #original;

  /**
   * @param {string} name
   * @param {number} size
   * @param {Role} role
   * @param {() => Promise<Blob>} fetch
   */
  constructor(name, size, role, fetch) {
    this.name = name;
    this.size = size;
    this.role = role;
    this.#fetch = fetch;
  }

  /** @param {string} name @param {Role} role @param {string} text */
  static ofText(name, role, text) {
    const file = new SourceFile(name, 0, role, async () => new Blob([text]));
    file.edit(text);
    return file;
  }

  /**
   * A file of a version, which is fetched when it is needed.
   * @param {Api} api
   * @param {string} model
   * @param {number} version
   * @param {string} name
   * @param {number} size
   * @param {Role} role
   */
  static stored(api, model, version, name, size, role) {
    const path = route`models/${model}/versions/${version}/source/${name}`;
    const fetch = async () => (await api.send("GET", path)).blob();
    return Object.assign(new SourceFile(name, size, role, fetch), { version });
  }

  async bytes() {
    return new Uint8Array(await (await this.content()).arrayBuffer());
  }

  /** The bytes to upload. A file that was not edited goes up as it came. */
  async content() {
    if (this.isEdited) return new Blob([this.text ?? ""]);
    this.#original ??= await this.#fetch();
    return this.#original;
  }

  /**
   * Decode the file for the editor, unless it has been edited.
   * @param {string} codePage
   */
  async read(codePage) {
    if (this.size > MOST_EDITABLE_BYTES) this.text = null;
    else if (this.text === undefined || this.hasCodePage) {
      const bytes = await this.bytes();
      if (!this.isEdited) Object.assign(this, decode(bytes, codePage));
    }
  }

  /** @param {string} text */
  edit(text) {
    this.text = text;
    this.isEdited = true;
    this.hasCodePage = false;
  }
}

export class Sources {
  /** @type {SourceFile[]} */
  files = [];
  /** The columns of a catalogue that are costs. @type {string[]} */
  costColumns = [];
  /** The code page that the modeller named for files that are not Unicode. */
  encoding = "";
  /** Where a cardinality that has no upper end stops; empty if the modeller has not said. */
  maxInstances = "";
  /** The one that the server assumed instead, by file. @type {Map<string, string>} */
  assumedEncodings = new Map();

  /** @param {Api} api @param {string} model @param {number} version */
  static async load(api, model, version) {
    const listing = await api.get(route`models/${model}/versions/${version}/source`);
    const sources = new Sources();
    sources.costColumns = listing.cost_columns;
    sources.encoding = listing.encoding;
    sources.maxInstances = String(listing.max_instances ?? "");
    for (const { name, size } of listing.files) {
      const role =
        name === listing.main ? "model" : listing.costs.includes(name) ? "costs" : "files";
      sources.files.push(SourceFile.stored(api, model, version, name, size, role));
    }
    return sources;
  }

  get main() {
    return this.files.find((file) => file.role === "model");
  }

  get isCatalogue() {
    return this.costColumns.length > 0 || SHEET.test(this.main?.name ?? "");
  }

  get hasCodePage() {
    const isKnown = this.encoding !== "" || this.assumedEncodings.size > 0;
    return isKnown || this.files.some((file) => file.hasCodePage);
  }

  /** @param {SourceFile} file */
  read(file) {
    return file.read(this.encoding || (this.assumedEncodings.get(file.name) ?? ""));
  }

  /** The file of that name, with its text. @param {string} name */
  async opened(name) {
    const file = this.named(name);
    if (file) await this.read(file);
    return file;
  }

  /** Read the files whose names the editor should know. */
  async readDeclaring() {
    for (const file of this.files)
      if (!isCompanion(file) && mayDeclare(file.name)) await this.read(file);
  }

  /** @param {string | null | undefined} name */
  named(name) {
    return this.files.find((file) => file.name === name);
  }

  /**
   * Whether these files belong to this model: newer copies of its own, or companions.
   * @param {File[]} files
   */
  accepts(files) {
    return files.some((file) => this.named(file.name)) || files.every(isCompanion);
  }

  /**
   * Add files, with roles guessed from their names.
   * @param {File[]} files
   */
  add(files) {
    const candidates = files.filter((file) => !IMAGE.test(file.name));
    const main = this.main
      ? undefined
      : (candidates.find((file) => !isCompanion(file)) ?? candidates[0] ?? files[0]);
    for (const file of files) {
      const isCosts = SHEET.test(file.name) || PRICES.test(file.name);
      const earlier = this.named(file.name);
      const role = earlier?.role ?? (file === main ? "model" : isCosts ? "costs" : "files");
      const added = new SourceFile(file.name, file.size, role, async () => file);
      if (earlier) this.files[this.files.indexOf(earlier)] = added;
      else this.files.push(added);
    }
  }

  /** @param {SourceFile} file @param {Role} role */
  setRole(file, role) {
    if (role === "model" && this.main) this.main.role = "files";
    file.role = role;
  }

  /** A sheet that the model reads by itself is no cost sheet, whatever its name suggested. */
  async #recogniseIncluded() {
    if (!this.files.some((file) => file.role === "costs")) return;
    const models = this.files.filter((file) => !isCompanion(file));
    await Promise.all(models.map((file) => this.read(file)));
    const mentions = models.flatMap((file) => [...(file.text ?? "").matchAll(NAMED_SHEET)]);
    for (const name of mentions.flatMap(([, one, list]) => one ?? list.split('"'))) {
      const sheet = this.named(name);
      if (sheet?.role === "costs") sheet.role = "files";
    }
  }

  /** @param {Record<string, string>} fields */
  async toForm(fields) {
    await this.#recogniseIncluded();
    const form = new FormData();
    for (const [name, value] of Object.entries(fields)) form.append(name, value);
    if (this.encoding) form.append("encoding", this.encoding);
    if (this.maxInstances) form.append("max_instances", this.maxInstances);
    for (const column of this.costColumns) form.append("cost_column", column);
    for (const file of this.files) form.append(file.role, await file.content(), file.name);
    return form;
  }
}
