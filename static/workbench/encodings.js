/** Turns a file's bytes into text for the editor, as the server would read them. */

/** The code pages that the server tells apart, with what is written in them. */
export const CODE_PAGES = new Map([
  ["windows-1252", "Western European"],
  ["macintosh", "Western European, Mac"],
  ["ibm850", "Western European, DOS"],
  ["windows-1250", "Central European"],
  ["iso-8859-2", "Central European, Unix"],
  ["windows-1254", "Turkish"],
  ["windows-1257", "Baltic"],
  ["windows-1251", "Cyrillic"],
  ["koi8-r", "Cyrillic, Unix"],
  ["windows-1253", "Greek"],
  ["windows-1255", "Hebrew"],
  ["windows-1256", "Arabic"],
  ["windows-874", "Thai"],
  ["shift_jis", "Japanese"],
  ["gb18030", "Simplified Chinese"],
  ["big5", "Traditional Chinese"],
  ["euc-kr", "Korean"],
]);

const ASSUMED = /^(.*): this file is not UTF-8, and was read as (\S+) /;
const DECLARED = /^\s*<\?xml[^>]{0,100}encoding\s*=\s*["'](?!utf)([\w.-]+)/i;

/**
 * The code page that the server assumed for each file, as its warnings say.
 * @param {string[]} warnings
 */
export function assumedIn(warnings) {
  const matches = warnings.map((warning) => warning.match(ASSUMED)).filter((match) => !!match);
  return new Map(matches.map(([, file, encoding]) => [file, encoding]));
}

/**
 * The text with plain line ends, or `null` if it is binary or this browser lacks the code page.
 * @param {Uint8Array} bytes
 * @param {string} codePage for bytes that are not Unicode; empty if none is known
 * @returns {{text: string | null, hasCodePage: boolean}}
 */
export function decode(bytes, codePage) {
  const mark = bytes[0] * 256 + bytes[1];
  const form = mark === 0xfffe ? "utf-16le" : mark === 0xfeff ? "utf-16be" : "utf-8";
  const unicode = attempt(bytes, form, true);
  if (unicode !== null)
    return { text: unicode.includes("\0") ? null : unicode, hasCodePage: false };
  if (bytes.includes(0)) return { text: null, hasCodePage: false };
  const western = attempt(bytes, "windows-1252", false);
  const known = codePage || western?.match(DECLARED)?.[1];
  return { text: known ? attempt(bytes, known, false) : western, hasCodePage: true };
}

/** @param {Uint8Array} bytes @param {string} encoding @param {boolean} fatal */
function attempt(bytes, encoding, fatal) {
  try {
    return new TextDecoder(encoding, { fatal }).decode(bytes).replace(/\r\n?/g, "\n");
  } catch {
    return null;
  }
}
