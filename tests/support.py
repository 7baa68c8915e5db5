import copy
import json
from pathlib import Path

from ruamel.yaml import YAML

import trimsizer

ROOT = Path(__file__).parent.parent
CASES = ROOT / "cases"


def examples(name):
    return json.loads((ROOT / "tests" / "data" / f"{name}.json").read_text())["examples"]


def tree(name, **sections):
    """A shipped case as a dict, with some keys changed. None removes a key."""
    base = copy.deepcopy(YAML(typ="safe").load(CASES / f"{name}.yaml"))
    for section, changes in sections.items():
        base[section] = base.get(section, {}) | changes if isinstance(changes, dict) else changes
    return base


def case(name, **sections):
    return trimsizer.load_case(tree(name, **sections))


def failed(design):
    return [check.name for check in design.checks if not check.passed]
