"""What `verify` has to say of a workbook."""

from __future__ import annotations

import enum
from dataclasses import dataclass, field
from typing import TypeAlias


class Kind(enum.Enum):
    """The names, in lower case, are the `kind` of the JSON output. The values head the printed list."""

    SEAL = "The seal"
    CHANGED = "Changed since the seal"
    OVERWRITTEN = "Formulas typed over, changed or removed"
    MOVED = "Cells that are not where the template expects them"
    ERROR = "Errors"
    CHECK = "Problems that the workbook's own check reports"
    DIFFERS = "Stored results that differ from the recalculated ones"
    MISSING = "Results that are missing from the file"
    OUTSIDE = "Data outside the range that a formula reads"
    HIDDEN = "Hidden cells that feed a result"
    MODEL = "The models"
    UNCHECKED = "What could not be checked"


@dataclass(frozen=True)
class Finding:
    """`place` is such as `Register!E14`, or "" for the whole workbook."""

    kind: Kind
    place: str
    message: str

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


Notes: TypeAlias = list[Finding]


@dataclass(frozen=True)
class Sealing:
    """One record of the chain. `key` is the fingerprint of the key that signed it, or "" if none did.

    `current` says that the workbook is the one that this record sealed, and `trusted` that `key` is one that
    the assessor gave. `hashes` has those of the inputs, formulas and results, and `digest` is the record's own.
    """

    number: int
    by: str
    role: str
    when: str
    digest: str
    hashes: dict[str, str]
    versions: dict[str, str]
    key: str
    trusted: bool
    current: bool


@dataclass(frozen=True)
class Verdict:
    """A workbook is clean if it has no `findings`. `notes` do not count against it.

    `seal` says in one sentence whether the workbook is the sealed one. `sealings` are oldest first.
    """

    formulas: int
    findings: list[Finding]
    notes: list[Finding]
    seal: str
    sealings: list[Sealing] = field(default_factory=list)
