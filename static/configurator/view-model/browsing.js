/** What the buyer has unfolded and searched for. What is folded away is not drawn at all. */

import { cardsAround } from "./components.js";
import { lineage } from "./questionnaire.js";

/** @import { Card } from "./components.js" */
/** @import { Questionnaire, Option, Question, Section } from "./questionnaire.js" */

/** How many entries of a list are drawn at first, and added by "Show more". */
const PAGE = 100;
/** About how many options may be on show before sections, or branches of a tree, start folded. */
const ROOM = { sections: 500, branches: 150 };

export class Browsing {
  search = "";
  isSummaryOpen = false;
  /** The question in which a click excludes. @type {Question | null} */
  rulingOut = null;
  /** @type {Map<Question, string>} */
  filters = new Map();
  /** The numbers whose range fields are on show. @type {Set<Question>} */
  ranging = new Set();
  /** A budget while its slider is held. @type {Map<string, number>} */
  draggedBudgets = new Map();
  /** The point of the frontier that is pointed at. @type {number | null} */
  point = null;
  /** The section at the top of the window. @type {string | undefined} */
  currentSection;
  /** The published version that the buyer chose not to move to. */
  declinedVersion = 0;
  /** How far the options have scrolled, and had when the last step was taken, in pixels. */
  scrolled = { now: 0, atStep: 0 };
  isNoteShown = true;
  /** The ids of the questions that the first drawing after a step leaves out. @type {Set<string>} */
  outOfView = new Set();

  /** @type {Set<Section | Option>} */
  #open = new Set();
  /** @type {WeakMap<object, number>} */
  #shown = new WeakMap();
  /** @type {Map<Card, boolean>} */
  #unfolded = new Map();

  /** @param {Questionnaire} questionnaire @param {() => void} update */
  constructor(questionnaire, update) {
    this.update = update;
    this.currentSection = questionnaire.sections[0]?.id;
    this.#unfoldFirstSight(questionnaire.sections);
  }

  /**
   * Unfold sections and branches at the start, level by level, for as long as there is room.
   * @param {Section[]} sections
   */
  #unfoldFirstSight(sections) {
    /** @type {Question[]} */
    const visible = [];
    let size = 0;
    /** @param {Section | Option} fold @param {Question[]} questions */
    const unfold = (fold, questions) => {
      const page = questions.slice(0, PAGE);
      this.#open.add(fold);
      visible.push(...page);
      size += sizeOf(page);
    };
    for (const section of sections) {
      if (size < ROOM.sections) unfold(section, section.questions);
    }
    for (const {
      kind,
      options: [feature],
    } of visible) {
      if (kind === "switch" && size < ROOM.branches) unfold(feature, feature.children);
    }
  }

  /**
   * @param {Partial<Pick<Browsing, "search" | "isSummaryOpen" | "rulingOut" | "point" |
   * "currentSection" | "declinedVersion" | "isNoteShown">>} fields
   */
  set(fields) {
    Object.assign(this, fields);
    this.update();
  }

  showNote() {
    this.isNoteShown = true;
    this.scrolled.atStep = this.scrolled.now;
  }

  /** @param {Section | Option} branch */
  isOpen(branch) {
    return this.#open.has(branch);
  }

  /** @param {Section | Option} branch @param {boolean} isOpen */
  setOpen(branch, isOpen) {
    if (isOpen) this.#open.add(branch);
    else this.#open.delete(branch);
    this.update();
  }

  /** Only the first of several starts unfolded, so that a hundred fit a page. @param {Card} card */
  isUnfolded(card) {
    return this.#unfolded.get(card) ?? card.index === 0;
  }

  /** @param {Card} card @param {boolean} isUnfolded */
  unfold(card, isUnfolded) {
    this.#unfolded.set(card, isUnfolded);
    this.update();
  }

  /**
   * How many entries of a list are drawn.
   * @param {object} list
   */
  shown(list) {
    return this.#shown.get(list) ?? PAGE;
  }

  /** @param {object} list */
  showMore(list, count = this.shown(list) + PAGE) {
    this.#shown.set(list, Math.max(count, this.shown(list)));
    this.update();
  }

  /** @param {Question} target */
  reveal(target) {
    this.set({ search: "", isSummaryOpen: false });
    this.#open.add(target.section);
    const cards = cardsAround(target);
    for (const card of cards) {
      this.unfold(card, true);
      this.showMore(card.component, card.index + 1);
    }
    const holders = cards.flatMap(({ component }) => component.question ?? []);
    for (const question of [target, ...holders].flatMap(lineage)) {
      const { parent, card, section } = question;
      const siblings = parent?.children ?? (card ?? section).questions;
      this.showMore(siblings, siblings.indexOf(question) + 1);
      if (!parent) continue;
      this.#open.add(parent);
      this.filters.delete(parent.question);
      this.showMore(parent.question, parent.question.options.indexOf(parent) + 1);
    }
  }
}

/** @param {Question[]} questions */
function sizeOf(questions) {
  return questions.reduce((sum, question) => sum + Math.min(question.options.length, PAGE), 0);
}

/**
 * A test for texts that hold every word of a search, whatever the case.
 * @param {string} search
 */
export function matcher(search) {
  const words = search.toLowerCase().split(/\s+/);
  return (/** @type {string} */ text) => {
    const lower = text.toLowerCase();
    return words.every((word) => lower.includes(word));
  };
}
