"""The errors that a user can mend."""

from __future__ import annotations


class InputError(ValueError):
    """Bad input to a worksheet function, with its place.

    `row` and `column` count from 0 within the range passed as `argument`, so a host that knows
    the range can name the cell. `label` says what the cell is, such as "H03, CS". `code` is the
    Excel error to show. `inherited` is true where the input was itself an error value, and so the
    first cause lies elsewhere.
    """

    def __init__(
        self,
        problem: str,
        argument: str | None = None,
        row: int | None = None,
        column: int | None = None,
        label: str | None = None,
        code: str = "#VALUE!",
        inherited: bool = False,
    ) -> None:
        super().__init__(problem)
        self.problem = problem
        self.argument = argument
        self.row = row
        self.column = column
        self.label = label
        self.code = code
        self.inherited = inherited

    @classmethod
    def of(cls, problem: str | InputError) -> InputError:
        return cls(problem) if isinstance(problem, str) else problem

    def at(
        self, argument: str, row: int | None = None, column: int | None = None, label: str | None = None
    ) -> InputError:
        """The same problem, at a place."""
        return InputError(self.problem, argument, row, column, label, self.code, self.inherited)

    def __str__(self) -> str:
        if self.argument is None:
            return self.problem
        row = "" if self.row is None else f", row {self.row + 1}"
        label = f" ({self.label})" if self.label else ""
        return f"{self.argument}{row}{label}: {self.problem}"


class FileError(Exception):
    """A file cannot be read or written. The message is one line that names the file and the cause."""
