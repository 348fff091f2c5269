"""The templates by name."""

from typing import Any

from railrisk_xl.cells.values import key_of, unknown
from railrisk_xl.workbooks.formats import template_of
from railrisk_xl.workbooks.inputs import LEAST_ROOM, Inputs
from railrisk_xl.workbooks.template import Template
from railrisk_xl.workbooks.templates import DECLARED
from railrisk_xl.xlsx import Book

SELFTEST = Template("selftest", "Checks every function on your own Excel or LibreOffice", "", "", parts=())
TEMPLATES = {template.name: template for template in (*DECLARED, SELFTEST)}


def find(name: str) -> Template:
    """The template of that name, whatever its case. The InputError suggests the nearest."""
    if key_of(name) not in TEMPLATES:
        raise unknown(name, "a template", TEMPLATES)
    return TEMPLATES[key_of(name)]


def template_for(book: Book) -> Template | None:
    """The declaration of a workbook that was made from a template with inputs."""
    template = TEMPLATES.get(template_of(book))
    return template if template and template.parts else None


def build(name: str, content: Any = None, **capacities: int) -> bytes:
    """A template as an .xlsx file with its results, such as `build("register", hazards=2000)`.

    `content` fills it: Inputs, or something with a method `inputs` that gives them, such as a TreeContent.
    """
    from railrisk_xl.workbooks.writing import write

    template = find(name)
    if not template.stored:
        return template.draft()
    inputs = content if isinstance(content, Inputs) else content.inputs() if content else Inputs()
    room = {word: LEAST_ROOM if size == 1 else size for word, size in capacities.items()}
    result = write(template, Inputs(room=room).over(inputs))
    # A user's own content may be faulty or too large to solve. The workbook's check cell then says so.
    if result.problems and content is None:
        raise RuntimeError(f"the template {name} does not calculate cleanly: {result.problems[0]}")
    return result.content
