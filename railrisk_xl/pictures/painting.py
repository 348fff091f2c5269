"""Pages as PNG and PDF, through matplotlib."""

import io
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any

from matplotlib import style
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, fontManager
from matplotlib.transforms import Affine2D

from railrisk_xl.pictures.lettering import font_file, has_letter
from railrisk_xl.pictures.shapes import Line, Shape, Text

_A4 = 297 / 25.4 * 96, 210 / 25.4 * 96
_POINTS = 72 / 96
_ALIGN = {"start": "left", "middle": "center", "end": "right"}
# DejaVu Sans has no Chinese, Japanese or Korean. These come with Windows, macOS and Linux.
_FALLBACKS = (
    *("Microsoft YaHei", "Yu Gothic", "Malgun Gothic", "Nirmala UI"),
    *("PingFang SC", "Hiragino Sans", "Arial Unicode MS", "Noto Sans CJK SC", "Noto Sans CJK JP"),
)


def png(pages: Sequence[Sequence[Shape]], width: int, height: int) -> bytes:
    stream = io.BytesIO()
    with _own_settings():
        figure = Figure((width / 96, len(pages) * height / 96))
        for index, shapes in enumerate(pages):
            _paint(figure, shapes, 0, (len(pages) - index) * height)
        figure.savefig(stream, format="png", dpi=192, metadata={"Software": None})
    return stream.getvalue()


def pdf(pages: Sequence[Sequence[Shape]], width: int, height: int) -> bytes:
    stream = io.BytesIO()
    about = {"Creator": "RailRisk", "CreationDate": None}
    with _own_settings(), PdfPages(stream, metadata=about) as document:
        for shapes in pages:
            figure = Figure((_A4[0] / 96, _A4[1] / 96))
            _paint(figure, shapes, (_A4[0] - width) / 2, (_A4[1] + height) / 2)
            document.savefig(figure)
    return stream.getvalue()


@contextmanager
def _own_settings() -> Iterator[None]:
    """A user's matplotlibrc must not change the picture, and hinting would change the measured widths."""
    settings = {"text.hinting": "no_hinting", "pdf.fonttype": 42}
    with style.context(["default", settings]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not support")
        yield


def _paint(figure: Figure, shapes: Sequence[Shape], left: float, top: float) -> None:
    """`top` is the height of the page's top edge above the figure's bottom."""
    place = Affine2D().scale(1, -1).translate(left, top).scale(1 / 96) + figure.dpi_scale_trans
    links = [shape for shape in shapes if isinstance(shape, Line) and not shape.fill]
    solids = [shape for shape in shapes if isinstance(shape, Line) and shape.fill]
    pen: dict[str, Any] = {"linewidths": _POINTS, "transform": place}
    runs, inks = [link.points for link in links], [link.colour for link in links]
    figure.add_artist(LineCollection(runs, colors=inks, capstyle="projecting", zorder=0, **pen))
    outlines, fills = [solid.points for solid in solids], [solid.fill for solid in solids]
    figure.add_artist(
        PolyCollection(outlines, facecolors=fills, edgecolors=[s.colour for s in solids], **pen)
    )
    for x, y, text, size, bold, colour, anchor in (shape for shape in shapes if isinstance(shape, Text)):
        font = _font(size, bold, foreign=not all(has_letter(letter, bold) for letter in text))
        figure.text(x, y, text, font=font, color=colour, ha=_ALIGN[anchor], transform=place, parse_math=False)


@cache
def _font(size: float, bold: bool, foreign: bool) -> FontProperties:
    if not foreign:
        return FontProperties(fname=font_file(bold), size=size * _POINTS)
    installed = set(fontManager.get_font_names())
    families = ["DejaVu Sans", *(name for name in _FALLBACKS if name in installed)]
    return FontProperties(family=families, weight="bold" if bold else "normal", size=size * _POINTS)
