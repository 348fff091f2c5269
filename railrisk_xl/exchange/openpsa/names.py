"""What a model's parts are called in a workbook, and the notes on what had to change."""

from railrisk_xl.cells.values import error_code, key_of
from railrisk_xl.exchange.openpsa import OURS
from railrisk_xl.exchange.openpsa.model import Definition, Model, Node
from railrisk_xl.exchange.source import note, one_line

LONGEST_TEXT = 32_767


class Names(dict[Definition, str]):
    """Each gate's and event's name. No two are alike, even where case is ignored."""

    def __init__(self, model: Model) -> None:
        self._said: dict[str, list[str]] = {}
        self._taken: set[tuple[str, str]] = set()
        for one in model.definitions:
            if one.kind != "parameter":
                self[one] = self.given(own(one, "name") or one.name, one.node)

    def fresh(self, hint: str, among: str = "") -> str:
        """A name that no gate or event has, or else none `among` the things of that other kind."""
        name, number = hint, 1
        while (among, key_of(name)) in self._taken:
            name = f"{hint}_{(number := number + 1)}"
        self._taken.add((among, key_of(name)))
        return name

    def given(self, name: str, node: Node, among: str = "") -> str:
        """The same for a name that the file gives. A change is noted."""
        if (
            (set(name) & set(",;\n") and not among)
            or error_code(name)
            or not key_of(name)
            or len(name) > 1000
        ):
            raise node.error(
                f'RailRisk cannot represent the name "{name[:40]}". Expected no comma or semicolon.'
            )
        if (found := self.fresh(name, among)) != name:
            self.say("Renamed, since a workbook ignores the case of names", f"{name} to {found}")
        return found

    def say(self, what: str, name: str) -> None:
        self._said.setdefault(what, []).append(name)

    def notes(self) -> list[str]:
        return [line for what, names in self._said.items() for line in note(what, names)]


def own(definition: Definition, key: str) -> str:
    """One of our attributes. Those of a CCF group's member are the group's."""
    if definition.group:
        return definition.group.node.ours(f"{key}-of-{definition.node.value('name')}")
    return definition.node.ours(key)


def described(node: Node, *remarks: str, label: str = "", flavor: str = "") -> str | None:
    """The label, with other tools' attributes and our remarks after it. A `flavor` is shown elsewhere."""
    foreign = [
        f"{k}: {v}" for k, v in node.extras.items() if not k.startswith(OURS) and (k, v) != ("flavor", flavor)
    ]
    extra = "; ".join([*foreign, *remarks])
    text = one_line(f"{label or node.label} {f'[{extra}]' if extra else ''}")
    if len(text) > LONGEST_TEXT:
        raise node.error(f'the label of "{node.value("name")}" is longer than a cell holds. Shorten it.')
    return text or None
