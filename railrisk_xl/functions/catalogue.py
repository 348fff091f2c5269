"""The catalogue, where each worksheet function is declared once.

Every host, the Python API and the reference manual are generated from these declarations.
"""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

from railrisk_xl.cells.grid import to_grid
from railrisk_xl.cells.values import Result
from railrisk_xl.errors import InputError
from railrisk_xl.garbage_collection import seldom_collecting

Rows: TypeAlias = list[list[Result]]
Body: TypeAlias = Callable[..., Rows]


@dataclass(frozen=True)
class Argument:
    """`table`: a range with its header row. `repeats`: the last argument, given any number of times."""

    name: str
    help: str
    optional: bool = False
    table: bool = False
    repeats: bool = False


def listed(name: str, help: str) -> Argument:
    """An argument that may be omitted, and is a list with its headings or a block of settings."""
    return Argument(name, help, optional=True, table=True)


@dataclass(frozen=True)
class Example:
    """A call and its result, to six significant figures. The result never comes from our own code.

    Each argument, and the result, is one value or a list of rows. None is an omitted argument or a blank.
    """

    arguments: tuple[Any, ...]
    result: Any


@dataclass(frozen=True)
class WorksheetFunction:
    """`summary` fits Excel's Function Wizard; `details` is for the manual."""

    name: str
    category: str
    summary: str
    details: str
    arguments: tuple[Argument, ...]
    example: Example
    row_wise: bool
    body: Body

    @property
    def syntax(self) -> str:
        names = [(a.name + "..." * a.repeats, a.optional) for a in self.arguments]
        return f"{self.name}({', '.join(f'[{name}]' if optional else name for name, optional in names)})"

    @cached_property
    def python(self) -> Callable[..., Any]:
        """The function as `railrisk_xl.functions` offers it, with its signature and help."""
        return _python_form(self)

    def evaluate(self, *values: Any) -> Rows:
        """What a host calls. Values are scalars or lists of rows, and None where omitted.

        The result is a rectangle with at least one cell. Bad input is never raised: a bad row's
        cells hold the InputError, and a call that fails as a whole gives one cell that holds it.
        """
        try:
            return self._run(values)
        except InputError as error:
            return [[error]]

    def call(self, *values: Any) -> Any:
        """What Python calls: one cell comes back as a scalar, and a failed call or single row raises."""
        rows = self._run(values)
        if len(rows) > 1:
            return rows
        if isinstance(rows[0][0], InputError):
            raise rows[0][0]
        return rows if len(rows[0]) > 1 else rows[0][0]

    def _run(self, values: Sequence[Any]) -> Rows:
        with seldom_collecting():
            return self.body(*self._grids(values)) or [[None]]

    def _grids(self, values: Sequence[Any]) -> list[Any]:
        fixed = [argument for argument in self.arguments if not argument.repeats]
        fewest = sum(not argument.optional for argument in self.arguments)
        if len(values) < fewest or (len(values) > len(fixed) == len(self.arguments)):
            raise InputError(f"expected {self.syntax}, found {len(values)} argument(s).")
        padded = [*values, *[None] * (len(fixed) - len(values))]
        grids = [to_grid(a.name, value, a.table) for a, value in zip(fixed, padded, strict=False)]
        return grids + padded[len(fixed) :]


CATALOGUE: dict[str, WorksheetFunction] = {}


def worksheet_function(
    category: str, *arguments: Argument, example: Example, row_wise: bool = False
) -> Callable[[Body], Callable[..., Any]]:
    """Declare a function, and put its Python form in the place of its body.

    The body takes one Grid an argument and returns rows; a repeating argument's values reach it as
    they came. The docstring's first paragraph is the summary and the rest the details.
    """

    def declare(body: Body) -> Callable[..., Any]:
        if [argument.name for argument in arguments] != list(inspect.signature(body).parameters):
            raise TypeError(f"{body.__name__}: the declared arguments differ from the body's")
        summary, _, details = inspect.cleandoc(body.__doc__ or "").partition("\n\n")
        entry = WorksheetFunction(
            body.__name__, category, " ".join(summary.split()), details, arguments, example, row_wise, body
        )
        CATALOGUE[entry.name] = entry
        return entry.python

    return declare


def _python_form(entry: WorksheetFunction) -> Callable[..., Any]:
    signature = inspect.Signature([_parameter(argument) for argument in entry.arguments])

    def function(*values: Any, **keywords: Any) -> Any:
        bound = signature.bind(*values, **keywords)
        bound.apply_defaults()
        return entry.call(*bound.args)

    function.__name__ = function.__qualname__ = entry.name
    function.__module__ = entry.body.__module__
    helps = "\n".join(f"{argument.name}: {argument.help}" for argument in entry.arguments)
    function.__doc__ = "\n\n".join(part for part in (entry.summary, entry.details, helps) if part)
    function.__signature__ = signature  # type: ignore[attr-defined]
    return function


def _parameter(argument: Argument) -> inspect.Parameter:
    if argument.repeats:
        return inspect.Parameter(argument.name, inspect.Parameter.VAR_POSITIONAL)
    default = None if argument.optional else inspect.Parameter.empty
    return inspect.Parameter(argument.name, inspect.Parameter.POSITIONAL_OR_KEYWORD, default=default)
