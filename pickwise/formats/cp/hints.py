"""Advice for a syntax error that looks like a habit from another language."""

import re

# `@` marks where the unexpected token starts.
_HABITS = {
    r"@[“”„]": "use a straight quotation mark",
    r"@#|@--": "a comment starts with //",
    r"<-@>|<=@=>": "write '<=>' for 'if and only if'",
    r"-@>|==@>|@(?i:implies|requires)\b": "write '=>' for 'if ... then'",
    r"<@>|@\^|@(?i:xor)\b": "write '!=' for 'differs from'",
    r"@=<": "write '<=' for 'at most'",
    r"@(?i:and)\b": "write '&&' for 'and'",
    r"@(?i:or)\b": "write '||' for 'or'",
    r"\b(?i:not) +@": "write '!' for 'not'",
    r"@\?|\bif\b(?:(?!\bthen\b)[^;\n])*@": "write 'if a then b else c'",
    r"(?<![\[\w])[0-9]+@,[0-9]": "write numbers as in 1200.50, without commas",
    r"\[-?[0-9]+@,[0-9]+ *\.\.": "write numbers as in 1200.50, with a decimal point",
    r"\w@-[^\W\d]": "put a name with a hyphen in double quotes",
}
_OPEN_LINE_END = re.compile(r"""[\w'")}\]][ \t]*(?://.*)?\n\s*\Z""")
_CONTEXT = 80  # characters on each side: about a line, within which a habit shows


def hint(content: str, offset: int, expected: str) -> str:
    """What to add to the message that `expected` was not found at `offset`."""
    before, after = content[max(0, offset - _CONTEXT) : offset], content[offset : offset + _CONTEXT]
    marked = f"{before.replace('@', ' ')}@{after.replace('@', ' ')}"
    for habit, advice in _HABITS.items():
        if re.search(habit, marked):
            return f"; {advice}"
    if "';'" in expected and after and _OPEN_LINE_END.search(before):
        return "; is the ';' missing at the end of the line before?"
    return ""
