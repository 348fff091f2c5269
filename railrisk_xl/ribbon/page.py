"""A web page that needs no network, for what is too long for a message."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape

from railrisk_xl.ribbon.exchange import Step, scratch_file

_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_STYLE = """
body {font: 15px/1.5 "Segoe UI", Arial, sans-serif; max-width: 60em; margin: 2em auto; padding: 0 1em;
  overflow-wrap: break-word}
h1, h2, h3 {color: #1f3a5f} h3 {border-top: 1px solid #ccc; padding-top: 1em}
table {border-collapse: collapse; margin: 1em 0}
th, td {border: 1px solid #ccc; padding: .2em .6em; text-align: left; vertical-align: top}
th, code {background: #eef2f6} pre {white-space: pre-wrap}
"""


def outline(lines: Iterable[str]) -> list[str]:
    """A command's output as HTML. A line that is followed by indented ones is the heading of their list."""
    blocks: list[list[str]] = []
    for line in filter(str.strip, lines):
        if line.startswith(" ") and blocks:
            blocks[-1].append(line.strip())
        else:
            blocks.append([line])
    return [
        element("h2", first.removesuffix(":")) + bullets(rest) if rest else element("p", first)
        for first, *rest in blocks
    ]


def page(title: str, parts: Iterable[str]) -> Step:
    """`parts` are HTML."""
    html = (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        f"{element('title', title)}<style>{_STYLE}</style></head><body>{element('h1', title)}\n"
    )
    html += "\n".join(parts) + "\n</body></html>\n"
    return Step("browse", scratch_file("RailRisk.html", html.encode(errors="replace")))


def element(tag: str, text: str) -> str:
    return f"<{tag}>{escape(text)}</{tag}>"


def bullets(lines: Iterable[str]) -> str:
    return "<ul>" + "".join(element("li", line) for line in lines) + "</ul>"


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = ["".join(element("th", cell) for cell in header)]
    lines += ["".join(element("td", cell) for cell in row) for row in rows]
    return "<table>" + "".join(f"<tr>{line}</tr>" for line in lines) + "</table>"


def facts(rows: Mapping[str, str]) -> str:
    lines = (element("th", label) + element("td", text) for label, text in rows.items())
    return "<table>" + "".join(f"<tr>{line}</tr>" for line in lines) + "</table>"
