"""From the user's file to a filled template, and the account of how it was read."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from railrisk_xl.cells.values import key_of, listing, text_of
from railrisk_xl.errors import FileError, InputError
from railrisk_xl.garbage_collection import seldom_collecting
from railrisk_xl.hosts.embedded import recalculate
from railrisk_xl.intake import roles
from railrisk_xl.intake.asking import Settings
from railrisk_xl.intake.drafting import SOURCE_ROW, Draft, Faults, Part
from railrisk_xl.intake.failures import draft_maintenance
from railrisk_xl.intake.hazards import draft_register
from railrisk_xl.intake.headings import heading
from railrisk_xl.intake.locating import locate, roles_of
from railrisk_xl.intake.modes import draft_fmeca
from railrisk_xl.intake.rows import numbers_of
from railrisk_xl.intake.sources import read_pages
from railrisk_xl.intake.table import Table
from railrisk_xl.intake.tree_tables import tree_tables
from railrisk_xl.intake.trees import draft_faulttree

FILLABLE = {
    "register": "Hazard log",
    "maintenance": "Failure log",
    "fmeca": "FMECA",
    "faulttree": "Gates and events of a fault tree",
}
_KINDS = {
    "register": (roles.HAZARDS,),
    "maintenance": (roles.FAILURES,),
    "fmeca": (roles.MODES,),
    "faulttree": (roles.GATES, roles.EVENTS),
}
_DRAFTERS = {"register": draft_register, "maintenance": draft_maintenance, "fmeca": draft_fmeca}
_ONLY_FOR = {
    "cp": ("register",),
    "scale": ("register", "fmeca"),
    "dates": ("maintenance",),
    "time": ("faulttree",),
}
_MOST_LISTED = 40


@dataclass(frozen=True)
class Filled:
    """`lines` say how the file was read. It is `sound` if every row was, and the workbook's check finds nothing."""

    content: bytes
    lines: list[str]
    sound: bool


@seldom_collecting()
def fill(
    template: str, files: Sequence[tuple[bytes, str]], settings: Sequence[tuple[str, str]] = ()
) -> Filled:
    """The template with the table that a CSV file or workbook holds. Each of `files` is its content and name.

    Raises FileError. One that settings can settle is an `Unsettled`, which has questions and their choices.
    """
    draft = read(key_of(template), files, Settings(settings))
    try:
        result = recalculate(draft.build())
    except InputError as error:
        raise FileError(f"{files[0][1]}: {error}") from None
    faults = [part.faults(result) for part in draft.parts]
    lines = [line for part, found in zip(draft.parts, faults, strict=True) for line in _account(part, found)]
    problems = result.named("ProblemCount")
    if any(faults):
        lines.append("The workbook gives no overall result while a row that it needs cannot be read.")
    lines += [f"Next: {step}" for step in draft.steps]
    if problems and not (draft.steps or any(faults)):
        lines.append(f"The workbook reports a problem. {text_of(result.named('FirstProblem'))}")
    return Filled(result.content, lines, not (problems or any(faults)))


def read(template: str, files: Sequence[tuple[bytes, str]], settings: Settings) -> Draft:
    """What the template will hold."""
    if template not in FILLABLE:
        raise FileError(f"--from: {template} takes no file. Expected one of {listing(FILLABLE)}.")
    kinds = _KINDS[template]
    if len(files) > len(kinds):
        raise FileError(f"--from: {template} takes at most {len(kinds)} file(s), found {len(files)}.")
    for flag, templates in _ONLY_FOR.items():
        if settings.all(flag) and template not in templates:
            raise FileError(f"--{flag} is for {' and '.join(templates)}, not for {template}.")
    named = {role.name: role for kind in kinds for role in kind.roles}
    for flag in ("unit", "scale"):
        for column, _ in settings.pairs(flag):
            role = named[roles.role_named(column, kinds, flag)]
            if not (role.measure if flag == "unit" else role.rated and role.name != "Detection"):
                raise FileError(f"--{flag}: {role.name} takes no {flag}.")
    mapped = {roles.role_named(role, kinds, "map"): text for role, text in settings.pairs("map")}

    def known(text: str) -> bool:
        return any(roles_of(heading(text), kind) for kind in kinds) or text.strip() in mapped.values()

    pages = [page for file in files for page in read_pages(*file, settings.one("encoding"), known)]
    if not pages:
        raise FileError(f"{files[0][1]}: this file holds no sheet of cells.")
    if template == "faulttree":
        draft = draft_faulttree(*tree_tables(pages, mapped, settings))
    else:
        draft = _DRAFTERS[template](
            Table(locate(pages, kinds[0], mapped, settings), kinds[0], mapped, settings)
        )
    read = [part.table.page.title for part in draft.parts]
    if unread := [f'"{page.name}"' for page in pages if page.cells and page.title not in read]:
        draft.parts[-1].table.notes.append(f"Sheets that were not read: {listing(unread)}.")
    return draft


def _account(part: Part, faults: Faults) -> Iterator[str]:
    table = part.table
    count = f"{len(table.rows):,} {table.kind.noun}{'s' * (len(table.rows) > 1)}"
    yield f"{table.page.title}: {count}, under the headings in row {table.header.bottom + 1}."
    width = max(map(len, table.columns), default=0)
    for role in (role for role in table.roles if role in table.columns):
        reading = f": {table.readings[role]}" if role in table.readings else ""
        yield f"  {role:<{width}}  from {table.label(role)}{reading}"
    if kept := [label for label in part.kept if label != SOURCE_ROW]:
        yield f"  Kept at the right of the {part.sheet} sheet: {listing(kept, 30)}"
    yield from table.notes
    if not faults:
        return
    yield f"{len(faults):,} row(s) could not be read. Mend your file, or find them on {part.sheet} by {SOURCE_ROW}:"
    alike: dict[str, list[int]] = {}
    for at, text in sorted(faults.items()):
        alike.setdefault(text, []).append(table.rows[at])
    for text, rows in list(alike.items())[:_MOST_LISTED]:
        yield f"  {numbers_of(rows)}: {text}"
    if rest := [row for rows in list(alike.values())[_MOST_LISTED:] for row in rows]:
        yield f"  {numbers_of(rest)}: other problems."
