"""The studies of a site: its method, its hazards and groups, their robustness, and the measures."""

SITE = "(site)"  # the ID of the top of the risk tree
