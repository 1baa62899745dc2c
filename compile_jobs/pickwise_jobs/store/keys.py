"""Makes a stranger's key safe to look up: one that a database would choke on matches nothing."""


def text_key(text: str) -> str:
    return text if text.isprintable() else ""


def number_key(number: int) -> int:
    return number if 0 < number < 2**31 else 0
