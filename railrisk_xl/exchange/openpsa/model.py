"""The definitions in Open-PSA files, and which of them a name refers to."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from xml.parsers import expat

from railrisk_xl.cells.values import nearest
from railrisk_xl.errors import FileError
from railrisk_xl.exchange.openpsa import OURS
from railrisk_xl.exchange.source import one_line
from railrisk_xl.xlsx.markup import as_utf8, local, new_parser

_CONTAINERS = ("define-fault-tree", "define-component", "model-data")
_KINDS = {f"define-{kind}": kind for kind in ("gate", "basic-event", "house-event", "parameter")}
_DEEPEST = 200


@dataclass(eq=False)
class Node:
    """An element. Its label and its `attributes` element are taken out of `children`, into `label` and `extras`."""

    tag: str
    values: dict[str, str]
    place: str
    children: list[Node] = field(default_factory=list)
    label: str = ""
    extras: dict[str, str] = field(default_factory=dict)

    def error(self, problem: str) -> FileError:
        return FileError(f"{self.place}: {problem}")

    def value(self, name: str) -> str:
        if not (found := self.values.get(name, "").strip()):
            raise self.error(f'expected {name}="..." in <{self.tag}>, found none.')
        return found

    def ours(self, name: str) -> str:
        return self.extras.get(OURS + name, "")

    def holding(self, fewest: int, most: int | None = None) -> list[Node]:
        count = len(self.children)
        if count < fewest or (most is not None and count > most):
            span = f"{fewest} or more" if most is None else f"{fewest} to {most}"
            wanted = fewest if fewest == most else span
            name = f' name="{self.values["name"]}"' if "name" in self.values else ""
            raise self.error(f"expected {wanted} element(s) in <{self.tag}{name}>, found {count}.")
        return self.children

    def truth(self) -> bool:
        if (text := self.value("value").lower()) not in ("true", "false", "1", "0"):
            raise self.error(f'expected true or false, found "{text}".')
        return text in ("true", "1")


@dataclass(eq=False)
class Definition:
    """`name` is its whole path where it is private. A member of a CCF group has that `group`."""

    kind: str
    node: Node
    scope: str
    name: str
    group: Node | None = None


class Model:
    """Names are looked up as scram does: in the same container first, then among the public ones."""

    def __init__(self, files: Mapping[str, bytes]) -> None:
        self.roots = [_parse(content, name) for name, content in files.items()]
        self.containers: list[Node] = []
        self.definitions: list[Definition] = []
        self._paths: dict[tuple[bool, str], Definition] = {}
        self._public: dict[tuple[bool, str], Definition] = {}
        for root in self.roots:
            self._collect(root, "", private=False)

    def find(self, reference: Node, scope: str) -> Definition:
        name, kind = reference.value("name"), reference.values.get("type", reference.tag)
        reference.holding(0, 0)
        space = kind == "parameter"
        options = (
            self._paths.get((space, f"{scope}.{name}")),
            self._public.get((space, name)),
            self._paths.get((space, name)),
        )
        for found in options:
            if found and kind in ("event", found.kind):
                return found
        if other := next(filter(None, options), None):
            raise reference.error(f'expected "{name}" to be a {kind}, found a {other.kind} of that name.')
        close = nearest(name, (d.name for d in self.definitions if kind in ("event", d.kind)))
        advice = f'Did you mean "{close}"?' if close else "If another file defines it, give that file too."
        raise reference.error(f'the {kind} "{name}" is not defined. {advice}')

    def _collect(self, container: Node, scope: str, private: bool) -> None:
        for node in container.children:
            role = node.values.get("role", "private" if private else "public").strip()
            if role not in ("private", "public"):
                raise node.error(f'expected the role private or public, found "{role}".')
            hidden = role == "private"
            if node.tag in _CONTAINERS:
                self.containers.append(node)
                inner = scope if node.tag == "model-data" else _path(scope, node.value("name"))
                self._collect(node, inner, hidden)
            elif node.tag in _KINDS:
                self._define(_KINDS[node.tag], node, scope, hidden)
            elif node.tag == "define-CCF-group":
                for member in group_parts(node)[0]:
                    self._define("basic-event", member, scope, hidden, node)
            else:
                name = f' "{node.values["name"]}"' if "name" in node.values else ""
                raise node.error(
                    f"RailRisk cannot represent <{node.tag}>{name}. Expected a fault tree's gates, events, "
                    "parameters and beta-factor groups."
                )

    def _define(self, kind: str, node: Node, scope: str, private: bool, group: Node | None = None) -> None:
        space, name = kind == "parameter", node.value("name")
        found = Definition(kind, node, scope, _path(scope, name) if private else name, group)
        first = self._paths.setdefault((space, _path(scope, name)), found)
        if first is found and not private:
            first = self._public.setdefault((space, name), found)
        if first is not found:
            raise node.error(f'expected one definition of "{name}", found another at {first.node.place}.')
        self.definitions.append(found)


def group_parts(group: Node) -> tuple[list[Node], Node, Node]:
    """A beta-factor group's members, the expression of their probability, and that of beta."""
    name, model = group.value("name"), group.value("model")
    if model != "beta-factor":
        raise group.error(f'RailRisk cannot represent the {model} model of "{name}". Expected beta-factor.')
    members, distribution, factor = group.holding(3, 3)
    if factor.tag == "factors":
        factor = factor.holding(1, 1)[0]
    tags = (members.tag, distribution.tag, factor.tag, *{member.tag for member in members.holding(2)})
    if tags != ("members", "distribution", "factor", "basic-event"):
        raise group.error(f'expected <members> of <basic-event>, <distribution> and <factor> in "{name}".')
    count = str(len(members.children))
    if (level := factor.values.get("level", count).strip()) != count:
        raise factor.error(f'expected the level {count} for the beta factor of "{name}", found {level}.')
    return members.children, distribution.holding(1, 1)[0], factor.holding(1, 1)[0]


def _path(scope: str, name: str) -> str:
    return f"{scope}.{name}" if scope else name


def _parse(content: bytes, name: str) -> Node:
    parser, stack = new_parser(), [Node("", {}, name)]

    def doctype(_: str, system: str | None, public: str | None, subset: int) -> None:
        if system or public or subset:
            raise FileError(f"{name}: its <!DOCTYPE> declares entities or names another file. Remove it.")

    def start(tag: str, values: dict[str, str]) -> None:
        stack.append(Node(local(tag), values, f"{name}, line {parser.CurrentLineNumber}"))
        if len(stack) == 2 and stack[1].tag not in ("opsa-mef", "open-psa"):
            raise stack[1].error(f"expected an Open-PSA model, which starts with <opsa-mef>; found <{tag}>.")
        if len(stack) > _DEEPEST:
            raise stack[-1].error(f"expected elements at most {_DEEPEST} deep, found more.")

    def text(data: str) -> None:
        if stack[-1].tag == "label":
            stack[-1].label += data
        elif data.strip():
            raise stack[-1].error(f'expected no text in <{stack[-1].tag}>, found "{one_line(data)[:40]}".')

    def end(_: str) -> None:
        node = stack.pop()
        if node.tag == "label":
            node.holding(0, 0)
            stack[-1].label = one_line(f"{stack[-1].label} {node.label}")
        elif node.tag == "attributes":
            stack[-1].extras |= {item.value("name"): item.values.get("value", "") for item in node.children}
        else:
            stack[-1].children.append(node)

    parser.StartDoctypeDeclHandler = doctype
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
    try:
        parser.Parse(as_utf8(content).lstrip(), True)
    except expat.ExpatError as error:
        advice = "Expected an Open-PSA file, in UTF-8 unless its first line names another encoding."
        raise FileError(
            f"{name}, line {error.lineno}: this is not valid XML ({expat.ErrorString(error.code)}). {advice}"
        ) from None
    except (ValueError, LookupError):
        raise FileError(f"{name}: the text is not in the encoding that it names. Save it as UTF-8.") from None
    return stack[0].children[0]
