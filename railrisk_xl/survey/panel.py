"""How far the experts agree with one another, and each with themselves."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from railrisk_xl.cells.values import Cell, grouped, is_blank
from railrisk_xl.engine import ahp, pairwise
from railrisk_xl.engine.fuzzy import crisp
from railrisk_xl.errors import InputError
from railrisk_xl.survey.study import Study, Topic

Answers: TypeAlias = Callable[[Topic, str], Cell]

# From a mean of oneself and one other, the other's answer follows.
_FEWEST_OTHERS = 2


@dataclass(frozen=True)
class Poll:
    """The answers to one question that can be read, by expert. Every expert counts the same."""

    topic: Topic
    answers: dict[str, Cell]
    unreadable: list[str]

    @property
    def positions(self) -> list[float]:
        return sorted(map(self.topic.scale.position, self.answers.values()))

    @property
    def agreement(self) -> float | None:
        """1 less the mean distance between two experts' answers, as a share of the whole scale."""
        count = len(self.answers)
        if count < 2:
            return None
        distances = sum((2 * at - count + 1) * position for at, position in enumerate(self.positions))
        return round(1 - distances / (count * (count - 1) / 2), 12)

    @property
    def group(self) -> str:
        """The term nearest to the mean. A median or an extreme would be one expert's own answer."""
        return self.topic.scale.word(sum(self.positions) / len(self.answers))

    def anonymous_to(self, expert: str) -> bool:
        return len(self.answers.keys() - {expert}) >= _FEWEST_OTHERS


class Consistency(NamedTuple):
    """`ratio` is None where `why` says so."""

    expert: str
    section: str
    answered: int
    pairs: int
    ratio: float | None
    why: str = ""


def polls(study: Study, answers: Answers = Topic.answer) -> list[Poll]:
    found = [Poll(topic, {}, []) for topic in study.topics]
    for poll in found:
        for expert in study.experts:
            if not is_blank(cell := answers(poll.topic, expert)):
                try:
                    poll.topic.scale.position(cell)
                    poll.answers[expert] = cell
                except InputError:
                    poll.unreadable.append(expert)
    return found


def consistencies(study: Study, found: list[Poll]) -> Iterator[Consistency]:
    """Saaty's ratio of each expert's comparisons, in each set of three or more items."""
    pairs = (poll for poll in found if poll.topic.question.kind == "pair")
    for members in grouped(pairs, lambda poll: poll.topic.under).values():
        if len(members) >= 3:
            yield from (_consistency(members, expert) for expert in study.experts)


def _consistency(members: list[Poll], expert: str) -> Consistency:
    items = list(dict.fromkeys(item for poll in members for item in poll.topic.question.items))
    answered = [poll for poll in members if expert in poll.answers]
    matrix = np.where(np.eye(len(items)), 1.0, np.nan)
    for poll in answered:
        first, second = map(items.index, poll.topic.question.items)
        matrix[first, second] = poll.topic.scale.middle(poll.topic.scale.corners(poll.answers[expert]))
        matrix[second, first] = 1 / matrix[first, second]
    about = expert, members[0].topic.question.section, len(answered), len(members)
    if any(expert in poll.unreadable for poll in members):
        return Consistency(*about, None, "An answer cannot be read")
    # A chain of answers cannot contradict itself, so its ratio of 0 would say nothing.
    if len(answered) < len(items) or len(pairwise.islands(crisp(matrix))) > 1:
        return Consistency(*about, None, "Too few pairs to tell")
    return Consistency(*about, ahp.consistency_ratio(ahp.solve(matrix, "eigenvector")[1], len(items)))
