"""The worked brake unit, and the two empty templates that share its parts."""

from __future__ import annotations

from railrisk_xl.workbooks.inputs import Origin
from railrisk_xl.workbooks.parts.fmeca import FMECA
from railrisk_xl.workbooks.template import Template

TEMPLATES = [
    Template(
        "fmeca",
        "Empty list of failure modes, with a risk matrix",
        "Failure modes, effects and criticality",
        "Each failure mode's rate and severity give its risk priority number and its risk class.",
        [FMECA],
        origins=dict.fromkeys(("RiskMatrix", "OccurrenceBands"), Origin.PAPER),
    )
]
