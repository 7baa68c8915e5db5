"""The text that a cell's number format shows beside its number, such as the unit in `0.0" t/h"`."""

import re

_TOKEN = re.compile(
    r"""
    "(?P<quoted>[^"]*)" | \\(?P<escaped>.) | \[\$(?P<currency>[^\]-]*)[^\]]*\]
    | (?P<condition>\[[<>=][^\]]*\]) | \[[^\]]*\] | [_*].  # colours and padding show nothing
    | (?P<number>General | @ | [0\#?.][0\#?.,]*(?:[\ ][0\#?]+[0\#?.,]*)*(?:E[+-]0+|/[0-9\#?]+)?)
    | (?P<section>;) | (?P<other>.)
    """,
    re.VERBOSE | re.IGNORECASE | re.DOTALL,
)


def shown_number(value: float, number_format: str) -> str:
    r"""A number in full, with the words that its format puts round it. Raises ValueError if the format rescales it.

    >>> shown_number(360, r"0\ [$psig]"), shown_number(0.1, "0%"), shown_number(7, '"PV-"000')
    ('360 psig', '10 %', 'PV-007')
    >>> shown_number(-2.25, "#,##0.0_);[Red](#,##0.0)")
    '-2.25'
    """
    tokens = list(_TOKEN.finditer(number_format))
    before, digits, after = _first_section(tokens)
    has_words = any(char.isalpha() for token in tokens for char in _literal(token))
    if digits.endswith(",") or (has_words and any(token["condition"] for token in tokens)):
        raise ValueError(
            f"has the number format {number_format}, so it may show another number than it holds. Format the cell as"
            " a plain number."
        )
    is_per_cent = "%" in before + after and any(token["other"] == "%" for token in tokens)
    if is_per_cent:
        return f"{100 * value:.13g} %"
    number = f"{value:.15g}"
    if before and set(digits) == {"0"} and number.isdigit():
        number = number.zfill(len(digits))
    return f"{before}{number} {after}".strip()


def shown_text(text: str, number_format: str) -> str:
    """A number that is stored as text, with the unit that its format shows after it.

    >>> shown_text("360", '@" psig"'), shown_text("360", '0" psig"')
    ('360 psig', '360')
    """
    _, placeholder, after = _first_section(list(_TOKEN.finditer(number_format.rpartition(";")[2])))
    return f"{text} {after}".strip() if placeholder == "@" and text[-1:].isdigit() else text


def _first_section(tokens: list[re.Match[str]]) -> tuple[str, str, str]:
    """The words before the number, its placeholders, and the words after it. Mere punctuation is left out."""
    before = digits = after = ""
    for token in tokens:
        if token["section"]:
            break
        if token["number"]:
            digits += token["number"]
        elif digits:
            after += _literal(token)
        else:
            before += _literal(token)
    return _if_words(before).lstrip(), digits, _if_words(after).strip()


def _literal(token: re.Match[str]) -> str:
    return token["quoted"] or token["escaped"] or token["currency"] or token["other"] or ""


def _if_words(text: str) -> str:
    return text if re.search(r'[^\W\d_]|[%°"]', text) else ""
