"""A sheet of questions: those of one kind that share a scale."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from railrisk_xl.survey.forms import layout
from railrisk_xl.survey.model import Kind, Question, Questionnaire, Scale
from railrisk_xl.xlsx import Area

HEADER = 4


@dataclass
class Part:
    """`questions` are by their numbers, and `refs` are their rows' keys."""

    name: str
    kind: Kind
    scale: Scale
    later: bool
    questions: dict[int, Question] = field(default_factory=dict)
    refs: list[str] = field(default_factory=list)

    @property
    def widths(self) -> dict[str, float]:
        """The visible columns. The number and the Ref enclose the rest, so a sort of only some parts them."""
        pair = self.kind == "pair"
        return {
            layout.NUMBER: 7,
            layout.TOPIC: 14,
            **({} if pair else {layout.ITEM: 11}),
            layout.QUESTION: 30 if self.later else 36 if pair else 50,
            **({layout.OWN: 19, layout.GROUP: 22} if self.later else {}),
            **({layout.WHICH: 20, layout.HOW_MUCH: 20} if pair else {layout.ANSWER: 22}),
            layout.REASON: 24 if pair or self.later else 36,
            **({layout.CHECK: 24} if pair else {}),
            layout.REF: 11,
        }

    def column(self, heading: str) -> Area:
        """From the heading to the blank row below the questions, so that it grows with any inserted row."""
        at = list(self.widths).index(heading) + 1
        return Area(self.name, HEADER, at, HEADER + len(self.questions) + 1, at)


def parts_of(form: Questionnaire) -> list[Part]:
    later = any(question.own or question.group for question in form.questions)
    parts: dict[tuple[Kind, Scale], Part] = {}
    for question in form.questions:
        if (question.kind, question.scale) not in parts:
            name = re.sub(r"(?:[^\w,()-]|_)+", " ", f"{len(parts) + 1} {question.scale.name}")
            if len(name) > 31:
                name = re.sub(r"(?: of| the)+$", "", name[:32].rpartition(" ")[0])
            parts[question.kind, question.scale] = Part(name.strip(), question.kind, question.scale, later)
    for part_key, part in parts.items():
        start = sum(len(earlier.questions) for earlier in parts.values())
        own = [question for question in form.questions if (question.kind, question.scale) == part_key]
        part.questions = dict(enumerate(own, start + 1))
        part.refs = [layout.reference(form.study, question) for question in own]
    return list(parts.values())
