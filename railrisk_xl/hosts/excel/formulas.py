"""Finding our functions in a formula, as VBA reads it from Excel."""

import re

from railrisk_xl.functions import CATALOGUE
from railrisk_xl.hosts.excel.settings import ADDIN_NAME

# Text, a word, or one other character. A word takes in its quoted path or sheet and its [columns],
# within which ' escapes the next character.
_TOKEN = re.compile(
    r""" "(?:[^"]|"")*"
       | (?: '[^']*' | \[ (?: '. | [^][']  | \[ (?: '. | [^]['] )* \] )* \] | [\w.!\\?] )+
       | . """,
    re.VERBOSE | re.DOTALL,
)


def relinked(formula: str) -> str | None:
    """The formula with bare calls of our functions, or None where it calls none."""
    tokens = _TOKEN.findall(formula)
    calls = _calls(tokens)
    return "".join(calls.get(i, token) for i, token in enumerate(tokens)) if calls else None


def is_direct_call(formula: str, name: str) -> bool:
    """Whether the result of `name` goes straight to the cells, so that no other function sees it.

    A function cannot tell which of two calls in a formula is running, so two are never direct.
    """
    tokens = [token for token in _TOKEN.findall(formula.removeprefix("=")) if not token.isspace()]
    places = [i for i, called in _calls(tokens).items() if called == name]
    if len(places) != 1 or not set(tokens[: places[0]]) <= {"(", "+"}:
        return False
    depth = 0
    for i in range(places[0] + 1, len(tokens)):
        depth += (tokens[i] == "(") - (tokens[i] == ")")
        if depth == 0:
            return set(tokens[i:]) == {")"}
    return False


def _calls(tokens: list[str]) -> dict[int, str]:
    calls = {}
    for i, token in enumerate(tokens[:-1]):
        if tokens[i + 1] == "(":
            owner, _, name = token.upper().rpartition("!")
            name = name.removeprefix("_XLUDF.")
            file = re.split(r"[\\/\[]", owner.strip("']"))[-1]
            if name in CATALOGUE and (not owner or file == ADDIN_NAME.upper()):
                calls[i] = name
    return calls
