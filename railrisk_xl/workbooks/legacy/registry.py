"""The templates by name."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from railrisk_xl.cells.values import key_of, unknown
from railrisk_xl.hosts.embedded import recalculate
from railrisk_xl.workbooks.legacy.decisions.ahp import ahp
from railrisk_xl.workbooks.legacy.decisions.evaluation import evaluation
from railrisk_xl.workbooks.legacy.decisions.weather import weather
from railrisk_xl.workbooks.legacy.reliability.templates import brake, fmeca, maintenance
from railrisk_xl.workbooks.legacy.selftest import selftest
from railrisk_xl.workbooks.legacy.site.templates import depot, register
from railrisk_xl.workbooks.legacy.trees.crossing import crossing
from railrisk_xl.workbooks.legacy.trees.faulttree import faulttree
from railrisk_xl.workbooks.legacy.trees.wagon import wagon


@dataclass(frozen=True)
class Template:
    """`draft` takes capacities by keyword, and gives the workbook without its results.

    Where `stored` is false it is shipped so, and only the user's own host gives it results.
    """

    name: str
    summary: str
    draft: Callable[..., bytes]
    stored: bool = True


TEMPLATES = {
    template.name: template
    for template in (
        Template("depot", "Worked example: shunting at Hammersmith depot (An, Chen and Baker, 2011)", depot),
        Template("register", "Empty hazard register for your own site", register),
        Template("crossing", "Worked example: fuzzy fault tree of a level crossing", crossing),
        Template("wagon", "Worked example: SHEL factors and diagnosis of wagon loading", wagon),
        Template("faulttree", "Empty fault tree for your own system", faulttree),
        Template("weather", "Worked example: a metro line in wind, rain and snow (Ma et al., 2013)", weather),
        Template("evaluation", "Empty evaluation of sites by experts' votes", evaluation),
        Template("ahp", "Empty group decision by pairwise comparisons", ahp),
        Template("brake", "Worked example: a brake unit, from FMECA to a choice (Appoh et al., 2021)", brake),
        Template(
            "maintenance", "Empty failure log, for maintenance strategies and a Weibull fit", maintenance
        ),
        Template("fmeca", "Empty list of failure modes, with a risk matrix", fmeca),
        Template(
            "selftest", "Checks every function on your own Excel or LibreOffice", selftest, stored=False
        ),
    )
}


def find(name: str) -> Template:
    """The template of that name, whatever its case. The InputError suggests the nearest."""
    if key_of(name) not in TEMPLATES:
        raise unknown(name, "a template", TEMPLATES)
    return TEMPLATES[key_of(name)]


def build(name: str, **capacities: object) -> bytes:
    """A template as an .xlsx file with its results, such as `build("register", hazards=2000)`."""
    template = find(name)
    draft = template.draft(**capacities)
    if not template.stored:
        return draft
    result = recalculate(draft)
    # A user's own content may be faulty or too large to solve. The workbook's check cell then says so.
    if result.problems and not capacities.get("content"):
        raise RuntimeError(f"the template {name} does not calculate cleanly: {result.problems[0]}")
    return result.content
