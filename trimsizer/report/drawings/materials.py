"""How each trim material is bought, and how it is welded."""

from typing import NamedTuple

from trimsizer.design import Design


class Specification(NamedTuple):
    title: str  # for the title block
    product: str
    after_welding: str
    filler: str


_TEMPER = "Preheat, and temper after welding without going below the specified strength."
# Plate is left out, since some grades are weaker as plate than as the forgings and bars whose strength is checked.
SPECIFICATIONS = {
    "316": Specification(
        "ASTM A182 F316, UNS S31600",
        "forgings to ASTM A182 F316 or bar to ASTM A479 type 316, solution annealed. 316L is weaker: accept it only"
        " if it is also certified as 316",
        "",
        "ER316L",
    ),
    "410": Specification(
        "ASTM A182 F6a class 1, UNS S41000",
        "forgings to ASTM A182 F6a class 1 or bar to ASTM A479 type 410, annealed",
        _TEMPER,
        "ER410",
    ),
    "17-4PH": Specification(
        "ASTM A705 630 H1150, UNS S17400",
        "forgings to ASTM A705 or bar to ASTM A564, type 630, in condition H1150 and not H1150M or H1150D",
        "Age the welds to H1150.",
        "ER630",
    ),
    "F22": Specification(
        "ASTM A182 F22 class 3, UNS K21590",
        "forgings to ASTM A182 F22 class 3, normalised and tempered. Class 1 is weaker, and is not accepted",
        _TEMPER,
        "ER90S-B3",
    ),
    "F91": Specification(
        "ASTM A182 F91, UNS K90901", "forgings to ASTM A182 F91, normalised and tempered", _TEMPER, "ER90S-B9"
    ),
    "Inconel 718": Specification(
        "ASTM B637, UNS N07718",
        "forgings or bar to ASTM B637 UNS N07718, solution treated and precipitation hardened",
        "Age the welds.",
        "ERNiFeCr-2",
    ),
    "Monel 400": Specification(
        "ASTM B564, UNS N04400", "forgings to ASTM B564 or bar to ASTM B164, UNS N04400, annealed", "", "ERNiCu-7"
    ),
}
_UNNAMED = Specification("The purchaser is to state it", "", "Heat treat as the material needs.", "a matching filler")


def specification(design: Design) -> Specification:
    return SPECIFICATIONS.get(design.material.name, _UNNAMED) if design.material else _UNNAMED


def grade(design: Design) -> str:
    return design.material.grade if design.material else "Not specified"


def material_note(design: Design) -> str:
    product = specification(design).product or "forgings or bar, to a specification that the purchaser is to state"
    note = f"Material: {product}. Supply EN 10204 type 3.1 certificates, traceable to each part."
    if design.case.get("limits", {}).get("stress"):
        note += " The allowable stress was given by the purchaser, who must confirm that the material has it."
    return note
