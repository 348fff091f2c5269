"""What Basic calls. It passes each call to the engine, and follows spreadsheets as they open and close."""

from __future__ import annotations

import contextlib
import traceback
from collections.abc import Iterator
from typing import Any

import unohelper
from com.sun.star.awt import XCallback
from com.sun.star.document import XDocumentEventListener
from com.sun.star.lang import EventObject
from com.sun.star.task import XJob
from com.sun.star.util import XModifyListener

from railrisk_calc import documents, printing, values
from railrisk_calc.engine import HOME, Engine, EngineError, settings

_GAP = (
    'Calc passes an argument that is left out as 0. Write "" in its place, in every {} formula of the '
    "open spreadsheets."
)


@contextlib.contextmanager
def _logged() -> Iterator[None]:
    """LibreOffice drops our exceptions without a word."""
    try:
        yield
    except Exception:
        with (HOME / "bridge.log").open("w", encoding="utf-8") as log:
            traceback.print_exc(file=log)
        raise


class Bridge(unohelper.Base, XJob, XDocumentEventListener, XModifyListener, XCallback):
    def __init__(self, context: Any) -> None:
        self._engine = Engine()
        self._functions = frozenset(settings()["functions"])
        self._later = context.ServiceManager.createInstanceWithContext(
            "com.sun.star.awt.AsyncCallback", context
        )
        self._events = context.getValueByName("/singletons/com.sun.star.frame.theGlobalEventBroadcaster")
        self._events.addDocumentEventListener(self)
        # The functions that some formula calls with a gap. Known only until this calculation ends.
        self._gaps: frozenset[str] | None = None
        self._edited: list[Any] = []
        self._later.addCallback(self, "started")

    @_logged()
    def execute(self, request: tuple[Any, ...]) -> tuple[tuple[Any, ...], ...]:
        name, arguments = request[0].Name, request[0].Value
        if 0 in arguments and name in self._functions_with_gaps():
            rows = _refusal(name, "#VALUE!", _GAP.format(name))
        else:
            call = {"function": name, "arguments": values.from_calc(arguments)}
            try:
                rows = self._engine.ask(call)
            except EngineError as error:
                rows = _refusal(name, "#NAME?", str(error))
        return tuple(tuple(map(values.to_calc, row)) for row in rows)

    @_logged()
    def documentEventOccured(self, event: Any) -> None:
        if event.EventName == "OnViewCreated" and documents.is_spreadsheet(event.Source):
            self._bind(event.Source)
        elif event.EventName == "OnUnload" and all(each == event.Source for each in self._spreadsheets()):
            self._engine.stop()

    def modified(self, event: Any) -> None:
        """A template has changed, so one of its lists may now end in another row."""
        if event.Source not in self._edited:
            self._edited.append(event.Source)
            self._later.addCallback(self, "edited")

    def disposing(self, event: Any) -> None:
        if event.Source == self._events:
            self._engine.stop()

    @_logged()
    def notify(self, occasion: str) -> None:
        """Calc is idle, so formulas may be changed."""
        if occasion == "edited":
            self._fit_print_areas()
            return
        refused, self._gaps = self._gaps, None
        spreadsheets = self._spreadsheets()
        if occasion == "started":
            for document in spreadsheets:
                self._bind(document)
            return
        changed = False
        for document in spreadsheets:
            with documents.unnoticed(document):
                changed |= documents.mend_all(documents.find(document, self._functions))
        self._gaps = None
        if changed and refused:
            for document in spreadsheets:
                self._bind(document)

    def _bind(self, document: Any) -> None:
        """Mend a spreadsheet that uses RailRisk, and replace its stored results."""
        if found := documents.find(document, self._functions):
            with documents.unnoticed(document):
                documents.mend_all(found)
                self._gaps = None
                document.calculateAll()
            if printing.has_lists(document):
                document.removeModifyListener(self)
                document.addModifyListener(self)
                self.modified(EventObject(document))

    def _fit_print_areas(self) -> None:
        """The document stays listed meanwhile, so that our own change asks for no second pass."""
        try:
            if (document := self._edited[0]) in self._spreadsheets():
                with documents.unnoticed(document):
                    printing.fit_print_areas(document)
        finally:
            del self._edited[0]

    def _functions_with_gaps(self) -> frozenset[str]:
        """A 0 may be an argument left out, and a function is not told which cell calls it.

        So a 0 is trusted only if no formula has a gap. Gaps are filled as soon as Calc is idle.
        """
        if self._gaps is None:
            found = (each for d in self._spreadsheets() for each in documents.find(d, self._functions))
            self._gaps = frozenset(name for each in found for name in each.mended.gaps)
            self._later.addCallback(self, "zero")
        return self._gaps

    def _spreadsheets(self) -> list[Any]:
        return list(filter(documents.is_spreadsheet, self._events.createEnumeration()))


def _refusal(name: str, code: str, reason: str) -> list[list[Any]]:
    return [[reason if name == "RR_WHY" else {"error": code}]]


_bridges: list[Bridge] = []


def the_bridge(context: Any) -> Bridge:
    """Basic asks on every call, and there must be only one engine."""
    if not _bridges:
        _bridges.append(Bridge(context))
    return _bridges[0]
