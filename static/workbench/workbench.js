/** The workbench as a whole: who may use it, the list of models, and the one that is open. */

import { Api, route } from "../client/api.js";
import { expected } from "../client/errors.js";
import { Dialog } from "../shared/dialog.js";
import { confirm } from "./dialogs/confirm.js";
import { Lists } from "./lists.js";
import { Project } from "./project.js";
import { stemOf } from "./sources.js";
import { recall } from "./unsaved.js";

/** @import { Version } from "../client/protocol.js" */

const TOKEN_KEY = "pickwise-token";

const FIRST_MODEL = `product "Mug";

variable
  { small "Small", large "Large" } size "Size";
  { china "China", steel "Steel" } material "Material";
  bool lid "Lid";

rule
  "Only steel mugs take a lid.": lid => material == steel;

cost price "Price" unit "EUR";
  base 8;
  size { large: 2 };
  material { steel: 6 };
  3 when lid;
`;

export class Workbench {
  api = new Api();
  /** @type {"unknown" | "needs-token" | "closed" | "granted"} */
  access = "unknown";
  /** The latest version of each. @type {Version[]} */
  models = [];
  /** @type {Project | null} */
  project = null;
  /** What went wrong last. */
  failure = "";
  lists = new Lists(this);
  tab = "Preview";
  engine = "auto";
  /** The compile options, as typed. @type {Record<string, string>} */
  settings = { strategy: "auto" };

  /** @param {() => void} update */
  constructor(update) {
    this.update = update;
    this.dialog = new Dialog(update);
  }

  /** The options for a compile. Those left empty take the server's defaults. */
  get compileOptions() {
    const given = Object.entries(this.settings).filter(([, text]) => text);
    return Object.fromEntries(
      given.map(([name, text]) => [name, name === "strategy" ? text : Number(text)]),
    );
  }

  /**
   * Run an action, and show the server's refusal if there is one.
   * @param {() => unknown} action
   */
  async attempt(action) {
    this.failure = "";
    this.update();
    try {
      await action();
    } catch (error) {
      const { code, message } = expected(error);
      this.failure = message;
      if (code === "unauthorized") this.access = "needs-token";
    }
    this.update();
  }

  start() {
    return this.attempt(() => this.#enter(sessionStorage.getItem(TOKEN_KEY) ?? ""));
  }

  /** @param {string} token */
  logIn(token) {
    return this.attempt(async () => {
      await this.#enter(token.trim());
      if (this.access !== "granted") this.failure = "that is not the token of this server";
    });
  }

  logOut() {
    this.#leave(() => {
      sessionStorage.removeItem(TOKEN_KEY);
      this.#show(null);
      return this.#enter("");
    });
  }

  /**
   * Log in with a token, which is kept as long as the tab.
   * @param {string} token
   */
  async #enter(token) {
    // A header cannot carry other characters, so such a token cannot be right.
    this.api.token = /^[ -~]*$/.test(token) ? token : "";
    const { required, authorized } = await this.api.get("auth");
    this.access = authorized ? "granted" : required ? "needs-token" : "closed";
    if (!authorized) return;
    sessionStorage.setItem(TOKEN_KEY, token);
    await this.listModels();
    if (this.project) return;
    const name = new URLSearchParams(location.search).get("model") ?? "";
    const work = recall(this.api, name);
    if (work) {
      const project = new Project(this, work.name);
      this.#show(project);
      await project.resume(work);
    } else if (name) this.open(name);
  }

  async listModels() {
    this.models = (await this.api.get("versions")).versions;
    this.update();
  }

  /** @param {string} tab */
  async showTab(tab) {
    this.tab = tab;
    this.update();
    await this.lists.refresh();
    if (tab === "Versions" && this.project?.version) await this.project.listVersions();
  }

  /** @param {string} name @param {number} [version] the newest if left out */
  open(name, version) {
    this.#leave(async () => {
      const project = new Project(this, name);
      this.#show(project);
      await project.load(version);
      await this.lists.refresh();
    });
  }

  /** @param {File[]} files */
  create(files = [new File([FIRST_MODEL], "new-model.cp")]) {
    this.#leave(() => {
      const project = new Project(this, "");
      project.add(files);
      project.name = stemOf(project.sources.main?.name ?? "");
      this.#show(project);
    });
  }

  /**
   * Add files to the open model, or start a new one if they bring a model of their own.
   * @param {File[]} files
   */
  addFiles(files) {
    if (this.project?.sources.accepts(files)) this.project.add(files);
    else this.create(files);
  }

  /** @param {Project} project */
  remove({ name }) {
    const warning = "All its versions and saved configurations go with it. This cannot be undone.";
    confirm(this, `Delete “${name}”?`, warning, "Delete", async () => {
      await this.api.send("DELETE", route`models/${name}`);
      this.#show(null);
      await this.listModels();
    });
  }

  rememberPlace() {
    const query = this.project?.version
      ? `?${new URLSearchParams({ model: this.project.name })}`
      : "";
    history.replaceState(null, "", location.pathname + query);
  }

  /** @param {Project | null} project */
  #show(project) {
    this.project?.close();
    this.project = project;
    this.lists.jobs = this.lists.saved = undefined;
    this.rememberPlace();
    this.update();
  }

  /** @param {() => unknown} action */
  #leave(action) {
    if (!this.project?.isEdited) this.attempt(action);
    else confirm(this, "Discard your changes?", "They are in no version yet.", "Discard", action);
  }
}
