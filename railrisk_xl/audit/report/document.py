"""What a report says, apart from the file that holds it. All text is plain; lengths are pixels at 96 to the inch."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from railrisk_xl.workbooks.style import FLAGGED, GREY, SHADES

PAGE_WIDTH = 672  # A4, less margins of 16 mm
_RUN_HEIGHT = 900  # of a page's 994, below a heading

Tone: TypeAlias = Literal["good", "caution", "alert"]

# An entry's background and its text colour, by look.
LOOKS: dict[str, tuple[str, str]] = {
    **{f"shade{at}": (shade["bg_color"], shade["font_color"]) for at, shade in enumerate(SHADES)},
    "flagged": (FLAGGED["bg_color"], FLAGGED["font_color"]),
    "doubtful": ("#FFF4D6", "#000000"),
    "calculated": ("#E6EBF0", "#000000"),
    "quiet": ("#FFFFFF", GREY),
}
TONES: dict[Tone, tuple[str, str]] = {
    "good": ("#E8F2FA", "#1F3A56"),
    "caution": ("#FFF4D6", "#5C4300"),
    "alert": LOOKS["flagged"],
}


class Entry(NamedTuple):
    """`look` is a key of LOOKS, or empty."""

    text: str
    look: str = ""


@dataclass(frozen=True)
class Heading:
    """A `major` one starts a section within a section, which is kept on one page if it fits."""

    text: str
    major: bool = False


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class Notice:
    tone: Tone
    title: str
    text: str


@dataclass(frozen=True)
class Headline:
    """The main results in large type, side by side under their labels."""

    items: Sequence[tuple[str, Entry]]


@dataclass(frozen=True)
class Facts:
    items: Sequence[tuple[str, Entry]]


@dataclass(frozen=True)
class Table:
    """The first `keys` columns name a row. `fitting` gives the `widths`, and finds the `numeric` columns."""

    caption: str
    headings: Sequence[str]
    rows: Sequence[Sequence[Entry]]
    note: str = ""
    keys: int = 1
    widths: Sequence[float] = ()
    numeric: Sequence[bool] = ()

    @property
    def short(self) -> bool:
        """Whether it is to be kept on one page."""
        return len(self.rows) <= 10 and sum(len(entry.text) for row in self.rows for entry in row) < 1500


@dataclass(frozen=True)
class Figure:
    """It is drawn only in the form that a writer asks for. A `landscape` one has a page to itself."""

    caption: str
    width: int
    height: int
    svg: Callable[[], str]
    png: Callable[[], bytes]
    landscape: bool = False


Block: TypeAlias = Heading | Paragraph | Bullets | Notice | Headline | Facts | Table | Figure


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]

    @property
    def runs(self) -> list[list[Block]]:
        """The blocks, in runs that are each to be kept on one page: one, or a major heading with all that fits."""
        runs: list[list[Block]] = []
        room = 0
        for block in self.blocks:
            room -= _height(block)
            if isinstance(block, Heading) and block.major:
                room = _RUN_HEIGHT
            elif room > 0:
                runs[-1].append(block)
                continue
            runs.append([block])
        return runs


def _height(block: Block) -> int:
    """Roughly. A landscape figure shares no upright page."""
    match block:
        case Figure():
            return _RUN_HEIGHT if block.landscape else block.height + 35
        case Table():
            return 60 + 20 * len(block.rows)
        case Facts():
            return 10 + sum(22 + len(entry.text) // 5 for _, entry in block.items)
    return 45


@dataclass(frozen=True)
class Document:
    """`standing` says whether the workbook verifies. It comes first, and its title is on every page,
    with the `reference`.
    """

    title: str
    subject: str
    file: str
    standing: Notice
    about: Facts
    sections: Sequence[Section]
    reference: str = ""


@dataclass(frozen=True)
class Assessment:
    """The part that depends on the kind of workbook. `methods` are keys of `methods.METHODS`.

    A controlled document has an `identity`, such as its number and revision. Its `subject` is then on every page.
    """

    title: str
    subject: str
    result: Sequence[Block]
    sections: Sequence[Section]
    methods: Sequence[str]
    identity: Sequence[tuple[str, Entry]] = ()
