/** One version or draft on the server, with its compile, its findings and its diagram. */

import { route } from "../client/api.js";
import { expected } from "../client/errors.js";

/** @import { Api } from "../client/api.js" */
/** @import { ServerError } from "../client/errors.js" */
/** @import { Diagram, Finding, Job, Step, Version } from "../client/protocol.js" */

const RETRY_MS = 2000;
/** A busy compile has news all the time, and is asked for them this often. */
const PACE_MS = 120;

/** @param {Job | null} job */
export function isActive(job) {
  return job?.state === "queued" || job?.state === "running";
}

export class StoredVersion {
  /** @type {Step[]} */
  steps = [];
  /** @type {Map<string, any>} */
  #fetched = new Map();
  #isRefuted;
  #following = new AbortController();

  /**
   * @param {Api} api
   * @param {Version} version
   * @param {() => void} update
   * @param {() => void} onCompiled
   */
  constructor(api, version, update, onCompiled) {
    this.api = api;
    this.name = version.name;
    this.version = version.version;
    this.path = route`models/${version.name}/versions/${version.version}`;
    this.preview = version.preview;
    this.languages = version.languages;
    this.job = version.job;
    this.hasDiagram = version.engine === "diagram";
    this.warnings = version.warnings;
    this.#isRefuted = version.no_solution;
    this.update = update;
    this.onCompiled = onCompiled;
    if (version.job) this.#follow(version.job);
  }

  /** Whether the rules allow no product. The upload tells of plain cases, and hard ones show later. */
  get isContradictory() {
    return this.#isRefuted || this.job?.error?.code === "no_solution" || this.clash !== undefined;
  }

  /** The finding that names the rules in contradiction, if it has been asked for. */
  get clash() {
    return this.knownFindings.find((finding) => finding.kind === "clash");
  }

  /** Note that a session found no product. */
  markContradictory() {
    this.#isRefuted = true;
    this.update();
  }

  /**
   * The findings, fetched when first wanted.
   * @returns {{findings: Finding[]} | ServerError | undefined}
   */
  check() {
    return this.#lazily("check");
  }

  /** The findings, if they have been asked for. @returns {Finding[]} */
  get knownFindings() {
    return this.#fetched.get("check")?.findings ?? [];
  }

  /** @returns {Diagram | ServerError | undefined} */
  diagram() {
    return this.#lazily("diagram");
  }

  /** @param {object} options */
  async compile(options) {
    this.#follow(await this.api.post(`${this.path}/compile`, options));
  }

  async cancel() {
    if (this.job) await this.api.post(route`jobs/${this.job.id}/cancel`, {});
  }

  close() {
    this.#following.abort();
  }

  /** @param {string} resource */
  #lazily(resource) {
    if (!this.#fetched.has(resource)) {
      this.#fetched.set(resource, undefined);
      this.api
        .get(`${this.path}/${resource}`)
        .catch(expected)
        .then((reply) => {
          this.#fetched.set(resource, reply);
          this.update();
        });
    }
    return this.#fetched.get(resource);
  }

  /** @param {Job} job */
  async #follow(job) {
    this.#following.abort();
    const { signal } = (this.#following = new AbortController());
    this.job = job;
    this.steps = [];
    let next = 0;
    while (!signal.aborted) {
      const reply = await this.api
        .get(route`jobs/${job.id}?since=${next}&wait=20`, signal)
        .catch(expected);
      if (signal.aborted || reply.code === "not_found") return;
      if (!(reply instanceof Error)) {
        next = this.#record(reply, next);
        if (!isActive(reply)) return this.#end(reply);
      }
      await new Promise((resolve) =>
        setTimeout(resolve, reply instanceof Error ? RETRY_MS : PACE_MS),
      );
    }
  }

  /**
   * Add a job's new steps. One that another worker takes up starts them again.
   * @param {Job} job
   * @param {number} since
   */
  #record(job, since) {
    const isRestarted = since > 0 && job.attempts !== this.job?.attempts;
    this.steps = isRestarted ? [] : this.steps.concat(job.progress);
    this.job = job;
    this.update();
    return isRestarted ? 0 : job.next;
  }

  /** @param {Job} job */
  #end(job) {
    this.hasDiagram ||= job.state === "done";
    this.#fetched.delete("diagram");
    this.onCompiled();
  }
}
