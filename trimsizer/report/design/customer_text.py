"""Text for a customer, which names no case key and no command-line flag."""

import re
from dataclasses import replace

from trimsizer.case.labels import LABELS
from trimsizer.report.layout.document import Block, Bullets, Cell, Facts, Mark, Notice, Paragraph, Table

_KEY = "|".join(re.escape(key) for key in sorted(LABELS, key=len, reverse=True) if "." in key)
_ANY_KEY = re.compile(rf"`?(?<![\w./])({_KEY})\b`?(: )?")
_SECTION = re.compile(r"(?:gas|service|site|trim|valve|pipe|downstream|limits|noise|cfd)\.\w|--[a-z]")
_BRACKET = re.compile(r" ?\((?:[^()]|\([^()]*\))*\)")


def without_keys(text: str) -> str:
    """Drop each bracket that names a key or a flag, and put any other key in words.

    >>> without_keys("More than 3 stages are needed (limits.max_stages is 3). Check limits.stress (at 20 °C).")
    'More than 3 stages are needed. Check the allowable stress (at 20 °C).'
    """
    if not _SECTION.search(text):
        return text
    text = _BRACKET.sub(lambda found: "" if _ANY_KEY.search(found[0]) or "--" in found[0] else found[0], text)
    return _ANY_KEY.sub(_in_words, text)


def _in_words(found: re.Match[str]) -> str:
    label, starts = LABELS[found[1]], not found.start() or found.string[: found.start()].endswith(". ")
    is_name = label[1:2].isupper() or label.startswith(("Mach", "Strouhal"))
    noun = label if is_name else label[0].lower() + label[1:]
    return f"{'The' if starts else 'the'} {noun}{' set to ' if found[2] else ''}"


def for_customer(block: Block) -> Block:
    match block:
        case Paragraph():
            return replace(block, text=without_keys(block.text))
        case Bullets():
            return Bullets(list(map(without_keys, block.lines)))
        case Notice():
            return Notice(block.tone, without_keys(block.title), list(map(without_keys, block.lines)))
        case Facts():
            return Facts([(label, without_keys(text)) for label, text in block.rows])
        case Table():
            return replace(block, rows=[list(map(_cell, row)) for row in block.rows])
    return block


def _cell(cell: Cell) -> Cell:
    if isinstance(cell, Mark):
        return Mark(without_keys(cell.text), cell.tone)
    return without_keys(cell) if isinstance(cell, str) else cell
