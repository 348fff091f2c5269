"""Templates."""

from __future__ import annotations

from railrisk_xl.workbooks.template import Template

TEMPLATES: list[Template] = []
