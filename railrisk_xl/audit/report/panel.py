"""The experts: how far they agree, and which cells still hold the answers to their questionnaires."""

from collections.abc import Iterator
from contextlib import suppress

from railrisk_xl.audit.report.document import Block, Entry, Notice, Paragraph, Table
from railrisk_xl.audit.report.source import Source
from railrisk_xl.audit.report.wording import number, weight, words
from railrisk_xl.cells.values import Cell, is_blank
from railrisk_xl.errors import FileError, InputError
from railrisk_xl.survey import record
from railrisk_xl.survey.panel import Poll, consistencies, polls
from railrisk_xl.survey.study import Study, Topic, find_study
from railrisk_xl.xlsx.address import Area

_LIMIT = 0.1
_AGREEMENT = (
    "Agreement is 1 less the mean distance between two experts' answers, with the whole scale as 1: so 1 is "
    "unanimous. Every expert counts the same. The measure is RailRisk's own."
)


class Panel:
    """Where the questions or the survey record cannot be read, the report says why in their place."""

    def __init__(self, source: Source, results: Source) -> None:
        self._source, self._results, workbook = source, results, source.workbook
        self._study: Study | None = None
        self._entries: list[record.Entry] = []
        self._no_study = self._no_record = ""
        try:
            self._entries = record.read_record(workbook.book)
        except FileError as error:
            self._no_record = str(error).removeprefix(f"{workbook.name}: ")
        if any(not is_blank(expert["Weight"]) for expert in source.records("Experts")):
            try:
                self._study = find_study(workbook.content, workbook.name)
            except FileError as error:
                self._no_study = str(error).removeprefix(f"{workbook.name}: ")

    def origins(self) -> dict[Area, str]:
        """For each cell that took a questionnaire's answer: its round, or that it has been typed over since."""
        found = {}
        for entry in self._entries:
            asked = self._study.by_key.get(entry.key) if self._study else None
            if not asked or not entry.value or entry.status not in (record.Status.USED, record.Status.EDITED):
                continue
            topic, question = asked
            if (at := topic.place(entry.expert)) is None:
                continue
            same = False
            with suppress(InputError):
                given = question.scale.for_workbook(entry.value, question is topic.reverse)
                same = question.scale.same(self._answer(topic, entry.expert), given)
            found[at] = f"{'' if same else 'typed over the '}questionnaire, round {entry.round}"
        return found

    def agreement(self) -> Iterator[Block]:
        if self._no_study:
            yield Notice("alert", "The agreement cannot be worked out", self._no_study)
        found = polls(self._study, self._answer) if self._study else []
        if ratios := self._results.table("Consistency"):
            yield from self._workbook_ratios()
        # A site's table has the pooled ratios alone.
        if self._study and (not ratios or ratios.headings[-1] == "Pooled ratio"):
            yield from _ratios(self._study, found)
        shared = [poll for poll in found if poll.agreement is not None or poll.unreadable]
        if shared:
            shared.sort(key=lambda poll: -1 if poll.unreadable else poll.agreement or 0)
            # A company's own words are in its own order, which may run downwards.
            first, last = ("From", "To") if self._results.has("CaseMatrix") else ("Lowest", "Highest")
            headings = ["Question", "Answers", "Agreement", first, "Middle", last]
            yield Table(
                "Agreement, the most disputed question first", headings, [*map(_poll, shared)], _AGREEMENT
            )
        elif not self._no_study:
            yield Paragraph(
                "No question has answers from two named experts, so there is no agreement to measure."
            )

    def questionnaires(self) -> Iterator[Block]:
        if self._no_record or (self._entries and not self._study):
            why = f"Answers that came from them are shown as typed. {self._no_record or self._no_study}"
            yield Notice("alert", "The questionnaires cannot be traced", why)
        if not self._entries:
            return
        files = sorted({(e.round, e.expert, e.file, e.sha256) for e in self._entries})
        rows = [[Entry(str(part)) for part in file] for file in files]
        note = "A return is not signed: it shows whom it was made for, not who filled it in."
        yield Table("Questionnaires returned", ["Round", "Expert", "File", "SHA-256"], rows, note, 2)
        answers = []
        for e in self._entries:
            status = f"{e.status.value} {e.note}".strip()
            answers.append((str(e.round), e.expert, e.question, e.typed, e.reason, status, e.cell))
        yield Table(
            "Every answer of every round",
            ["Round", "Expert", "Question", "As typed", "Reason", "Status", "Cell of the return"],
            [[*map(Entry, answer)] for answer in answers],
            "The status is as it stood at the last collection.",
            3,
        )

    def _answer(self, topic: Topic, expert: str) -> Cell:
        return self._source.cell(at) if (at := topic.place(expert)) else None

    def _workbook_ratios(self) -> Iterator[Block]:
        source = self._results
        limit = number(source.value("ConsistencyLimit")) or _LIMIT
        note = f"Above {limit:g}, judgements contradict one another. A consensus of 75% is high."
        for name, caption in (
            ("Consistency", "Consistency ratios, and consensus"),
            ("Revisit", "Judgements to revisit"),
        ):
            if rows := [
                row for row in source.records(name) if not all(map(is_blank, [*row.cells.values()][1:]))
            ]:
                table = source.results(
                    caption, name, records=rows, note=note if name == "Consistency" else ""
                )
                assert isinstance(table, Table)
                for row, entries in zip(rows, table.rows, strict=True):
                    for at, heading in enumerate(table.headings[1:], 1):
                        if heading != "Consensus" and (number(row[heading]) or 0) > limit:
                            entries[at] = entries[at]._replace(look="flagged")  # type: ignore[index]
                yield table


def _ratios(study: Study, found: list[Poll]) -> Iterator[Block]:
    rows = [
        [
            Entry(each.expert),
            Entry(f"{each.answered} of {each.pairs}"),
            Entry("" if each.ratio is None else weight(each.ratio)),
            Entry("Contradictory", "flagged")
            if (each.ratio or 0) > _LIMIT
            else Entry(each.why or "Consistent"),
        ]
        for each in consistencies(study, found)
        if each.answered
    ]
    if rows:
        note = (
            f"Saaty's ratio, by the eigenvector of the most likely values. Above {_LIMIT:g}, answers "
            "contradict one another."
        )
        yield Table(
            "Each expert's own consistency", ["Expert", "Pairs answered", "Ratio", "Verdict"], rows, note
        )


def _poll(poll: Poll) -> list[Entry]:
    answers = sorted(poll.answers.values(), key=poll.topic.scale.position)
    spread = [words(answers[0]), poll.group, words(answers[-1])] if answers else [""] * 3
    if poll.unreadable:
        agreement = Entry(f"Cannot be read: {', '.join(poll.unreadable)}", "flagged")
    else:
        agreement = Entry(f"{poll.agreement:.2f}")
    return [Entry(poll.topic.label), Entry(str(len(answers))), agreement, *map(Entry, spread)]
