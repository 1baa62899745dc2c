/** What folds: the lines that are indented below a line, or those up to its closing brace. */

import { foldService } from "../../vendor/codemirror.js";

/** @param {string} text */
const indentOf = (text) => text.search(/\S/);

export const folding = foldService.of(({ doc }, start) => {
  const line = doc.lineAt(start);
  const indent = indentOf(line.text);
  if (indent < 0 || line.number === doc.lines) return null;
  // A component's headings are not indented, so its braces are counted.
  const isBlock = /\{\s*$/.test(line.text);
  let [depth, position, to] = [1, line.to, line.to];
  for (const text of doc.iterLines(line.number + 1)) {
    if (isBlock) {
      for (const [sign] of text.matchAll(/"[^"]*"|\/\/.*|[{}]/g))
        depth += sign === "{" ? 1 : sign === "}" ? -1 : 0;
    }
    const isBlank = indentOf(text) < 0;
    if (isBlock ? depth <= 0 : !isBlank && indentOf(text) <= indent) break;
    position += text.length + 1;
    if (!isBlank) to = position;
  }
  return to > line.to ? { from: line.to, to } : null;
});
