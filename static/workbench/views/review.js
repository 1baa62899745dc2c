/** What a version would do: its difference from another, its checks, and saved configurations. */

import { savedAddress } from "../../client/address.js";
import { sentence } from "../../client/errors.js";
import { problem } from "../../shared/dialog.js";
import { costLabel, formatCount, formatInteger, plural } from "../../shared/format.js";
import { html, nothing } from "../../vendor/lit.js";

/** @import { Finding } from "../../client/protocol.js" */
/** @import { Difference, Impact, Validation } from "../review.js" */

/** A longer list is folded, so that the rest of a review stays in sight. */
const MOST_LISTED = 6;

const signed = new Intl.NumberFormat(undefined, {
  signDisplay: "exceptZero",
  maximumFractionDigits: 20,
});

/** @param {Difference} difference */
export function differenceView(difference) {
  const { same, costs, changes, examples, notes } = difference;
  /** @param {string | null} digits */
  const count = (digits) => (digits === null ? "Not counted" : formatCount(digits));
  const ranges = Object.entries(costs).flatMap(([name, { change, exact = true }]) => {
    if (!change?.some(Boolean)) return [];
    const range = [...new Set(change)].map((amount) => signed.format(amount)).join(" to ");
    return [[`${costLabel({ name, label: "" })} changes by${exact ? "" : " at least"}`, range]];
  });
  const counts = [
    ["Products lost", count(difference.only_old)],
    ["Gained", count(difference.only_new)],
    ["Kept", count(difference.both)],
  ];
  return html`${same ? html`<p class="good">The products and their totals are the same.</p>` : figures([...counts, ...ranges])}
  ${list([...changes, ...examples].map(({ message }) => message))}
  ${notes.map((note) => html`<p class="muted small">${sentence(note)}</p>`)}`;
}

/** @param {Validation} validation */
export function validationView({ passed, sheets, rows, failed, failures, warnings, error }) {
  if (!sheets.length)
    return html`<p class="muted">
      The model carries no test sheet. Name one with <code>validate "orders.csv";</code>
    </p>`;
  if (error) return problem(error);
  const where = `${plural(rows, "row")} of ${sheets.join(", ")}`;
  const remarks = folded(plural(warnings.length, "warning"), warnings);
  if (passed)
    return html`<p class="good">Passed: ${where}.</p>
      ${remarks}`;
  return html`<p class="problem">Failed: ${formatInteger(failed)} of the ${where}.</p>
    ${list(failures.map(({ file, line, reason }) => html`<code>${file}:${line}</code> ${withCode(reason)}`))}
    ${remarks}`;
}

/** @param {{findings: Finding[]}} reply */
export function findingsSummary({ findings }) {
  const summary = `${plural(findings.length, "finding")}, such as dead values or idle rules`;
  return folded(
    summary,
    findings.slice(0, 100).map(({ message }) => message),
  );
}

/** @param {Impact} impact */
export function impactView({ total, checked, broken, repriced, unpriced, costs, examples }) {
  if (!total) return html`<p class="muted">None is saved on another version.</p>`;
  /** @param {Impact["examples"][0]} example */
  const exampleView = ({ id, title, version, reason }) =>
    html`<a href=${savedAddress(id)} target="_blank">${title || `Saved on version ${version}`}</a>:
      ${reason}`;
  const counts = {
    "Would break": broken,
    ...(!repriced && { "Would change price": 0 }),
    ...Object.fromEntries(Object.entries(costs).map(([cost, n]) => [`Would change ${cost}`, n])),
    ...(unpriced && { "Price not known": unpriced }),
    Unaffected: checked - broken - repriced - unpriced,
  };
  return html`${figures(Object.entries(counts).map(([name, count]) => [name, formatInteger(count)]))}
    ${list(examples.map(exampleView))}
    <p class="muted small">
      ${checked < total ? `These are the latest ${formatInteger(checked)} of ${formatInteger(total)}.` : nothing}
      Each keeps its version and price until its buyer moves it.
    </p>`;
}

/** @param {string[][]} pairs */
function figures(pairs) {
  return html`<dl class="totals">
    ${pairs.map(
      ([name, figure]) =>
        html`<div>
          <dt>${name}</dt>
          <dd>${figure}</dd>
        </div>`,
    )}
  </dl>`;
}

/** @param {unknown[]} entries */
function list(entries) {
  const rest = entries.slice(MOST_LISTED);
  return [items(entries.slice(0, MOST_LISTED)), folded(`${formatInteger(rest.length)} more`, rest)];
}

/** @param {string} summary @param {unknown[]} entries */
function folded(summary, entries) {
  if (!entries.length) return nothing;
  return html`<details>
    <summary>${summary}</summary>
    ${items(entries)}
  </details>`;
}

/** @param {unknown[]} entries */
function items(entries) {
  if (!entries.length) return nothing;
  return html`<ul class="rules">
    ${entries.map((entry) => html`<li>${typeof entry === "string" ? withCode(entry) : entry}</li>`)}
  </ul>`;
}

/** The server puts a rule's name between backticks. @param {string} message */
function withCode(message) {
  return message.split(/`([^`]*)`/).map((part, at) => (at % 2 ? html`<code>${part}</code>` : part));
}
