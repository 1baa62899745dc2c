/** The model that is open: its files, its versions, and what the server makes of them. */

import { route } from "../client/api.js";
import { expected, ServerError } from "../client/errors.js";
import { assumedIn } from "./encodings.js";
import { Sources } from "./sources.js";
import { StoredVersion } from "./stored-version.js";
import * as unsaved from "./unsaved.js";

/** @import { State, Version } from "../client/protocol.js" */
/** @import { SourceFile } from "./sources.js" */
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
  /** Empty for the model's own labels. */
  previewLanguage = "";
  /** For the next version. It stays if that cannot be saved. */
  note = "";
  isEdited = false;
  /** Whether the edits would outlast a reload. */
  isKept = true;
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

  /** The version that the files came from. */
  get origin() {
    return this.versions.find(({ version }) => version === this.version);
  }

  get canSave() {
    return this.isEdited && this.name !== "" && !this.isSaving;
  }

  /** @param {number} [number] the newest if left out */
  async load(number) {
    await this.listVersions();
    const version = this.versions.find((each) => each.version === number) ?? this.versions[0];
    const sources = await Sources.load(this.api, this.name, version.version);
    if (this.bench.project !== this) return;
    this.sources = sources;
    this.#settleOn(version);
    await this.show(sources.main);
    await sources.readDeclaring();
  }

  /**
   * Go on with edits that began at a version.
   * @param {{version: number, sources: Sources, shown?: string}} work
   */
  async resume({ version, sources, shown = this.file?.name }) {
    Object.assign(this, { version, sources });
    this.bench.rememberPlace();
    this.touch(0);
    await this.show(sources.named(shown) ?? sources.main);
    if (version) await this.listVersions();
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
    this.#timer = setTimeout(() => this.#readDraft(), delay);
    this.bench.update();
  }

  /** Put the edits where a reload finds them. */
  keep() {
    if (this.isEdited && this.bench.project === this) this.isKept = unsaved.keep(this);
  }

  /**
   * Store the files as a new, private version. Gives the refusal if `base` is not the latest.
   * @param {number} base
   */
  async save(base) {
    this.#supersede();
    this.isSaving = true;
    const editCount = this.#editCount;
    const options = JSON.stringify(this.bench.compileOptions);
    const fields = { options, note: this.note, base: String(base), publish: "false" };
    const reply = await this.#upload(route`models/${this.name}`, fields);
    this.isSaving = false;
    if (reply instanceof Error) {
      if (reply.code !== "conflict")
        throw new ServerError({ ...reply, message: `nothing was saved: ${reply.message}` });
      this.touch(0);
      return reply;
    }
    unsaved.forget(this);
    Object.assign(this, { version: reply.version, note: "", isKept: true });
    this.isEdited = editCount !== this.#editCount;
    this.bench.rememberPlace();
    this.keep();
    await Promise.all([this.bench.showTab("Compile"), this.#refreshLists()]);
  }

  /** @param {number} version @param {string} part of the review, as its route ends */
  review(version, part) {
    return this.api.get(route`models/${this.name}/versions/${version}/` + part);
  }

  /** @param {{version: number, live: number, withdraw: boolean}} publication */
  async publish(publication) {
    await this.api.post(route`models/${this.name}/publish`, publication);
    await this.#refreshLists();
  }

  /** @param {number} version @param {"withdraw" | "reinstate"} action */
  async setStanding(version, action) {
    await this.api.post(route`models/${this.name}/versions/${version}/${action}`, {});
    await this.#refreshLists();
  }

  close() {
    this.#supersede();
    this.stored?.close();
    if (this.isEdited) unsaved.forget(this);
  }

  async #readDraft() {
    const reading = this.#upload("drafts", { compile: "false" });
    await Promise.all([
      unsaved.prepare(this.sources),
      this.sources.readDeclaring().catch(expected),
    ]);
    this.keep();
    await reading;
    this.bench.update();
  }

  #supersede() {
    clearTimeout(this.#timer);
    this.#editCount++;
  }

  /**
   * @param {string} path
   * @param {Record<string, string>} fields
   * @returns {Promise<Version | ServerError>}
   */
  async #upload(path, fields) {
    const editCount = this.#editCount;
    const reply = await this.sources
      .toForm(fields)
      .then((form) => this.api.post(path, form))
      .catch(expected);
    const isRefused = reply instanceof Error;
    if (editCount === this.#editCount && reply.code !== "conflict") {
      this.isReading = false;
      this.mistake = isRefused ? /** @type {ServerError} */ (reply) : null;
      if (!isRefused) this.#showInPanels(reply);
      if (this.mistake?.code === "unauthorized") this.bench.access = "needs-token";
    }
    this.bench.update();
    return reply;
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
    const { stored, name, versions } = this;
    const shown = versions.find(
      ({ version }) => stored?.name === name && stored.version === version,
    );
    if (stored && shown?.preview) stored.preview = shown.preview;
  }
}
