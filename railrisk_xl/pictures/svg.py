"""Pages as SVG, whose text can be searched and copied."""

from collections.abc import Sequence
from xml.sax.saxutils import escape

from railrisk_xl.pictures.lettering import width_of
from railrisk_xl.pictures.shapes import RULE, Line, Shape


def document(pages: Sequence[Sequence[Shape]], width: int, height: int) -> str:
    total = height * len(pages)
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{total}" viewBox="0 0 {width} {total}"'
        ' font-family="DejaVu Sans, Verdana, Arial, sans-serif" stroke-linecap="square" stroke-linejoin="round">'
    ]
    edge = f' stroke="{RULE}"' if len(pages) > 1 else ""
    for index, shapes in enumerate(pages):
        lines.append(f'<g id="page-{index + 1}" transform="translate(0 {index * height})">')
        lines.append(f'<rect width="{width}" height="{height}" fill="#FFFFFF"{edge}/>')
        lines += [*map(_element, shapes), "</g>"]
    return "\n".join([*lines, "</svg>", ""])


def _element(shape: Shape) -> str:
    if isinstance(shape, Line):
        points = " ".join(f"{round(x, 2):g},{round(y, 2):g}" for x, y in shape.points)
        tag = "polygon" if shape.fill else "polyline"
        return f'<{tag} class="{shape.role}" points="{points}" fill="{shape.fill or "none"}" stroke="{shape.colour}"/>'
    weight = ' font-weight="bold"' if shape.bold else ""
    # textLength holds the line to its measured width in whatever font the viewer has.
    return (
        f'<text x="{shape.x:g}" y="{shape.y:g}" font-size="{shape.size:.3g}"{weight} fill="{shape.colour}"'
        f' text-anchor="{shape.anchor}" textLength="{width_of(shape.text, shape.size, shape.bold):.1f}"'
        f' lengthAdjust="spacingAndGlyphs">{escape(shape.text)}</text>'
    )
