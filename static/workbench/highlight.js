/** Splits lines into coloured tokens. It knows the formats' words, not their grammars. */

/** @typedef {[kind: string, text: string]} Token */

/** @param {Record<string, RegExp>} kinds */
function syntax(kinds) {
  const groups = Object.entries(kinds).map(([kind, pattern]) => `(?<${kind}>${pattern.source})`);
  return new RegExp(groups.join("|"), "gi");
}

/** @param {string} list */
function words(list) {
  return new RegExp(`\\b(?:${list.trim().split(/\s+/).join("|")})\\b`);
}

const string = /"(?:[^"\\]|\\.)*"?/;
const number = /\b\d+(?:\.\d+)?\b/;
const comment = /\/\/.*|\/\*.*?(?:\*\/|$)/;

const CP = syntax({
  comment,
  string,
  keyword: words(`product include type variable rule cost section bool label description image
    default hidden parent group unit base when per if then else in allow forbid from true false
    all_different all_equal at_least at_most exactly total define step decimals amount grid
    min max abs ceil floor round component choose count sum all any last root material internal
    text length required picture of language`),
  number,
});
const COOM = syntax({
  comment,
  string,
  keyword: words(`product structure enumeration behavior attribute num string Bool explanation
    condition require imply default define combinations allow forbid minimize maximize root
    count sum min max True False`),
  number,
});
const UVL = syntax({
  comment,
  string: /"[^"]*"?|'[^']*'?/,
  keyword: words(`namespace imports include as features constraints constraint mandatory optional
    alternative or cardinality abstract true false`),
  number,
});
const XML = syntax({ comment: /<!--.*?(?:-->|$)/, string, keyword: /<\/?[\w:.-]+|\/?>/, number });
const DIMACS = syntax({ comment: /^c\b.*/, keyword: /^p\s+cnf/, number: /-\d+/ });
const DATA = syntax({ string, number });

/** @type {[RegExp, RegExp][]} */
const BY_NAME = [
  [/\.(xml|svg)$/i, XML],
  [/\.uvl$/i, UVL],
  [/\.coom$/i, COOM],
  [/\.(cnf|dimacs)$/i, DIMACS],
  [/\.(json|csv|tsv)$/i, DATA],
];

/** Longer lines stay plain past this column. */
const MOST_COLUMNS = 2000;
const MOST_COMMENT_LINES = 200;

/**
 * Tokens for `lines[first]` up to `lines[end]`.
 * @param {string} file
 * @param {string[]} lines
 * @param {number} first
 * @param {number} end
 */
export function highlight(file, lines, first, end) {
  const pattern = BY_NAME.find(([name]) => name.test(file))?.[1] ?? CP;
  const [opener, closer] = pattern === XML ? ["<!--", "-->"] : ["/*", "*/"];
  const endsInComment = (/** @type {string} */ text) =>
    text.lastIndexOf(opener) > text.lastIndexOf(closer);
  const above = lines.slice(Math.max(first - MOST_COMMENT_LINES, 0), first).join("\n");
  let isInComment = [CP, UVL, XML].includes(pattern) && endsInComment(above);
  return lines.slice(first, end).map((line) => {
    // A comment that runs on is opened again for this line, and the opener is cut off afterwards.
    const prefix = isInComment ? `${opener} ` : "";
    const tokens = tokenize(prefix + line, pattern);
    const [kind, text] = tokens.findLast(([, each]) => each) ?? ["", ""];
    isInComment = kind === "comment" && text.startsWith(opener) && !text.endsWith(closer);
    if (prefix) tokens[1][1] = tokens[1][1].slice(prefix.length);
    return tokens;
  });
}

/**
 * Plain and coloured tokens in turn.
 * @param {string} line
 * @param {RegExp} pattern
 */
function tokenize(line, pattern) {
  /** @type {Token[]} */
  const tokens = [];
  let position = 0;
  for (const match of line.slice(0, MOST_COLUMNS).matchAll(pattern)) {
    const [kind = ""] = Object.entries(match.groups ?? {}).find(([, text]) => text) ?? [];
    tokens.push(["", line.slice(position, match.index)], [kind, match[0]]);
    position = match.index + match[0].length;
  }
  tokens.push(["", line.slice(position)]);
  return tokens;
}
