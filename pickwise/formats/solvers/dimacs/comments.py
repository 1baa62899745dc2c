"""What DIMACS files say in comments: the names of variables, projections and weights."""

import logging
import re
from collections.abc import Iterator
from dataclasses import dataclass

from pickwise.errors import InputError, Location
from pickwise.formats.files.text import Text, quoted

BLANK = r"[^\S\n]"

_COMMENT = rf"^{BLANK}*+[cC]{BLANK}++"
_NUMBERED = re.compile(rf"{_COMMENT}([0-9]{{1,9}})\$?{BLANK}+(\S.*)", re.MULTILINE)
_PROJECTION = re.compile(
    rf"(?:{_COMMENT}(?:p{BLANK}+show|ind(?={BLANK}+[0-9]))|^{BLANK}*+vp)\b(.*)",
    re.MULTILINE | re.IGNORECASE,
)
_WEIGHT = re.compile(rf"{_COMMENT}p{BLANK}+weight{BLANK}+-?[0-9]", re.MULTILINE)
_COUNTED = re.compile(r"(?i)(?:boolean )?(?:(variable|var|atom)|clause)s?\b(?![=-])")
_STATISTICS = ("variables", "vars", "clauses", "literals", "solutions")
_SENTENCE = re.compile(
    r"\b(?:is|are|was|were|has|have|must|means|the|this|these|of|in|by|from|per|each|to|on|into|"
    r"(?:variable|clause|literal|constraint|solution|model)s)\b|"
    r"^(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]*[.,]? [0-9]{4}\b|"
    r"(?:[,;]| and| with| x) [0-9]+ [a-z]|[a-z][.!?]$|^-?[0-9]+(?: -?[0-9]+)* 0$"
)
_SHORTEST_LIST = 3  # two sentences may well start with rising numbers, but hardly three

_log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class _Comment:
    number: int
    words: str
    offset: int

    @property
    def is_sentence(self) -> bool:
        return (
            bool(_SENTENCE.search(self.words)) if " " in self.words else self.words in _STATISTICS
        )


def variable_names(text: Text, count: int, clause_count: int) -> list[str]:
    """Each variable's name from its `c <number> <name>` line, or else its number.

    A comment that reads as a sentence is a name only within a list of names.
    """
    named: dict[int, _Comment] = {}
    doubtful: dict[int, _Comment] = {}
    for run in _rising_runs(text, count, clause_count):
        is_list = len(run) >= _SHORTEST_LIST or (run[1:] and not all(c.is_sentence for c in run))
        for comment in run:
            is_name = is_list or not comment.is_sentence
            (named if is_name else doubtful)[comment.number] = comment
    if len(named | doubtful) == count:  # a whole list, though short or out of order
        named = doubtful | named
    for number, comment in doubtful.items():
        if number not in named:
            _log.warning(
                "%s: %s is taken for a remark, not for the name of variable %d",
                *(text.location(comment.offset), quoted(comment.words), number),
            )
    names: dict[str, None] = {}
    for number in range(1, count + 1):
        name = named[number].words if number in named else str(number)
        names[f"{name} #{number}" if name in names else name] = None
    if len(names) < count:
        raise InputError("several variables have the same name; rename them", Location(text.name))
    return list(names)


def _rising_runs(text: Text, count: int, clause_count: int) -> Iterator[list[_Comment]]:
    """The comments that start with a variable's number, in runs of neighbouring lines."""
    run: list[_Comment] = []
    end = 0
    for match in _NUMBERED.finditer(text.content):
        comment = _Comment(int(match[1]), match[2].strip(), match.start(2))
        is_next = (
            run and run[-1].number < comment.number and text.content[end : match.start()].isspace()
        )
        # `c 3 variables` repeats the header, unless it is one word that follows the name of 2.
        counted = _COUNTED.match(comment.words)
        is_statistic = counted and comment.number == (count if counted[1] else clause_count)
        is_feature = is_next and comment.words.isalpha() and run[-1].number == comment.number - 1
        if not 0 < comment.number <= count or (is_statistic and not is_feature):
            continue
        if run and not is_next:
            yield run
            run = []
        run.append(comment)
        end = match.end()
    yield run


def check_counting_lines(text: Text, count: int) -> None:
    """Refuse a projection that would change the products, and warn that weights are not read."""
    lines = list(_PROJECTION.finditer(text.content))
    listed = (int(word) for line in lines for word in re.findall(r"\b[0-9]{1,9}\b", line[1]))
    shown = {number for number in listed if 0 < number <= count}
    if lines and len(shown) < count:
        message = (
            f"this projects the formula onto {len(shown):,} of its {count:,} variables, but a "
            "product has a value for each; remove the projection lines to count them all"
        )
        raise text.error(message, lines[0].start())
    if weight := _WEIGHT.search(text.content):
        _log.warning(
            "%s: weights for model counting are passed over, so each product counts once",
            text.location(weight.start()),
        )
