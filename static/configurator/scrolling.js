/** @import { Browsing } from "./browsing.js" */

/** How far below the tabs a heading already counts as reached, in pixels. */
const REACH = 80;

/** Keep the tab of the section in view marked, and itself in view. @param {ShadowRoot} root @param {Browsing} browsing */
export function followSections(root, browsing) {
  const tabs = root.querySelector(".tabs");
  if (!tabs || browsing.search) return;
  const edge = tabs.getBoundingClientRect().bottom + REACH;
  const sections = [...root.querySelectorAll(".section")];
  const index = Math.max(
    sections.findLastIndex((section) => section.getBoundingClientRect().top <= edge),
    0,
  );
  if (sections[index].id === browsing.currentSection) return;
  browsing.set({ currentSection: sections[index].id });
  const tab = /** @type {HTMLElement} */ (tabs.children[index]);
  tabs.scrollTo({ left: tab.offsetLeft - (tabs.clientWidth - tab.offsetWidth) / 2 });
}
