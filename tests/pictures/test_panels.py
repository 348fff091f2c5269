"""Bow-ties and event trees from plain data, read back from their shapes as a reader would follow the lines."""

import itertools
import math
import random
import re
from xml.etree import ElementTree

import pytest

from railrisk_xl.pictures.bow_tie import BowTie, bow_tie_panels
from railrisk_xl.pictures.content import Node
from railrisk_xl.pictures.event_tree import Outcome, event_tree_panels
from railrisk_xl.pictures.page import HEIGHT, UPRIGHT, WIDTH, stacked
from tests.pictures.test_pages import extent, lines, overlap, segments, texts, within


def prose(rng):
    words = (
        "Wheel-ÅW"[: rng.randint(1, 8)] * rng.choice([1, 1, 5]) for _ in range(rng.choice([0, 2, 6, 60]))
    )
    return " ".join(words)


def boxed(page):
    """Each box's place, with its lines of text."""
    written = [(text.text, extent(text)) for text in texts(page)]
    return {
        at: [text for text, place in written if within(place, at)] for at in map(extent, lines(page, "box"))
    }


def check_tidy(page):
    boxes, written = list(boxed(page)), list(map(extent, texts(page)))
    assert page.height <= HEIGHT
    assert all(within(extent(shape), (0, 0, page.width, page.height)) for shape in page.shapes)
    assert not any(overlap(a, b) for group in (boxes, written) for a, b in itertools.combinations(group, 2))
    assert all(within(text, box) for text in written for box in boxes if overlap(text, box))
    assert min(text.size for text in texts(page)) >= 8.5


@pytest.mark.parametrize("seed", range(1, 6))
def test_a_bow_tie_has_each_item_once_and_on_its_side(seed):
    rng = random.Random(seed)
    sides = [
        [Node(f"{side}{number}", description=prose(rng)) for number in range(rng.choice([0, 1, 3, 25]))]
        for side in "ABYZ"
    ]
    pages = bow_tie_panels(BowTie(Node("H", description=prose(rng)), *sides), rng.choice([WIDTH, UPRIGHT]))
    found = []
    for page in pages:
        check_tidy(page)
        names = [
            words[0] for _, words in sorted(boxed(page).items()) if re.fullmatch(r"H|[A-Z]\d+", words[0])
        ]
        assert [name[0] for name in names] == sorted(name[0] for name in names)
        assert names.count("H") == (not page.title.endswith("notes"))
        found += names
    assert sorted(name for name in found if name != "H") == sorted(
        node.name for side in sides for node in side
    )


def test_a_long_text_is_given_whole_in_a_note_and_stays_text():
    cause = " ".join(f"<b>$x_{number}$ & =A1" for number in range(400))
    first, *notes = bow_tie_panels(BowTie(Node("H"), [Node("", description=cause)]))
    assert "… note 1" in [text.text for text in texts(first)]
    written = (
        text.text for page in notes for text in ElementTree.fromstring(page.svg).iterfind(".//{*}text")
    )
    assert " ".join(line for line in written if not line.startswith("Bow-tie")) == f"Note 1: {cause}"


def test_panels_share_a_page_while_they_fit():
    (small,) = bow_tie_panels(BowTie(Node("H")))
    pages = list(stacked([small] * 20))
    assert len(pages) == math.ceil(20 / (HEIGHT // small.height))
    assert sum(text.text == "Bow-tie: H" for page in pages for text in texts(page)) == 20


def paths_drawn(pages):
    """Each sequence's answers and the product of its branches' figures, by following its line to the left."""
    found, starts = {}, {1: ({}, 1.0)}
    for number, page in enumerate((page for page in pages if not page.title.endswith("notes")), 1):
        headings = {at[:3:2]: words[0] for at, words in boxed(page).items() if at[1] < 40}
        links = segments(page)
        level, upright = [k for k in links if k[0] < k[2]], [k for k in links if k[0] == k[2]]
        written = texts(page)
        assert not any(overlap(link, extent(text)) for link in links for text in written)
        right = max(link[2] for link in level)
        names = [text for text in written if text.bold and text.anchor == "start" and text.x > right]
        for name, link in zip(
            names, sorted((k for k in level if k[2] == right), key=lambda k: k[1]), strict=True
        ):
            answers, chance = starts[number]
            while fork := next((f for f in upright if f[0] == link[0] and f[1] <= link[1] <= f[3]), None):
                (label,) = (t.text for t in written if 0 < t.x - link[0] < 5 and 0 < link[1] - t.y < 5)
                (heading,) = (words for (left, end), words in headings.items() if left < link[0] < end)
                answer, figure = label.split()
                chance *= float(figure.lstrip(">"))
                answers = answers | ({} if answer == "Either" else {heading: answer == "Yes"})
                (link,) = (k for k in level if k[2] == fork[0] and fork[1] <= k[1] <= fork[3])
            if name.text.startswith("To part"):
                starts[int(name.text.split()[-1])] = answers, chance
            else:
                assert found.setdefault(name.text, (answers, chance))[0] is answers
    return found


def check_event_tree(paths, rng):
    keys = {key for path in paths for key in path}
    outcomes = [
        Outcome(
            Node(f"S{number}", description=prose(rng), figures=["1.23e-10"] * 3),
            path,
            math.prod(0.3 if holds else 0.7 for holds in path.values()),
        )
        for number, path in enumerate(paths)
    ]
    questions = {key: Node(key, description=prose(rng)) for key in sorted(keys)}
    pages = event_tree_panels(Node("Start", description=prose(rng)), questions, outcomes, 8760)
    for page in pages:
        check_tidy(page)
    expected = {one.node.name: (one.path, pytest.approx(one.chance, rel=0.02)) for one in outcomes}
    assert paths_drawn(pages) == expected
    return pages


@pytest.mark.parametrize("seed", range(6))
def test_the_lines_of_an_event_tree_give_its_paths(seed):
    rng, paths = random.Random(seed), [{}]
    for _ in range(rng.choice([0, 5, 40]) if seed else 0):
        path = paths.pop(rng.choice([-1, rng.randrange(len(paths))]))
        key = rng.choice([f"Q{n}" for n in range(40) if f"Q{n}" not in path][: 1 + seed % 3])
        paths += [path | {key: False}, path | {key: True}]
    rng.shuffle(paths)
    check_event_tree(paths, rng)


def test_the_order_in_which_a_path_is_typed_does_not_matter():
    paths = [{"B": True, "A": True}, {"B": False, "A": True}, {"A": False}]
    page = check_event_tree(paths, random.Random(1))[0]
    assert not any(text.text.startswith("Either") for text in texts(page))


def test_paths_that_no_tree_of_forks_in_two_can_hold():
    paths = [{"A": True, "B": False}, {"B": True, "C": False}, {"C": True, "A": False}]
    check_event_tree([*paths, dict.fromkeys("ABC", True), dict.fromkeys("ABC", False)], random.Random(1))
