"""The controls that a log's hazards name in their cells, as a list of their own."""

import re
from collections.abc import Sequence
from itertools import count

from railrisk_xl.cells.values import Cell, describe, key_of, listing, text_of, tidy
from railrisk_xl.intake.source_table import SourceTable
from railrisk_xl.intake.units import plain

_ID = r"[A-Z]{1,5}[-_.]?\d+(?:[-.]\d+)*[a-z]?"
_CODED = re.compile(rf"({_ID})(?:(?: ?[-\u2013:.)] | |:)(.*))?")
_BULLET = re.compile(r"^(?:[-*\u2022\u2013\u00b7]|\d{1,2}[.)]) ")
# Taken for a control, such a word would hide the finding that an intolerable hazard has none.
_NOTHING = re.compile(r"\W*(none( yet| identified| required)?|nil|no|n/?a|tb[acd]|keine|aucune?|neant)?\W*")


def link_controls(table: SourceTable, listed: Sequence[tuple[str, str]]) -> tuple[list[Cell], dict[str, str]]:
    """Each hazard's IDs, and the words of each control that is not `listed` already with its ID and words.

    A control keeps the ID that it starts with, if most do. The others are numbered.
    """
    known = {key_of(name): code for code, words in listed for name in (words, f"{code} {words}", code)}
    cells = [_items(text_of(cell), known) for cell in table.texts("Controls")]
    items = dict.fromkeys(item for cell in cells for item in cell if key_of(item) not in known)
    coded = {item: found for item in items if (found := _CODED.fullmatch(item))}
    coded = coded if len(coded) * 2 >= len(items) else {}
    controls, twice, own = dict[str, str](), dict[str, None](), dict(listed)
    for item, found in coded.items():
        code, words = known.get(key_of(found[1]), found[1]), found[2] or ""
        if key_of(code) not in known or code in controls:
            controls[code] = controls.get(code) or words
        if words and key_of(words) != key_of(controls.get(code, own.get(code))):
            twice[code] = None
        if words:
            known.setdefault(key_of(words), code)
        known[key_of(item)] = known[key_of(code)] = code
    digits = max(2, len(str(len(items))))
    free = (code for number in count(1) if key_of(code := f"C{number:0{digits}}") not in known)
    numbered = []
    for item in (item for item in items if key_of(item) not in known):
        known[key_of(item)] = code = next(free)
        controls[code] = item
        numbered.append(code)
    if numbered:
        table.notes.append(f"Controls with no ID are numbered from {numbered[0]}: {len(numbered):,}.")
    if twice:
        table.notes.append(
            f"Caution: these controls have different words in different places: {listing(map(describe, twice))}. "
            "Each is one control, with the first."
        )
    links = ("; ".join(dict.fromkeys(known[key_of(item)] for item in cell)) or None for cell in cells)
    return list(links), controls


def _items(text: str, known: dict[str, str]) -> list[str]:
    """Semicolons and line ends part the controls. A comma does so only between IDs."""
    found: list[str] = []
    for item in (_BULLET.sub("", tidy(part)) for part in re.split(r"[;\n]", text)):
        if all(key_of(part) in known for part in item.split(",")):
            found += map(tidy, item.split(","))
        else:
            found += re.split(rf", ?(?={_ID}\b)", item) if re.match(_ID, item) else [item]
    return [item for item in found if not _NOTHING.fullmatch(plain(item))]
