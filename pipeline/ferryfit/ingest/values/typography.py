"""Typeset text in plain characters, so that no mark beside a number becomes one of its digits."""

import re
import unicodedata

RAISED_DIGITS = "⁰¹²³⁴⁵⁶⁷⁸⁹"

_RAISED = rf"[{RAISED_DIGITS}⁽⁾ª\u02b0-\u02b8\u1d2c-\u1d61\u1d9c\u1da0\u1dbb\u2071\u207f]"
_FOOTNOTE = re.compile(
    # m² and ft³ are units, and so are [m], [t] and [l].
    rf"(?!(?<=[mM])[²³]|(?<=[fF][tT])[²³]){_RAISED}+(?:,{_RAISED}+)*"
    r"|\s*\[(?:(?:[Nn]ote |nb |n )?\d{1,3}|[a-k]|citation needed)\]"
    r"|\s*[†‡]+|^\*+(?! )|\s*\*+(?=\s*(?:$|\())|(?<=\d)\*+(?= [a-z])",
)
_POWER_OF_TEN = re.compile(rf"(?<=\d)\s*[x×·*]\s*10([⁻⁺]?[{RAISED_DIGITS}]+)")
_FRACTION = re.compile(
    rf"(?:(\d+)[ -]?)??([¼-¾⅐-⅞]|(?:[{RAISED_DIGITS}]+|(?<!\d)\d+)\u2044[₀-₉\d]+)"
)
_PUNCTUATION = str.maketrans("−–—\u2010\u2011’‘′”“″×", "-----'''\"\"\"x")
_PLAIN_LETTERS = str.maketrans(
    {"ß": "ss", "ø": "o", "Ø": "O", "æ": "ae", "Æ": "AE", "œ": "oe", "Œ": "OE", "\u0131": "i"}
)


def plain_type(text: str) -> str:
    """`4½′` is `4.5'`, `1.2×10³` is `1.2e3`, and `300¹` is `300`."""
    if not text.isascii():
        text = _FRACTION.sub(_decimal, _POWER_OF_TEN.sub(_exponent, text))
    text = without_footnotes(text).translate(_PUNCTUATION)
    return unicodedata.normalize("NFKC", text)


def without_footnotes(text: str) -> str:
    """The text without marks such as ¹, [2], † and *."""
    return _FOOTNOTE.sub("", text).strip()


def without_accents(text: str) -> str:
    """The text in unaccented letters: `Länge` is `Lange`, and `Fuß` is `Fuss`."""
    if text.isascii():
        return text
    parts = unicodedata.normalize("NFKD", text.translate(_PLAIN_LETTERS))
    return "".join(part for part in parts if not unicodedata.combining(part))


def has_footnote(text: str) -> bool:
    """Whether the text has a footnote mark. An exponent or a fraction is none."""
    return bool(_FOOTNOTE.search(_FRACTION.sub("", _POWER_OF_TEN.sub("", text))))


def raised(text: str) -> str:
    """What a workbook sets as a superscript, in characters that still show it to be one."""
    mark = text.strip()
    if re.fullmatch(r"[-−\d,() ]+", mark):
        return mark.translate(str.maketrans("0123456789-−()", RAISED_DIGITS + "⁻⁻⁽⁾", " "))
    letter = mark.strip("()").lower()
    return f"[{letter}]" if re.fullmatch("[a-k]", letter) else text


def _exponent(match: re.Match[str]) -> str:
    return "e" + unicodedata.normalize("NFKC", match[1])


def _decimal(match: re.Match[str]) -> str:
    above, below = map(int, unicodedata.normalize("NFKC", match[2]).split("\u2044"))
    if not below:
        return match.group()
    # Four places at least, because 1.125 could be taken for a number in thousands.
    text = f"{int(match[1] or 0) + above / below:.10g}"
    return text + "0" if re.search(r"\.\d{3}$", text) else text
