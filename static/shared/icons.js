/** Line icons on a grid of 24. They only ever accompany text or a labelled button. */

import { html } from "../vendor/lit.js";

const RING = "M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18z";

const PATHS = {
  ring: RING,
  check: `${RING}M8 12.3l2.8 2.8L16 9.5`,
  barred: `${RING}M5.7 18.3 18.3 5.7`,
  crossed: `${RING}M9 9l6 6m0-6-6 6`,
  linked: "M9.5 16.5H7.5a4.5 4.5 0 0 1 0-9h2m5 0h2a4.5 4.5 0 0 1 0 9h-2M8.5 12h7",
  warning: "M12 4 2.8 19.5h18.4zM12 10v4.5M12 17v.1",
  tick: "m6 12.5 4 4 8-9",
  close: "M6 6l12 12M18 6 6 18",
  chevron: "m9 6 6 6-6 6",
  undo: "M8 5 4 9l4 4M4 9h10.5a5 5 0 0 1 0 10H10",
  redo: "m16 5 4 4-4 4m4-4H9.5a5 5 0 0 0 0 10H14",
  reset: "M4 5v5h5M4.5 10A8 8 0 1 1 5 16",
  search: "M11 4a7 7 0 1 0 0 14 7 7 0 0 0 0-14zm5 12 4.5 4.5",
  share: "M12 15V4M8 8l4-4 4 4M5 13v7h14v-7",
  download: "M12 4v11m-4-4 4 4 4-4M5 20h14",
  print: "M7 9V4h10v5M7 17H4V9h16v8h-3M7 14h10v6H7z",
  spark: "M12 3.5l2.2 6.3 6.3 2.2-6.3 2.2-2.2 6.3-2.2-6.3L3.5 12l6.3-2.2z",
  copy: "M9 9h11v11H9zM5 15H4V4h11v1",
  bin: "M4 7h16M9.5 7V4h5v3M6.5 7l1 13h9l1-13M10.5 11v5m3-5v5",
  plus: "M12 5v14M5 12h14",
};

/** @typedef {keyof typeof PATHS} IconName */

/** @param {IconName} name */
export function icon(name) {
  return html`<svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
    <path d=${PATHS[name]} />
  </svg>`;
}

/**
 * @param {IconName} name
 * @param {string} label
 * @param {() => unknown} onClick
 */
export function iconButton(name, label, onClick, disabled = false) {
  return html`<button
    type="button"
    class="icon-button"
    aria-label=${label}
    title=${label}
    ?disabled=${disabled}
    @click=${onClick}
  >
    ${icon(name)}
  </button>`;
}
