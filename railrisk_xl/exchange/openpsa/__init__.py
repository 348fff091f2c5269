"""The Open-PSA Model Exchange Format.

Reading: `model` holds the definitions and `names` their names in a workbook. `formulas` makes the gates,
`expressions` and `events` the events, `event_trees` the sequences, and `reader` puts the tables together.
Writing: `writer`, with `values` for events and `forks` for event trees.
What the format has no place for travels in attributes that start with `OURS`.
"""

OURS = "railrisk-"
LONG_RUN = "long run"  # in place of a mission time
