/**
 * The server's front page: the list of products, or one configurator whose state is the address.
 */

import { addressOf, savedAddress, stateIn } from "./client/address.js";
import { emptyState, wholeState } from "./client/answer.js";
import { Api, imageUrl } from "./client/api.js";
import { expected, ServerError } from "./client/errors.js";
import { ConfiguratorElement } from "./configurator/element.js";
import { problem } from "./shared/dialog.js";
import { icon } from "./shared/icons.js";
import { loadLanguage, speak } from "./shared/language.js";
import { say, sayFailure } from "./shared/words.js";
import { html, render } from "./vendor/lit.js";

/** @import { Listing } from "./client/protocol.js" */

/** Browsers take only some ten changes of the address a second, over ten seconds or so. */
const ADDRESS_RETRY_MS = 500;

/** Not `messages`: a link must not put words into the page's mouth. */
const ATTRIBUTES = ["model", "version", "engine", "saved", "costs", "lang"];

let addressTimer = 0;
const main = /** @type {HTMLElement} */ (document.querySelector("main"));
const query = new URLSearchParams(location.search);

const language = await loadLanguage([query.get("lang")]);
speak(language);
document.documentElement.lang = language.tag;

if (query.has("model") || query.has("saved")) showConfigurator();
else showProducts();

function showConfigurator() {
  const element = new ConfiguratorElement();
  for (const name of ATTRIBUTES) {
    const value = query.get(name);
    if (value !== null) element.setAttribute(name, value);
  }
  // The page's `lang` is only our answer to the browser, whose own wishes go before it.
  main.lang = "";
  element.setAttribute("remember", "false");
  element.initialState = stateIn(location.hash);
  element.addEventListener("pickwise-change", (event) => {
    const { detail } = /** @type {CustomEvent} */ (event);
    document.title = `${detail.label} · Pickwise`;
    const address = detail.saved
      ? savedAddress(detail.saved)
      : addressOf({ ...detail, costs: element.market }, wholeState(detail));
    showAddress(inLanguage(address));
  });
  addEventListener("hashchange", () => location.reload());
  render(
    html`<a
      slot="back"
      class="icon-button back"
      href=${inLanguage("./")}
      aria-label=${say("allProducts")}
      title=${say("allProducts")}
      >${icon("chevron")}</a
    >`,
    element,
  );
  main.replaceChildren(element);
}

/**
 * Put an address in the browser's bar. After a burst of steps it may refuse for a while.
 * @param {string} address
 */
function showAddress(address) {
  clearTimeout(addressTimer);
  try {
    history.replaceState(null, "", address);
  } catch (error) {
    // Safari and Firefox refuse with this error, and Chromium without one.
    if (!(error instanceof DOMException && error.name === "SecurityError")) throw error;
  }
  if (location.href !== address)
    addressTimer = setTimeout(() => showAddress(address), ADDRESS_RETRY_MS);
}

/** An address that keeps the language that ours names. @param {string} address */
function inLanguage(address) {
  const url = new URL(address, location.href);
  if (query.has("lang")) url.searchParams.set("lang", query.get("lang") ?? "");
  return url.href;
}

async function showProducts() {
  const reply = await new Api().get("models").catch(expected);
  const view = html`<div class="home">
    <header class="row">
      <img src="static/favicon.svg" alt="" width="28" height="28" /> <b>Pickwise</b>
      <span class="spacer"></span>
      <a class="button" href="workbench">${say("workbench")}</a>
    </header>
    <div>
      <h1>${say("homeTitle")}</h1>
      <p class="muted">${say("homeIntro")}</p>
    </div>
    ${reply instanceof ServerError ? problem(sayFailure(reply)) : productList(reply.models)}
  </div>`;
  render(view, main);
}

/** @param {Listing[]} models */
function productList(models) {
  if (!models.length) return html`<p>${say("noProducts")}</p>`;
  const picturedFirst = models.toSorted((a, b) => Number(!a.image) - Number(!b.image));
  return html`<ul class="products">
    ${picturedFirst.map(productCard)}
  </ul>`;
}

/** @param {Listing} model */
function productCard({ name, label, description, image, variables }) {
  const title = label || name;
  return html`<li>
    <a href=${inLanguage(addressOf({ model: name }, emptyState()))}>
      <div class="cover" aria-hidden="true">
        ${image ? html`<img src=${imageUrl(image)} alt="" />` : [...title][0]}
      </div>
      <h2>${title}</h2>
      <p class="muted">${description || say("variables", { count: variables })}</p>
    </a>
  </li>`;
}
