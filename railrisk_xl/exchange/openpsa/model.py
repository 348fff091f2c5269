"""The definitions in Open-PSA files, and which of them a name refers to."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import PureWindowsPath
from xml.parsers import expat

from railrisk_xl.cells.values import nearest
from railrisk_xl.errors import FileError
from railrisk_xl.exchange.openpsa import OURS
from railrisk_xl.exchange.source import one_line
from railrisk_xl.xlsx.markup import as_utf8, local, new_parser

CCF_MODELS = {"beta-factor": "beta", "MGL": "mgl", "alpha-factor": "alpha"}
_CONTAINERS = ("define-fault-tree", "define-component", "model-data")
_KINDS = {f"define-{kind}": kind for kind in ("gate", "basic-event", "house-event", "parameter")}
_NAMED = ("define-initiating-event", "define-event-tree", "define-rule")
_IN_TREES = ("define-functional-event", "define-sequence", "define-branch")
_SYNONYMS = {"mission-time": "system-mission-time"}  # XFTA's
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

    def whole(self, name: str) -> int:
        if not re.fullmatch(r"\+?[0-9]{1,9}", text := self.value(name)):
            raise self.error(f'expected a whole number for {name}, found "{text[:40]}".')
        return int(text)

    def truth(self) -> bool:
        if (text := self.value("value").lower()) not in ("true", "false", "1", "0"):
            raise self.error(f'expected true or false, found "{text}".')
        return text in ("true", "1")


@dataclass(eq=False)
class Group:
    """A CCF group. `model` is the workbook's word for it. `factors` go from its lowest level to its highest."""

    node: Node
    model: str
    members: list[Node]
    distribution: Node
    factors: list[Node]


@dataclass(eq=False)
class Definition:
    """`name` is its whole path where it is private. A member of a CCF group has that `group`."""

    kind: str
    node: Node
    scope: str
    name: str
    group: Group | None = None


class Model:
    """Names are looked up as scram does: in the same container first, then among the public ones.

    `named` has the parts of event trees by kind and name. Branches and functional events are within their tree.
    """

    def __init__(self, files: Mapping[str, bytes]) -> None:
        self.roots = [_parse(content, name) for name, content in files.items()]
        self.containers: list[Node] = []
        self.definitions: list[Definition] = []
        self.named: dict[str, dict[str, Node]] = {
            tag.removeprefix("define-"): {} for tag in (*_NAMED, *_IN_TREES)
        }
        self._files = {PureWindowsPath(name).name for name in files}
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
                return self._original(found)
        if other := next(filter(None, options), None):
            raise reference.error(f'expected "{name}" to be a {kind}, found a {other.kind} of that name.')
        raise _undefined(
            reference, kind, name, (d.name for d in self.definitions if kind in ("event", d.kind))
        )

    def _original(self, found: Definition) -> Definition:
        if not (name := found.node.ours("copy-of")):
            return found
        original = self._public.get((found.kind == "parameter", name))
        if not original or original.node.ours("copy-of"):
            raise _undefined(found.node, found.kind, name, ())
        return original

    def part(self, kind: str, name: str, reference: Node, tree: str = "") -> Node:
        """An event tree, a rule, a sequence, or a branch of the `tree`."""
        if found := self.named[kind].get(_path(tree, name)):
            return found
        raise _undefined(reference, kind, name, (node.value("name") for node in self.named[kind].values()))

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
                for member in (group := _group(node)).members:
                    self._define("basic-event", member, scope, hidden, group)
            elif node.tag in _NAMED and not scope:
                self._name(node, "")
                for part in node.children if node.tag == "define-event-tree" else ():
                    if part.tag in _IN_TREES:
                        self._name(part, "" if part.tag == "define-sequence" else node.value("name"))
            elif node.tag == "include":
                if PureWindowsPath(file := node.value("file")).name not in self._files:
                    raise node.error(
                        f'<include> names "{file}", which is not read unless you give that file too.'
                    )
            else:
                name = f' "{node.values["name"]}"' if "name" in node.values else ""
                raise node.error(
                    f"RailRisk cannot represent <{node.tag}>{name}. Expected event trees, and fault trees with "
                    "their gates, events, parameters and CCF groups."
                )

    def _name(self, node: Node, tree: str) -> None:
        name = node.value("name")
        first = self.named[node.tag.removeprefix("define-")].setdefault(_path(tree, name), node)
        if first is not node:
            raise node.error(f'expected one definition of "{name}", found another at {first.place}.')

    def _define(self, kind: str, node: Node, scope: str, private: bool, group: Group | None = None) -> None:
        space, name = kind == "parameter", node.value("name")
        found = Definition(kind, node, scope, _path(scope, name) if private else name, group)
        first = self._paths.setdefault((space, _path(scope, name)), found)
        if first is found and not private:
            first = self._public.setdefault((space, name), found)
        if first is not found:
            raise node.error(f'expected one definition of "{name}", found another at {first.node.place}.')
        if not node.ours("copy-of"):  # an export's copy stands for its original
            self.definitions.append(found)


def _undefined(reference: Node, kind: str, name: str, known: Iterable[str]) -> FileError:
    close = nearest(name, known)
    advice = f'Did you mean "{close}"?' if close else "If another file defines it, give that file too."
    return reference.error(f'the {kind} "{name}" is not defined. {advice}')


def _group(group: Node) -> Group:
    """A factor with no level follows the one before it. The levels above the last that is given have 0."""
    name, model = group.value("name"), group.value("model")
    if model not in CCF_MODELS:
        expected = ", ".join(CCF_MODELS)
        raise group.error(f'RailRisk cannot represent the {model} model of "{name}". Expected {expected}.')
    members, distribution, listed = group.holding(3, 3)
    factors = listed.holding(1) if listed.tag == "factors" else [listed]
    tags = (members.tag, distribution.tag, *{f.tag for f in factors}, *{m.tag for m in members.holding(2)})
    if tags != ("members", "distribution", "factor", "basic-event"):
        raise group.error(f'expected <members> of <basic-event>, <distribution> and <factor> in "{name}".')
    count = len(members.children)
    levels = range({"beta-factor": count, "MGL": 2}.get(model, 1), count + 1)
    given: dict[int, Node] = {}
    level = levels[0] - 1
    for factor in factors:
        level = factor.whole("level") if "level" in factor.values else level + 1
        if level not in levels or level in given:
            span = f"the level {count}" if len(levels) == 1 else f"each level from {levels[0]} to {count}"
            raise factor.error(f'expected {span} once among the factors of "{name}", found {level}.')
        given[level] = factor.holding(1, 1)[0]
    if skipped := set(range(levels[0], max(given))) - given.keys():
        raise group.error(f'expected a factor of the level {min(skipped)} in "{name}", found none.')
    zero = Node("int", {"value": "0"}, group.place)
    ordered = [given.get(level, zero) for level in levels]
    return Group(group, CCF_MODELS[model], members.children, distribution.holding(1, 1)[0], ordered)


def _path(scope: str, name: str) -> str:
    return f"{scope}.{name}" if scope else name


def _parse(content: bytes, name: str) -> Node:
    parser, stack = new_parser(), [Node("", {}, name)]

    def doctype(_: str, system: str | None, public: str | None, subset: int) -> None:
        if system or public or subset:
            raise FileError(f"{name}: its <!DOCTYPE> declares entities or names another file. Remove it.")

    def start(tag: str, values: dict[str, str]) -> None:
        stack.append(
            Node(_SYNONYMS.get(local(tag), local(tag)), values, f"{name}, line {parser.CurrentLineNumber}")
        )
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
