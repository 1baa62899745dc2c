/** The jobs and the saved configurations, fetched while their panel is open. */

import { route } from "../client/api.js";
import { isActive } from "./stored-version.js";

/** @import { Job, Saved } from "../client/protocol.js" */
/** @import { Workbench } from "./workbench.js" */

const POLL_MS = 1000;

export class Lists {
  /** @type {Job[] | undefined} */
  jobs;
  /** @type {{configurations: Saved[], total: number, next: string | null} | undefined} */
  saved;
  hasAllModels = false;
  #timer = 0;
  /** Rises with every request, so that the reply to an older one is known as such. */
  #asked = 0;

  /** @param {Workbench} bench */
  constructor(bench) {
    this.bench = bench;
  }

  /** The query for the open model, or for all. */
  get scope() {
    return this.hasAllModels ? "" : route`model=${this.bench.project?.name ?? ""}`;
  }

  /** Fetch the list that is on show, and go on doing so while a job in it runs. */
  async refresh() {
    clearTimeout(this.#timer);
    const { api, tab, project } = this.bench;
    const asked = ++this.#asked;
    if (!project?.version || !["Jobs", "Saved"].includes(tab)) {
      this.jobs = this.saved = undefined;
      return;
    }
    const reply = await api.get(`${tab === "Jobs" ? "jobs" : "configurations"}?${this.scope}`);
    if (asked !== this.#asked) return;
    if (tab === "Jobs") this.jobs = reply.jobs;
    else this.saved = reply;
    if (reply.jobs?.some(isActive))
      this.#timer = setTimeout(() => this.bench.attempt(() => this.refresh()), POLL_MS);
  }

  async fetchMoreSaved() {
    const { saved } = this;
    if (!saved?.next) return;
    const page = await this.bench.api.get(
      `configurations?${this.scope}` + route`&after=${saved.next}`,
    );
    if (saved !== this.saved) return;
    this.saved = { ...page, configurations: [...saved.configurations, ...page.configurations] };
  }
}
