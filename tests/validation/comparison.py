"""What a comparison is, and how it is judged."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal, InvalidOperation
from enum import Enum
from functools import cached_property
from unittest import mock

from railrisk_xl.functions.catalogue import WorksheetFunction


@dataclass(frozen=True)
class Tolerance:
    """`allowed` gives the largest difference from the source's value. `figures` is how many the page shows."""

    name: str
    why: str
    allowed: Callable
    figures: int = 6


def last_digit(printed):
    return 10.0 ** Decimal(printed).as_tuple().exponent


def relative(share, floor=0.0):
    return lambda value: max(share * abs(float(value)), floor)


PRINTED = Tolerance(
    "half a unit in the last printed digit",
    "ours must round to what is printed. Nothing is allowed for the rounding of the source's inputs",
    lambda printed: last_digit(printed) / 2 * (1 + 1e-6),  # a value that ends in 5 may round either way
)
EXACT = Tolerance("exact", "these are counts, names or definitions", relative(1e-12))
ARITHMETIC = Tolerance(
    "1e-9 of the value",
    "both sides are exact methods in double precision, and only the order of the operations differs",
    relative(1e-9, 1e-14),
)
SIX_FIGURES = Tolerance(
    "half a unit in the sixth figure",
    "one side gives six figures",
    lambda value: 0.5 * 10.0 ** (Decimal(f"{value:.5e}").adjusted() - 5) * (1 + 1e-6) if value else 1e-14,
)


class Cause(Enum):
    CHOICE = "RailRisk chooses otherwise"
    SLIP = "The source disagrees with its own data"
    MISSING = "We lack an input"
    LAST_DIGIT = "Off by one in the last printed digit"


@dataclass(frozen=True)
class Difference:
    """Rows that are known not to agree. Should one come to agree, it fails.

    With a `headline`, which names the quantity, the first row is in the page's summary too.
    """

    cause: Cause
    labels: tuple
    why: str
    headline: str = ""


@dataclass(frozen=True)
class Row:
    """Each side is a tuple, since a fuzzy value has several numbers."""

    label: str
    theirs: tuple
    ours: tuple
    independent: tuple | None
    difference: Difference | None


@dataclass(frozen=True)
class Independent:
    """A calculation that shares no code with the product. `how` names it on the page."""

    how: str
    values: Callable
    tolerance: Tolerance = ARITHMETIC


@dataclass(frozen=True, eq=False)
class Comparison:
    """`theirs` and `ours` give values by label. A published value is text as printed, its parts joined by "; ".

    `shown` limits the rows on the page. Every row is checked.
    """

    title: str
    where: str
    functions: str
    theirs: Mapping | Callable
    ours: Callable
    tolerance: Tolerance = PRINTED
    independent: Independent | None = None
    differences: tuple = ()
    note: str = ""
    shown: int | None = None
    called: set = field(default_factory=set, init=False)

    @cached_property
    def rows(self):
        theirs = self.theirs() if callable(self.theirs) else self.theirs
        ours, apart = self._ours(), self.independent.values() if self.independent else {}
        known = {label: difference for difference in self.differences for label in difference.labels}
        assert theirs, "there is nothing to compare"
        assert set(ours) == set(theirs), f"only one side has {set(ours) ^ set(theirs)}"
        assert set(known) <= set(theirs), f"no row is called {set(known) - set(theirs)}"
        return [
            Row(
                label,
                parts(value),
                parts(ours[label]),
                parts(apart[label]) if self.independent else None,
                known.get(label),
            )
            for label, value in theirs.items()
        ]

    def _ours(self):
        call = WorksheetFunction.call

        def noted(entry, *values):
            self.called.add(entry.name)
            return call(entry, *values)

        with mock.patch.object(WorksheetFunction, "call", noted):
            return self.ours()

    def failures(self):
        found = [f"{row.label}: {fault}" for row in self.rows for fault in self._faults(row)]
        return found + [
            f"{name} is never called" for name in self.functions.split() if name not in self.called
        ]

    def _faults(self, row):
        sides = f"the source has {row.theirs}, and we have {row.ours}"
        if agree(row.theirs, row.ours, self.tolerance.allowed) == bool(row.difference):
            yield f"declared to differ, but {sides}" if row.difference else sides
        if row.independent is None:
            if row.difference:
                yield "it differs, and has no independent calculation"
        elif not agree(row.independent, row.ours, self.independent.tolerance.allowed):
            yield f"the independent calculation has {row.independent}, and we have {row.ours}"
        slight = row.difference and row.difference.cause is Cause.LAST_DIGIT
        if slight and not agree(row.theirs, row.ours, lambda printed: 1.5 * last_digit(printed)):
            yield f"more than the last digit differs: {sides}"


@dataclass(frozen=True)
class Source:
    """`published` is False for a peer, and None for values that this project worked out apart from the engine."""

    name: str
    citation: str
    comparisons: tuple
    published: bool | None = True


def parts(value):
    if isinstance(value, str):
        return tuple(value.split("; "))
    return tuple(value) if isinstance(value, (list, tuple)) else (value,)


def is_number(value):
    try:
        Decimal(str(value))
    except InvalidOperation:
        return False
    return True


def agree(expected, found, allowed):
    return len(expected) == len(found) and all(
        is_number(ours) and abs(float(ours) - float(theirs)) <= allowed(theirs)
        if is_number(theirs)
        else ours == theirs
        for theirs, ours in zip(expected, found, strict=True)
    )


def labelled(labels, values):
    return dict(zip(labels, values, strict=True))


def printed(values, places):
    """A paper's column from `cases`, with the zeros that a CSV file drops."""
    return {label: f"{value:.{places}f}" for label, value in values.items() if value is not None}
