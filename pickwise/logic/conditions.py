"""Builds the circuit of a condition."""

import functools
from collections.abc import Sequence

from pickwise.logic.arithmetic import chosen, combined
from pickwise.logic.circuit import Circuit
from pickwise.logic.sums import Selectors, Sum, added, scaled, sum_of, when, within
from pickwise.logic.tables import as_table, table_node
from pickwise.model import Condition, Expr, Op, Table, Variable
from pickwise.model.calculating.lowering import lowered

Result = int | Sum  # a node, for what is true or false


class Translator:
    """`values` holds, for each variable, the node of each of its values."""

    def __init__(
        self, circuit: Circuit, variables: Sequence[Variable], values: Sequence[Selectors]
    ) -> None:
        self._circuit = circuit
        self._variables = variables
        self._values = values

    def node(self, condition: Condition, demanded: bool = False) -> int:
        if isinstance(condition, Expr):
            condition = as_table(condition) or condition
        if isinstance(condition, Table):
            return table_node(self._circuit, condition, self._values, demanded)
        condition = lowered(condition)
        results = self._results(condition)
        divisors = [part.args[1] for part in results if part.op in (Op.DIV, Op.MOD)]
        return self._circuit.all_of(self._truth(results[part]) for part in (condition, *divisors))

    def _results(self, root: Expr) -> dict[Expr, Result]:
        results: dict[Expr, Result] = {}
        absorbed: set[Expr] = set()
        stack: list[tuple[Expr, Sequence[Expr] | None]] = [(root, None)]
        while stack:
            part, operands = stack.pop()
            if part in results:
                continue
            if operands is None and part.args:
                operands = _operands(part, absorbed)
                stack.append((part, operands))
                stack += [(operand, None) for operand in operands]
            else:
                results[part] = self._apply(part, [results[o] for o in operands or ()])
        return results

    def _apply(self, part: Expr, operands: list[Result]) -> Result:
        circuit = self._circuit
        match part.op:
            case Op.IS:
                return circuit.one_of(self._values[part.number], part.positions)
            case Op.NOT:
                return -self._truth(operands[0])
            case Op.AND:
                return circuit.all_of(map(self._truth, operands))
            case Op.OR:
                return circuit.any_of(map(self._truth, operands))
            case Op.EQ if isinstance(operands[0], int) and isinstance(operands[1], int):
                return -circuit.differ(operands[0], operands[1])
            case Op.IF if isinstance(operands[1], int) and isinstance(operands[2], int):
                test = self._truth(operands[0])
                return circuit.select((test, -test), (operands[1], operands[2]))
            case Op.IF:
                return chosen(circuit, self._truth(operands[0]), *map(_number, operands[1:]))
        return self._calculate(part, [_number(operand) for operand in operands])

    def _calculate(self, part: Expr, operands: list[Sum]) -> Result:
        match part.op:
            case Op.NUMBER:
                return Sum(part.number)
            case Op.VALUE if self._variables[part.number].kind == "boolean":
                return self._values[part.number][1]
            case Op.VALUE:
                return sum_of(
                    0, [(self._values[part.number], self._variables[part.number].numbers)]
                )
            case Op.NEG:
                return scaled(operands[0], -1)
            case Op.ADD:
                return added(operands)
            case Op.EQ | Op.LT | Op.LE:
                difference = added((operands[0], scaled(operands[1], -1)))
                low, high = 0 if part.op is Op.EQ else None, -1 if part.op is Op.LT else 0
                return within(self._circuit, difference, low, high)
        combine = functools.partial(combined, self._circuit, part.op)
        return functools.reduce(combine, operands or [Sum(1)])

    def _truth(self, result: Result) -> int:
        return result if isinstance(result, int) else -within(self._circuit, result, 0, 0)


def _number(result: Result) -> Sum:
    return sum_of(0, [when(result)]) if isinstance(result, int) else result


def _operands(part: Expr, absorbed: set[Expr]) -> Sequence[Expr]:
    """Read `(a + b) + c` as one sum, or a long chain would take quadratic time."""
    if part.op is not Op.ADD:
        return part.args
    operands, stack = [], list(reversed(part.args))
    while stack:
        operand = stack.pop()
        if operand.op is Op.ADD and operand not in absorbed:
            absorbed.add(operand)
            stack += reversed(operand.args)
        else:
            operands.append(operand)
    return operands
