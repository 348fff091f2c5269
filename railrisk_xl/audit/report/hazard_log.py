"""A safety case's hazards, with their ratings and rates as entries of a report."""

from railrisk_xl.audit.report.document import Entry
from railrisk_xl.audit.report.source import Source
from railrisk_xl.audit.report.wording import number, significant, words
from railrisk_xl.audit.tables import Record
from railrisk_xl.cells.values import is_blank, key_of
from railrisk_xl.errors import InputError
from railrisk_xl.functions.studies.safetycase.findings import UNRATED
from railrisk_xl.functions.studies.safetycase.hazards import THR

_NAME = "HazardLog"
# The headings of each rating's class, frequency and severity.
_RATINGS = {
    "Initial": ("Class", "Frequency", "Severity"),
    "Residual": ("Residual class", "Residual frequency", "Residual severity"),
}


class HazardLog:
    """`hazards` are in the log's own order."""

    def __init__(self, source: Source) -> None:
        self.source, self.hazards = source, source.entered(_NAME)
        self._levels = {key_of(one["Class"]): number(one["Level"]) for one in source.records("RiskClasses")}
        self.with_thr = [hazard for hazard in self.hazards if not is_blank(hazard["THR"])]
        self.gravest_first = sorted(self.hazards, key=self._gravity, reverse=True)

    def shown(self, hazard: Record, heading: str) -> Entry:
        return self.source.shown(_NAME, hazard, heading)

    def needed(self, hazard: Record, heading: str) -> Entry:
        return self.source.needed(_NAME, hazard, heading)

    def risk_class(self, hazard: Record, rating: str) -> Entry:
        """`rating` is Initial or Residual. A hazard is not rated only where the workbook's own formula says so."""
        heading = _RATINGS[rating][0]
        if is_blank(hazard[heading]) and self.source.has_formula(_NAME, hazard, heading):
            return Entry(UNRATED, "doubtful")
        return self.needed(hazard, heading)

    def rating(self, hazard: Record, rating: str) -> Entry:
        """The class, with the frequency and severity that count. They need not be those that are typed."""
        found, counting = self.risk_class(hazard, rating), self.shown(hazard, "Words that count")
        if found.look in ("flagged", "doubtful") or counting.look:
            return found
        if counting.text:
            initial, _, residual = counting.text.removeprefix("Initial: ").partition("Residual: ")
            said = (initial if rating == "Initial" else residual).strip().removesuffix(".")
        else:
            sides = zip(_RATINGS[rating][1:], _RATINGS["Initial"][1:], strict=True)
            said = ", ".join(words(hazard[own]) or words(hazard[kept]) for own, kept in sides)
        return found._replace(text=f"{found.text} ({said})")

    def thr(self, hazard: Record) -> Entry:
        """For an hour, whatever unit it was typed in."""
        try:
            return Entry(significant(THR.number(hazard["THR"])))
        except InputError:
            return Entry(words(hazard["THR"]), "flagged")

    def rate(self, hazard: Record) -> Entry:
        return (self.shown if is_blank(hazard["Gate"]) else self.needed)(hazard, "Hazard rate")

    def _gravity(self, hazard: Record) -> tuple[float, bool]:
        found = self.risk_class(hazard, "Residual")
        level = None if found.look == "flagged" else self._levels.get(key_of(hazard["Residual class"]))
        return float("inf") if level is None else level, not is_blank(hazard["Findings"])
