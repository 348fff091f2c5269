"""Each method in a few sentences, with its sources and what it cannot tell you. The words are in methods.ini."""

from collections.abc import Iterable, Sequence
from configparser import ConfigParser
from importlib import resources

from railrisk_xl.audit.report.document import Block, Bullets, Heading, Paragraph, Section
from railrisk_xl.cells.values import tidy

_WORDS = ConfigParser(interpolation=None)
_WORDS.read_string((resources.files(__package__) / "methods.ini").read_text("utf-8"))


def methods_of(functions: Iterable[str]) -> list[str]:
    starts = {key: tuple(_WORDS[key].get("functions", "").split()) for key in _WORDS.sections()}
    return [key for key in starts if any(name.startswith(starts[key]) for name in functions)]


def method_sections(keys: Sequence[str]) -> list[Section]:
    described: list[Block] = []
    for key in (key for key in keys if "title" in _WORDS[key]):
        described += [Heading(_WORDS[key]["title"]), Paragraph(tidy(_WORDS[key]["text"]))]
    if cited := {author for key in keys for author in _WORDS[key]["sources"].split()}:
        described += [Heading("References"), Bullets(sorted(tidy(_WORDS["references"][a]) for a in cited))]
    limits = [
        tidy(limit) for key in (*keys, "every report") for limit in _WORDS[key]["limits"].split("\n- ")[1:]
    ]
    return [Section("Method", described), Section("Assumptions and limits", [Bullets(limits)])]
