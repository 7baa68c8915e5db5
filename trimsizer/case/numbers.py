"""Numbers as people write them, with no guessing where two readings are possible."""

import math
import re
import unicodedata
from functools import lru_cache

LARGEST = 1e100  # so that no unit's factor makes it infinite
_FRACTION = re.compile(r"(?:(\d{1,6})[ -])?(\d{1,4})/([1-9]\d{0,3})")
_NUMBER = re.compile(r"([+-]?) ?([.,]?\d(?:[\d.,']| (?=\d{3}(?!\d)))*)([eE][+-]?\d+)?")
_GROUPED = re.compile(r"[1-9]\d{0,2}(?P<mark>[.,' ])\d{3}(?:(?P=mark)\d{3})*(?:(?!(?P=mark))[.,](?P<decimals>\d+))?")
EITHER_MARK = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")  # a decimal, or a thousand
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


def decimal_marks(text: str) -> set[str]:
    """The decimal mark that a value's number shows unambiguously. A thousands mark shows that the other is decimal.

    >>> [decimal_marks(text) for text in ("17,4", "1.234.567 kg/h", "60.5 barg", "81.000", "25,000")]
    [{','}, {','}, {'.'}, set(), set()]
    """
    if not (match := _NUMBER.match(text.translate(_SIGNS).strip())):
        return set()
    marks = re.sub(r"[^.,]", "", digits := match[2])
    if not marks or not digits[-1].isdigit() or (EITHER_MARK.fullmatch(digits) and not match[3]):
        return set()
    if len(marks) == 1:
        return {marks}
    grouped = _GROUPED.fullmatch(digits)
    return {".", ","} - {grouped["mark"]} if grouped else set()


def _is_a_fraction(numerator: int, denominator: int, unit: str) -> bool:
    """Only sizes are written as fractions. A data sheet's 10/80 °C or 40/60 barg is a lowest and a highest value."""
    if re.match(r"(?i)(in|inch|inches|ft)\b(?![ .]*(w|h2|hg|of))|\"|''", unit):
        return True
    return not unit and numerator < denominator <= 64 and math.gcd(numerator, denominator) == 1


def _decimal(digits: str, has_exponent: bool) -> str:
    if re.fullmatch(r"\d*\.?\d*", digits):
        return digits
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits) and not has_exponent:
        whole, point = digits.replace(",", ""), f"{float(digits.replace(',', '.')):g}"
        raise ValueError(
            f"{digits} is ambiguous: the comma could be a decimal comma or a thousands separator."
            f" Write either {point} or {whole}."
        )
    if re.fullmatch(r"\d*,\d+", digits):
        return digits.replace(",", ".")
    if match := _GROUPED.fullmatch(digits):
        return digits.replace(match["mark"], "").replace(",", ".")
    raise ValueError(f"'{digits}' is not a number. Write it with one decimal point and no separators.")
