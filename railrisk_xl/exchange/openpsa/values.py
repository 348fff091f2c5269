"""A workbook's probabilities, rates and error factors as Open-PSA's expressions."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import NormalDist
from xml.etree.ElementTree import Element

from railrisk_xl.cells.values import key_of
from railrisk_xl.errors import FileError
from railrisk_xl.exchange.openpsa.expressions import FLOOR, LEVEL
from railrisk_xl.exchange.source import Event, Identifiers, Source, note

_TIME = "mission-time"


class Values:
    """Each value is an element, with the attributes for what it cannot say.

    The time `is_open` where it is left to the other tool, which must step through it to follow periodic tests.
    """

    def __init__(self, source: Source, ids: Identifiers, mean_tests: bool) -> None:
        self._source, self._ids, self._mean_tests = source, ids, mean_tests
        events = source.events.values()
        self._periodic = [event.name for event in events if self._is_periodic(event)]
        lasts = any(event.model and event.model.kind in ("lasting", "repaired") for event in events)
        self._timed = lasts or bool(self._periodic)
        self.is_open = bool(self._periodic) or (lasts and source.found.time is None)
        self._users = Counter(key_of(event.shared) for event in events if event.shared)
        self._draws: dict[
            str, tuple[str, float, float]
        ] = {}  # by label: its parameter, mean and error factor
        self._fixed: list[str] = []
        self._apart: list[str] = []

    def of(self, event: Event) -> tuple[Element, dict[str, str]]:
        model, kept = event.model, {"corners": event.fuzzy}
        if event.state is not None:
            return Element("constant", value=str(event.state).lower()), {}
        if model is None:
            return self._uncertain(event, kept, most=1), kept
        if event.demand:
            kept["frequency"] = repr(event.mode)
            return Element("constant", value="false"), self._unspread(event, kept)
        if model.mttr and not (event.mode and (model.kind == "repaired" or self._is_periodic(event))):
            kept["mttr"] = repr(model.mttr)
        if model.kind == "tested" and not self._is_periodic(event):
            kept |= {"rate": repr(event.mode), "test-interval": repr(model.time)}
            return _number(event.chance), self._unspread(event, kept)
        rate, repair = self._uncertain(event, kept), [_number(1 / model.mttr)] if model.mttr else []
        if rate.tag == "mul" and model.kind != "lasting":
            rate = _holding("max", _number(FLOOR), rate)
        if model.kind == "tested":
            first = model.firsts[0] if model.firsts else 0  # a test at the start changes nothing
            tag, arguments = "periodic-test", [rate, *repair, _number(model.time), _number(first)]
        elif repair and event.mode:  # scram refuses a GLM that never fails
            tag, arguments = "GLM", [_number(0), rate, *repair]
        else:
            tag, arguments = "exponential", [rate]
        return _holding(tag, *arguments, Element("parameter", name=_TIME)), kept

    def of_group(self, members: Sequence[Event]) -> tuple[Element, dict[str, str]]:
        """The members have one value. A Shared label may stand in any of their rows."""
        first = members[0]
        if self._is_periodic(first) and len({member.model for member in members}) > 1:
            raise FileError(
                f"{self._source.found.name}: Open-PSA cannot hold the staggered tests of the CCF group "
                f'"{first.group}", since its members have one expression. Add --mean-tests, or test them together.'
            )
        if len({member.error_factor or 1 for member in members}) > 1:
            raise FileError(
                f"{self._source.found.name}: expected one Error factor in all the rows of the CCF group "
                f'"{first.group}", since it is of like items; found several, or a blank.'
            )
        label = next(filter(None, (member.shared for member in members)), "")
        return self.of(replace(first, shared=label))

    def first_test(self, event: Event) -> str:
        """Where the expression does not hold it."""
        firsts = event.model.firsts if event.model and not self._is_periodic(event) else ()
        return repr(firsts[0]) if firsts else ""

    def parameters(self) -> Iterator[Element]:
        for name, mean, factor in self._draws.values():
            yield _holding("define-parameter", _lognormal(mean, factor), name=name)
        if self._timed:
            time = self._source.found.time
            # The format's own mission time is a setting of the other tool, which would use its default.
            value = Element("system-mission-time") if self.is_open or time is None else _number(time)
            yield _holding("define-parameter", value, name=_TIME)

    def notes(self) -> list[str]:
        events, time = self._source.events.values(), self._source.found.time
        tested = [event for event in events if event.model and event.model.kind == "tested"]
        notes = note(
            "Fuzzy values became their modes, with their corners kept in attributes",
            (event.name for event in events if event.fuzzy),
        )
        notes += note(
            "A Rate with a Test interval became its mean probability",
            (event.name for event in tested if not self._is_periodic(event)),
        )
        notes += note(
            "Other tools give a periodic-test at one instant, as FTA_PROFILE does. For the means that FFTA_TOP "
            "uses, add --mean-tests. This concerns",
            self._periodic,
        )
        if self.is_open:
            own = (
                "The workbook has none"
                if time is None
                else f"Set it to {time:g} (scram: --mission-time {time:g})"
            )
            notes.append(f"The mission time is the other tool's own setting. {own}.")
        notes += note(
            "Open-PSA has no demands, so each became a house event that is false, with its frequency in an attribute",
            (event.name for event in events if event.demand),
        )
        notes += note(
            "Other tools will not sample these, whose error factors are only in attributes", self._fixed
        )
        return notes + note(
            "Other tools will draw these apart, since their label's error factors differ", self._apart
        )

    def _is_periodic(self, event: Event) -> bool:
        """scram refuses a periodic-test that never fails."""
        return (
            event.model is not None
            and event.model.kind == "tested"
            and event.mode > 0
            and not self._mean_tests
        )

    def _unspread(self, event: Event, kept: dict[str, str]) -> dict[str, str]:
        if event.error_factor:
            kept["error-factor"] = repr(event.error_factor)
            self._fixed += [event.name] * (event.error_factor > 1 and event.mode > 0)
        return kept

    def _uncertain(self, event: Event, kept: dict[str, str], most: float = math.inf) -> Element:
        """scram refuses a lognormal probability that can pass 1 within three standard deviations."""
        mean, factor, label = event.mode, event.error_factor or 1, key_of(event.shared)
        sigma = math.log(factor) / NormalDist().inv_cdf(LEVEL)
        if not (sigma and mean) or event.fuzzy or mean * math.exp(3 * sigma - sigma**2 / 2) > most:
            self._unspread(event, kept)
            return _number(mean)
        if self._users[label] < 2:
            return _lognormal(mean, factor)
        if label not in self._draws:
            self._draws[label] = self._ids.fresh(event.shared), mean, factor
        name, shared_mean, shared_factor = self._draws[label]
        if factor != shared_factor:
            self._apart.append(event.name)
            return _lognormal(mean, factor)
        parameter = Element("parameter", name=name)
        return parameter if mean == shared_mean else _holding("mul", _number(mean / shared_mean), parameter)


def _number(value: float) -> Element:
    return Element("float", value=repr(float(value)))


def _lognormal(mean: float, error_factor: float) -> Element:
    return _holding("lognormal-deviate", *map(_number, (mean, error_factor, LEVEL)))


def _holding(tag: str, *children: Element, **attributes: str) -> Element:
    element = Element(tag, attributes)
    element.extend(children)
    return element
