"""The study behind the hazard log, in words that are not English, so that nothing can come from their meaning."""

import random

import pytest

from railrisk_xl import InputError
from railrisk_xl.functions import CASE_LOG_TABLES
from tests.functions.support import refusal

MATRIX = [
    ["Frequency", "Leicht", "Schwer", "Tot"],
    ["Oft", "Gelb", "Rot", "Rot"],
    ["Manchmal", "Blau", "Gelb", "Rot"],
    ["Selten", "Blau", "Gelb", "Gelb"],
    ["Nie", "Blau", "Blau", "Blau"],
]
CELLS = {
    (row[0], word): cell for row in MATRIX[1:] for word, cell in zip(MATRIX[0][1:], row[1:], strict=True)
}
CLASSES = [["Class", "Level", "Intolerable"], ["Gelb", 2, "no"], ["Rot", 3, "yes"], ["Blau", 1, "no"]]
BANDS = [
    ["Name", "From"],
    ["Oft", "1 a year"],
    ["Manchmal", "1 in 100 years"],
    ["Selten", "1e-4/yr"],
    ["Nie", 0],
]
USUAL = {
    "matrix": MATRIX,
    "classes": CLASSES,
    "statuses": [["Status", "Closed"], ["Offen", "no"], ["Zu", "yes"]],
    "experts": [["Expert", "Weight"], ["E1", 9], ["E2", 1], ["E3", 1]],
}
# G happens 0.0876 times a year, and one time in a hundred that is an accident of 5 equivalent fatalities.
MODEL = [
    ["Name", "Frequency", "Frequency high", "Frequency a year", "Accidents a year", "Risk"],
    ["G", 1e-5, 3e-5, 0.0876, 0.000876, 0.00438],
    ["Idle", 0, 0, 0, None, None],
]


def hazard(frequency=None, severity=None, after=(None, None), **more):
    rated = {"Frequency": frequency, "Severity": severity}
    return rated | {"Residual frequency": after[0], "Residual severity": after[1]} | more


def table(rows):
    headings = list(dict.fromkeys(heading for row in rows for heading in row))
    return [headings, *([row.get(heading) for heading in headings] for row in rows)]


class Case:
    """The hazards are H1, H2 and so on."""

    def __init__(self, *hazards, **lists):
        self.hazards = table([{"ID": f"H{at}", **one} for at, one in enumerate(hazards, 1)])
        self.lists = USUAL | lists

    def __getitem__(self, name):
        return CASE_LOG_TABLES(name, self.hazards, **self.lists)

    def beside(self, heading):
        headings, *rows = self["hazards results"]
        return [row[headings.index(heading)] for row in rows]

    def findings(self):
        return [(row[0], row[2]) for row in self["Findings"][1:]]

    def refusal(self):
        return refusal(self.__getitem__, "WorstClass")


def opinions(*rows):
    return [["ID", "Rating", "E1", "E2", "E3"], *rows]


@pytest.mark.parametrize("seed", range(10))
def test_a_class_is_its_cell_in_any_order_and_with_new_terms(seed):
    rng = random.Random(seed)
    rows = [[*row, rng.choice(["Rot", "Blau"])] for row in [*MATRIX[1:], ["Neu", "Rot", "Blau", "Gelb"]]]
    order = rng.sample(range(5), 5)
    matrix = [[row[at] for at in order] for row in [[*MATRIX[0], "Mehr"], *rng.sample(rows, 5)]]
    pairs = [(rng.choice(list(CELLS)), rng.choice(list(CELLS))) for _ in range(rng.randint(1, 6))]
    case = Case(*(hazard(*before, after) for before, after in pairs), matrix=matrix, frequency_bands=BANDS)
    assert case.beside("Class") == [CELLS[before] for before, _ in pairs]
    assert case.beside("Residual class") == (residual := [CELLS[after] for _, after in pairs])
    assert case["WorstClass"] == max(residual, key=["Blau", "Gelb", "Rot"].index)


def test_the_headline_is_the_worst_hazard_among_any_number_of_trivial_ones():
    case = Case(*[hazard("Nie", "Leicht")] * 40, hazard("Oft", "Tot", Hazard="Zug", Status="Zu"))
    assert (case["WorstClass"], case["WorstHazard"]) == ("Rot", "H41 (Zug) is Rot.")


def test_the_user_says_which_class_is_the_worst():
    classes = [CLASSES[0], ["Rot", 1, "no"], ["Gelb", 2, "no"], ["Blau", 3, "yes"]]
    case = Case(hazard("Oft", "Tot"), hazard("Nie", "Tot"), classes=classes)
    assert (case["WorstClass"], case.findings()) == ("Blau", [("H2", "Intolerable with no control")])


def test_no_calm_headline_while_a_hazard_is_not_rated():
    case = Case(hazard("Nie", "Leicht"), hazard(None, "Tot"))
    assert case["WorstClass"] == "Incomplete: 1 hazard not rated"
    assert (case.beside("Class"), case.findings()) == (["Blau", None], [("H2", "Not rated")])
    assert Case(hazard("Oft", "Tot"), hazard())["WorstClass"] == "Rot"


def test_the_counts_before_and_after():
    case = Case(
        hazard("Oft", "Tot", ("Selten", None), Status="Zu"),
        hazard("Oft", "Tot", ("Nie", "Leicht"), Status="Offen"),
        hazard("Selten", "Tot"),
        hazard(Hazard="Noch nicht"),
    )
    assert [row[3] for row in case["CountsBefore"]] == ["Tot", "Rot: 2", "Rot", "Gelb: 1", "Blau"]
    assert case["CountsAfter"][3:] == [
        ["Selten", "Blau", "Gelb", "Gelb: 2"],
        ["Nie", "Blau: 1", "Blau", "Blau"],
    ]
    assert case["ClassCounts"][1:] == [
        ["Rot", 2, 0, 0, 0],
        ["Gelb", 1, 2, 1, 1],
        ["Blau", 0, 1, 1, 0],
        ["Not rated", 1, 1, 1, 0],
    ]
    assert case["HazardCount"] == "3 open and 1 closed, of 4. Not rated: H4."


def test_each_finding_beside_a_row_that_has_none():
    case = Case(
        hazard("Nie", "Tot", Status="Zu"),
        hazard("Nie", "Tot", Status="Zu", Evidence="Bericht 1"),
        hazard("Nie", "Tot", ("Selten", None)),
        hazard("Selten", "Schwer", ("Manchmal", None)),  # the same class
        hazard("Manchmal", "Schwer", ("Selten", "Tot")),  # a trade within one class
        hazard("Oft", "Tot", ("Nie", None)),
        hazard("Oft", "Tot", ("Nie", None), Controls="C1"),
        hazard("Manchmal", "Schwer", Gate="G", THR=1e-5),
        hazard("Manchmal", "Schwer", Gate="G", THR=1e-4),
        hazard("Oft", "Leicht", ("Nie", None), Gate="G"),
        controls=[["ID", "Control"], ["C1", "Schranke"], ["C2", "Licht"]],
        model=MODEL,
        frequency_bands=BANDS,
    )
    assert case.findings() == [
        ("H6", "Intolerable with no control"),
        ("H8", "THR missed"),
        ("H10", "Model contradicts the rating"),
        ("H3", "Residual worse than initial"),
        ("H4", "Residual worse than initial"),
        ("H6", "Residual better with no control"),
        ("H1", "Closed with no evidence"),
        ("C2", "Control not used"),
    ]
    assert case.beside("Findings")[:2] == ["Closed with no evidence.", None]
    assert case["ThrAlert"] == "The THR is missed for: H8."


@pytest.mark.parametrize(("gate", "said"), [(None, True), ("g", False)])
def test_an_event_tree_that_no_hazard_names_is_said_to_be_outside_the_headline(gate, said):
    case = Case(hazard("Nie", "Leicht", Gate=gate), model=MODEL, frequency_bands=BANDS)
    note = "The headline leaves out the event tree of G: no hazard names it under Gate."
    assert (note in [row[2] for row in case["Checks"]]) == said


def test_controls_are_many_to_many_and_named_in_any_usual_way():
    controls = [["ID", "Control"], ["C1", "Licht, rot"], ["C2", "Schranke"], ["C 3", None]]
    typed = "c1, C2; C1", "C1 Licht, rot\nC 3", "Schranke;", "C1 C2"
    case = Case(*(hazard("Nie", "Tot", Controls=words) for words in typed), controls=controls)
    assert [row[1] for row in case["controls results"][1:]] == ["H1, H2", "H1, H3", "H2"]
    assert '"C1 C2" is not on the Controls sheet' in case.beside("Problem")[3]
    assert case["WorstClass"] == "Blau"


def test_a_status_that_is_not_listed_counts_as_open_and_withholds_nothing():
    case = Case(hazard("Nie", "Tot", Status="Closed", Due="bald"))
    assert "counts as open" in case.beside("Problem")[0]
    assert case["HazardCount"].startswith("1 open and 0 closed")


def test_a_misspelt_rating_is_an_error_and_withholds_the_headline():
    case = Case(hazard("Oft", "Tot", ("Selte", None), Status="?"), hazard("Nie", "Tot"))
    assert 'Did you mean "Selten"?' in case.refusal()
    first, second = case.beside("Residual class")
    assert (type(first), second) == (InputError, "Blau")


@pytest.mark.parametrize(
    ("lists", "words"),
    [
        ({"classes": CLASSES[:-1]}, '"Blau" is not in the list of classes'),
        ({"classes": [*CLASSES, ["Lila", 2, "no"]]}, "the level 2 is in row 2 too"),
        ({"classes": [*CLASSES, ["Lila", 4, "no"]]}, "Give the worse class the higher level"),
        ({"classes": [*CLASSES, ["Lila", 4, None]]}, "yes or no"),
        ({"matrix": [*MATRIX, ["Neu", "Rot", None, "Rot"]]}, "a risk class"),
        ({"frequency_bands": [*BANDS[:-1], ["Nie", 1e-9]]}, "with its unit"),
        ({"frequency_bands": [*BANDS[:-1], ["Nie", "5 a year"]]}, "the matrix gives it better classes"),
        ({"frequency_bands": [*BANDS[:-1], ["Nie", "1 in 10000 years"]]}, "a start of its own"),
        ({"severity_bands": [["Name", "From"], ["Tod", 1]]}, 'Did you mean "Tot"?'),
    ],
)
def test_a_faulty_matrix_gives_no_class(lists, words):
    case = Case(hazard("Oft", "Tot"), **lists)
    assert words in case.refusal()
    assert isinstance(case.beside("Class")[0], InputError)


def test_a_typed_number_needs_its_unit_and_the_bands():
    case = Case(hazard("1 in 100 years", "Tot", ("1 in 101 years", None)), frequency_bands=BANDS)
    assert case.beside("Words that count") == ["Initial: Manchmal, Tot. Residual: Selten, Tot."]
    assert "its unit" in Case(hazard(0.5, "Tot"), frequency_bands=BANDS).refusal()
    assert "needs bands" in Case(hazard("2 a year", "Tot")).refusal()
    assert "Nie has no band" in Case(hazard("2 a year", "Tot"), frequency_bands=BANDS[:-1]).refusal()


def test_a_gate_gives_the_residual_frequency_the_rate_and_the_risk():
    hazards = hazard("Oft", "Tot", ("Nie", None), Gate="g"), hazard(None, "Tot", Gate="G")
    case = Case(*hazards, model=MODEL, frequency_bands=BANDS)
    assert (case.beside("Residual class"), case.beside("Class")[1]) == (["Rot", "Rot"], "Rot")
    assert (case.beside("Hazard rate"), case.beside("Risk")) == ([1e-5] * 2, [0.00438] * 2)
    case.lists["rated"] = [["The matrix rates the frequency of the", "accident"]]
    assert case.beside("Residual class") == ["Gelb", "Gelb"]


def test_a_band_for_an_hour_is_held_against_the_hours_in_service():
    model = [MODEL[0], ["G", 1e-5, 1e-5, 0.001, None, None]]  # 100 hours a year
    hourly = [BANDS[0], ["Oft", "1e-3/h"], ["Manchmal", "1e-6/h"], ["Selten", "1e-8/h"], ["Nie", 0]]
    for bands, expected in ((hourly, "Rot"), (BANDS, "Gelb")):
        assert (
            Case(hazard(None, "Tot", Gate="G"), model=model, frequency_bands=bands)["WorstClass"] == expected
        )


def test_a_severity_milder_than_the_event_trees_is_contradicted():
    harms = [["Name", "From"], ["Schwer", 0.1], ["Tot", 5]]
    hazards = (hazard(None, severity, Gate="G", Controls="C1") for severity in ("Schwer", "Tot"))
    case = Case(*hazards, model=MODEL, frequency_bands=BANDS, severity_bands=harms, controls=[["ID"], ["C1"]])
    assert case.findings() == [("H1", "Model contradicts the rating")]


def test_each_thr_has_its_verdict_with_the_missed_first():
    thrs = 4e-5, "1 in 5 years", "10000 FIT"
    case = Case(*(hazard("Nie", "Tot", Gate="G", THR=thr) for thr in thrs), hazard(THR=1e-9), model=MODEL)
    assert [(row[1], row[-1]) for row in case["ThrVerdicts"][1:]] == [
        ("H3", "Missed"),
        ("H4", "No rate"),
        ("H2", "Met at the mode"),
        ("H1", "Met"),
    ]


@pytest.mark.parametrize(
    ("gate", "lists", "words"),
    [
        ("Idle", {}, "no frequency"),
        ("Other", {}, "is not on the Gates sheet"),
        ("G", {"frequency_bands": BANDS[:-1]}, "Nie has no band"),
        ("G", {"model_checks": [["Events", 1, "Events!C7: bad.", "withholds the result"]]}, "Events!C7"),
    ],
)
def test_a_gate_that_gives_no_rating_never_leaves_the_typed_one_standing(gate, lists, words):
    case = Case(hazard("Nie", "Tot", Gate=gate, THR=1), model=MODEL, **lists)
    assert words in case.refusal()
    assert isinstance(case.beside("Residual class")[0], InputError)


def test_a_control_names_an_event_or_a_gate_of_the_model():
    controls = [["ID", "Event"], ["C1", "akku"], ["C2", "G"], ["C3", "Aku"]]
    case = Case(hazard("Nie", "Tot"), controls=controls, model=MODEL, events=[["Event"], ["Akku"]])
    assert [bool(row[0]) for row in case["controls results"][1:]] == [False, False, True]


def test_the_worst_of_the_experts_counts_until_the_log_settles_it():
    answers = opinions(["H1", "Frequency", "Nie", "Oft", "Nie"])
    case = Case(hazard(None, "Schwer"), opinions=answers)
    assert case["WorstClass"] == "Rot"
    assert "Experts disagree. Initial: Rot (E2), Blau (E1, E3)." in case.beside("Findings")[0]
    settled = Case(hazard("Selten", "Schwer"), opinions=answers)
    assert (settled["WorstClass"], settled.findings()) == ("Gelb", [])


@pytest.mark.parametrize(
    ("frequencies", "severities", "expected", "disputed"),
    [
        (("Oft", "Selten", None), ("Leicht", "Tot", None), "Gelb", False),  # nobody says Oft with Tot
        (("Oft", "Selten", None), ("Leicht", "Tot", "Tot"), "Rot", True),
        (("Nie to Selten", None, None), ("Tot", None, None), "Gelb", True),
        (("Manchmal", "Selten", "Selten"), ("Schwer",) * 3, "Gelb", False),
    ],
)
def test_each_expert_has_a_class_of_their_own(frequencies, severities, expected, disputed):
    rows = ["H1", "Residual frequency", *frequencies], ["H1", "residual severity", *severities]
    case = Case(hazard("Oft", "Tot"), opinions=opinions(*rows))
    assert case["WorstClass"] == expected
    assert (("H1", "Experts disagree") in case.findings()) == disputed


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([["H1", "Frequency", "Nie", "Oftt", None]], 'Did you mean "Oft"?'),
        ([["H1", "Frequency", "Tot", None, None]], "is not a frequency"),
        ([["H9", "Frequency", "Nie", None, None]], '"H9" is not an ID'),
        ([["H1", None, "Nie", None, None]], "Frequency or Severity"),
        ([["H1", "Frequency", "Nie", None, None]] * 2, "Give each only once"),
    ],
)
def test_a_faulty_opinion_withholds_the_headline(rows, words):
    assert words in Case(hazard(None, "Tot"), opinions=opinions(*rows)).refusal()


@pytest.mark.parametrize(
    ("evidence", "found"), [("TBD", True), (" - ", True), ("N/A.", True), ("TBD-104", False)]
)
def test_a_placeholder_is_no_evidence(evidence, found):
    case = Case(hazard("Nie", "Leicht", Status="Zu", Evidence=evidence))
    assert ("Closed with no evidence" in dict(case.findings()).values()) == found
