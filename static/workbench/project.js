/** The model that is open: its files, its versions, and what the server makes of them. */

import { route } from "../client/api.js";
import { expected } from "../client/errors.js";
import { assumedIn } from "./encodings.js";
import { SourceFile, Sources } from "./sources.js";
import { StoredVersion } from "./stored-version.js";

/** @import { ServerError } from "../client/errors.js" */
/** @import { State, Version } from "../client/protocol.js" */
/** @import { Workbench } from "./workbench.js" */

/** Longer than the gap between words, since each reading starts a process on the server. */
const TYPING_PAUSE_MS = 700;

export class Project {
  sources = new Sources();
  /** The file in the editor. @type {SourceFile | undefined} */
  file;
  /** @type {Version[]} */
  versions = [];
  /** The number of the version that the files came from; 0 for a new model. */
  version = 0;
  /**
   * What the panels show: that version, or the last draft that could be read.
   * @type {StoredVersion | null}
   */
  stored = null;
  /** Why the files cannot be read. @type {ServerError | null} */
  mistake = null;
  /** The choices in the preview, which outlast edits. @type {Partial<State>} */
  previewState = {};
  isEdited = false;
  isReading = false;
  isSaving = false;

  #timer = 0;
  /** Rises with every change, so that the reply to an older text is known as such. */
  #editCount = 0;

  /** @param {Workbench} bench @param {string} name */
  constructor(bench, name) {
    this.bench = bench;
    this.api = bench.api;
    this.name = name;
  }

  /** @param {number} [number] the newest if left out */
  async load(number) {
    await this.listVersions();
    const version = this.versions.find((each) => each.version === number) ?? this.versions[0];
    const path = route`models/${this.name}/versions/${version.version}/source`;
    const source = await this.api.get(path);
    const { main, costs, cost_columns: columns, encoding = "", files } = source;
    if (this.bench.project !== this) return;
    this.sources.costColumns = columns;
    this.sources.encoding = encoding;
    this.sources.maxInstances = String(source.max_instances ?? "");
    for (const { name, size } of files) {
      const role = name === main ? "model" : costs.includes(name) ? "costs" : "files";
      const fetch = async () => (await this.api.send("GET", path + route`/${name}`)).blob();
      this.sources.files.push(new SourceFile(name, size, role, fetch));
    }
    this.#settleOn(version);
    await this.show(this.sources.main);
  }

  async listVersions() {
    this.versions = (await this.api.get(route`models/${this.name}/versions`)).versions;
  }

  /** @param {SourceFile | undefined} file */
  async show(file) {
    this.file = file;
    if (file) await this.sources.read(file);
    this.bench.update();
  }

  /** @param {File[]} files */
  add(files) {
    this.sources.add(files);
    this.show(this.sources.named(this.file?.name) ?? this.sources.main);
    this.touch(0);
  }

  /** @param {SourceFile} file */
  remove(file) {
    this.sources.files = this.sources.files.filter((other) => other !== file);
    this.show(this.sources.main);
    this.touch(0);
  }

  /** @param {string} encoding empty to have the server detect it */
  setEncoding(encoding) {
    this.sources.encoding = encoding;
    this.touch(0);
    return this.show(this.file);
  }

  /** @param {string} most empty to refuse a cardinality without an upper end */
  setMaxInstances(most) {
    this.sources.maxInstances = most;
    this.touch(0);
  }

  /** The files have changed: have them read as a draft once the typing pauses. */
  touch(delay = TYPING_PAUSE_MS) {
    this.#supersede();
    this.isEdited = this.isReading = true;
    this.#timer = setTimeout(() => this.#upload("drafts", { compile: "false" }), delay);
    this.bench.update();
  }

  /** Store the files as a new version, which is published once it has compiled. */
  async save() {
    this.#supersede();
    this.isSaving = true;
    const editCount = this.#editCount;
    const options = JSON.stringify(this.bench.compileOptions);
    const version = await this.#upload(route`models/${this.name}`, { options });
    this.isSaving = false;
    if (!version) return;
    this.version = version.version;
    this.isEdited = editCount !== this.#editCount;
    this.bench.tab = "Compile";
    this.bench.rememberPlace();
    await this.#refreshLists();
  }

  /** @param {number} version */
  async publish(version) {
    await this.api.post(route`models/${this.name}/publish`, { version });
    await this.#refreshLists();
  }

  close() {
    this.#supersede();
    this.stored?.close();
  }

  #supersede() {
    clearTimeout(this.#timer);
    this.#editCount++;
  }

  /**
   * @param {string} path
   * @param {Record<string, string>} fields
   * @returns {Promise<Version | undefined>}
   */
  async #upload(path, fields) {
    const editCount = this.#editCount;
    const reply = await this.sources
      .toForm(fields)
      .then((form) => this.api.post(path, form))
      .catch(expected);
    const isRefused = reply instanceof Error;
    if (editCount === this.#editCount) {
      this.isReading = false;
      this.mistake = isRefused ? /** @type {ServerError} */ (reply) : null;
      if (!isRefused) this.#showInPanels(reply);
      if (this.mistake?.code === "unauthorized") this.bench.access = "needs-token";
    }
    this.bench.update();
    return isRefused ? undefined : reply;
  }

  /** @param {Version} version */
  #settleOn(version) {
    this.version = version.version;
    this.#showInPanels(version);
    this.bench.rememberPlace();
  }

  /** @param {Version} version */
  #showInPanels(version) {
    this.stored?.close();
    this.sources.assumedEncodings = assumedIn(version.warnings);
    if (this.file?.hasCodePage) this.show(this.file);
    const onCompiled = () => this.version && this.bench.attempt(() => this.#refreshLists());
    this.stored = new StoredVersion(this.api, version, this.bench.update, onCompiled);
  }

  async #refreshLists() {
    await Promise.all([this.listVersions(), this.bench.listModels()]);
  }
}
