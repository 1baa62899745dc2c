"""Tells which code page a file that is not Unicode was saved in."""

import codecs
import contextlib
import re
import unicodedata

from pickwise.errors import InputError

WESTERN = "windows-1252"

# Each under the name that browsers know it by, with Python's widest codec for it.
_LATIN = {
    WESTERN: "cp1252",
    "windows-1250": "cp1250",
    "windows-1254": "cp1254",
    "windows-1257": "cp1257",
    "macintosh": "mac-roman",
    "iso-8859-2": "iso8859-2",
    "ibm850": "cp850",
}
_CODECS = _LATIN | {
    "windows-1251": "cp1251",
    "windows-1253": "cp1253",
    "windows-1255": "cp1255",
    "windows-1256": "cp1256",
    "windows-874": "cp874",
    "koi8-r": "koi8-r",
    "shift_jis": "cp932",
    "gb18030": "gb18030",
    "big5": "big5hkscs",
    "euc-kr": "cp949",
}
_NOT_CHARACTER_SETS = ("idna", "punycode", "raw-unicode-escape", "unicode-escape", "undefined")

_SAMPLE_BYTES = 2**15  # letter statistics settle long before this
# On a few words, chardet's scores for neighbouring code pages differ by chance up to about this
# factor. Windows-1252 is by far the most common, so it stays unless it loses by more.
_CLEAR_LEAD = 1.6
_LINE_BEYOND_ASCII = re.compile(rb"(?<![^\r\n])[^\r\n\x80-\xff]*+[\x80-\xff][^\r\n]*+")
_LETTER = r"[^\W\d_¹²³¼½¾ªºµ]"
_ACCENTED_WORD = re.compile(rf"(?<!{_LETTER})[A-Za-z]*+(?![\0-\x7f]){_LETTER}+")
_RARE_IN_WESTERN = re.compile("[ðþýÐÞÝ]")  # Icelandic, and what Turkish letters turn into
_SIGN = r"[¡-¬¯±-³¶\xb8-¿÷\u201a\u201eƒ†‡\u02c6‰\u2039\u02dc]"
# What the wrong code page makes of a word, and Western text does not have.
_GARBLED = re.compile(
    rf"{_LETTER}{_SIGN}{_LETTER}{{2}}|{_LETTER}{{2}}{_SIGN}(?!x)[a-z]"  # a sign inside a word
    r"|(?<!\w)[£¥¦¨¬¯³\xb8¹][a-zß-ÿœ]{2}"  # or at its start
    r"|[a-z]{2}[\u2013\u2014][a-z]{1,2}\b"  # a dash before its last letters
    r"|[a-z][À-ÖØ-ÞŠŒŽŸ](?![a-z]{3}| ?[0-9])"  # a capital that starts nothing
    r"|([^\0-\xa0])(?!\1)[^\0-\xa0]{3}"  # Russian, Greek or Chinese: a long run of accents
)


def codec_of(encoding: str) -> str:
    """Python's codec for an encoding as a user names it."""
    with contextlib.suppress(LookupError, ValueError):
        name = encoding.strip().lower()
        codec = codecs.lookup(_CODECS.get(name, name)).name
        if codec not in _NOT_CHARACTER_SETS:
            b"a".decode(codec, "ignore")  # refuses codecs such as base64
            return codec
    raise InputError(
        f"there is no encoding {encoding[:60]!r}; "
        "give one such as windows-1252, windows-1250, macintosh or utf-8"
    )


def is_latin(code_page: str) -> bool:
    return code_page in _LATIN


def guess_code_page(data: bytes) -> str:
    """The likeliest code page, by chardet's letter statistics."""
    sample = _sample(data)
    western = sample.decode("cp1252", "replace")
    is_sound = "\ufffd" not in western and not _GARBLED.search(western)
    words = "".join({word for word in _ACCENTED_WORD.findall(western) if len(word) > 1})
    if is_sound and sum(not letter.isascii() for letter in words) < 2:
        return WESTERN  # one accent, or signs such as € and ½, say nothing about a language
    scores = _scores(sample, _LATIN if is_sound else _CODECS)
    if is_sound and not _RARE_IN_WESTERN.search(words):
        scores[WESTERN] = scores.get(WESTERN, 0) * _CLEAR_LEAD
    ranked = sorted(scores, key=scores.__getitem__, reverse=True)
    sound = (page for page in ranked if _reads_as_words(sample, page))
    return next(sound, WESTERN if is_sound or not ranked else ranked[0])


def _sample(data: bytes) -> bytes:
    """Lines of plain ASCII are left out: they fit every code page, and may be thousands."""
    sample = bytearray()
    for line in _LINE_BEYOND_ASCII.finditer(data):
        text = line[0]
        if len(text) > _SAMPLE_BYTES:
            text = b" ".join(word for word in text.split() if not word.isascii())
        sample += text[:_SAMPLE_BYTES] + b"\n"
        if len(sample) > _SAMPLE_BYTES:
            break
    return bytes(sample)


def _scores(sample: bytes, pages: dict[str, str]) -> dict[str, float]:
    import chardet  # seldom needed

    found = chardet.detect_all(
        sample, ignore_threshold=True, include_encodings=pages.values(), compat_names=False
    )
    by_codec = {each["encoding"]: each["confidence"] for each in found}
    return {page: by_codec[codec] for page, codec in pages.items() if codec in by_codec}


def _reads_as_words(sample: bytes, page: str) -> bool:
    text = sample.decode(_CODECS[page], "replace")
    if any(sign == "\ufffd" or unicodedata.category(sign) == "Cc" for sign in _beyond_ascii(text)):
        return False
    return not (is_latin(page) and _GARBLED.search(re.sub("[Ā-ɏ]", _plain_letter, text)))


def _beyond_ascii(text: str) -> set[str]:
    return {sign for sign in set(text) if not sign.isascii()}


def _plain_letter(letter: re.Match[str]) -> str:
    """Polish and Turkish words do have runs of accents."""
    return "É" if letter[0].isupper() else "e"
