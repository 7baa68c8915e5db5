"""Numbers as people write them, with no guessing where two readings are possible."""

import math
import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache

Marks = Mapping[str, str]  # each decimal mark that a file shows, with a value that shows it

LARGEST = 1e100  # so that no unit's factor makes it infinite
_FRACTION = re.compile(r"(?:(\d{1,6})[ -])?(\d{1,4})/([1-9]\d{0,3})")
_NUMBER = re.compile(r"([+-]?) ?([.,]?\d(?:[\d.,']| (?=\d{3}(?!\d)))*)([eE][+-]?\d+)?")
_GROUPED = re.compile(r"[1-9]\d{0,2}(?P<mark>[.,' ])\d{3}(?:(?P=mark)\d{3})*(?:(?!(?P=mark))[.,](?P<decimals>\d+))?")
# The one form of number in which a point or a comma may be either a decimal mark or a thousands separator.
EITHER_MARK = re.compile(r"(?<![\d.,])(?P<units>[1-9]\d{0,2})(?P<mark>[.,])(?P<digits>\d{3})(?![.,]?\d|[eE][+-]?\d)")
_SIGNS = str.maketrans({"−": "-", "–": "-", "’": "'", "⁄": "/", "º": "°", "˚": "°", "″": '"', "”": '"'})


@lru_cache(maxsize=4096)  # each value of a list is split several times, and so are the bounds of its key
def split_number(text: str, wanted: str = "one in digits") -> tuple[float, str]:
    """The number at the start of the text, and what follows it.

    >>> split_number("244,4 mm"), split_number("1,234.5kg/h"), split_number("1 1/2 in")
    ((244.4, 'mm'), (1234.5, 'kg/h'), (1.5, 'in'))
    """
    text = " ".join(text.translate(_SIGNS).split())
    if len(text) > 100:
        raise ValueError("is far too long for a number.")
    if re.search(r"[¼-¾⅐-⅞]|(?<![a-zA-Z])[²³¹⁰-⁹]", text.replace("⁻", "x")):
        raise ValueError(f"'{text}' has a raised or fraction sign in its number. Write it as 1.5 or 1.5e3.")
    text = unicodedata.normalize("NFKC", text).translate(_SIGNS)
    if match := _FRACTION.match(text):
        if not _is_a_fraction(int(match[2]), int(match[3]), text[match.end() :].strip()):
            raise ValueError(f"'{text}' could be two values or a fraction. Give one value, as a decimal number.")
        value = int(match[1] or 0) + int(match[2]) / int(match[3])
    elif match := _NUMBER.match(text):
        value = float(match[1] + _decimal(match[2], bool(match[3])) + (match[3] or ""))
    else:
        raise ValueError(f"'{text}' does not start with a number. Give {wanted}.")
    if not abs(value) <= LARGEST:
        raise ValueError(f"'{text}' is too large a number.")
    return value, text[match.end() :].strip()


def last_digit(text: str) -> float:
    """The place value of the last digit of the number that starts the text.

    >>> last_digit("406 degF"), last_digit("179,9 °C")
    (1.0, 0.1)
    """
    match = _NUMBER.match(unicodedata.normalize("NFKC", text).translate(_SIGNS).strip())
    if not match:
        return 0.0
    decimals = _decimal(match[2], bool(match[3])).partition(".")[2]
    return float(f"1e{int((match[3] or 'e0')[1:]) - len(decimals)}")


def decimal_marks(texts: Iterable[str]) -> dict[str, str]:
    """The decimal marks that these values show unambiguously. A thousands separator shows that the other is decimal.

    >>> decimal_marks(["1.234.567 kg/h", "60.5 barg"]), decimal_marks(["81.000", "25,000"])
    ({',': '1.234.567 kg/h', '.': '60.5 barg'}, {})
    """
    marks = {_decimal_mark(text): text for text in texts}
    return {mark: text for mark, text in marks.items() if mark}


def _decimal_mark(text: str) -> str | None:
    match = _NUMBER.match(text.translate(_SIGNS).strip())
    if not match:
        return None
    digits, exponent = match[2], match[3]
    marks = re.sub(r"[^.,]", "", digits)
    if not marks or not digits[-1].isdigit() or (EITHER_MARK.fullmatch(digits) and not exponent):
        return None
    if len(marks) == 1:
        return marks
    grouped = _GROUPED.fullmatch(digits)
    return {".": ",", ",": "."}.get(grouped["mark"]) if grouped else None


def readings(text: str) -> tuple[str, str]:
    """A value with `EITHER_MARK` as thousands and as a decimal, each in a form that can be read in only one way.

    >>> readings("81.000 t/h"), readings("1,234 t/h")
    (('81000 t/h', '81 t/h'), ('1234 t/h', '1.2340 t/h'))
    """
    match = EITHER_MARK.search(text)
    assert match
    before, after = text[: match.start()], text[match.end() :]
    decimal = f"{match['units']}.{match['digits']}"
    decimal = decimal.rstrip("0").rstrip(".") if decimal.endswith("0") else f"{decimal}0"
    return f"{before}{match['units']}{match['digits']}{after}", f"{before}{decimal}{after}"


def both_spellings(text: str, marks: Marks) -> str:
    """The message that refuses such a value, in a file that shows these decimal marks.

    >>> both_spellings("4.100 kPag", {})
    '4.100 kPag is ambiguous: its point could mark thousands. Write either 4100 kPag or 4.1 kPag.'
    """
    whole, decimal = readings(text)
    if set(marks) == {","}:
        decimal = decimal.replace(".", ",", 1)
    if "," in marks:
        reason = f", since this file also has a decimal comma, in {marks[',']}"
    else:
        reason = f": its {'point' if '.' in text else 'comma'} could mark thousands"
    return f"{text} is ambiguous{reason}. Write either {whole} or {decimal}."


def _is_a_fraction(numerator: int, denominator: int, unit: str) -> bool:
    """Only sizes are written as fractions. A data sheet's 10/80 °C or 40/60 barg is a lowest and a highest value."""
    if re.match(r"(?i)(in|inch|inches|ft)\b(?![ .]*(w|h2|hg|of))|\"|''", unit):
        return True
    return not unit and numerator < denominator <= 64 and math.gcd(numerator, denominator) == 1


def _decimal(digits: str, has_exponent: bool) -> str:
    if re.fullmatch(r"\d*\.?\d*", digits):
        return digits
    if EITHER_MARK.fullmatch(digits) and not has_exponent:
        raise ValueError(both_spellings(digits, {}))
    if re.fullmatch(r"\d*,\d+", digits):
        return digits.replace(",", ".")
    if match := _GROUPED.fullmatch(digits):
        return digits.replace(match["mark"], "").replace(",", ".")
    raise ValueError(f"'{digits}' is not a number. Write it with one decimal point and no separators.")
