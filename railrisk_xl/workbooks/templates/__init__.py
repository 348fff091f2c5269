"""The templates' declarations. A worked example's data is in `cases`."""

from railrisk_xl.workbooks.templates import decisions, reliability, site, trees

DECLARED = [*site.TEMPLATES, *trees.TEMPLATES, *decisions.TEMPLATES, *reliability.TEMPLATES]
