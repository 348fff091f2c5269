"""Which of a safety case's pictures are drawn: those that a user asks for, or as many as a workbook holds."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from railrisk_xl.cells.values import counted
from railrisk_xl.pictures.boxes import Notes
from railrisk_xl.pictures.case import CasePictures
from railrisk_xl.pictures.page import Body, Page, panels, stacked

# The most pages of each kind in a workbook. Painting takes a while, so the rest is left to the command.
MOST_PAGES = {"bow-tie": 10, "event-tree": 4, "fault-tree": 6}


class _Kind(NamedTuple):
    keys: Sequence[str]
    draw: Callable[[str], list[Page]]


def _kinds(case: CasePictures, hazards: Sequence[str], others: Iterable[str]) -> dict[str, _Kind]:
    """The trees are those of the hazards, and then those of some `others`."""
    model = case.model
    keys = dict.fromkeys([*map(case.gate, hazards), *others])
    return {
        "bow-tie": _Kind(hazards, case.bow_tie),
        "event-tree": _Kind([key for key in keys if key in model.trees], model.event_tree),
        "fault-tree": _Kind([key for key in keys if key in model.gates], case.fault_tree),
    }


def _everything(case: CasePictures) -> dict[str, _Kind]:
    return _kinds(case, list(case.hazards), [*case.model.trees, *case.model.tops])


def chosen(case: CasePictures, only: str | None, hazard: str | None, top: str | None) -> list[Page]:
    """Every picture, or those of one hazard or of one gate, given by its key; and of them `only` one kind."""
    kinds = (
        _kinds(case, [hazard] if hazard else [], [top] if top else []) if hazard or top else _everything(case)
    )
    wanted = (kind for name, kind in kinds.items() if only in (None, name))
    return list(stacked(panel for keys, draw in wanted for key in keys for panel in draw(key)))


def for_workbook(case: CasePictures) -> list[Page]:
    """The first pictures of each kind, each of them whole. A panel before them says what is left out."""
    drawn: list[Page] = []
    short = []
    for name, (keys, draw) in _everything(case).items():
        own: list[Page] = []
        for count, key in enumerate(keys):
            if len(list(stacked(more := own + draw(key)))) > MOST_PAGES[name]:
                short.append(f"{count:,} of the {counted(len(keys), name.replace('-tree', ' tree'))}")
                break
            own = more
        drawn += own
    if short:
        rest = (
            f"This sheet holds {'; '.join(short)}. For all of them, run: railrisk diagram BOOK.xlsx -o pictures.pdf. "
            "For those of one hazard, add --hazard and its ID."
        )
        drawn[:0] = panels("Some pictures are left out", [Body((), 0)], Notes(), rest)
    return list(stacked(drawn))
