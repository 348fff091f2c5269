"""The house style: one palette, and a named look for each kind of cell."""

from typing import Any, TypeAlias

Look: TypeAlias = dict[str, Any]

INK = "#1F3A56"
ACCENT = "#2F6FA5"
GREY = "#595959"
LINE = "#D0D5DA"
PANEL = "#EEF2F6"
ALERT = "#A5281B"

_CELL: Look = {"valign": "vcenter", "bottom": 1, "bottom_color": LINE}
_TYPED: Look = {
    "valign": "vcenter",
    "border": 1,
    "border_color": LINE,
    "bg_color": "#FFFCEB",
    "font_color": "#0033B3",
    "text_wrap": True,
}
HEADING_COLOURS: Look = {"font_color": "#FFFFFF", "bg_color": INK}
_HEADING: Look = {"bold": True, "valign": "vcenter", "text_wrap": True}
_LARGE: Look = {"bold": True, "font_size": 16, "font_color": INK, "bg_color": PANEL}
_MONEY = "[>=100]#,##0;[<=-100]-#,##0;0.00"
_PROBABILITY = "[=0]0;[<0.001]0.000E+00;0.00000"

LOOKS: dict[str, Look] = {
    "title": {"bold": True, "font_size": 16, "font_color": INK, "valign": "vcenter"},
    "section": {"bold": True, "font_size": 12, "font_color": INK},
    "note": {"font_color": GREY, "text_wrap": True, "valign": "top"},
    "hint": {"font_color": GREY, "font_size": 9, "text_wrap": True, "valign": "bottom"},
    "label": {"bold": True, "font_color": INK, "valign": "vcenter"},
    "words": {"text_wrap": True, "valign": "vcenter", "align": "left"},
    "alert": {"font_color": ALERT, "bold": True, "text_wrap": True, "valign": "vcenter"},
    "headline": {"bold": True, "font_size": 22, "font_color": INK, "align": "center", "valign": "vcenter"},
    "heading": {**_HEADING, **HEADING_COLOURS},
    "quiet heading": _HEADING,
    "input heading": {**_TYPED, "bold": True, "num_format": "@", "bottom": 2, "bottom_color": INK},
    # Text format, so that Excel leaves 4-6, 1/3 and 007 as they are typed.
    "input": {**_TYPED, "num_format": "@", "align": "left"},
    "input value": {**_TYPED, "num_format": "@", "align": "center"},
    "input number": {**_TYPED, "align": "center"},
    "input weight": {**_TYPED, "num_format": "0.00#", "align": "center"},
    "input rate": {**_TYPED, "num_format": "0.000E+00", "align": "center"},
    "input date": {**_TYPED, "num_format": "yyyy-mm-dd", "align": "center"},
    "input money": {**_TYPED, "num_format": _MONEY, "align": "center"},
    "input percent": {**_TYPED, "num_format": "0.0#%", "align": "center"},
    "money": {**_CELL, "num_format": _MONEY, "align": "center", "shrink": True},
    "rate": {**_CELL, "num_format": "0.000E+00", "align": "center"},
    "amount": {**_CELL, "num_format": "#,##0.0", "align": "center"},
    "measure": {**_CELL, "num_format": "[>=1000]#,##0;[>=0.1]0.000;0.00E+00", "align": "center"},
    "text": {**_CELL, "text_wrap": True, "align": "left"},
    "value": {**_CELL, "align": "center"},
    "matrix": {**_CELL, "align": "center", "font_size": 9},
    "score": {**_CELL, "num_format": "0.00", "align": "center"},
    "weight": {**_CELL, "num_format": "0.000", "align": "center"},
    "precise": {**_CELL, "num_format": "0.0000", "align": "center"},
    "difference": {**_CELL, "num_format": "+0.000;-0.000;0.000", "align": "center"},
    "percent": {**_CELL, "num_format": "0%", "align": "center"},
    "category": {**_CELL, "align": "center", "text_wrap": True},
    "count": {**_CELL, "align": "center", "shrink": True},
    "problem": {**_CELL, "font_color": ALERT, "font_size": 9, "text_wrap": True, "valign": "top"},
    "finding": {**_CELL, "font_color": ALERT, "font_size": 9, "text_wrap": True, "indent": 1},
    "probability": {**_CELL, "num_format": _PROBABILITY, "align": "center"},
    "top probability": {**_CELL, "num_format": _PROBABILITY, "align": "center", **_LARGE},
    "ratio": {**_CELL, "num_format": "[>=10000]0.00E+00;0.000", "align": "center"},
    "share": {**_CELL, "num_format": "0.0%", "align": "center"},
    "working": {"align": "left"},
}

# From the best class to the worst. Lightness falls, so that the order does not rest on hue.
SHADES: tuple[Look, ...] = (
    {"bg_color": "#DDEDF8", "font_color": "#000000"},
    {"bg_color": "#FFE08A", "font_color": "#000000"},
    {"bg_color": "#FBBC6B", "font_color": "#000000"},
    {"bg_color": "#EE8F4E", "font_color": "#000000"},
    {"bg_color": ALERT, "font_color": "#FFFFFF"},
)
PALE_SHADES: tuple[Look, ...] = tuple(
    {"bg_color": colour, "font_color": GREY}
    for colour in ("#F1F8FC", "#FFF3D0", "#FDE4C4", "#F8D2B9", "#E0B4AF")
)
FLAGGED: Look = {"bg_color": "#FBE3E0", "font_color": ALERT}
SERIES = (ACCENT, "#B85C00")
