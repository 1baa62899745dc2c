/** Lays a small diagram out in layers, from the root down. */

/** @import { Diagram, DiagramNode } from "../client/protocol.js" */

/**
 * A choice, drawn as a dot, or one of its ways on, drawn as a box of the values that it fixes.
 * @typedef {object} Shape
 * @property {string[]} lines
 * @property {boolean} isChoice
 * @property {Shape[]} below
 * @property {number} layer
 * @property {number} x its centre
 * @property {number} y
 * @property {number} width
 * @property {number} height
 */

export const LINE = 15;
const LETTER = 6.7;
const MOST_LETTERS = 36;
const GAP = { across: 14, down: 24 };

/** @param {Diagram} diagram */
export function layOut(diagram) {
  const shapes = shapesOf(diagram);
  for (const shape of shapes) {
    for (const next of shape.below) next.layer = Math.max(next.layer, shape.layer + 1);
  }
  /** @type {Shape[][]} */
  const layers = [];
  for (const shape of shapes) (layers[shape.layer] ??= []).push(shape);
  let top = GAP.down;
  for (const layer of layers) {
    spread(layer, shapes);
    const height = Math.max(...layer.map((shape) => shape.height));
    for (const shape of layer) shape.y = top + height / 2;
    top += height + GAP.down;
  }
  const reach = Math.max(...shapes.map(({ x, width }) => Math.abs(x) + width / 2)) + GAP.across;
  return { shapes, width: 2 * reach, height: top };
}

/**
 * Order a layer by where its parents stand, which keeps most lines from crossing.
 * @param {Shape[]} layer
 * @param {Shape[]} shapes
 */
function spread(layer, shapes) {
  for (const shape of layer) {
    const above = shapes.filter((other) => other.below.includes(shape));
    shape.x = above.reduce((sum, other) => sum + other.x / above.length, 0);
  }
  let left = -layer.reduce((sum, shape) => sum + shape.width + GAP.across, -GAP.across) / 2;
  for (const shape of layer.sort((a, b) => a.x - b.x)) {
    shape.x = left + shape.width / 2;
    left += shape.width + GAP.across;
  }
}

/**
 * Parents come before their children.
 * @param {Diagram} diagram
 */
function shapesOf({ root, nodes, edges }) {
  /**
   * What a node says, if it can be put in words and so needs no shape.
   * @type {Map<number, Map<string, string[]>>}
   */
  const words = new Map();
  /** @type {Map<number, Shape>} */
  const drawn = new Map();
  /** @type {Shape[]} */
  const shapes = [];
  /** @param {string[]} lines @param {Shape[]} below @param {boolean} isChoice */
  const add = (lines, below, isChoice) => {
    const width = isChoice ? 12 : Math.max(...lines.map((line) => line.length), 1) * LETTER + 16;
    const height = isChoice ? 12 : Math.max(lines.length, 1) * LINE + 8;
    shapes.unshift({ lines, below, isChoice, width, height, layer: 0, x: 0, y: 0 });
    return shapes[0];
  };
  for (const node of nodes.toSorted((a, b) => a.id - b.id)) {
    const ways = edges
      .filter((edge) => edge.from === node.id)
      .map(({ left, right }) => ({
        said: new Map([...(words.get(left) ?? []), ...(words.get(right) ?? [])]),
        below: [left, right].flatMap((end) => drawn.get(end) ?? []),
      }));
    const said = node.kind === "choice" ? inWords(ways) : leafWords(node);
    if (said && node.id !== root) words.set(node.id, said);
    else {
      const boxes = ways.map((way) => add(linesOf(way.said), way.below, false));
      drawn.set(node.id, boxes.length === 1 ? boxes[0] : add([], boxes, true));
    }
  }
  return shapes;
}

/** @param {DiagramNode} leaf @returns {Map<string, string[]>} */
function leafWords(leaf) {
  if (leaf.kind === "value") return new Map([[`${leaf.variable} =`, [leaf.value]]]);
  const amounts = Object.entries(leaf.kind === "constant" ? leaf.costs : {}).filter(
    ([, amount]) => amount,
  );
  return new Map(
    amounts.map(([cost, amount]) => [`${cost} ${amount < 0 ? "−" : "+"} ${Math.abs(amount)}`, []]),
  );
}

/**
 * A choice is words if it has one way, or if its ways are just values of one variable.
 * @param {{said: Map<string, string[]>, below: Shape[]}[]} ways
 */
function inWords(ways) {
  if (ways.some((way) => way.below.length)) return undefined;
  if (ways.length === 1) return ways[0].said;
  const subjects = new Set(ways.flatMap((way) => [...way.said.keys()]));
  if (subjects.size !== 1) return undefined;
  return new Map([[[...subjects][0], ways.flatMap((way) => [...way.said.values()].flat())]]);
}

/** @param {Map<string, string[]>} said */
function linesOf(said) {
  return [...said]
    .map(([stored, values]) => `${stored} ${values.join(" | ")}`.trim())
    .map((line) => (line.length > MOST_LETTERS ? `${line.slice(0, MOST_LETTERS - 1)}…` : line));
}
