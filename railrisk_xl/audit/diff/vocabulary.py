"""What a user's own tables are called, and which of their columns identify a row. A template declares both.

A table that is not recognised here is still compared, under its sheet's name and by its first column.
"""

from collections.abc import Sequence

# Results that repeat an input or another result, or that shift in every row when one row changes.
MINOR = frozenset(
    (
        *("belief", "contribution", "share", "rank", "description", "name", "hazard", "what it calls for"),
        *("birnbaum", "criticality", "fussell-vesely", "raw", "rrw", "a", "b", "c", "d"),
        *("prior", "ratio", "posterior low", "posterior high", "pooled (a; b; c; d)"),
    )
)
# Results whose values say what they are: "Possible -> Substantial".
UNLABELLED = frozenset(("category",))

VARIABLES = ("ff", "cs", "cp")
_IDS = ("id", "gate", "event", "node", "expert", "code", "term", "option", "criterion")
_KEYS = (
    ("under", "first", "second"),
    ("first", "second"),
    ("variable", "term"),
    ("site", "id"),
    ("site", "factor"),
    ("asset", "date"),
    ("gate", "given"),
)
# These count only as the first two columns.
_LEADING = (("id", "grade"), ("factor", "level"))
_LIVES = {"failures", "suspensions"}
HEADINGS = frozenset(
    (
        *(*_IDS, *VARIABLES, *_LIVES, *(word for key in _KEYS for word in key)),
        *("name", "hazard", "parent", "group", "type", "inputs", "probability", "rate", "weight", "score"),
        *("description", "component", "downtime", "state", "grade", "rl"),
    )
)


def key_columns(headings: Sequence[str], first: int, typed: bool) -> list[int]:
    """`headings` are in lower case. `first` is the column to take where no heading says."""
    if is_rule_base(headings):
        return [headings.index(variable) for variable in VARIABLES if variable in headings]
    leading = [key for key in _LEADING if typed and tuple(headings[first : first + 2]) == key]
    for key in (*leading, *_KEYS):
        if all(word in headings for word in key):
            return [headings.index(word) for word in key]
    if headings[first] in _LIVES:
        return []
    if headings[first] in _IDS or (headings[first] in HEADINGS - {"name", "hazard"} and "id" not in headings):
        return [first]
    if first + 1 < len(headings) and headings[first] == "rank":
        first += 1
    return [next((headings.index(word) for word in _IDS if word in headings), first)]


def is_rule_base(headings: Sequence[str]) -> bool:
    """A list under FF, CS, CP and RL; or a matrix, which starts with the one or two that run down it."""
    found = [heading for heading in headings if heading in VARIABLES]
    if "id" in headings or not found:
        return False
    return "rl" in headings or (len(found) < len(VARIABLES) and list(headings[: len(found)]) == found)


def are_lists(headings: Sequence[str]) -> bool:
    """Whether the columns only stand side by side, and a row means nothing."""
    return set(headings) == _LIVES


def title_by_headings(headings: Sequence[str]) -> str:
    """For a table that has no name, or ""."""
    if is_rule_base(headings):
        return "Rules"
    titles = {
        "Hazards": {"ff", "cs"},
        "Gates": {"gate", "inputs"},
        "Events": {"event"},
        "Terms": {"term"},
        "Comparisons": {"first", "second"},
        "Failure log": {"asset", "downtime"},
    }
    return next((title for title, needed in titles.items() if needed <= set(headings)), "")
