"""The questions that an action can put, each as `answer = yield from asking.text(...)`."""

from collections.abc import Sequence
from pathlib import Path

from railrisk_xl.errors import FileError
from railrisk_xl.ribbon.exchange import Dialogue, Question, Step, is_url

# Excel's InputBox shows nothing at all if its prompt or its text is longer, in UTF-16 units.
_LONGEST = 255


def text(prompt: str, start: str = "", required: bool = True) -> Dialogue[str]:
    answer = yield Question("text", _fitted(prompt), _fitted(start))
    while required and not answer.strip():
        answer = yield Question("text", _fitted(f"This cannot be left empty.\n\n{prompt}"))
    return answer.strip()


def secret(prompt: str, owner: str) -> Dialogue[str]:
    """What is typed is hidden. The dialog shows `owner` as the user name, and has room for two short lines."""
    return (yield Question("secret", prompt, owner))


def yes_or_no(prompt: str) -> Dialogue[bool]:
    return (yield Question("yes or no", prompt)) == "yes"


def one_of(prompt: str, labels: Sequence[str]) -> Dialogue[int]:
    """The position of a label, which the user picks by its number. A list too long for the box is shown first."""
    listed = "\n".join(f"{number}  {label}" for number, label in enumerate(labels, 1))
    whole, request = f"{prompt}\n\n{listed}", f"Type a number from 1 to {len(labels)}."
    while True:
        asked = f"{whole}\n\n{request}"
        if _fitted(asked) != asked:
            yield Step("say", f"{whole}\n\nNote the number of your answer. The next window asks for it.")
            asked = f"{request} Leave it empty to see the list again."
        answer = yield from text(asked, required=False)
        if answer.isdecimal() and 1 <= int(answer) <= len(labels):
            return int(answer) - 1


def file(title: str, kind: str, patterns: str, folder: Path | None = None) -> Dialogue[Path]:
    """`patterns` are such as `*.xlsx;*.xlsm`."""
    kinds = f"{kind} ({patterns}),{patterns},All files (*.*),*.*"
    picked = yield Question("file", _fitted(title), str(folder or ""), kinds)
    if is_url(picked):
        raise FileError(f"{picked}: this file is online. Download it, and pick the copy on this computer.")
    return Path(picked)


def _fitted(prompt: str) -> str:
    units = prompt.encode("utf-16-le", "replace")
    if len(units) <= 2 * _LONGEST:
        return prompt
    return units[: 2 * _LONGEST - 6].decode("utf-16-le", "ignore") + "..."
