"""The controls that a hazard names, in one cell."""

import re
from collections.abc import Iterable, Mapping

from railrisk_xl.cells.values import Cell, describe, is_blank, key_of, read_name
from railrisk_xl.errors import InputError


def control_keys(controls: Iterable[tuple[str, str]]) -> dict[str, str]:
    """Each control's ID by the ways to name it: its ID, its words, or both. `controls` are IDs with their words."""
    controls = list(controls)
    by_words: dict[str, list[str]] = {}
    for code, words in controls:
        by_words.setdefault(key_of(words), []).append(code)
    known = {key: codes[0] for key, codes in by_words.items() if key and len(codes) == 1}
    known |= {key_of(f"{code} {words}"): code for code, words in controls}
    return known | {key_of(code): code for code, _ in controls}


def controls_named(cell: Cell, known: Mapping[str, str]) -> list[str]:
    """The IDs, each once, of the controls between semicolons, commas or line ends. `known` is from `control_keys`."""
    if is_blank(cell):
        return []
    found = []
    for item in re.split(r"[;\n]", read_name(cell, "the IDs of controls")):
        for name in [item] if key_of(item) in known else item.split(","):
            if key := key_of(name):
                if key not in known:
                    raise InputError(
                        f"{describe(name)} is not on the Controls sheet. Add it there, or mend it."
                    )
                found.append(known[key])
    return list(dict.fromkeys(found))
