"""Open-PSA models, all illustrative: each gives the right number or a refusal that names the cause."""

import math

import pytest

from railrisk_xl import FileError
from railrisk_xl.exchange.openpsa.reader import read_openpsa
from tests.exchange.peers import records, scram, top_of

A, B, C = (f'<basic-event name="{name}"/>' for name in "ABC")
TIME = "<system-mission-time/>"
PLANT = """<?xml version="1.0" encoding="UTF-8"?>
<opsa-mef>
<define-fault-tree name="Points">
  <label>Points fail to move</label>
  <define-gate name="Top"><label>No
     movement, café</label>
    <or><gate name="Drive.Out"/><gate name="Out"/>
      <and><house-event name="Frost"/><event name="Heater"/><not><event name="Out" type="gate"/></not></and>
      <and><house-event name="Unset"/><event name="Rod"/></and></or></define-gate>
  <define-gate name="Out"><gate name="Vote"/></define-gate>
  <define-gate name="Vote"><atleast min="2"><event name="S1"/><event name="S2"/><event name="S3"/></atleast></define-gate>
  <define-component name="Drive" role="private">
    <define-gate name="Out" role="private"><xor><event name="Rod"/><basic-event name="Motor"/></xor></define-gate>
    <define-parameter name="wear"><float value="3e-5"/></define-parameter>
    <define-basic-event name="Rod"><exponential><parameter name="wear"/><system-mission-time/></exponential></define-basic-event>
  </define-component>
</define-fault-tree>
<define-CCF-group name="Sensors" model="beta-factor">
  <members><basic-event name="S1"/><basic-event name="S2"/><basic-event name="S3"/></members>
  <distribution><exponential><parameter name="wear"/><system-mission-time/></exponential></distribution>
  <factor level="3"><float value="0.15"/></factor>
</define-CCF-group>
<model-data>
  <define-parameter name="wear" unit="hours-1"><mul><int value="2"/>
    <lognormal-deviate><float value="1e-5"/><float value="3"/><float value="0.95"/></lognormal-deviate></mul></define-parameter>
  <define-house-event name="Frost"><constant value="true"/></define-house-event>
  <define-house-event name="Unset"/>
  <define-basic-event name="Rod"><float value="0.4"/></define-basic-event>
  <define-basic-event name="Motor"><GLM><float value="0"/><float value="1e-3"/><float value="0.02"/><system-mission-time/></GLM></define-basic-event>
  <define-basic-event name="Heater"><attributes><attribute name="owner" value="Depot"/></attributes>
    <exponential><float value="1e-3"/><float value="48"/></exponential></define-basic-event>
</model-data>
</opsa-mef>""".replace('<gate name="Drive.Out"/>', '<gate name="Points.Drive.Out"/>')


def model(formula=A, a='<float value="0.1"/>', more=""):
    events = zip("ABC", (a, '<float value="0.2"/>', '<float value="0.3"/>'), strict=True)
    data = "".join(
        f'<define-basic-event name="{name}">{value}</define-basic-event>' for name, value in events
    )
    tree = f'<define-fault-tree name="T"><define-gate name="Top">{formula}</define-gate>{more}</define-fault-tree>'
    return f"<opsa-mef>\n{tree}\n<model-data>{data}</model-data></opsa-mef>"


def read(text, **options):
    return read_openpsa({"m.xml": text if isinstance(text, bytes) else text.encode()}, **options)


def of(tag, *values):
    return (
        f"<{tag}>"
        + "".join(v if isinstance(v, str) else f'<float value="{v}"/>' for v in values)
        + f"</{tag}>"
    )


@pytest.mark.parametrize("time", [None, 100.0])
def test_a_model_with_every_feature_agrees_with_scram(time, tmp_path):
    theirs = scram(PLANT.encode(), tmp_path, *(["--mission-time", str(time)] if time else []))
    assert top_of(read(PLANT, time=time).content)[1] == pytest.approx(theirs["Top"], rel=6e-6)


def test_labels_are_kept_and_every_change_is_reported():
    imported = read(PLANT)
    tree, notes = imported.content, "\n".join(imported.notes)
    assert (tree.title, tree.gates[1][3]) == ("Points fail to move", "No movement, café")
    described = {row[0]: row[1] for row in tree.events}
    assert described["Heater"] == "[owner: Depot; rate 0.001 over a time of 48]"
    assert [row["Error factor"] for row in records(tree.events) if "CCF group" in row] == [3, 3, 3]
    for part in ("8,760 hours", "probabilities: Heater"):
        assert part in notes


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (of("imply", A, B), 1 - 0.1 * 0.8),
        (of("iff", A, B), 0.1 * 0.2 + 0.9 * 0.8),
        (of("nand", A, of("nor", B, C)), 1 - 0.1 * 0.8 * 0.7),
        (f'<cardinality min="1" max="2">{A}{B}{C}</cardinality>', 1 - 0.9 * 0.8 * 0.7 - 0.006),
        (f'<cardinality min="0" max="3">{A}{B}{C}</cardinality>', 1),
        (of("and", A, '<constant value="true"/>', of("or", B, '<constant value="false"/>')), 0.02),
    ],
)
def test_formulas(formula, expected):
    assert top_of(read(model(formula)).content)[1] == pytest.approx(expected)


@pytest.mark.parametrize(
    "expression",
    [
        of("div", of("sub", 9, 2, 1), 4, 5),
        of("pow", of("mean", 0.1, 0.2, 0.6), of("max", 1, 2)),
        of("uniform-deviate", 0.1, 0.4),
        of("normal-deviate", 0.3, 0.01),
        of("lognormal-deviate", -6, 0.5),
        of("gamma-deviate", 2, 0.01),
        of("beta-deviate", 2, 30),
        of("GLM", 0, 1e-5, 1e-4, 500),
        of("exponential", 1e-6, of("mul", 20, TIME)),
        of("GLM", 0, 1e-5, 1e-4, of("div", of("mul", TIME, 3), 4)),
    ],
)
def test_expressions_agree_with_scram(expression, tmp_path):
    text = model(a=expression)
    assert top_of(read(text).content)[1] == pytest.approx(scram(text.encode(), tmp_path)["Top"], rel=6e-6)


def test_names_that_differ_only_in_case_stay_apart():
    more = '<define-basic-event name="a"><float value="0.5"/></define-basic-event>'
    imported = read(model(of("and", A, '<event name="a"/>'), more=more))
    assert top_of(imported.content)[1] == pytest.approx(0.05)
    assert "A to A_2" in imported.notes[0]


def test_inputs_that_overflow_a_cell_are_shared_among_gates():
    names = [f"Rather_long_name_{i}" for i in range(2000)]
    more = "".join(
        f'<define-basic-event name="{n}"><float value="1e-4"/></define-basic-event>' for n in names
    )
    tree = read(model(of("nor", of("not", A), *(f'<event name="{n}"/>' for n in names)), more=more)).content
    assert max(len(row[2]) for row in tree.gates) <= 32_767
    assert top_of(tree)[1] == pytest.approx(0.1 * math.pow(1 - 1e-4, 2000))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "windows-1252"])
def test_encodings(encoding):
    text = PLANT.replace("UTF-8", encoding.removesuffix("-sig")).replace("\n", "\r\n")
    assert read(text.encode(encoding)).content == read(PLANT).content


def test_a_model_in_two_files():
    tree, data = model().split("\n<model-data>")
    tree += '<include file="parts/data.xml"/>'
    files = {"tree.xml": f"{tree}</opsa-mef>".encode(), "data.xml": f"<opsa-mef><model-data>{data}".encode()}
    assert top_of(read_openpsa(files).content)[1] == 0.1


def test_two_tops_need_a_choice():
    text = model(more=f'<define-gate name="Other">{B}</define-gate>')
    with pytest.raises(FileError, match=r"Top, Other\. Choose one with --top"):
        read(text)
    assert top_of(read(text, top="Other").content)[1] == pytest.approx(0.2)


LOOP = '<define-parameter name="p"><neg><parameter name="p"/></neg></define-parameter>'
YEARS = '<define-parameter name="p" unit="years-1"><float value="1"/></define-parameter>'
REFUSALS = {
    'line 3: RailRisk cannot represent <periodic-test> in "A"': model(
        a=of("periodic-test", 1e-5, 1e-5, 0.1, 720, 0, 0, 2, 1, 0.9, 0, TIME)
    ),
    '<Weibull> in "A"': model(a=of("Weibull", 1e4, 2, 0, TIME)),
    "failure on demand": model(a=of("GLM", 0.01, 1e-5, 0.1, TIME)),
    "<system-mission-time> in": model(a=of("mul", 0.5, of("exponential", 1e-5, TIME))),
    "no negative number": model(a=of("GLM", 0, 1e-5, -1, TIME)),
    '<xor> of 3 inputs in "Top"': model(of("xor", A, B, C)),
    "<sequence> in the gate": model(of("sequence", A, B)),
    'phi-factor model of "Sensors"': PLANT.replace("beta-factor", "phi-factor"),
    'a factor of the level 2 in "Sensors"': PLANT.replace("beta-factor", "MGL"),
    "a repair rate and a time above 0": model(a=of("periodic-test", 1e-5, 0, 720, 0, TIME)),
    "found 0.5 at 0.95": model(a=of("lognormal-deviate", 0.1, 0.5, 0.95)),
    'names "data.xml", which is not read': model(more='<include file="data.xml"/>'),
    "expected the level 3": PLANT.replace('level="3"', 'level="2"'),
    '<define-alignment> "Year"': model().replace("\n", '<define-alignment name="Year"/>', 1),
    '<define-substitution> "S"': model(more='<define-substitution name="S"/>'),
    'unit "years-1"': model(a='<parameter name="p"/>', more=YEARS),
    "loop: p -> p": model(a='<parameter name="p"/>', more=LOOP),
    "loop: Top -> Top": model(of("or", A, '<gate name="Top"/>')),
    '"Tops" is not defined. Did you mean "Top"': model('<gate name="Tops"/>'),
    'expected "A" to be a gate': model('<gate name="A"/>'),
    'one definition of "B"': model(more='<define-house-event name="B"/>'),
    'a probability for the basic event "A"': model(a=""),
    r"line 3 \(A, Probability\).*1\.5": model(a='<float value="1.5"/>'),
    'found "0,1"': model(a='<float value="0,1"/>'),
    "<div> of 1, 0 has no value": model(a=of("div", 1, 0)),
    "not valid XML": model()[:-5],
    "starts with <opsa-mef>": "<smile/>",
    "no <define-gate>": "<opsa-mef/>",
    "declares entities": '<!DOCTYPE opsa-mef [<!ENTITY a "b">]>' + model(),
    "names another file": '<!DOCTYPE opsa-mef SYSTEM "other.dtd">' + model(),
    "at most 200 deep": model("<not>" * 300 + A + "</not>" * 300),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_refusals(message):
    with pytest.raises(FileError, match=message):
        read(REFUSALS[message])
