/** What follows the scroll position: the current tab, the last note, and what is in view. */

/** @import { Browsing } from "./view-model/browsing.js" */

/** How far below the tabs a heading already counts as reached, in pixels. */
const REACH = 80;

/** @param {ShadowRoot} root @param {Browsing} browsing */
export function onScroll(root, browsing) {
  followSections(root, browsing);
  // The note on the last step would only be in the way of someone who has moved on.
  const { scrolled } = browsing;
  scrolled.now = -(root.querySelector(".sections")?.getBoundingClientRect().top ?? 0);
  const hasMovedOn = Math.abs(scrolled.now - scrolled.atStep) > innerHeight / 2;
  if (hasMovedOn && browsing.isNoteShown) browsing.set({ isNoteShown: false });
}

/**
 * Keep the tab of the section in view marked, and itself in view.
 * @param {ShadowRoot} root
 * @param {Browsing} browsing
 */
function followSections(root, browsing) {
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

/**
 * The ids of the outermost questions that lie outside the window.
 * @param {ShadowRoot} root
 */
export function outOfView(root) {
  /** @type {Element[]} */
  const outside = [];
  for (const element of root.querySelectorAll(".question, .switch, .instance")) {
    // Measuring inside one of them would make the browser lay it out.
    if (outside.at(-1)?.contains(element)) continue;
    const { top, bottom } = element.getBoundingClientRect();
    if (bottom < 0 || top > innerHeight) outside.push(element);
  }
  return new Set(outside.map((element) => element.id));
}
