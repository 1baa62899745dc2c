/** A language: its words, how it writes numbers, and which one the page speaks just now. */

import english from "../messages/en.js";

/** @typedef {keyof typeof english} Key */
/** @typedef {string | Partial<Record<Intl.LDMLPluralRule, string>>} Message */
/** @typedef {Partial<Record<Key, Message>>} Messages */

/** Those that have a file in `messages/`. */
export const LANGUAGES = ["en", "de", "fr", "es"];

const RIGHT_TO_LEFT_SCRIPTS = ["Adlm", "Arab", "Hebr", "Nkoo", "Rohg", "Syrc", "Thaa"];

export class Language {
  /** Making a format is far slower than using one. @type {Map<string, Intl.NumberFormat>} */
  #formats = new Map();

  /**
   * @param {string[]} wishes language tags, the most wanted first
   * @param {string} tag the language of the messages
   * @param {Messages} messages
   */
  constructor(wishes, tag = "en", messages = {}) {
    this.wishes = wishes;
    this.tag = tag;
    /** @type {Record<Key, Message>} */
    this.messages = { ...english, ...messages };
    /** That of numbers and dates. A bare "de" takes its region from a browser's "de-CH". */
    this.locale =
      wishes.find((wish) => wish !== baseOf(wish) && baseOf(wish) === baseOf(wishes[0])) ??
      wishes[0];
    this.plurals = new Intl.PluralRules(tag);
    this.integers = new Intl.NumberFormat(this.locale);
    /** Whether the page is laid out from the right. Whoever draws it says so. */
    this.isMirrored = false;
  }

  /** The languages to ask a model for. One that comes after ours would not match the page. */
  get forModels() {
    const last = this.wishes.findIndex((wish) => baseOf(wish) === baseOf(this.tag));
    return last < 0 ? [...this.wishes, this.tag] : this.wishes.slice(0, last + 1);
  }

  /** @param {string} key names the options @param {() => Intl.NumberFormatOptions} options */
  numberFormat(key, options) {
    let format = this.#formats.get(key);
    if (!format) this.#formats.set(key, (format = new Intl.NumberFormat(this.locale, options())));
    return format;
  }
}

/** The language of whatever is being drawn. Each configurator on a page has its own. */
export let spoken = new Language(wellFormed(navigator.languages));

/** @param {Language} language */
export function speak(language) {
  spoken = language;
}

/**
 * Load the first language that has words, out of those named and then the browser's.
 * @param {(string | null | undefined)[]} named
 * @param {string | null} [address] of a JSON file of messages in the first, which go before ours
 */
export async function loadLanguage(named, address) {
  const wishes = wellFormed([...named, ...navigator.languages]);
  const tag = wishes.map(baseOf).find((base) => LANGUAGES.includes(base)) ?? "en";
  const [bundled, own] = await Promise.all([
    import(`../messages/${tag}.js`).then((file) => file.default).catch(goWithout),
    address && fetch(address).then(readMessages).catch(goWithout),
  ]);
  return new Language(wishes, own ? wishes[0] : bundled ? tag : "en", { ...bundled, ...own });
}

/** @param {Response} response @returns {Promise<Messages>} */
async function readMessages(response) {
  if (!response.ok) throw new Error(`${response.url} answers ${response.status}`);
  const messages = await response.json();
  for (const [key, message] of Object.entries(messages)) {
    if (!Object.hasOwn(english, key)) throw new Error(`there is no message "${key}"`);
    const forms = message?.other ? Object.values(message) : [message];
    if (forms.some((form) => typeof form !== "string"))
      throw new Error(`"${key}" must be text, or plural forms that include "other"`);
  }
  return messages;
}

/** A buyer is better served in another language than not at all. @param {unknown} error */
function goWithout(error) {
  console.error(`Pickwise cannot use a message file: ${error}`);
}

/** @param {string} tag */
export function directionOf(tag) {
  return RIGHT_TO_LEFT_SCRIPTS.includes(new Intl.Locale(tag).maximize().script ?? "")
    ? "rtl"
    : "ltr";
}

/** "de" for "de-CH". @param {string} tag */
export function baseOf(tag) {
  return tag.split("-")[0];
}

/**
 * The tags among these texts. Shops also write "de_DE".
 * @param {readonly (string | null | undefined)[]} texts
 */
export function wellFormed(texts) {
  const tags = texts.flatMap((text) => {
    try {
      return text ? Intl.getCanonicalLocales(text.trim().replaceAll("_", "-")) : [];
    } catch {
      return [];
    }
  });
  return [...new Set(tags)];
}
