"""Every source, in the page's order."""

from tests.validation import (
    alarp,
    brake,
    crossing,
    decision_peers,
    depot,
    event_trees,
    fuzzy_peers,
    hazard_rates,
    tree_peers,
    wagon,
    weather,
)

SOURCES = (
    *(paper.SOURCE for paper in (depot, crossing, weather, brake, wagon, alarp)),
    hazard_rates.STANDARD,
    *(*fuzzy_peers.SOURCES, *tree_peers.SOURCES, *decision_peers.SOURCES),
    hazard_rates.WORKED,
    event_trees.WORKED,
)
COMPARISONS = {f"{source.name}: {one.title}": one for source in SOURCES for one in source.comparisons}
