"""Restates one COOM statement's formulas in CP."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from pickwise.errors import InputError, UnsupportedError, suggest
from pickwise.formats.coom.document import PRODUCT, Document, Enumeration, Feature, Statement
from pickwise.formats.coom.formulas import COMPARISONS, Node
from pickwise.formats.cp.syntax import Syntax, spelled
from pickwise.formats.draft.trees import descendants, fold_tree
from pickwise.formats.files import limits
from pickwise.formats.files.text import quoted

BOOLEANS = ("Bool", "bool")
HIGHEST_POWER = 16

_AGGREGATES = ("count", "sum", "min", "max", "avg")
_TRUTHS = {"false": "False", "true": "True"}
_EXACT = Syntax("1.0")  # a factor that keeps CP from dividing as C does

_log = logging.getLogger(__name__)


class UnknownPathError(InputError):
    """A path that the model does not have. The COOM Suite passes over a rule that names one."""


@dataclass(frozen=True, slots=True)
class Operand:
    """A formula in CP, or else a `word` that may be an option.

    A path to options has their `symbols`: each one's name, or its text for an attribute.
    `owner` is the path without that attribute.
    """

    syntax: Syntax | None = None
    word: str = ""
    complaint: str = ""  # why it is no formula
    symbols: Mapping[str, str] | None = None
    feature: Feature | None = None
    owner: Syntax | None = None
    is_whole: bool = True
    is_plural: bool = False

    @property
    def formula(self) -> Syntax:
        if self.syntax is None:
            if self.word in _TRUTHS.values():
                return Syntax(self.word.lower())
            raise UnknownPathError(self.complaint)
        return self.syntax


def joined(sign: str, operands: Sequence[Syntax]) -> Syntax:
    if operands[1:]:
        return Syntax(sign, operands)
    return operands[0] if operands else Syntax("true" if sign == "&&" else "false")


def is_numeric(enumeration: Enumeration, attribute: str) -> bool:
    given = (option[attribute] for option in enumeration.options.values())
    is_text = enumeration.attributes[attribute].kind == "string"
    return not is_text and all(isinstance(value, Decimal) for value in given)


class Translation:
    """For a statement in the structure `home`. In an enumeration's, paths start at `feature`.

    Each path to several instances runs over them apart from all others, unless `are_tied`.
    """

    def __init__(
        self,
        document: Document,
        statement: Statement,
        home: str,
        feature: Feature | None = None,
        are_tied: bool = False,
    ) -> None:
        self._document, self._statement = document, statement
        self._home, self._feature, self._are_tied = home, feature, are_tied
        self._used: set[str] = set()
        self._indices = 0

    def operand(self, root: Node) -> Operand:
        inner: set[Node] = set()
        for node in descendants(root):
            if node.symbol in _AGGREGATES or node in inner:
                inner.update(node.children)

        def combine(node: Node, operands: list[Operand]) -> Operand:
            if node.steps:
                return self._path(node, is_tied=self._are_tied or node in inner)
            if not operands:
                return Operand(Syntax(node.symbol), is_whole="." not in node.symbol)
            if node.symbol in COMPARISONS:
                return Operand(self.comparison(node.symbol, *operands))
            is_whole = all(operand.is_whole for operand in operands)
            is_plural = any(operand.is_plural for operand in operands)
            if node.symbol in _AGGREGATES:
                syntax = self._aggregate(node.symbol, operands)
                return Operand(syntax, is_whole=is_whole and node.symbol != "avg")
            syntax = _applied(node.symbol, [_number(each) for each in operands])
            return Operand(syntax, is_whole=is_whole and node.symbol != "/", is_plural=is_plural)

        return fold_tree(root, combine)

    def _aggregate(self, function: str, operands: Sequence[Operand]) -> Syntax:
        if function == "avg":
            parts = [self._aggregate(each, operands) for each in ("sum", "count")]
            return _applied("/", parts)
        if function in ("min", "max"):
            parts = [
                Syntax(function, [_number(x)]) if x.is_plural else _number(x) for x in operands
            ]
            return Syntax(function, parts) if parts[1:] else parts[0]
        return joined("+", [self._tally(function, operand) for operand in operands])

    def _tally(self, function: str, operand: Operand) -> Syntax:
        if operand.syntax is None:
            _log.warning("%s: %s, so it counts as 0", self._statement.location, operand.complaint)
            return Syntax("0")
        if function == "sum":
            return Syntax("sum", [_number(operand)])
        path, feature = operand.owner or operand.syntax, operand.feature
        is_switch = feature and feature.kind in BOOLEANS and (feature.least, feature.most) == (1, 1)
        # Of a plain Boolean, CP would count those that are true.
        return Syntax("count", [Syntax("==", [path, path]) if is_switch else path])

    def comparison(self, sign: str, left: Operand, right: Operand) -> Syntax:
        if left.symbols is None and right.symbols is None:
            return Syntax(sign, [left.formula, right.formula])
        if sign not in ("==", "!="):
            raise UnsupportedError(f"options have no order for {sign!r}; compare an attribute")
        if left.symbols is None:
            left, right = right, left
        assert left.symbols is not None
        if right.symbols is None:
            word = right.word or str(right.formula)
            if word not in left.symbols.values():
                self._warn_of(word, left)
            return self.among(left, [word], is_negative=sign == "!=")
        is_plain = all(k == v for x in (left, right) for k, v in (x.symbols or {}).items())
        shared = [s for s in dict.fromkeys(left.symbols.values()) if s in right.symbols.values()]
        paths = [left.formula, right.formula]
        if (
            is_plain
            and shared
            and not {str(path) for path in paths} & {*left.symbols, *right.symbols}
        ):
            return Syntax(sign, paths)
        pairs = ([self.among(x, [symbol]) for x in (left, right)] for symbol in shared or [""])
        same = joined("||", [Syntax("&&", pair) for pair in pairs])
        return same if sign == "==" else Syntax("!", [same])

    def among(self, path: Operand, words: Sequence[str], is_negative: bool = False) -> Syntax:
        """Whether a path to options has one of these symbols."""
        symbols, subject = path.symbols or {}, path.owner or path.formula
        names = [name for name, symbol in symbols.items() if symbol in words]
        values = [Syntax(name if symbols is _TRUTHS else spelled(name)) for name in names]
        if not values:  # it still names the path, and so is passed over where that is absent
            some = Syntax("in", [subject, *(Syntax(spelled(name)) for name in symbols)])
            return some if is_negative else Syntax("!", [some])
        if not values[1:]:
            return Syntax("!=" if is_negative else "==", [subject, *values])
        test = Syntax("in", [subject, *values])
        return Syntax("!", [test]) if is_negative else test

    def _warn_of(self, word: str, path: Operand) -> None:
        hint = suggest(word, (path.symbols or {}).values())
        _log.warning(
            "%s: %s is never %s%s", self._statement.location, path.formula, quoted(word), hint
        )

    def _path(self, node: Node, is_tied: bool) -> Operand:
        steps, structures = list(node.steps), self._document.structures
        features, pieces, is_plural = structures[self._home], [], False
        if steps[0] == ("root", "") and steps[1:] and "root" not in features:
            features, pieces, steps = structures[PRODUCT], ["root"], steps[1:]
        elif self._feature:
            steps, is_tied = [(self._feature.name, ""), *steps], True
        for at, (name, index) in enumerate(steps):
            if name not in features:
                return _unknown(node, name, list(features))
            feature = features[name]
            if feature.kind == "string":
                raise UnsupportedError(f"a rule cannot name the string {quoted(name)}")
            if index.isdigit() and feature.most is not None and int(index) >= feature.most:
                return Operand(complaint=f"there is no {quoted(f'{name}[{index}]')}")
            pieces.append(spelled(name))
            if not index and feature.most != 1:
                is_plural, index = True, "" if is_tied else self._fresh_index(".".join(pieces))
            pieces[-1] += f"[{index}]" * bool(index)
            if feature.kind not in structures or at == len(steps) - 1:
                break
            features = structures[feature.kind]
        path = Operand(Syntax(".".join(pieces)), feature=feature, is_plural=is_plural)
        return self._leaf(node, path, feature, [name for name, _ in steps[at + 1 :]])

    def _fresh_index(self, prefix: str) -> str:
        """In CP, paths that leave out the same index mean the same instance."""
        if prefix not in self._used:
            self._used.add(prefix)
            return ""
        self._indices += 1
        return f"i{self._indices}"

    def _leaf(self, node: Node, path: Operand, feature: Feature, rest: list[str]) -> Operand:
        enumeration = self._document.enumerations.get(feature.kind)
        attributes = enumeration.attributes if enumeration else {}
        if rest[1:] or (rest and rest[0] not in attributes):
            return _unknown(node, rest[-1], list(attributes))
        if not enumeration:
            is_whole = not feature.decimals
            return replace(
                path, symbols=_TRUTHS if feature.kind in BOOLEANS else None, is_whole=is_whole
            )
        if not rest:
            return replace(path, symbols={name: name for name in enumeration.options})
        given = {name: str(option[rest[0]]) for name, option in enumeration.options.items()}
        path = replace(path, syntax=Syntax(f"{path.formula}.{spelled(rest[0])}"), owner=path.syntax)
        if is_numeric(enumeration, rest[0]):
            return replace(path, is_whole=not any("." in numeral for numeral in given.values()))
        return replace(path, symbols=given)


def _unknown(node: Node, name: str, known: list[str]) -> Operand:
    written = ".".join(step for step, _ in node.steps)
    word = _TRUTHS.get(written, written) if not node.steps[1:] else ""
    return Operand(word=word, complaint=f"there is no {quoted(written)}{suggest(name, known)}")


def _number(operand: Operand) -> Syntax:
    if operand.symbols is not None and operand.symbols is not _TRUTHS:
        raise InputError(f"{operand.formula} is not a number; compare it, or name an attribute")
    return operand.formula


def _applied(symbol: str, operands: list[Syntax]) -> Syntax:
    match symbol, operands:
        case "/", [dividend, divisor]:
            return Syntax("/", [Syntax("*", [_EXACT, dividend]), divisor])
        case "mod", [_, _]:
            return Syntax("%", operands)
        case "^" | "pow", [base, Syntax(word, ())] if word.isdigit() and int(word) <= HIGHEST_POWER:
            limits.TERMS.check(100 * len(str(base)) * int(word))
            return joined("*", [base] * int(word) or [Syntax("1")])
        case "&&" | "||" | "!" | "+" | "-" | "*" | "abs" | "ceil" | "floor" | "round", _:
            return Syntax(symbol, operands)
    advice = f"; a power is a whole number up to {HIGHEST_POWER}" * (symbol in ("^", "pow"))
    raise UnsupportedError(f"{symbol!r} cannot be worked out exactly here{advice}")
