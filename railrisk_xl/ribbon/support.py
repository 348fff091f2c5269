"""Help, and About and diagnose. The second must work where a package is broken, so the first imports late."""

import re
import subprocess
import sys

from railrisk_xl import __version__
from railrisk_xl.ribbon.exchange import Press, Step
from railrisk_xl.ribbon.page import element, page

_HELP_OPENING = """\
`[x]` is optional. A function marked ↓ takes columns and gives one result a row.
"The paper" is An, Chen and Baker (2011).

In Excel 2016 and 2019, select the whole range for a result, type the formula, and press Ctrl+Shift+Enter.
Later versions spill it. If a cell shows an error, select it and choose **Why this error?**

"""
_DOCTOR = ("-I", "-X", "utf8", "-m", "railrisk_xl", "doctor")
_BY_HAND = "Double-click doctor.cmd, in the folder .railrisk of your user folder."
_PATIENCE = 180


def show_help(press: Press) -> list[Step]:
    from markdown_it import MarkdownIt

    from railrisk_xl.functions import CATALOGUE, reference

    # The other pages of the docs, to which the manual and its opening link, are not installed.
    manual = re.sub(r"\[([^\]]+)\]\([\w-]+\.md[^)]*\)", r'"\1" in the docs', reference.markdown())
    html = MarkdownIt("js-default").render(_HELP_OPENING + manual[manual.index("\n- ") :])
    for name in CATALOGUE:
        html = html.replace(f"<h3>{name}</h3>", f'<h3 id="{name.lower()}">{name}</h3>')
    return [page(f"RailRisk {__version__}: the functions", [html])]


def about(press: Press) -> list[Step]:
    facts = f"Excel has reached Python {sys.version.split()[0]}, at {sys.executable}."
    return [page(f"RailRisk {__version__}", [element("p", facts), element("pre", _diagnosis())])]


def _diagnosis() -> str:
    try:
        doctor = subprocess.run(
            [sys.executable, *_DOCTOR],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
            timeout=_PATIENCE,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        return f"The checks did not finish: {error}\n{_BY_HAND}"
    return doctor.stdout or f"The checks ended with status {doctor.returncode} and no report. {_BY_HAND}"
