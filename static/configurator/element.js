/** `<pickwise-configurator>`: the buyer's page, an embedding and the workbench's preview alike. */

import { isSame, wholeState } from "../client/answer.js";
import { Api, route } from "../client/api.js";
import { expected, ServerError } from "../client/errors.js";
import { oncePerFrame } from "../shared/dom.js";
import { directionOf, loadLanguage, speak, spoken, wellFormed } from "../shared/language.js";
import { say, sayFailure } from "../shared/words.js";
import { html, keyed, nothing, render } from "../vendor/lit.js";
import { printAlone } from "./printing.js";
import { Memory } from "./remembering.js";
import { onScroll, outOfView } from "./scrolling.js";
import { Configurator } from "./view-model/configurator.js";
import { failureView, page } from "./views/page.js";
import { printedQuote } from "./views/quote.js";

/** @import { Saved, State, Target } from "../client/protocol.js" */

const STYLES = [
  "base",
  "bill",
  "catalogue",
  "components",
  "dialog",
  "layout",
  "numbers",
  "options",
  "rows",
  "summary",
];

export class ConfiguratorElement extends HTMLElement {
  static observedAttributes = [
    "model",
    "version",
    "engine",
    "saved",
    "preview",
    "costs",
    "lang",
    "messages",
  ];

  /** The workbench sets the server's token, to see internal costs. @type {string | undefined} */
  token;

  #root = this.attachShadow({ mode: "open" });
  #update = oncePerFrame(() => this.#render());
  #stylesLoading = STYLES.length;
  /** @type {Configurator | null} */
  #app = null;
  #failure = "";
  #language = spoken;
  /** The configurator whose state the next start takes over. @type {Configurator | null} */
  #carried = null;
  /** @type {Memory | null} */
  #memory = null;
  #isPrinting = false;
  /** Ends the listeners and the loading of one start. */
  #run = new AbortController();

  /** @type {Partial<State>} */
  #initialState = {};

  constructor() {
    super();
    // A shop's script may set the property before this module loads, which hides the accessor.
    if (Object.hasOwn(this, "initialState")) {
      this.#initialState = this.initialState ?? {};
      Reflect.deleteProperty(this, "initialState");
    }
  }

  /** The state to start from. It counts until the buyer's first step. */
  get initialState() {
    return this.#initialState;
  }

  set initialState(state) {
    // Frameworks set their properties again at every drawing.
    const isNew = !isSame(wholeState(state), wholeState(this.#initialState));
    this.#initialState = state ?? {};
    if (!isNew || this.#app?.hasBegun || this.hasAttribute("saved")) return;
    if (this.isConnected) this.#restart();
  }

  /** The costs that the attribute `costs` names, if it is there. */
  get market() {
    const names = this.getAttribute("costs")?.split(",");
    return names?.map((name) => name.trim()).filter(Boolean);
  }

  connectedCallback() {
    this.#restart();
  }

  /** @param {string} name */
  attributeChangedCallback(name) {
    if (!this.isConnected) return;
    // Another language or market is no reason to start the buyer over.
    const isSameProduct = ["lang", "messages", "costs"].includes(name);
    this.#restart(isSameProduct ? (this.#app ?? this.#carried) : null);
  }

  disconnectedCallback() {
    this.#stop();
  }

  #stop() {
    this.#run.abort();
    this.#app?.session.socket.close();
    this.#app = null;
    this.#failure = "";
  }

  /**
   * Start a new session, after a moment, so that attributes that change together start one.
   * @param {Configurator | null} [carried]
   */
  async #restart(carried = null) {
    this.#stop();
    this.#carried = carried;
    const { signal } = (this.#run = new AbortController());
    this.#update();
    await null;
    if (signal.aborted) return;
    const language = await loadLanguage(this.#namedLanguages(), this.getAttribute("messages"));
    if (signal.aborted) return;
    language.isMirrored = this.#direction() === "rtl";
    this.#language = language;
    this.#listen(signal);
    const start = wholeState(this.#initialState);
    this.#memory = this.getAttribute("remember") === "false" ? null : new Memory(this, start);
    if (carried) return this.#carryOn(carried);
    const kept = this.#memory?.recall();
    if (kept)
      return this.#start(
        { ...this.#target(), ...kept.target, costs: this.market ?? kept.target.costs },
        kept.state,
      );
    const id = this.getAttribute("saved");
    if (!id) return this.#start(this.#target(), start);
    const saved = await new Api().get(route`configurations/${id}`).catch(expected);
    if (signal.aborted) return;
    if (saved instanceof ServerError) {
      speak(language);
      this.#failure = sayFailure(saved);
      this.#emit("error", { code: saved.code, message: saved.message });
    } else this.#openSaved(saved);
    this.#update();
  }

  /** @param {Configurator} carried */
  #carryOn({ session: { target }, answer: { state }, saved }) {
    const costs = this.market ?? saved?.costs;
    if (String(costs) === String(target.costs)) return this.#start(target, state, saved);
    const bounds = Object.entries(state.bounds).filter(([name]) => costs?.includes(name) ?? true);
    this.#start({ ...target, costs }, { ...state, bounds: Object.fromEntries(bounds) });
  }

  /** Our own language and the page's. */
  #namedLanguages() {
    const around = this.parentElement?.closest("[lang]") ?? document.documentElement;
    return wellFormed([this, around].map((element) => element.getAttribute("lang")));
  }

  #direction() {
    const [named] = this.#namedLanguages();
    return named && !this.dir ? directionOf(named) : getComputedStyle(this).direction;
  }

  /** @returns {Target} */
  #target() {
    return {
      model: this.getAttribute("model") ?? "",
      version: Number(this.getAttribute("version")) || undefined,
      engine: this.getAttribute("engine") ?? undefined,
      preview: this.getAttribute("preview") ?? undefined,
      token: this.token,
      costs: this.market,
    };
  }

  /** @param {Saved} saved */
  #openSaved(saved) {
    const { model, version } = saved;
    this.#start({ model, version, costs: this.market ?? saved.costs }, wholeState(saved), saved);
  }

  /** @param {Target} target @param {State} state @param {Saved | null} saved */
  #start(target, state, saved = null) {
    this.#app?.session.socket.close();
    /** @type {import("./view-model/configurator.js").Host} */
    const host = {
      speak: () => speak(this.#language),
      update: this.#update,
      markBusy: () => this.#root.querySelector(".page")?.setAttribute("data-busy", "true"),
      emit: (name, detail) => this.#emit(name, detail),
      focus: (id) => this.#focus(id),
      print: () => printAlone(this),
      openSaved: (moved) => this.#openSaved(moved),
    };
    this.#app = new Configurator(host, { ...target, language: this.#language.forModels }, state);
    this.#app.saved = saved;
    this.#update();
  }

  /** @param {string} name @param {object} detail */
  #emit(name, detail) {
    const app = this.#app;
    if (name === "change" && app?.hasBegun)
      this.#memory?.keep(app.session.target, app.answer.state);
    const options = { detail: structuredClone(detail), bubbles: true, composed: true };
    this.dispatchEvent(new CustomEvent(`pickwise-${name}`, options));
  }

  /** @param {AbortSignal} signal */
  #listen(signal) {
    // Another configurator on the page may have spoken last.
    for (const event of ["click", "keydown", "input", "change", "focusout", "pointerdown"])
      this.#root.addEventListener(event, () => speak(this.#language), { signal, capture: true });
    for (const event of ["beforeprint", "afterprint"]) {
      const onPrint = () => {
        this.#isPrinting = event === "beforeprint";
        this.#render();
      };
      addEventListener(event, onPrint, { signal });
    }
    const follow = oncePerFrame(
      () => this.#app?.isReady && onScroll(this.#root, this.#app.browsing),
    );
    addEventListener("scroll", follow, { signal, capture: true, passive: true });
    this.addEventListener("keydown", (event) => this.#onKey(event), { signal });
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const isTyping = this.#root.activeElement?.matches("input:not([type=range])");
    if (!(event.ctrlKey || event.metaKey) || event.key.toLowerCase() !== "z") return;
    if (isTyping || this.#app?.dialog.isOpen) return;
    event.preventDefault();
    this.#app?.travel(event.shiftKey ? 1 : -1);
  }

  /** @param {string} id */
  #focus(id) {
    this.#render();
    const element = this.#root.getElementById(id);
    element?.focus({ preventScroll: true });
    element?.scrollIntoView({ block: element.matches(".section") ? "start" : "nearest" });
  }

  #render() {
    const app = this.#app;
    speak(this.#language);
    if (app?.drawsOnlyInView) app.browsing.outOfView = outOfView(this.#root);
    const onStyle = () => {
      this.#stylesLoading--;
      this.#update();
    };
    const content = this.#failure
      ? failureView(this.#failure)
      : app
        ? keyed(app, page(app))
        : nothing;
    const view = html`${STYLES.map(
        (name) =>
          html`<link
            rel="stylesheet"
            href=${new URL(`../styles/${name}.css`, import.meta.url).href}
            @load=${onStyle}
            @error=${onStyle}
          />`,
      )}
      <div
        class="theme"
        lang=${spoken.tag}
        dir=${spoken.isMirrored ? "rtl" : "ltr"}
        .style=${wordsForStyles()}
        ?hidden=${this.#stylesLoading > 0}
      >
        ${content} ${this.#isPrinting && app?.isReady ? printedQuote(app) : nothing}
      </div>`;
    render(view, this.#root);
    app?.dialog.sync(this.#root);
    app?.afterDrawing();
  }
}

/** The few words that style sheets write. */
function wordsForStyles() {
  const keys = /** @type {const} */ (["changed", "updating"]);
  return keys.map((key) => `--say-${key}: "${CSS.escape(say(key))}"`).join(";");
}

CSS.registerProperty({
  name: "--pickwise-rem",
  syntax: "<length>",
  inherits: true,
  initialValue: "16px",
});
customElements.define("pickwise-configurator", ConfiguratorElement);
