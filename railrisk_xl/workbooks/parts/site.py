"""A site's hazards in their groups, with the experts who rate the one and weigh the other."""

from railrisk_xl.cells.rules import INPUTS
from railrisk_xl.functions.studies.site.ratings import CAUTION
from railrisk_xl.workbooks.blocks.charts import BarChart
from railrisk_xl.workbooks.blocks.columns import (
    PROBLEM,
    AnyColumn,
    Column,
    Echo,
    Input,
    Listed,
    Shown,
    inputs,
    results,
)
from railrisk_xl.workbooks.blocks.flow import Beside, Cursor, Note, Section
from railrisk_xl.workbooks.blocks.lists import InputList
from railrisk_xl.workbooks.blocks.results import Fact, Line, Output, ResultTable, figure, headline, message
from railrisk_xl.workbooks.blocks.settings import Setting, Settings
from railrisk_xl.workbooks.inputs import Room, Size, at_most
from railrisk_xl.workbooks.parts.experts import EXPERTS_NOTE, answer_columns, experts_list, pairs_list
from railrisk_xl.workbooks.parts.method import CATEGORY_SHADES, MODEL, RuleSourceLine
from railrisk_xl.workbooks.style import FLAGGED
from railrisk_xl.workbooks.template import SUMMARY, Page, Part

HAZARD_NAMES, GROUP_NAMES = ("HazardInputs", "Hazard"), ("GroupInputs", "Name")
_MOST_USUAL_ROWS = 500
_MOST_BARS = 30
_ROWS = "rows"  # the one call that gives the long, narrow tables
_WIDTHS = {"FF": 14, "CS": 14, "CP": 19}
_RULE_SOURCE = RuleSourceLine("note")
_PLAIN_MATRIX = """If you rate hazards with a plain risk matrix in your own words, use the template safetycase
    instead. There a hazard's class is always its cell:  railrisk new safetycase CASE.xlsx --from LOG.xlsx"""
_GROUPS_NOTE = Note("""One row a group: a short ID or a word, such as Derailment, and a longer name if you
    wish. A group's score is the centroid of the union of its hazards' fuzzy results. It is not their sum, and a
    mild hazard can lower it. The site's score is the weighted mean of the groups' scores, and Contribution is
    each group's share.""")
_PARENTS_NOTE = Note("""To put a group under another, give that group's ID as its Parent, in the last column.
    A parent holds no hazards of its own, and its score is the weighted mean of its subgroups. Weight and
    Contribution are shares among the groups that have the same parent.""")


class HazardList(InputList):
    """A hazard's Belief is marked where its present score has a caution, since that stands far to the right."""

    def write(self, at: Cursor) -> None:
        super().write(at)
        area, headings = at.sheet.book.names[self.name], [getattr(c, "heading", "") for c in self.columns]
        belief, caution = (area.cell(1, headings.index(heading)) for heading in ("Belief", CAUTION))
        look = {**FLAGGED, "bold": True, "num_format": '0%" !"'}
        marked = f'AND({caution.a1}<>"",LEFT({caution.a1},8)<>"Residual")'
        at.sheet.highlight(belief.sized(area.height - 1, 1), marked, look)


def category(heading: str = "Category") -> Column:
    return Column(heading, max(13, len(heading)), "category", shades=CATEGORY_SHADES)


def caution_column(width: float) -> Column:
    return Column(CAUTION, width, "problem", since=3)


def rating(heading: str, variable: str, hint: str = "", hint_fact: str = "") -> Input:
    terms = f"Scale{variable}.Term"
    return Input(heading, _WIDTHS[variable], "input value", terms, hint, hint_fact, widest=26)


def site_part(full_log: bool) -> Part:
    """`full_log` adds the groups' parents, the sheets of opinions, and the columns for managing each hazard."""
    pages = [_summary(), _groups(full_log), _register(full_log), _experts(full_log)]
    takes = {"importance": "ImportanceScale", "pooling": "PoolingSettings", "explain": "ExplainSetting"}
    takes |= {"levels": "ScaleRL", "method_checks": "MethodChecks", **MODEL}
    room: dict[str, Size] = {"hazards": 500, "groups": 15, "experts": 10}
    room["pairs"] = lambda room: min(_MOST_USUAL_ROWS, room["groups"] * (room["groups"] - 1) // 2)
    if full_log:
        pages += map(_opinions, INPUTS)
        takes |= {f"{variable.lower()}_opinions": f"Opinions{variable}" for variable in INPUTS}
        takes |= {"residuals": "HazardControls", "parents": "GroupParents"}
        room["opinions"] = at_most(_MOST_USUAL_ROWS, "hazards")
    workings = [
        Output("RiskTree", _tree_rows, 3 + 4 * len(INPUTS), "tree"),
        Output("TreeResults", _tree_rows, 6, _ROWS),
        Output("TreeWeights", _group_rows, 2),
        Output("GroupWeights", _group_rows, 6),
        Output("Consistency", _group_rows, 2, headings=("Under", "Pooled ratio")),
        Output("PooledMatrix", _group_rows, lambda room: _group_rows(room) + 1),
    ]
    also = "Experts may give FF, CS and CP on the sheets of opinions." if full_log else ""
    steps = {
        "Hazards": f"List the groups on Groups, then the hazards on Register. {also}",
        "Weights": "To weight the groups, fill in Experts and Comparisons.",
        "Method": "Scales and Rules hold the method, and can be replaced by your own.",
        "Plain matrix": _PLAIN_MATRIX,
    }
    pages += [_comparisons(full_log), _explain()]
    return Part("site", "Site", pages, "FRA_SITE_TABLES", takes, workings, room, steps)


def _group_rows(room: Room) -> int:
    """With some for groups in inserted rows."""
    return room["groups"] + 5


def _tree_rows(room: Room) -> int:
    return 1 + _group_rows(room) + room["hazards"] + 25


def _summary() -> Page:
    columns = "Rank", Column("Group", quotes=[GROUP_NAMES]), "Score", category(), "Weight", "Contribution"
    ranked = ResultTable("RankedGroups", "Groups, highest score first", columns, "groups", bare=True)
    worst = headline("WorstCategory", "Worst hazard", shades=CATEGORY_SHADES, shrink=True)
    score = headline("SiteScore", "Site score", 1, num_format="0.00", font_size=13)
    word = headline("SiteCategory", "Site category", 2, font_size=11, bold=False, shrink=True)
    belief = Fact("SiteBelief", span=2, style={"num_format": '"Belief "0%', "align": "center"})
    left = [
        Settings("SiteSetting", Setting("SiteName", "Site", span=5)),
        Line("Worst hazard", worst, lines=2.5),
        Line("Which", "HighestHazard", lines=2),
        Line("Meaning", Fact("WorstMeaning", quotes=[("ScaleRL", "Meaning")])),
        message("SiteCaution", lines=2),
        Line("Site score (mean)", score, word, belief, lines=2),
        Line("Weights", "WeightBasis", lines=2),
        RuleSourceLine("words", lines=2),
        Section(ranked.title),
        ranked,
    ]
    bars, rows = at_most(_MOST_BARS, "groups"), at_most(_MOST_BARS, "groups", 8)
    chart = BarChart("GroupChart", "Groups by risk score", "Risk score", bars, rows, labels=0.38)
    return Page(SUMMARY, [Beside(left, 8, [chart])], widths=(15, 30, 8, 13, 8, 13, 2, 61))


def _groups(nested: bool) -> Page:
    scores = *results("Hazards", "Score"), category(), *results("Belief", "Weight", "Contribution", PROBLEM)
    parent = Input("Parent", 16, choices="Groups.ID", hint="Optional", widest=60, since=3)
    columns: Listed = [Input("ID", 16, widest=60), Input("Name", 40), *scores, *[parent] * nested]
    groups = InputList("Groups", columns, ranges=["GroupInputs", "GroupParents"][: 1 + nested])
    basis = Line("Weights", Fact("WeightBasis", "note", style={"valign": "vcenter"}))
    return Page("Groups", [_GROUPS_NOTE, *[_PARENTS_NOTE] * nested, basis, groups], "Groups of hazards")


def _register(full_log: bool) -> Page:
    note = """One row a hazard. FF, CS and CP each take a term from the list, a number, a range (0.02 to 0.05)
        or a triangle (0.02; 0.05; 0.1)."""
    named = Input("ID", 9, widest=20), Input("Hazard", 42), Input("Group", 13, choices="Groups.ID", widest=26)
    ratings = (rating(variable, variable, hint_fact=f"Hint{variable}") for variable in INPUTS)
    scores = Column("Score"), category(), Column("Belief"), Column("Contribution", hint="Within its group")
    columns: list[AnyColumn] = [*named, *ratings, *scores, Column(PROBLEM, 56 if full_log else 40)]
    if full_log:
        status = Input("Status", 13, choices=("Open", "In progress", "Controlled", "Closed"))
        columns += Input("Owner", 18), Input("Controls", 44), Input("Evidence", 32), status
        columns += (rating(f"Residual {variable}", variable, "Empty: as now") for variable in INPUTS)
        columns += Column("Residual score", hint="After the controls"), category("Residual category")
        note += """ Leave one empty to take it from that sheet of opinions. Residual risk is no part of the
            site's score."""
    note += """ Where Belief has a "!", the matrix's own cell or an expert's is another category: see Caution, the
        last column."""
    ranges = ["HazardInputs", "HazardControls"][: 1 + full_log]
    hazards = HazardList(
        "Hazards", [*columns, caution_column(80 if full_log else 20)], ranges=ranges, call=_ROWS
    )
    return Page("Register", [Note(note), _RULE_SOURCE, hazards], "Hazard register")


def _pooling(name: str, label: str, ways: tuple[str, ...], hint: str) -> Setting:
    hint = f"Arithmetic is the paper's way. {hint}"
    return Setting(name, label, ways[0], choices=ways, hint=hint, title=f"Pooling of {label.lower()}")


def _experts(with_opinions: bool) -> Page:
    geometric = "Geometric gives the same for WI as for 1/WI turned about."
    similarity = "Similarity gives more say to experts who agree with the rest."
    pairs = _pooling("ComparisonPooling", "Comparisons", ("geometric", "arithmetic"), geometric)
    opinions = _pooling("OpinionPooling", "Opinions", ("arithmetic", "geometric", "similarity"), similarity)
    pooling = Settings("PoolingSettings", pairs, *[opinions] * with_opinions)
    panel = experts_list(Input("Name or role"), Input("Years of experience", look="input number"))
    blocks = [EXPERTS_NOTE, Section("How answers are pooled"), pooling, Section("The panel"), panel]
    return Page("Experts", blocks, widths=(14, 30, 19, 10, 56))


def _opinions(variable: str) -> Page:
    note = Note(f"""Use this sheet for hazards whose {variable} you leave empty on the Register. Type the
        hazard's ID, in any order, then each expert's term, number, range (0.02 to 0.05) or triangle (0.02;
        0.05; 0.1). An empty cell abstains.""")
    hazard = Input("ID", 9, choices="Hazards.ID", widest=20), Echo("Hazard", HAZARD_NAMES[0])
    answers = answer_columns(f"Scale{variable}.Term", _WIDTHS[variable] - 2)
    columns: Listed = [*hazard, answers, *results(*"abcd", width=8, hint="Pooled"), Column(PROBLEM, 30)]
    title, short = f"Experts' opinions on {variable}", f"Opinions on {variable}"
    opinions = InputList(f"Opinions{variable}", columns, "opinions", title, call=_ROWS, short_title=short)
    return Page(f"{variable} opinions", [note, opinions], title)


def _comparisons(nested: bool) -> Page:
    note = """How much more does the first group matter than the second? Answer with a code from the foot of
        the Scales sheet (as supplied: EQ equal, WI weak, SI strong, VI very strong, AI absolute), a number from
        1 to 9 or a range (4 to 6). 1/WI or 1/3 favours the second. Pairs may be left out while the rest still
        link every group. With no answers at all, the groups weigh the same. The weights are on the Groups
        sheet."""
    if nested:
        note += """ Where groups have parents, compare only those with the same parent: each such set is
            weighed alone."""
    sides = inputs("First", "Second", width=13, choices="Groups.ID", widest=30)
    pooled = Column("Pooled (a; b; c; d)", 36), Column(PROBLEM, 56)
    pairs = pairs_list(sides, answer_columns("Judgements"), *pooled, call=_ROWS)
    return Page("Comparisons", [Note(note), pairs], "Comparisons of the groups")


def _explain() -> Page:
    fired: Shown = [*results(*INPUTS, look="text"), category("RL"), "Strength"]
    blocks = [
        Note("Choose a hazard's ID. With none chosen, this sheet shows the worst hazard."),
        Settings("ExplainSetting", Setting("ExplainID", "Hazard ID", choices="Hazards.ID")),
        Line("Hazard", "ExplainHazard", lines=2),
        figure("Score", "ExplainScore", "score"),
        figure("Category", "ExplainCategory", "category", shades=CATEGORY_SHADES),
        message("ExplainProblem", lines=2),
        Section("1. Its inputs, as trapezoids"),
        ResultTable("ExplainInputs", "Its inputs", [Column("Input", look="text"), *"abcd"], len(INPUTS)),
        Section("2. Its score's membership in each category"),
        message("ExplainBeliefs", "words"),
        Section("3. The rules behind that score, strongest first"),
        Note("""Each rule cuts its category off at its strength. The score is the centroid of the shapes
            together."""),
        _RULE_SOURCE,
        message("FiredNote", "note"),
        ResultTable("FiredRules", "The rules that fire", fired, 30),
    ]
    return Page("Explain", blocks, "Explain this hazard", [21] * 5, portrait=True)
