"""Ed25519 keys, in PEM files or as `ssh-keygen -t ed25519` writes them. A record holds a key in base64."""

import base64
import hashlib
import os
from collections.abc import Callable
from pathlib import Path

from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization as formats
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey

from railrisk_xl.errors import FileError
from railrisk_xl.files import read_file, write_atomically

_PEM = formats.Encoding.PEM
_MAKE = "`railrisk key` makes a pair."


def free_paths(name: Path) -> tuple[Path, Path]:
    """NAME.key and NAME.pub. Raises FileError if either exists."""
    stem = str(name).removesuffix(".key").removesuffix(".pub")
    paths = Path(f"{stem}.key"), Path(f"{stem}.pub")
    for path in paths:
        if os.path.lexists(path):
            raise FileError(f"{path}: this file exists, and a key is never replaced. Give another name.")
    return paths


def write_pair(name: Path, passphrase: str) -> str:
    """Write a new pair at `free_paths(name)`, and give its fingerprint."""
    private, public = free_paths(name)
    key = Ed25519PrivateKey.generate()
    lock = formats.BestAvailableEncryption(passphrase.encode()) if passphrase else formats.NoEncryption()
    write_atomically(private, key.private_bytes(_PEM, formats.PrivateFormat.PKCS8, lock), private=True)
    write_atomically(public, key.public_key().public_bytes(_PEM, formats.PublicFormat.SubjectPublicKeyInfo))
    return fingerprint(text_of_key(key.public_key()))


def read_private(path: Path, passphrase: Callable[[], str]) -> Ed25519PrivateKey:
    """`passphrase` is called only if the key has one."""
    content = _key_file(path)
    if b"PRIVATE KEY" not in content:
        raise FileError(
            f"{path}: expected your private key, such as NAME.key, and this file holds none. {_MAKE}"
        )
    load = formats.load_ssh_private_key if b"OPENSSH" in content else formats.load_pem_private_key
    try:
        try:
            key = load(content, None)
        except (TypeError, ValueError):
            if b"ENCRYPTED" not in content and b"OPENSSH" not in content:
                raise
            key = load(content, passphrase().encode())
    except UnsupportedAlgorithm:
        raise FileError(
            f"{path}: this key is of a kind, or locked in a way, that cannot be read. {_MAKE}"
        ) from None
    except (TypeError, ValueError):
        raise FileError(f"{path}: the passphrase is wrong or missing, or the key is damaged.") from None
    if not isinstance(key, Ed25519PrivateKey):
        raise FileError(f"{path}: expected an Ed25519 key, found another kind. {_MAKE}")
    return key


def read_public(path: Path) -> str:
    content = _key_file(path)
    if b"PRIVATE KEY" in content:
        raise FileError(
            f"{path}: this is a private key, which only its owner should have. Give the .pub file."
        )
    load = formats.load_pem_public_key if b"-----BEGIN" in content else formats.load_ssh_public_key
    try:
        key = load(content)
    except (UnsupportedAlgorithm, ValueError):
        raise FileError(
            f"{path}: expected a public key, such as NAME.pub, and this file holds none."
        ) from None
    if not isinstance(key, Ed25519PublicKey):
        raise FileError(f"{path}: expected an Ed25519 key, found another kind.")
    return text_of_key(key)


def text_of_key(key: Ed25519PublicKey) -> str:
    return base64.b64encode(key.public_bytes_raw()).decode("ascii")


def fingerprint(key: str) -> str:
    """128 bits of the key's SHA-256, in groups that can be read out over the telephone."""
    return hashlib.sha256(base64.b64decode(key)).digest()[:16].hex("-", 2)


def sign(key: Ed25519PrivateKey, text: bytes) -> str:
    return base64.b64encode(key.sign(text)).decode("ascii")


def signed(key: str, signature: str, text: bytes) -> bool:
    try:
        Ed25519PublicKey.from_public_bytes(base64.b64decode(key)).verify(base64.b64decode(signature), text)
    except (InvalidSignature, ValueError):
        return False
    return True


def _key_file(path: Path) -> bytes:
    """A key's text, also as Notepad saves it or an e-mail indents it."""
    content = read_file(path, "a key")
    text = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", "replace")
    return "".join(f"{line.strip()}\n" for line in text.splitlines() if line.strip()).encode()
