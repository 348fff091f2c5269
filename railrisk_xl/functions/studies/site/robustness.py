"""What drives a site's score, and the hazards whose category could change."""

from collections.abc import Callable, Sequence
from typing import Any

from railrisk_xl.cells.values import Cell, Result, key_of, text_of
from railrisk_xl.errors import InputError
from railrisk_xl.functions.catalogue import Example, listed
from railrisk_xl.functions.decisions.robustness import DEFAULT_FACTOR, FACTORS, FRA_ROBUSTNESS, FRA_TORNADO
from railrisk_xl.functions.fra.inference import MODEL, Method, read_method
from railrisk_xl.functions.studies.calling import PLACES, checks_of, study_function
from railrisk_xl.functions.studies.lists import Names, Quote
from railrisk_xl.functions.studies.series import Line, lines
from railrisk_xl.functions.studies.site.ratings import CORNER_HEADINGS, hazards_of, inputs_of, model_of
from railrisk_xl.functions.studies.study import Shown, Study

_TITLE = "Robustness"
_SCORES = ("Score", "Category", "Lowest", "Lowest category", "Highest", "Highest category")
_FLIP_HEADINGS = ("ID", "Hazard", "Driver", *_SCORES, "Could turn")
_UNTESTED, _BETTER = "Not tested", "Better"
_STEPS = 9999  # highest scores that are closer than one in so many tie
_LONGEST_ID = 22  # characters on the chart
_PARKED = -1  # below the chart's axis
# Hazard 8 of An, Chen and Baker. Half its CP fires only the next category down, whose centroid is 3.
_EXAMPLE = Example(
    (
        "CouldFlip",
        [
            ["ID", "Parent", "Combine", *CORNER_HEADINGS],
            ["Site", None, "union", *[None] * 12],
            ["H8", "Site", None, *[0.0571] * 4, *[0.625] * 4, *[0.75] * 4],
        ],
    ),
    [list(_FLIP_HEADINGS), ["H8", None, "CP", 6, "Substantial", 3, "Possible", 6, "Substantial", _BETTER]],
)


@study_function(
    listed("register", "The table RiskTree of FRA_SITE_TABLES."),
    listed("weights", "Table of Name, Weight for the members of weighted groups. Omitted: equal."),
    listed("settings", "The label Factor, and its value. Omitted: 2."),
    *MODEL,
    listed("hazards", "Table of ID, Hazard, for the hazards' names."),
    listed("groups", "Table of ID, Name, for the groups' names."),
    checks_of("method"),
    checks_of("site"),
    PLACES,
    example=_EXAMPLE,
    aside=True,
)
def FRA_ROBUSTNESS_TABLES(study: Study) -> None:
    """The sheet Robustness: Tornado, as in FRA_TORNADO, and CouldFlip, from FRA_ROBUSTNESS.

    CouldFlip starts with the hazards that cannot be tested. Those that could turn worse follow, then the rest, each
    by their highest score.
    """
    study.checked(_TITLE)
    settings = study.settings("settings", _TITLE, "Factor")
    factor = settings.read("Factor", FACTORS.number, DEFAULT_FACTOR)
    for name in ("TornadoStatus", "FlipStatus"):
        study.fact(name, "Shown once the site has a score and the factor can be used.", always=True)
    if not study.withheld and (hazards := hazards_of(study)):
        method = read_method(*model_of(study))
        _tornado(study, method, factor)
        _flips(study, method, factor, hazards)


def _names(study: Study, argument: str, heading: str, second: bool = False) -> Callable[[Cell], Quote | None]:
    """Looks a name up by its ID. That of a group, which is the `second` list, defaults to the ID."""
    typed = study.list(argument, _TITLE, ["ID"], borrowed=True)
    rows = Names(typed, "ID", typed.rows)

    def name(cell: Cell) -> Quote | None:
        row = rows.get(key_of(cell))
        return None if row is None else typed.quote(row, heading, text_of(cell) * second, second)

    return name


def _with_categories(method: Method, scores: Sequence[float]) -> list[Result]:
    found = zip(scores, method.categories(scores), strict=True)
    return [cell for score, (category, _) in found for cell in (score, category)]


def _tornado(study: Study, method: Method, factor: float) -> None:
    tree = study.given("register"), study.given("weights")
    found: list[Any] = FRA_TORNADO(*tree, factor, study.room("Tornado", 10), *model_of(study))[1:]
    if found and isinstance(error := found[0][3], InputError):
        words = "Inputs that the rules cannot follow are left out, and could matter more."
        study.fact("TornadoWarning", f"{words} {found.pop(0)[0]}: {error.problem}")
    hazard, group = _names(study, "hazards", "Hazard"), _names(study, "groups", "Name", second=True)
    rows: list[Sequence[Shown]] = [
        [name, (group if moved == "Weight" else hazard)(name), moved, *_with_categories(method, ends), swing]
        for name, moved, *ends, swing in found
    ]
    study.table("Tornado", [["ID", "Name", "Input", *_SCORES, "Swing"], *rows])
    study.table("TornadoChart", _bars(found))
    status = "None of the inputs tested moves the site's score."
    if rows:
        status = f"The site scores {rows[0][3]:.2f}, {rows[0][4]}. These {len(rows)} input(s) move it most."
    masked = "A hazard moves nothing where others in its group fire the same categories as strongly."
    study.fact("TornadoStatus", f"{status} {masked}", always=True)


def _bars(found: Sequence[Any]) -> Sequence[Sequence[Result]]:
    """Each bar is two lines from today's score: its fall, with its name, and its rise, with its two ends."""
    changes = [(round(low - score, 9), round(high - score, 9)) for _, _, score, low, high, _ in found]
    edges = min((fall for fall, _ in changes), default=0), max((rise for _, rise in changes), default=0)
    drawn = []
    for number, ((name, moved, _, low, high, _), ends) in enumerate(zip(found, changes, strict=True)):
        height = 1 - (number + 0.5) / len(found)
        name = name if len(name) <= _LONGEST_ID else f"{name[: _LONGEST_ID - 2]}..."
        labels = f"{name}, {moved}  ", f"  {low:.2f} to {high:.2f}"
        for label, edge, end in zip(labels, edges, ends, strict=True):
            y = height if end else _PARKED
            drawn.append(Line(label, (edge, height), [(0, y), (end, y)]))
    return lines(drawn, 2)


def _flips(study: Study, method: Method, factor: float, hazards: Sequence[Sequence[Any]]) -> None:
    moved: list[Any] = FRA_ROBUSTNESS(*inputs_of([row[1:] for row in hazards]), factor, *model_of(study))[1:]
    tested = [at for at, row in enumerate(moved) if isinstance(row[4], str)]
    top = max((moved[at][2] for at in tested), default=1)
    changing = [at for at in tested if moved[at][3]]
    categories = (method.categories([moved[at][end] for at in changing]) for end in range(3))
    turns = {
        at: _BETTER if high == now else "Worse" if low == now else "Either way"
        for at, (now, _), (low, _), (high, _) in zip(changing, *categories, strict=True)
    }
    changing.sort(key=lambda at: (turns[at] == _BETTER, round(_STEPS * (1 - moved[at][2] / top))))
    untested = sorted(set(range(len(moved))).difference(tested))
    order, name = [*untested, *changing], _names(study, "hazards", "Hazard")
    room, rows = study.room("CouldFlip", len(order)), list[Sequence[Shown]]([_FLIP_HEADINGS])
    for at in order[:room]:
        hazard, driver = text_of(hazards[at][0]), moved[at][4] if at in turns else None
        scores = _with_categories(method, moved[at][: 3 if at in turns else 1])
        rows.append(
            [hazard, name(hazard), driver, *scores, *[None] * (6 - len(scores)), turns.get(at, _UNTESTED)]
        )
    study.table("CouldFlip", rows)
    worse = sum(turn != _BETTER for turn in turns.values())
    study.fact("FlipCounts", len(order), len(turns), worse, len(untested))
    status = (
        f"{len(turns)} of {len(hazards)} hazard(s) could change category, "
        f"{worse} of them for the worse. Those come before the rest, by "
        "their highest score. Driver is the input that moves the score most, of those that change the category."
    )
    study.fact("FlipStatus", status if order else "None: every hazard keeps its category.", always=True)
    warnings = (
        f"{len(untested)} hazard(s) are not tested, since they move to where the rules or scales end."
        * bool(untested),
        f"Only the first {room} are listed." * (len(order) > room),
    )
    study.fact("FlipWarning", " ".join(filter(None, warnings)) or None)
