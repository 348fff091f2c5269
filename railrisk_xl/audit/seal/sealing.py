"""`seal`: add a record of a workbook that verifies to the chain beside it."""

from __future__ import annotations

import datetime as dt
import platform
from contextlib import suppress
from dataclasses import replace
from importlib import metadata
from pathlib import Path

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from railrisk_xl import __version__
from railrisk_xl.audit.findings import Finding, Sealing
from railrisk_xl.audit.seal import keys
from railrisk_xl.audit.seal.checking import sealing_of
from railrisk_xl.audit.seal.record import Broken, Record, canonical, chain_content, packed, read_chain, sha256
from railrisk_xl.audit.seal.snapshot import PARTS
from railrisk_xl.audit.verifying import Examination
from railrisk_xl.audit.workbook import Workbook
from railrisk_xl.errors import FileError, InputError
from railrisk_xl.files import write_atomically
from railrisk_xl.garbage_collection import seldom_collecting

# Those that a result or a signature depends on.
_LIBRARIES = ("numpy", "formualizer", "oxidd", "cryptography")


class Refused(Exception):
    """The workbook does not verify, and nothing was written."""

    def __init__(self, findings: list[Finding]) -> None:
        super().__init__("the workbook does not verify")
        self.findings = findings


@seldom_collecting()
def seal(workbook: Workbook, path: Path, by: str, role: str, key: Ed25519PrivateKey | None = None) -> Sealing:
    """Raises Refused, FileError or InputError. That the workbook has changed since the last seal is no bar."""
    by, role = " ".join(by.split()), " ".join(role.split())
    if not by or not role:
        raise InputError(f"expected {'a role' if by else 'the name of who seals'}, found a blank.")
    examination = Examination(workbook)
    if examination.findings:
        raise Refused(examination.findings)
    snapshot = examination.snapshot()
    parts = {name: canonical(getattr(snapshot, name)) for name in PARTS}
    cells = {name: packed(part) for name, part in parts.items()}
    # Read last, so that a colleague who seals meanwhile is not overwritten.
    try:
        chain = read_chain(path) if path.exists() else []
    except Broken as error:
        raise FileError(
            f"{path}: {error}. Restore this file, or move it away to start a new chain."
        ) from None
    record = Record(
        number=len(chain) + 1,
        workbook=Path(workbook.name).name,
        by=by,
        role=role,
        when=f"{dt.datetime.now(dt.timezone.utc):%Y-%m-%dT%H:%M:%SZ}",
        versions=_versions(),
        hashes={name: sha256(part) for name, part in parts.items()},
        previous=chain[-1].digest if chain else "",
        key=keys.text_of_key(key.public_key()) if key else "",
        digest="",
        signature="",
        cells=cells,
    )
    record = replace(record, digest=record.own_digest())
    try:
        for name in PARTS:
            record.part(name)
    except Broken as error:
        raise FileError(f"{workbook.name}: too large to seal: {error}. Split the workbook.") from None
    if key:
        record = replace(record, signature=keys.sign(key, record.signed_text()))
    write_atomically(path, chain_content([*chain, record]))
    return sealing_of(record, trusted=bool(key), current=True)


def _versions() -> dict[str, str]:
    versions = {"railrisk": __version__, "python": platform.python_version()}
    for library in _LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            versions[library] = metadata.version(library)
    return versions
