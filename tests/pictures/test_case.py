"""A safety case's pictures: what they say, in the workbook and in `railrisk diagram`."""

import io
from xml.etree import ElementTree

import openpyxl
import pytest

from railrisk_xl.cases import case_table
from railrisk_xl.errors import InputError
from railrisk_xl.functions import CASE_FINGERPRINT
from railrisk_xl.hosts.embedded import recalculate
from railrisk_xl.pictures import selection
from railrisk_xl.pictures.page import UPRIGHT
from railrisk_xl.workbooks import TEMPLATES
from railrisk_xl.workbooks.case_pictures import case_pictures
from railrisk_xl.workbooks.inputs import Inputs
from railrisk_xl.workbooks.writing import write
from railrisk_xl.xlsx import named_area, read_book, set_cells
from tests.pictures.books import GATES, workbook
from tests.pictures.test_pages import texts
from tests.pictures.test_panels import boxed, check_tidy, paths_drawn

LOG = [
    ["ID", "Hazard", "Causes", "Consequence", "Controls", "Owner"],
    ["H1", "Fire", "Arcing; Hot axle box\nLitter", "Smoke; Burns", "C2; C1, C3", "Depot"],
    ["H2", "Flood", None, None, None, None],
]
CONTROLS = [
    ["ID", "Control", "Type"],
    ["C1", "Fuse", None],
    ["C2", "Alarm", "mitigating"],
    ["C3", "Cleaning", "Preventive"],
]


def barrier(**lists):
    tables = {
        name: case_table("barrier", name.lower()) for name in ("Gates", "Events", "Sequences", "Controls")
    }
    log = [["ID", "Controls", "Gate"], ["HZ-001", "C01; C02", "Unprotected"], ["HZ-005", None, "Trapped"]]
    return case_pictures({**tables, "HazardLog": log, **lists}.get)


def columns(page):
    """The words of each box, column by column from the left."""
    found = {}
    for (left, *_), words in sorted(boxed(page).items()):
        found.setdefault(left, []).append(" ".join(words))
    return list(found.values())


def test_a_bow_tie_from_the_log():
    case = case_pictures({"HazardLog": LOG, "Controls": CONTROLS}.get)
    (page,) = case.of_hazard(" h1")
    assert (page.title, page.width) == ("Bow-tie: H1", UPRIGHT)
    assert columns(page) == [
        ["Arcing", "Hot axle box", "Litter"],
        ["C1 Fuse", "C3 Cleaning"],
        ["H1 Fire"],
        ["C2 Alarm"],
        ["Smoke", "Burns"],
    ]
    assert columns(*case.of_hazard("H2")) == [
        ["No cause is recorded"],
        ["H2 Flood"],
        ["No consequence is recorded"],
    ]


def test_the_pictures_of_a_hazard_with_trees():
    """The figures are from brute force over every state of the example."""
    tie, events, faults = barrier().of_hazard("HZ-001")
    check_tidy(tie)
    check_tidy(events)
    causes, _, (hazard,), _, consequences = columns(tie)
    assert [cause.split()[0] for cause in causes] == ["Detection", "Controller", "Boom", "Supply"]
    assert "any one of these, together with Train" in " ".join(text.text for text in texts(tie))
    assert hazard.endswith("Frequency 1.31e-4 an hour")
    assert consequences[4] == "S5 Collision at line speed Frequency 0.0064 a year Equivalent fatalities 1.2"
    # The battery serves the barriers and the warning, so the product of the events' own chances is 9 times lower.
    path = {"NoWarning": True, "Vehicle": True, "Derail": False}
    assert paths_drawn([events])["S5"] == (path, pytest.approx(6.403083e-3 / (1.311979e-4 * 8760), rel=0.01))
    assert "0.0064 1.2 0.00768" in " ".join(text.text for text in texts(events))
    assert faults.title == "Fault tree: Unprotected"


@pytest.mark.parametrize(
    ("kind", "inputs", "heading"),
    [("AND", "Boom, Mains", "all"), ("2oo3", "Boom, Mains, Radar", "at least 2"), ("NOT", "Boom", "none")],
)
def test_the_heading_says_how_the_causes_combine(kind, inputs, heading):
    log = [["ID", "Gate"], ["H", "Top"]]
    case = barrier(HazardLog=log, Gates=[GATES[0], ["Top", kind, inputs]], Sequences=None)
    assert f"Causes: {heading} of these" in " ".join(text.text for text in texts(case.of_hazard("H")[0]))


def test_an_error_in_one_tree_names_its_row_in_the_whole_table():
    events = [list(row) for row in case_table("barrier", "events")]
    row = [name for name, *_ in events].index("Radar")
    events[row][events[0].index("Test interval")] = None
    with pytest.raises(InputError, match="expected an MTTR or a Test interval") as caught:
        barrier(Events=events).of_hazard("HZ-005")
    assert (caught.value.argument, caught.value.row) == ("events", row)


def test_a_workbook_holds_the_first_of_a_long_log_and_says_so():
    log = [LOG[0], *([f"H{number}", *LOG[1][1:]] for number in range(2000))]
    pages = selection.for_workbook(case_pictures({"HazardLog": log, "Controls": CONTROLS}.get))
    written = [text.text for page in pages for text in texts(page)]
    titles = [line for line in written if line.startswith("Bow-tie")]
    assert titles == [f"Bow-tie: H{number}" for number in range(len(titles))]
    assert 10 <= len(pages) <= 11
    assert written[1].startswith(
        f"This sheet holds {len(titles)} of the 2,000 bow-ties. For all of them, run: railrisk"
    )


def test_the_fingerprint_follows_what_is_drawn():
    def changed(rows, column):
        return [rows[0], [*rows[1][:column], "other", *rows[1][column + 1 :]], *rows[2:]]

    usual = CASE_FINGERPRINT(LOG, CONTROLS)
    assert CASE_FINGERPRINT([row[::-1] for row in (LOG[0], *LOG[:0:-1])], CONTROLS) == usual
    assert CASE_FINGERPRINT(changed(LOG, LOG[0].index("Owner")), CONTROLS) == usual
    others = [CASE_FINGERPRINT(changed(LOG, column), CONTROLS) for column in range(5)]
    others += [CASE_FINGERPRINT(LOG, changed(CONTROLS, column)) for column in range(3)]
    others += [CASE_FINGERPRINT(LOG, CONTROLS, *[None] * gap, GATES) for gap in range(3)]
    others += [
        CASE_FINGERPRINT(LOG, CONTROLS, settings=[[label, 5]])
        for label in ("Mission time", "Hours in service")
    ]
    assert len({usual, *others}) == 1 + len(others)
    assert CASE_FINGERPRINT(LOG[:1], CONTROLS) is None


@pytest.fixture(scope="module")
def case():
    template = TEMPLATES["safetycase"]
    room = dict.fromkeys(template.capacities, 8)
    return write(template, Inputs({"HazardLog": LOG, "Controls": CONTROLS}, room=room))


def edited(case, heading, value):
    book = read_book(case.content, "case")
    log = named_area(book, "HazardLog")
    return set_cells(case.content, {str(log.cell(1, book.rows(log)[0].index(heading))): value})


def test_a_changed_case_is_out_of_date_until_it_is_redrawn(case, run):
    def images(content):
        return [image._data() for image in openpyxl.load_workbook(io.BytesIO(content))["Pictures"]._images]

    changed = recalculate(edited(case, "Causes", "Lightning"))
    assert (case.named("PictureNotice"), "out of date" in changed.named("PictureNotice")) == ("", True)
    redrawn = recalculate(run(changed.content, "out.xlsx")[1])
    assert redrawn.named("PictureNotice") == ""
    (before,), (after,) = images(case.content), images(redrawn.content)
    assert before != after


def test_the_command_draws_the_hazard_that_is_named(case, run):
    drawn = set(ElementTree.fromstring(run(case.content, "h.svg", "--hazard", "h2")[1]).itertext())
    assert drawn & {"Fire", "Flood"} == {"Flood"}


@pytest.mark.parametrize(
    ("change", "options", "said"),
    [
        (None, ["--hazard", "H11"], '--hazard: "H11" is not a hazard\'s ID. Did you mean "H1"?'),
        (None, ["--hazard", "H1", "--only", "event-tree"], "found no event tree to draw for H1."),
        ("C9", [], '(Controls): "C9" is not on the Controls sheet'),
    ],
)
def test_bad_input_gets_one_line(case, run, change, options, said):
    result, written = run(edited(case, "Controls", change) if change else case.content, "h.svg", *options)
    assert (result.exit_code, written, result.output.count("\n")) == (2, None, 1)
    assert said in result.output


def test_the_event_tree_of_a_users_own_workbook(run):
    events = [["Event", "Probability", "Frequency"], ["A", 0.2], ["B", 0.5], ["Start", None, "2/yr"], [], []]
    events += [
        ["Sequence", "Initiator", "Path", "Consequence"],
        ["S1", "Start", "Top", 3],
        ["S2", "Start", "not Top", 0],
    ]
    book = workbook(GATES, events)
    drawn = set(ElementTree.fromstring(run(book, "e.svg", "--only", "event-tree")[1]).itertext())
    assert {"Event tree: Start", "2 a year", "Yes 0.6", "No 0.4", "1.2", "0.8", "3.6"} <= drawn
    assert "expected a hazard log" in run(book, "b.svg", "--only", "bow-tie")[0].output


def test_an_event_tree_has_the_hours_of_the_users_formula(run):
    events = [["Event", "Probability", "Frequency"], ["A", 0.2], ["B", 0.5], ["Start", None, 0.001], []]
    events += [["Sequence", "Initiator", "Path", "Consequence"], ["S1", "Start", None, 3]]
    gates = [*GATES, [], ["=SUM(ETA_RISK(G6:J7,A1:C2,G1:I4,,5000))"]]
    drawn = run(workbook(gates, events), "e.svg", "--only", "event-tree")[1].decode()
    assert ">5 a year<" in drawn
    assert "5,000 hours in service" in drawn
