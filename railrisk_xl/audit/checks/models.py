"""Findings on the models that the formulas were given: rule bases, comparisons and fault trees."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from functools import partial
from typing import Any

from railrisk_xl import functions
from railrisk_xl.audit.findings import Finding, Kind, Notes
from railrisk_xl.audit.workbook import Workbook
from railrisk_xl.cells.faulttree.events import DURATION, Events, read_events
from railrisk_xl.cells.faulttree.gates import read_gates, read_structure
from railrisk_xl.cells.faulttree.model import assemble
from railrisk_xl.cells.faulttree.timing import demands_typed_as_rates, read_rated_tree
from railrisk_xl.cells.grid import Grid, to_grid
from railrisk_xl.cells.sequences import read_sequences
from railrisk_xl.cells.values import is_blank, key_of, listing, text_of
from railrisk_xl.errors import FileError, InputError
from railrisk_xl.functions.ffta.misleading import understatement
from railrisk_xl.hosts.embedded.store import Made, Store
from railrisk_xl.survey.record import NAME, Status, read_record
from railrisk_xl.workbooks.formats import is_workings
from railrisk_xl.xlsx.address import Area

MOST_INCONSISTENT = 0.1
_WEIGHING = ("AHP_WEIGHTS", "FAHP_WEIGHTS", "FAHP_ROBUSTNESS")
_PROBABILITIES = (
    *("FFTA_TOP", "FFTA_GATES", "FFTA_CURVE", "FFTA_CUTSETS", "FFTA_IMPORTANCE", "FTA_RATE", "BN_POSTERIOR"),
)
_ERRATA = (
    "some figures in the paper behind this example differ from ours. This sheet lists them, and says why."
)
_RISK_NOTE = re.compile(r"(?:\w+![A-Z]+(\d+)[^:]*: )?(Risk before of .*)")
_UNUSED = (Status.UNREADABLE, Status.HELD, Status.WAITING)


def check_models(workbook: Workbook, store: Store, notes: Notes) -> Iterator[Finding]:
    found: dict[Finding, None] = {}
    # These templates weigh each expert's answers too, and only the pooled ones reach a result.
    tabulated = bool(workbook.template and workbook.area("Consistency"))
    # Some templates refuse an unused event themselves.
    refused, examined = bool(workbook.template and workbook.value("ProblemCount")), set()
    calls = [_Call(made, workbook) for made in store.calls]
    sequenced = {call.identity(False): call for call in calls if call.has("sequences") and call.has("events")}
    unused = partial(_unused_events, stepped=set().union(*map(_stepped, sequenced.values())))
    for made, call in zip(store.calls, calls, strict=True):
        checks: list[Callable[[_Call], Iterator[Finding]]] = []
        checks += [_rule_base] if made.function.startswith("FRA_") and "rules" in call.takes else []
        checks += [_consistency] if made.function in _WEIGHING and not tabulated else []
        checks += [unused] if {"gates", "events"} <= call.takes and not refused else []
        checks += [_misleading] if _gives_probability(made.function, call) else []
        for check in checks:
            if (key := (check, call.identity(check is _consistency))) not in examined:
                examined.add(key)
                with suppress(InputError):  # the formula shows the same error
                    found.update(dict.fromkeys(check(call)))
    yield from found
    if workbook.format >= 3:
        areas = workbook.area("Rules"), workbook.area("ScaleFF")
        yield from _rule_findings(workbook.rows("RuleFindings"), *areas)
    if tabulated:
        yield from _tabulated_consistency(workbook, notes)
    if workbook.template and "Published" in workbook.book.sheets:
        notes.append(Finding(Kind.MODEL, "Published!A1", _ERRATA))


class _Call:
    def __init__(self, made: Made, workbook: Workbook) -> None:
        names = [argument.name for argument in functions.CATALOGUE[made.function].arguments]
        self.takes = set(names)
        self.given: dict[str, Any] = dict(zip(names, made.arguments, strict=False))
        self._operands = dict(zip(names, made.operands, strict=False))
        self._workbook = workbook

    def identity(self, whole: bool) -> tuple[Any, ...]:
        """The same for the many calls that share one model."""
        keys = self._operands if whole else ("scales", "rules", "gates", "events", "time", "top", "sequences")
        return tuple(self._operands.get(key) for key in keys)

    def has(self, argument: str) -> bool:
        return isinstance(given := self.given.get(argument), list) or not is_blank(given)

    def grid(self, argument: str, headed: bool = True) -> Grid:
        return to_grid(argument, self.given.get(argument), headed)

    def about(self, events: Events, event: int, words: str) -> Finding:
        area = self.area("events", "Events")
        return Finding(Kind.MODEL, str(area.cell(events.rows[event])) if area else "", words)

    def area(self, argument: str, name: str) -> Area | None:
        """Where an argument is typed. A template passes on a tidied copy of the table called `name`."""
        operand = self._operands.get(argument)
        area = operand if isinstance(operand, Area) else None
        if self._workbook.template and (not area or is_workings(self._workbook.book, area.sheet)):
            return self._workbook.area(name) or area
        return area


def _rule_base(call: _Call) -> Iterator[Finding]:
    rows = functions.FRA_CHECK_RULES(call.given.get("scales"), call.given.get("rules"))
    return _rule_findings(rows, call.area("rules", "Rules"), call.area("scales", "ScaleFF"))


def _rule_findings(rows: list[list[Any]], rules: Area | None, scales: Area | None) -> Iterator[Finding]:
    for finding, where in ((text_of(row[0]), text_of(row[-1])) for row in rows[1:] if not is_blank(row[0])):
        area = (finding.endswith("rule") and rules) or scales
        yield Finding(Kind.MODEL, str(area or ""), f"{finding}: {where}.")


def _consistency(call: _Call) -> Iterator[Finding]:
    comparisons, experts, scale = map(call.given.get, ("comparisons", "experts", "scale"))
    if scale is not None:
        comparisons, experts = functions.FAHP_MATRIX(comparisons, experts, scale), None
    ratio = functions.AHP_CR(comparisons, call.given.get("method"), experts)
    if ratio > MOST_INCONSISTENT:
        yield _inconsistent(call.area("comparisons", "Comparisons"), "the pooled comparisons", ratio)


def _tabulated_consistency(workbook: Workbook, notes: Notes) -> Iterator[Finding]:
    area, (header, *rows) = workbook.area("Consistency"), workbook.rows("Consistency")
    assert area
    for down, row in enumerate(rows, 1):
        for across, (heading, ratio) in enumerate(zip(header, row, strict=True)):
            if across and heading != "Consensus" and isinstance(ratio, float) and ratio > MOST_INCONSISTENT:
                shown = not is_workings(workbook.book, area.sheet)
                where = area.cell(down, across) if shown else workbook.area("Comparisons")
                under = "comparisons" if is_blank(row[0]) else f"comparisons under {text_of(row[0])}"
                if heading == "Pooled ratio":
                    yield _inconsistent(where, f"the pooled {under}", ratio)
                else:
                    notes.append(_inconsistent(where, f"{text_of(heading)}'s own {under}", ratio))


def _inconsistent(where: Area | None, what: str, ratio: float) -> Finding:
    figure = next(text for digits in range(3, 18) if float(text := f"{ratio:.{digits}g}") > MOST_INCONSISTENT)
    message = f"{what} have a consistency ratio of {figure}, above {MOST_INCONSISTENT}."
    return Finding(Kind.MODEL, str(where or ""), message)


def _unused_events(call: _Call, stepped: Collection[str]) -> Iterator[Finding]:
    """`stepped` has the keys that the workbook's event trees name."""
    if not call.has("events"):
        return
    structure = read_gates(call.grid("gates"))
    events = read_events(call.grid("events"))
    for key, event in events.positions.items():
        if key not in structure.leaves and key not in stepped:
            yield call.about(events, event, f'no gate uses the event "{text_of(events.names[event])}".')


def _stepped(call: _Call) -> set[str]:
    with suppress(InputError):
        names = {key: key for key in read_events(call.grid("events")).positions}
        names |= {key: key for key in read_structure(call.grid("gates")).gates}
        listed = read_sequences(call.grid("sequences"), names).listed
        return {key for one in listed for key in (one.initiator, *(step.key for step in one.path))}
    return set()


def _gives_probability(function: str, call: _Call) -> bool:
    if function == "FTA_UNCERTAINTY":
        return not call.has("measure") or key_of(call.grid("measure", False).cells[0]) == "probability"
    return function in _PROBABILITIES


def _misleading(call: _Call) -> Iterator[Finding]:
    """A model for which a function of probabilities gives a plausible figure that is too low."""
    if not call.has("events"):
        return
    events, time = read_events(call.grid("events")), call.grid("time", False).single(DURATION.number, 0.0)
    for event, exposure in demands_typed_as_rates(events, time).items():
        words = (
            f'"{text_of(events.names[event])}" is never repaired, yet its Rate times the time is {exposure:.3g}. It '
            "looks like a demand, and the result is then far too low. Type it under Frequency, and use FTA_FREQUENCY."
        )
        yield call.about(events, event, words)
    if sum(model.kind == "tested" for model in events.rated.values()) > 1:
        try:
            tree = read_rated_tree(call.grid("gates"), call.grid("events"))
        except InputError:  # the functions of probability take a column such as Frequency for notes
            tree = assemble(read_gates(call.grid("gates")), events, None)
        inputs = {name for gate in tree.structure.gates.values() for name in gate.inputs}
        tops = [key for key in tree.structure.gates if key not in inputs]
        for key in [tree.structure.top(call.grid("top", False))] if call.has("top") else tops:
            if words := understatement(tree, key, time):
                where = str(call.area("events", "Events") or "")
                yield Finding(Kind.MODEL, where, f"{words} Use FTA_UNAVAILABILITY.")


def doubts(workbook: Workbook) -> Iterator[Finding]:
    """Notes on inputs that are valid and may be wrong: those of the template's studies, and unused answers."""
    if workbook.template:
        yield from (Finding(Kind.MODEL, "", note) for note in _notes(workbook) if workbook.format >= 3)
        with suppress(FileError, InputError):  # a list that cannot be read is a finding already
            yield from _old_measures(workbook)
        yield from _unused_answers(workbook)


def _notes(workbook: Workbook) -> list[str]:
    return [text_of(row[0]) for row in workbook.rows("Notes")[1:] if text_of(row[0])]


def _old_measures(workbook: Workbook) -> Iterator[Finding]:
    """Format 2 has no notes, so it gets those on its measures from a copy in today's format."""
    old = workbook.lists.get("AlarpMeasures")
    if workbook.format >= 3 or not old or not (column := old.columns.get("Risk before")):
        return
    cells = old.area.cell(1, column - old.area.left).sized(old.area.height - 1, 1)
    if any(not is_blank(cell) for (cell,) in workbook.cells(cells)):
        top = workbook.current.lists["AlarpMeasures"].area.top + 1
        for match in filter(None, map(_RISK_NOTE.fullmatch, _notes(workbook.current))):
            yield Finding(Kind.MODEL, str(cells.cell(int(match[1]) - top)) if match[1] else "", match[2])


def _unused_answers(workbook: Workbook) -> Iterator[Finding]:
    try:
        entries = read_record(workbook.book)
    except FileError as error:
        yield Finding(Kind.UNCHECKED, "", str(error).removeprefix(f"{workbook.name}: "))
        return
    latest: dict[tuple[str, str], int] = defaultdict(int)
    for entry in entries:
        if entry.status not in (*_UNUSED, Status.REPLACED, Status.SET_ASIDE, Status.COMMENT):
            latest[entry.expert, entry.key] = max(latest[entry.expert, entry.key], entry.round)
    for status in _UNUSED:
        lost = [e for e in entries if e.status is status and e.round > latest[e.expert, e.key]]
        if named := list(dict.fromkeys(f"{e.expert} on {e.question}" for e in lost)):
            message = f'{len(named):,} answer(s) marked "{status.value}" on {NAME} are not in use: {listing(named, 5)}.'
            yield Finding(Kind.MODEL, "", message)
