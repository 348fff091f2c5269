"""A document as one web page, with no script and nothing to fetch."""

import base64
from importlib import resources

import jinja2

from railrisk_xl.audit.report.document import LOOKS, PAGE_WIDTH, TONES, Document, Figure
from railrisk_xl.audit.report.wording import footer, visible
from railrisk_xl.workbooks import style


def as_html(document: Document) -> bytes:
    environment = jinja2.Environment(
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: visible(value) if type(value) is str else value,
    )
    environment.filters.update(kind=lambda block: type(block).__name__, picture=_picture, css=_css_text)
    template = environment.from_string((resources.files(__package__) / "page.html.j2").read_text("utf-8"))
    settings = {"looks": LOOKS, "tones": TONES, "style": style, "width": PAGE_WIDTH}
    return template.render(document=document, footer=footer(document), **settings).encode()


def _picture(figure: Figure) -> str:
    """In an `img`, an SVG can neither run a script nor fetch anything."""
    return f"data:image/svg+xml;base64,{base64.b64encode(figure.svg().encode()).decode()}"


def _css_text(text: str) -> str:
    """For a CSS string, in which HTML's escapes mean nothing."""
    return "".join(c if c.isascii() and c.isalnum() else f"\\{ord(c):06x}" for c in visible(text))
