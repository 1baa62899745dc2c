"""Keys come from strangers. One that a database would choke on must simply match nothing."""


def text_key(text: str) -> str:
    return text if text.isprintable() else ""


def number_key(number: int) -> int:
    return number if 0 < number < 2**31 else 0
