/** A bill as tables: its price lines, and its materials. */

import { costLabel, formatAmount } from "../../shared/format.js";
import { spoken } from "../../shared/language.js";
import { say } from "../../shared/words.js";
import { html, nothing } from "../../vendor/lit.js";

/** @import { Bill, Cost, Line, Material } from "../../client/protocol.js" */

/** @param {Cost[]} costs @param {Bill} bill */
export function billTables(costs, bill) {
  const [lines, totals] = [Object.entries(bill.lines), Object.entries(bill.totals)];
  return [
    costs.length ? lineTable(costs, new Map(lines), { totals: new Map(totals) }) : nothing,
    bill.materials.length ? materialTable(bill.materials) : nothing,
  ];
}

/**
 * @param {Cost[]} costs
 * @param {Map<string, Line[]>} lines
 * @param {{totals?: Map<string, number>, most?: number}} options
 */
export function lineTable(costs, lines, { totals, most = Infinity }) {
  /** @param {Cost} cost */
  const group = (cost) => {
    const own = lines.get(cost.name) ?? [];
    const total = totals?.get(cost.name);
    if (!own.length) return nothing;
    /** @param {Line} line */
    const row = ({ label, amount }, kind = "") =>
      html`<tr class=${kind}>
        <th scope="row"><bdi>${label}</bdi></th>
        <td class="amount"><bdi>${formatAmount(cost, amount)}</bdi></td>
      </tr>`;
    const rest = own.slice(most);
    const others = rest.reduce((sum, line) => sum + line.amount, 0);
    return html`<tbody data-lines=${cost.name}>
      ${totals || costs.length > 1 ? heading(costLabel(cost), 2) : nothing}
      ${own.slice(0, most).map((line) => row(line))}
      ${rest.length ? row({ label: say("andMore", { count: rest.length }), amount: others }) : nothing}
      ${total === undefined ? nothing : row({ label: say("total"), amount: total }, "sum")}
    </tbody>`;
  };
  return html`<table class="bill">
    ${costs.map(group)}
  </table>`;
}

/** @param {Material[]} materials */
function materialTable(materials) {
  const format = spoken.numberFormat("quantity", () => ({ maximumFractionDigits: 15 }));
  return html`<table class="bill materials">
    <tbody>
      ${heading(say("materials"), 3)}
      ${materials.map(
        ({ code, label, quantity, unit }) =>
          html`<tr>
            <th scope="row"><bdi>${code}</bdi></th>
            <td><bdi>${label}</bdi></td>
            <td class="amount"><bdi>${format.format(quantity)} ${unit}</bdi></td>
          </tr>`,
      )}
    </tbody>
  </table>`;
}

/** @param {string} title @param {number} columns */
function heading(title, columns) {
  return html`<tr>
    <th scope="rowgroup" colspan=${columns}>${title}</th>
  </tr>`;
}
