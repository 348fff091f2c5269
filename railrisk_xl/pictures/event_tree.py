"""An event tree: from its initiator, by the gates and events that hold or do not, to each sequence."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from railrisk_xl.pictures.boxes import LEADING, PADDING, Notes, box, height_of, placed
from railrisk_xl.pictures.content import Node, figure
from railrisk_xl.pictures.page import ROOM_ACROSS, ROOM_DOWN, Body, Page, panels
from railrisk_xl.pictures.shapes import GREY, PANEL, REPEATED, RULE, Line, Shape, Text

_MOST_COLUMNS = 7
_START = 112  # the initiator's box
_BRANCHES = 504  # the most that the branches take
_FIGURE = 76
_RESULTS = ("Frequency a year", "Equivalent fatalities", "Risk a year")
_HEAD = 10 * LEADING + 3 * PADDING  # the most that the headings take
_NARROWEST = ROOM_ACROSS - _START - _BRANCHES - _FIGURE * len(_RESULTS)
_ANSWERS = {True: "Yes", False: "No", None: "Either"}
_REMARK = (
    "Yes: what the heading names has happened. Each figure on a branch is its exact probability, given the "
    "initiator and the branches before it. Risk is in equivalent fatalities. "
    "A year has {:,.6g} hours in service. A fuzzy value is taken at its mode."
)


class Outcome(NamedTuple):
    """A sequence. The `figures` of its node are the three results, and `chance` is given the initiator."""

    node: Node
    path: Mapping[str, bool]
    chance: float


@dataclass(eq=False)
class _Branch:
    """The outcomes that give the same `answers`. Once it is opened, it forks on `key` into `children`."""

    outcomes: list[Outcome]
    answers: dict[str, bool | None]
    label: str = ""
    key: str = ""
    children: list[_Branch] = field(default_factory=list)

    @property
    def asked(self) -> set[str]:
        """What is still to be answered."""
        return {key for outcome in self.outcomes for key in outcome.path} - self.answers.keys()

    @property
    def ended(self) -> bool:
        return len(self.outcomes) == 1 and not self.asked

    def ends(self) -> list[_Branch]:
        return [end for child in self.children for end in child.ends()] or [self]

    def keys(self) -> set[str]:
        return {self.key}.union(*(child.keys() for child in self.children)) if self.children else set()


def event_tree_panels(
    initiator: Node, questions: Mapping[str, Node], outcomes: Sequence[Outcome], hours: float
) -> list[Page]:
    """`questions` has each key of the paths. A branch that does not fit on the page goes on in a later panel."""
    tree = _Tree(questions, outcomes)
    starts = [(initiator, _Branch(list(outcomes), {}))]
    bodies = []
    for number, (start, root) in enumerate(starts, 1):
        tree.open(root)
        rows = {}
        for end in root.ends():
            if end.ended:
                rows[end] = end.outcomes[0].node
                continue
            steps = (f"{'' if holds else 'not '}{questions[key].name}" for key, holds in _given(end))
            starts.append((Node(f"From part {number}", description=", ".join(steps)), replace(end, label="")))
            count = f"{len(end.outcomes):,} sequence{'s' * (len(end.outcomes) > 1)}"
            rows[end] = Node(f"To part {len(starts)}", description=count)
        bodies.append(tree.body(start, root, rows))
    return panels(f"Event tree: {initiator.name}", bodies, tree.notes, _REMARK.format(hours))


def _given(branch: _Branch) -> list[tuple[str, bool]]:
    return [(key, holds) for key, holds in branch.answers.items() if holds is not None]


def _ranks(outcomes: Sequence[Outcome]) -> dict[str, int]:
    """The columns in order. Next is the first typed on which every branch that needs it can fork in two."""
    ranks: dict[str, int] = {}
    waiting = dict.fromkeys(key for outcome in outcomes for key in outcome.path)
    groups = [list(outcomes)]
    while waiting:
        counts = ((Counter(key for one in group for key in one.path), len(group)) for group in groups)
        partial = {key for counted, size in counts for key, count in counted.items() if count < size}
        key = next((key for key in waiting if key not in partial), next(iter(waiting)))
        ranks[key] = len(ranks)
        del waiting[key]
        groups = [fork for group in groups for fork in _forks(group, key).values() if len(fork) > 1]
    return ranks


def _forks(outcomes: Sequence[Outcome], key: str) -> dict[bool | None, list[Outcome]]:
    forks: dict[bool | None, list[Outcome]] = {}
    for outcome in outcomes:
        forks.setdefault(outcome.path.get(key), []).append(outcome)
    return forks


class _Tree:
    def __init__(self, questions: Mapping[str, Node], outcomes: Sequence[Outcome]) -> None:
        self.notes, self._questions, self._ranks = Notes(), questions, _ranks(outcomes)
        self._heights = {one.node.name: height_of(_row(one.node, _NARROWEST, Notes())) for one in outcomes}

    def open(self, root: _Branch) -> None:
        """Open the branches that are too large for a page of their own, and then the others that fit whole."""
        waiting, small = deque([root]), []
        while waiting:
            branch = waiting.popleft()
            if self._fits(branch.asked, [self._heights[one.node.name] for one in branch.outcomes]):
                small.append(branch)
            elif self._opened(root, branch, whole=False):
                waiting.extend(branch.children)
        for branch in small:
            self._opened(root, branch, whole=True)

    def _opened(self, root: _Branch, branch: _Branch, whole: bool) -> bool:
        self._fork(branch, whole)
        rows = [self._heights[e.outcomes[0].node.name] if e.ended else 32 for e in root.ends()]
        if branch is not root and not self._fits(root.keys(), rows):
            branch.children = []
        return bool(branch.children)

    @staticmethod
    def _fits(keys: set[str], rows: Sequence[float]) -> bool:
        return len(keys) <= _MOST_COLUMNS and sum(rows) <= ROOM_DOWN - _HEAD

    def _fork(self, branch: _Branch, whole: bool) -> None:
        if branch.ended:
            return
        branch.key = key = min(branch.asked, key=self._ranks.__getitem__)
        total = sum(outcome.chance for outcome in branch.outcomes)
        for answer, some in _forks(branch.outcomes, key).items():
            chance = figure(sum(outcome.chance for outcome in some) / total) if total else ""
            child = _Branch(some, branch.answers | {key: answer}, f"{_ANSWERS[answer]} {chance}".strip())
            branch.children.append(child)
            if whole:
                self._fork(child, whole)

    def body(self, start: Node, root: _Branch, rows: Mapping[_Branch, Node]) -> Body:
        keys = sorted(root.keys(), key=self._ranks.__getitem__)
        pitch = min(_START, _BRANCHES / max(1, len(keys)))
        forks = {key: _START + at * pitch for at, key in enumerate(keys)}
        names, figures = _START + len(keys) * pitch, ROOM_ACROSS - _FIGURE * len(_RESULTS)
        columns = [
            (0, _START, Node("Initiator")),
            *((forks[key], pitch, self._questions[key]) for key in keys),
            (names, figures - names, Node("Sequence")),
            *((figures + at * _FIGURE, _FIGURE, Node(title)) for at, title in enumerate(_RESULTS)),
        ]
        headings = [
            self.notes.wrapped(node.name, width, 3, 9, bold=True)
            + self.notes.wrapped(node.description, width, 7, 9)
            for _, width, node in columns
        ]
        head = max(map(height_of, headings))
        down = head + PADDING
        shapes: list[Shape] = []
        for (left, width, _), lines in zip(columns, headings, strict=True):
            shapes += box(lines, left, 0, width, head, PANEL)
        levels = {}
        for end, node in rows.items():
            lines = _row(node, figures - names, self.notes)
            levels[end] = level = down + height_of(lines) / 2
            shapes += placed(lines, names + PADDING, level - len(lines) * LEADING / 2)
            for at, text in enumerate(node.figures):
                shapes.append(Text(figures + (at + 0.5) * _FIGURE, level + 3.5, text, 9.5))
            down += height_of(lines)
            shapes.append(Line(((names, down), (ROOM_ACROSS, down)), None, "rule", RULE))
        branches = list(_branches(root, _START - 2 * PADDING, forks, names, levels))
        lines = self.notes.lines(start, _START - 2 * PADDING)
        top = max(head + PADDING, levels[root] - height_of(lines) / 2)
        down = max(down, top + height_of(lines))
        rules = (Line(((x, head), (x, down)), None, "rule", RULE) for x in (*forks.values(), names))
        initiator = box(lines, 0, top, _START - 2 * PADDING, height_of(lines), REPEATED)
        return Body([*rules, *shapes, *branches, *initiator], down)


def _row(node: Node, width: float, notes: Notes) -> list[Text]:
    lines = notes.wrapped(node.name, width, 3, bold=True) + notes.wrapped(node.description, width, 6)
    return [line._replace(anchor="start") for line in lines]


def _branches(
    branch: _Branch, left: float, forks: Mapping[str, float], right: float, levels: dict[_Branch, float]
) -> Iterator[Shape]:
    """Its lines, from `left` on. `levels` has the heights of the ends, and gets those of the other branches."""
    x = forks[branch.key] + PADDING if branch.children else right
    for child in branch.children:
        yield from _branches(child, x, forks, right, levels)
    if branch.children:
        first, last = levels[branch.children[0]], levels[branch.children[-1]]
        levels[branch] = (first + last) / 2
        yield Line(((x, first), (x, last)))
    yield Line(((left, levels[branch]), (x, levels[branch])))
    if branch.label:
        yield Text(left + 3, levels[branch] - 3, branch.label, 8.5, colour=GREY, anchor="start")
