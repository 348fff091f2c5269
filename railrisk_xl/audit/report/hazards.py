"""Each hazard's own section in the report of a safety case."""

import re
from collections.abc import Iterator

from railrisk_xl.audit.report import case_risk
from railrisk_xl.audit.report.charts import page_figure
from railrisk_xl.audit.report.document import Block, Entry, Facts, Heading, Notice, Paragraph
from railrisk_xl.audit.report.hazard_log import HazardLog
from railrisk_xl.audit.report.wording import words
from railrisk_xl.audit.tables import Record
from railrisk_xl.cells.controls import control_keys, controls_named
from railrisk_xl.cells.values import is_blank, key_of, listing
from railrisk_xl.errors import InputError
from railrisk_xl.functions.studies.safetycase.findings import UNUSED
from railrisk_xl.intake.imported import SOURCE_ROW
from railrisk_xl.pictures import Page
from railrisk_xl.workbooks.case_pictures import case_pictures

MOST_SECTIONS = 200
MOST_TREE_PAGES = 60
_LONGEST_HEADING = 120
_ACCEPTANCE = {"Principle": "Acceptance principle", "Evidence": "Evidence"}
_ACCEPTANCE |= {heading: heading for heading in ("Status", "Owner", "Due")}
_NO_ROOM = (
    f"are left out: a report has room for {MOST_TREE_PAGES} pages of trees. railrisk diagram draws them."
)
_CUT_SHORT = re.compile(r" and \d+ more$")


def hazard_sections(log: HazardLog) -> list[Block]:
    """Where there are too many, those with a gate, a finding or a problem have theirs first, and then the worst."""
    ranked = sorted(log.gravest_first, key=_is_plain)
    chosen, writer = ranked[:MOST_SECTIONS], _Writer(log)
    written = {hazard.row: list(writer.section(hazard)) for hazard in chosen}
    blocks = [block for row in sorted(written) for block in written[row]]
    if rest := ranked[MOST_SECTIONS:]:
        said = (
            f"Only {MOST_SECTIONS} of the {len(ranked):,} hazards have a section here: first those with a gate, "
            f"then those with a finding, each by the worst residual class. The other {len(rest):,} are in the hazard "
            "log, and all that is typed of them is among the inputs. railrisk diagram draws every bow-tie."
        )
        blocks.insert(0, Notice("caution", "Some hazards have no section", said))
    return [*blocks, *writer.other_trees()]


def _is_plain(hazard: Record) -> tuple[bool, bool]:
    return is_blank(hazard["Gate"]), is_blank(hazard["Findings"]) and is_blank(hazard["Problem"])


class _Writer:
    """A tree is drawn once, and none is drawn after the first for which there is no room."""

    def __init__(self, log: HazardLog) -> None:
        self._log, self._source = log, (source := log.source)
        self._pictures, self._room = case_pictures(source.workbook.rows), MOST_TREE_PAGES
        self._drawn: dict[str, str] = {}  # the hazard that has each gate's trees
        self._controls = {words(control["ID"]): control for control in source.entered("Controls")}
        self._known = control_keys((code, words(one["Control"])) for code, one in self._controls.items())
        self._findings: dict[str, list[Record]] = {}
        for finding in source.records("Findings"):
            if finding["Finding"] != UNUSED:
                self._findings.setdefault(key_of(finding["ID"]), []).append(finding)
        headings = table.headings if (table := source.table("HazardLog")) else []
        own = headings[headings.index("Problem") + 1 :] if "Problem" in headings else []
        # An import's copies of what it read go out of date. They are listed among the inputs.
        self._own = [
            heading for heading in own if heading != SOURCE_ROW and not heading.endswith("(as given)")
        ]

    def section(self, hazard: Record) -> Iterator[Block]:
        log, code = self._log, words(hazard["ID"]) or f"Row {hazard.row}"
        title = " ".join(f"{code} {words(hazard['Hazard'])}".split())
        long = len(title) > _LONGEST_HEADING
        yield Heading(f"{title[:_LONGEST_HEADING]} …" if long else title, major=True)
        described = ["Hazard"] * long + ["Causes", "Consequence", *self._own]
        yield _facts(
            *((heading, log.shown(hazard, heading)) for heading in described),
            *((f"{rating} risk", log.rating(hazard, rating)) for rating in ("Initial", "Residual")),
            ("Findings", self._findings_of(hazard)),
            ("Problem", log.shown(hazard, "Problem")),
        )
        yield self._controls_of(hazard, code)
        trees: list[Block] = []
        try:
            yield from self._bow_tie(hazard, code)
            if gate := key_of(hazard["Gate"]):
                trees += self._trees(code, gate)
        except InputError as error:
            yield Notice("alert", f"The pictures of {code} cannot be drawn", str(error))
        aimed = not is_blank(hazard["THR"])
        yield _facts(
            ("Gate", log.shown(hazard, "Gate")),
            ("Hazard rate, an hour", log.rate(hazard)),
            ("THR, an hour", log.thr(hazard) if aimed else Entry("")),
            ("THR verdict", (log.needed if aimed else log.shown)(hazard, "THR verdict")),
            ("Risk", _with_unit(log.shown(hazard, "Risk"))),
        )
        yield from self._measures(hazard, code)
        accepted = {label: log.shown(hazard, heading) for heading, label in _ACCEPTANCE.items()}
        if not accepted["Evidence"].text:
            accepted["Evidence"] = Entry("None is recorded.", "quiet")
        yield _facts(*accepted.items())
        yield from trees

    def other_trees(self) -> Iterator[Block]:
        """Those that no hazard names, such as a barrier's."""
        if not self._source.records("ModelRates"):
            return
        model, named = self._pictures.model, {key_of(hazard["Gate"]) for hazard in self._log.hazards}
        try:
            others = [key for key in dict.fromkeys((*model.trees, *model.tops)) if key not in named]
            pages = {model.nodes[key].name: self._pages(key) for key in others}
        except InputError as error:
            yield Notice("alert", "The other trees cannot be drawn", str(error))
            return
        if left := [name for name in pages if not pages[name]]:
            yield Paragraph(f"No hazard names {listing(left)}. Those trees {_NO_ROOM}")
        for name in pages:
            yield from _figures(f"{name}, which no hazard names", pages[name])

    def _findings_of(self, hazard: Record) -> Entry:
        """With their details, unless the workbook's table has no room for them all."""
        said, listed = self._log.shown(hazard, "Findings"), self._findings.get(key_of(hazard["ID"]), [])
        if said.look or not said.text:
            return said
        kinds = [words(finding["Finding"]) for finding in listed]
        if not (kinds and said.text.endswith(f"{kinds[-1]}.")):
            return Entry(said.text, "doubtful")
        details = (self._source.shown("Findings", finding, "Detail").text for finding in listed)
        return Entry(
            "\n".join(f"{kind}. {detail}" for kind, detail in zip(kinds, details, strict=True)), "doubtful"
        )

    def _controls_of(self, hazard: Record, code: str) -> Block:
        try:
            controls = [self._controls[name] for name in controls_named(hazard["Controls"], self._known)]
        except InputError as error:
            return Notice("alert", f"The controls of {code} cannot be listed", str(error))
        if not controls:
            return Paragraph(f"{code} names no control.")
        columns = "ID, Control, Type, Event, Owner, Evidence, Problem"
        return self._source.results(f"{code}: controls", "Controls", columns, controls)

    def _bow_tie(self, hazard: Record, code: str) -> Iterator[Block]:
        """A picture works out its own figures, so there is none where the workbook withholds them."""
        if not is_blank(hazard["Gate"]) and self._log.rate(hazard).look:
            raise InputError("The workbook gives its gate no hazard rate.")
        if not all(is_blank(hazard[heading]) for heading in ("Causes", "Consequence", "Controls", "Gate")):
            pages = self._pictures.of_hazard(hazard["ID"], trees=False)
            yield from _figures(code, {"bow-tie": pages})

    def _trees(self, code: str, gate: str) -> Iterator[Block]:
        if gate in self._drawn:
            yield Paragraph(f"Its trees are those of {self._drawn[gate]}.")
        elif pages := self._pages(gate):
            self._drawn[gate] = code
            yield from _figures(code, pages)
        else:
            yield Paragraph(f"Its trees {_NO_ROOM}")

    def _pages(self, gate: str) -> dict[str, list[Page]]:
        """Nothing, if there is no room."""
        if self._room <= 0:
            return {}
        pages = {
            "event tree": self._pictures.model.event_tree(gate),
            "fault tree": self._pictures.fault_tree(gate),
        }
        self._room -= sum(map(len, pages.values()))
        return pages if self._room >= 0 else {}

    def _measures(self, hazard: Record, code: str) -> Iterator[Block]:
        if is_blank(hazard["Risk"]):
            return
        gate, found, unsure = key_of(hazard["Gate"]), [], []
        for measure in self._source.entered("CaseMeasures"):
            affected = self._source.shown("CaseMeasures", measure, "Initiators")
            if gate in map(key_of, _CUT_SHORT.sub("", affected.text).split(", ")) and not affected.look:
                found.append(measure)
            elif affected.look or _CUT_SHORT.search(affected.text) or not is_blank(measure["Problem"]):
                unsure.append(words(measure["ID"]))
        if found:
            yield case_risk.measures_of(self._source, f"{code}: measures that change its risk", found)
        if unsure:
            yield Paragraph(
                f"The workbook does not say whether these measures change its risk: {listing(unsure)}."
            )


def _with_unit(risk: Entry) -> Entry:
    return Entry(f"{risk.text} {case_risk.UNIT}") if risk.text and not risk.look else risk


def _facts(*facts: tuple[str, Entry]) -> Facts:
    return Facts([(label, entry) for label, entry in facts if entry.text])


def _figures(owner: str, pictures: dict[str, list[Page]]) -> Iterator[Block]:
    for kind, pages in pictures.items():
        for at, page in enumerate(pages, 1):
            yield page_figure(page, f"{owner}: {kind}" + f", {at} of {len(pages)}" * (len(pages) > 1))
