/** What the server made of the files: mistakes, a contradiction or warnings, each at its place. */

import { sentence } from "../../client/errors.js";
import { plural } from "../../shared/format.js";
import { html, nothing } from "../../vendor/lit.js";
import { placeLink } from "./place-link.js";

/** @import { Location } from "../../client/protocol.js" */
/** @import { Mark } from "../editor/source-editor.js" */
/** @import { Project } from "../project.js" */
/** @import { SourceFile, Sources } from "../sources.js" */
/** @import { StoredVersion } from "../stored-version.js" */
/** @import { Workbench } from "../workbench.js" */

/** @param {Workbench} bench @param {Project} project */
export function readingReport(bench, project) {
  return html`<div class="reading" role="status" tabindex="0">${outcome(bench, project)}</div>`;
}

/** @param {Workbench} bench @param {Project} project */
function outcome(bench, project) {
  const { mistake, stored } = project;
  /** @param {Location | undefined} place @param {string} message @param {string} kind */
  const line = (place, message, kind) =>
    html`<p>
      ${place?.file ? placeLink(bench, project, place) : nothing}
      <span class=${kind}>${message}</span>
    </p>`;
  if (project.isReading || project.isSaving) return "Reading…";
  if (mistake)
    return mistakesOf(project).map(({ place, message }) =>
      line(place, sentence(message), "problem"),
    );
  if (!stored) return "Reading…";
  // The check finds the rules that clash, which are then listed and marked.
  if (stored.isContradictory) stored.check();
  return [
    verdict(stored),
    stored.clash?.rules.map((rule) => line(rule, rule.label, "")),
    warningsOf(project).map(({ place, message }) => line(place, sentence(message), "warning")),
  ];
}

/** @param {StoredVersion} stored */
function verdict({ isContradictory, warnings }) {
  if (isContradictory)
    return html`<p class="problem">The rules contradict each other, so no product is possible.</p>`;
  return warnings.length
    ? html`<p>The model reads, with ${plural(warnings.length, "warning")}.</p>`
    : html`<p>The model reads without mistakes.</p>`;
}

/** In the order of the text. @param {Project} project */
function mistakesOf({ mistake }) {
  return (mistake ? [mistake, ...mistake.others] : [])
    .map(({ location: place, message }) => ({ place, message }))
    .sort(
      ({ place: one }, { place: other }) =>
        (one?.file ?? "").localeCompare(other?.file ?? "") || (one?.line ?? 0) - (other?.line ?? 0),
    );
}

/** @param {Project} project */
function warningsOf({ stored, sources }) {
  return stored?.warnings.map((warning) => locate(warning, sources)) ?? [];
}

/**
 * Split `FILE:LINE:COLUMN: message`, of which any front part may be missing.
 * @param {string} warning
 * @param {Sources} sources
 * @returns {{place?: Location, message: string}}
 */
function locate(warning, sources) {
  const [, file, line, column, message] =
    warning.match(/^(.*?)(?::(\d+))?(?::(\d+))?: (.*)$/s) ?? [];
  if (!sources.named(file)) return { message: warning };
  return { place: { file, line: Number(line ?? 0), column: Number(column ?? 0) }, message };
}

/**
 * What the editor marks in a file; `null` while the server reads it.
 * @param {Project} project
 * @param {SourceFile} file
 * @returns {Mark[] | null}
 */
export function marksIn(project, { name }) {
  const { mistake, stored, isReading } = project;
  if (isReading) return null;
  const remarks = mistake
    ? mistakesOf(project)
    : [
        ...(stored?.knownFindings.map((place) => ({ place, message: place.message })) ?? []),
        ...warningsOf(project),
      ];
  const severity = mistake ? "error" : "warning";
  return remarks
    .filter(({ place }) => place?.file === name && place.line)
    .map(({ place, message }) => ({
      line: place?.line ?? 0,
      column: place && "column" in place ? place.column : 0,
      message,
      severity,
    }));
}
