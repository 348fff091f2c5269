"""Which classes of a company's matrix are the worse, and which are intolerable."""

import re
from collections.abc import Iterator, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise, product

from railrisk_xl.cells.values import key_of, listing
from railrisk_xl.intake.matrix_search import FoundMatrix, Rated, spellings
from railrisk_xl.intake.questions import Choice, WrongSetting
from railrisk_xl.intake.source_table import SourceTable
from railrisk_xl.intake.units import plain


def _ranked(*steps: str) -> dict[str, int]:
    return {word: rank for rank, step in enumerate(steps) for word in step.split("/")}


_INTOLERABLE = (
    "intolerable/unacceptable/not acceptable/not tolerable/untragbar/intolerabel/inakzeptabel/nicht akzeptabel/"
    "nicht tolerabel/inacceptable"
)
_SIZES = _ranked(
    "very low/sehr gering", "low/gering/niedrig/faible", "medium/moderate/mittel/moyen", "high/hoch/eleve",
    "very high/sehr hoch/tres eleve",
)  # fmt: skip
_CLASSES = (
    _ranked(
        "negligible/vernachlassigbar/negligeable", "acceptable/broadly acceptable/akzeptabel",
        "tolerable/alarp/tolerabel/tolerierbar", "undesirable/unerwunscht/indesirable", _INTOLERABLE,
    ),
    _ranked("green/grun/vert", "yellow/gelb/jaune", "amber/orange", "red/rot/rouge"),
    _SIZES,
)  # fmt: skip
_ENDS = (
    _ranked("improbable/unlikely/remote/rare/unwahrscheinlich/selten", "frequent/almost certain/haufig"),
    _ranked(
        "insignificant/negligible/minor/unbedeutend/insignifiant", "catastrophic/katastrophal/catastrophique"
    ),
)
_FEWEST_CHANGES = 3


def known_order(classes: Sequence[str]) -> list[str]:
    """From the best to the worst, where each is a word of one well-known scale. Else nothing."""
    for scale in _CLASSES:
        ranks = {name: rank for name in classes if (rank := _rank(name, scale)) is not None}
        if len(set(ranks.values())) == len(classes):
            return sorted(classes, key=ranks.__getitem__)
    return []


def order_classes(
    table: SourceTable, matrix: FoundMatrix, changes: Sequence[tuple[Rated, Rated]]
) -> tuple[list[str], str]:
    """From the best to the worst, and how that is known. `changes` are the initial and residual ratings."""
    classes = list({key_of(cell): cell for cells in matrix.cells for cell in cells if cell}.values())
    if text := table.settings.one("classes"):
        return _named(text, classes), "as you gave them"
    if order := known_order(classes):
        return order, "by their words"
    chains = list(_chains(matrix, classes))
    for order in chains if len(chains) == 2 else ():
        levels = {key_of(name): level for level, name in enumerate(order)}
        rises = {"the matrix's order and its words": set(_rises(matrix, levels))}
        steps = [[levels.get(key_of(matrix.class_of(*one[:2]))) for one in pair] for pair in changes]
        falls = [a > b for a, b in steps if a is not None and b is not None and a != b]
        if len(falls) >= _FEWEST_CHANGES and len(set(falls)) == 1:
            rises["the matrix's order, since every residual class is then the better"] = set(falls)
        if set().union(*rises.values()) == {True}:
            return order, "by " + next(why for why, found in rises.items() if found)
    mark = ";" if any("," in name for name in classes) else ","
    answers = [Choice(f"{one[-1]} is the worst", "classes", mark.join(one)) for one in chains[:2]]
    other = Choice("List them all, from the best to the worst", "classes", mark.join(classes), example=True)
    table.ask("The files do not show which risk classes are the worse. What is their order?", *answers, other)
    table.settle()
    return classes, ""


def intolerable(table: SourceTable, order: Sequence[str], ask: bool = True) -> list[str] | None:
    """The mildest intolerable class and all that are worse. None where that is not known."""
    text = table.settings.one("intolerable")
    named = (at for at, name in enumerate(order) if key_of(name) == key_of(text))
    worded = (at for at, name in enumerate(order) if _rank(name, _ranked(_INTOLERABLE)) is not None)
    if (first := next(named if text else worded, None)) is not None:
        return list(order[first:])
    if text.lower() == "none":
        return []
    if text:
        raise WrongSetting(f"--intolerable {text}: expected none, or one of {listing(order, 30)}.")
    if ask:
        answers = [
            Choice(name + " and worse" * (name != order[-1]), "intolerable", name) for name in order[:0:-1]
        ]
        table.ask("Which risk classes are intolerable?", *answers, Choice("None", "intolerable", "none"))
    return None


def _rank(label: str, scale: Mapping[str, int]) -> int | None:
    words = (re.sub(r" (risk|risiko)$|^risque ", "", plain(key)) for key in spellings(label))
    return next((scale[word] for word in words if word in scale), None)


def _named(text: str, classes: Sequence[str]) -> list[str]:
    by_key, keys = {key_of(name): name for name in classes}, text.split(";" if ";" in text else ",")
    if sorted(map(key_of, keys)) != sorted(by_key):
        expected = f"each class of the matrix once, from the best to the worst: {listing(classes, 30)}"
        raise WrongSetting(f"--classes {text}: expected {expected}.")
    return [by_key[key_of(key)] for key in keys]


def _chains(matrix: FoundMatrix, classes: Sequence[str]) -> Iterator[list[str]]:
    """Each order in which the classes never fall along a row or a column, if the matrix allows only that one.

    An order comes with its reverse, since the cells do not say which corner is the worst. Scores keep their own.
    """
    names, seen = {key_of(name): name for name in classes}, []
    scores = all(name.isdecimal() for name in classes)
    for down, across in product((1, -1), repeat=2):
        rows = [[names.get(key_of(cell), "") for cell in cells[::across]] for cells in matrix.cells[::down]]
        lower: dict[str, set[str]] = {name: set() for name in classes}
        for line in (*rows, *zip(*rows, strict=True)):
            for better, worse in pairwise(filter(None, line)):
                lower[worse] |= {better} - {worse}
        try:
            order = list(TopologicalSorter(lower).static_order())
        except CycleError:
            continue
        if scores:
            order.sort(key=int, reverse=int(order[0]) > int(order[-1]))
            certain = all(order.index(one) < order.index(name) for name in order for one in lower[name])
        else:
            certain = all(better in lower[worse] for better, worse in pairwise(order))
        if certain and order not in seen:
            seen.append(order)
            yield order


def _rises(matrix: FoundMatrix, levels: Mapping[str, int]) -> Iterator[bool]:
    """For each pair of words whose order is well known, whether the worse has the higher levels."""
    rows = [[levels.get(key_of(cell), 0) for cell in cells] for cells in matrix.cells]
    sums = list(map(sum, rows)), list(map(sum, zip(*rows, strict=True)))
    scales = [(matrix.sides[side], sums[side], scale) for side in (0, 1) for scale in (_ENDS[side], _SIZES)]
    scales += [(tuple(levels), list(levels.values()), scale) for scale in _CLASSES]
    for labels, heights, scale in scales:
        ranked = zip((_rank(label, scale) for label in labels), heights, strict=True)
        known = sorted((rank, height) for rank, height in ranked if rank is not None)
        yield from (a[1] < b[1] for a, b in pairwise(known) if a[0] != b[0] and a[1] != b[1])
