"""Seal, Seal and sign, and Make a signing key. A passphrase is used at once, and kept nowhere."""

import re
from pathlib import Path

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from railrisk_xl.audit.seal import keys
from railrisk_xl.audit.seal.record import record_path
from railrisk_xl.audit.verifying import Examination, seal
from railrisk_xl.errors import FileError
from railrisk_xl.ribbon import asking, disk
from railrisk_xl.ribbon.checking import finding_parts, seal_facts
from railrisk_xl.ribbon.exchange import Dialogue, Press, Step
from railrisk_xl.ribbon.page import element, facts, page

_ROLE = "Your role, such as Author, Checker or Approver.\n\nOK makes the seal, which cannot be taken back."
_FILE_NAME = re.compile(r"(?!(con|prn|aux|nul|com\d|lpt\d) *(\.|$))\w[\w .,'()&-]{0,59}", re.IGNORECASE)
_NAME = "A name for the key's two files, such as your own name."
_CHOOSE = "Choose a passphrase for the key, and type it as the password. It cannot be recovered."
_UNLOCK = "Type the key's passphrase as the password. It is not stored."
_BARE = "Make the key with no passphrase? Anyone who gets its file could then sign as you."


def seal_workbook(press: Press) -> Dialogue[None]:
    """The choice "signed" signs the seal."""
    book = press.book
    path, workbook = yield from disk.saved_workbook(book, "A seal is of the saved file, and lies beside it.")
    if found := Examination(workbook).findings:
        advice = f"It does not verify. Findings: {len(found):,}. Mend them, save, and seal again."
        yield page(f"{book.name} was NOT sealed", [element("p", advice), *finding_parts(found)])
        return
    key = (yield from _private_key()) if press.choice == "signed" else None
    by = yield from asking.text("Your name, as the seal is to show it.")
    role = yield from asking.text(_ROLE)
    record = record_path(path)
    try:
        made = seal(workbook, record, by, role, key)
    except FileError as error:
        cause = str(error)
        if isinstance(error.__context__, PermissionError):
            cause = (
                f"{record}: the seal or its folder is read-only, or locked. Ask for the right to write there, "
                "or copy the workbook and any earlier seal to a folder of your own."
            )
        raise FileError(f"{cause}\n\n{book.name} was NOT sealed.") from None
    advice = f"The seal is in {record}. Keep it beside the workbook, and quote the digest in your sign-off."
    yield page(f"{book.name} is sealed", [element("p", advice), seal_facts(made)])


class _Locked(Exception):
    """The key has a passphrase."""


def make_key(press: Press) -> Dialogue[None]:
    name, private, public = yield from _new_name()
    passphrase = yield from _new_passphrase(private.name)
    try:
        name.parent.mkdir(exist_ok=True)
    except OSError as error:
        raise FileError(f"{name.parent}: this folder cannot be made: {error.strerror}.") from None
    fingerprint = keys.write_pair(name, passphrase)
    lock = "It has a passphrase." if passphrase else "It has no passphrase."
    made = {
        "Private key": f"{private}. Keep it to yourself, and keep a copy in a safe place. {lock}",
        "Public key": f"{public}. Send this one to your assessor.",
        "Fingerprint": f"{fingerprint}. Tell it to your assessor by another way, such as the telephone.",
    }
    advice = "To sign a workbook, choose Signature, then Seal and sign."
    yield page("Your signing key", [facts(made), element("p", advice)])


def _private_key() -> Dialogue[Ed25519PrivateKey]:
    folder = _folder() if _folder().is_dir() else None
    if not folder:
        advice = "If you have none, cancel there, and choose Signature, then Make a signing key."
        yield Step("say", f"Pick your private key in the next window. {advice}")
    path = yield from asking.file("Pick your private key", "Private keys", "*.key", folder)
    try:
        return keys.read_private(path, _refuse)
    except _Locked:
        prompt = _UNLOCK
    except FileError as error:
        button = "Make a signing key, under Signature,"
        raise FileError(str(error).replace("`railrisk key`", button)) from None
    while True:
        passphrase = yield from asking.secret(prompt, path.name)
        try:
            return keys.read_private(path, passphrase.__str__)
        except FileError:
            prompt = "That passphrase is wrong, or the key is damaged. Try again."


def _folder() -> Path:
    """Not in Documents, which is often copied to a server."""
    return Path.home() / "RailRisk keys"


def _refuse() -> str:
    raise _Locked


def _new_name() -> Dialogue[tuple[Path, Path, Path]]:
    problem = typed = ""
    while True:
        typed = yield from asking.text(problem + _NAME, typed)
        problem = "That cannot name a file. Use up to 60 letters, digits and spaces.\n\n"
        if _FILE_NAME.fullmatch(typed):
            try:
                return _folder() / typed, *keys.free_paths(_folder() / typed)
            except FileError:
                problem = "You have a key of that name, and a key is never replaced.\n\n"


def _new_passphrase(owner: str) -> Dialogue[str]:
    prompt = _CHOOSE
    while True:
        passphrase = yield from asking.secret(prompt, owner)
        if not passphrase:
            if (yield from asking.yes_or_no(_BARE)):
                return ""
        elif passphrase == (yield from asking.secret("Type the passphrase again.", owner)):
            return passphrase
        else:
            prompt = "The two were not the same. Choose a passphrase again."
