"""Building diagrams within a budget: with oxidd, which no other module imports, or else in plain Python."""

from __future__ import annotations

import os
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any, TypeVar

import numpy as np

from railrisk_xl.engine.faulttree.diagram import Diagram
from railrisk_xl.engine.faulttree.logic import OutOfTimeError, TooLargeError
from railrisk_xl.engine.faulttree.plain import FullError as FullError
from railrisk_xl.engine.faulttree.plain import PlainManager

T = TypeVar("T")
CAPACITIES = (60_000, 1_000_000, 10_000_000)  # nodes at work: each try costs far less than the next
PLAIN_SHARE = 10  # plain Python gets one part in this many of each capacity
MOST_NODES = 3_000_000  # in the finished diagrams
SECONDS = 16  # a backstop for slow machines; the counts of nodes usually decide first
_WALKED = 400  # up to here, walking a diagram is quicker than a file
_SHALLOW = 500
_STACK = 128 << 20


class BddManager:
    """The managers for one job, and its budget. A job's next stage starts `after` it, with the time left."""

    def __init__(self, after: BddManager | None = None) -> None:
        self._kinds: dict[bool, Any] = {}
        with suppress(ImportError):
            from oxidd import bdd, util, zbdd

            self._kinds = {False: bdd.BDDManager, True: zbdd.ZBDDManager}
            self._out_of_nodes = util.DDMemoryError
        self._deadline: float = after._deadline if after else time.monotonic() + SECONDS
        self._room = MOST_NODES
        self._spare: Any = None
        self._capacity = 0

    def check_time(self) -> None:
        if time.monotonic() > self._deadline:
            OutOfTimeError.count += 1
            raise OutOfTimeError(f"{SECONDS} seconds")

    def check(self, manager: Any) -> None:
        """Give up a small try short of where oxidd starts to collect garbage.

        That runs in the background, so how far a try got, and so which order wins, would vary from run to run.
        """
        self.check_time()
        small = self._kinds and self._capacity < CAPACITIES[-1]
        if small and (manager.num_inner_nodes() > 0.9 * self._capacity or manager.gc_count()):
            raise FullError

    def attempt(
        self, variables: int, capacity: int, make: Callable[[Any], Sequence[Any]], sets: bool = False
    ) -> Diagram:
        """The diagram of the functions (or, with `sets`, the families of sets) that `make` builds in a manager."""
        if not self._kinds:
            return self._attempt_plainly(variables, capacity, make)

        def work() -> Diagram:
            manager = self._manager(variables, capacity, sets)
            self._capacity = capacity
            try:
                roots = make(manager)
            except self._out_of_nodes:
                raise FullError from None
            self.check(manager)
            if len(roots) * roots[0].node_count() > _WALKED or (diagram := _walked(variables, roots)) is None:
                diagram = _through_file(manager, variables, roots, self._room)
            self._room -= diagram.size
            return diagram

        return work() if variables <= _SHALLOW else _on_deep_stack(work)

    def build(self, variables: int, make: Callable[[Any], Sequence[Any]], sets: bool = False) -> Diagram:
        """The same, in the least room that serves."""
        for capacity in CAPACITIES:
            with suppress(FullError):
                return self.attempt(variables, capacity, make, sets)
        raise out_of_nodes()

    def _attempt_plainly(
        self, variables: int, capacity: int, make: Callable[[Any], Sequence[Any]]
    ) -> Diagram:
        manager = PlainManager(variables, capacity // PLAIN_SHARE, self.check_time)
        try:
            diagram = manager.diagram(make(manager))
        except FullError:
            if capacity < CAPACITIES[-1]:
                raise
            raise TooLargeError(f"{capacity // PLAIN_SHARE:,} nodes in a host without oxidd") from None
        self.check_time()
        self._room -= diagram.size
        if self._room < 0:
            raise _out_of_room()
        return diagram

    def _manager(self, variables: int, capacity: int, sets: bool) -> Any:
        """Most modules are tiny, and take turns in one manager."""
        shared = capacity == CAPACITIES[0] and not sets
        manager = self._spare if shared else None
        if manager is None or manager.gc_count() or manager.num_inner_nodes() > capacity // 20:
            manager = self._kinds[sets](capacity, capacity // 4, 1)
        manager.add_vars(max(0, variables - manager.num_vars()))
        self._spare = manager if shared else None
        return manager


def out_of_nodes() -> TooLargeError:
    return TooLargeError(f"{CAPACITIES[-1]:,} nodes")


def _out_of_room() -> TooLargeError:
    return TooLargeError(f"{MOST_NODES:,} nodes in the finished diagram")


def _on_deep_stack(work: Callable[[], T]) -> T:
    """oxidd recurses once a variable, and would overrun an ordinary stack."""
    before = threading.stack_size(_STACK)
    try:
        pool = ThreadPoolExecutor(1)
        future = pool.submit(work)
    finally:
        threading.stack_size(before)
    with pool:
        return future.result()


def _walked(variables: int, roots: Sequence[Any]) -> Diagram | None:
    inner: dict[Any, tuple[int, Any, Any]] = {}
    numbers: dict[Any, int] = {}
    pending = list(roots)
    while pending:
        node = pending.pop()
        if node in inner or node in numbers:
            continue
        if (children := node.cofactors()) is None:
            numbers[node] = int(node.satisfiable())
        elif len(inner) > _WALKED:
            return None
        else:
            inner[node] = (node.node_level(), *children)
            pending += children
    nodes = []
    for node, (variable, high, low) in sorted(inner.items(), key=lambda item: -item[1][0]):
        nodes.append((variable, numbers[high], numbers[low]))
        numbers[node] = len(nodes) + 1
    return Diagram(variables, nodes, [numbers[root] for root in roots])


def _through_file(manager: Any, variables: int, roots: Sequence[Any], room: int) -> Diagram:
    """oxidd hands a large diagram over only as a DDDMP file: a header, the ends, then a node a line."""
    with tempfile.TemporaryDirectory(prefix="railrisk-") as folder:
        path = os.path.join(folder, "diagram")
        manager.export_dddmp(path, roots, ascii=True)
        with open(path, "rb") as stream:
            header = {line.split()[0]: line.split()[1:] for line in iter(stream.readline, b".nodes\n")}
            count = int(header[b".nnodes"][0])
            if count > room:
                raise _out_of_room()
            text = stream.read().removesuffix(b".end\n")
    numbers = np.zeros(count + 1, dtype=np.int32)
    ends = 0
    while text and (fields := text[: text.index(b"\n")].split())[1].isalpha():
        numbers[int(fields[0])] = fields[1] in (b"T", b"B")
        text, ends = text[text.index(b"\n") + 1 :], ends + 1
    rows: Any = np.fromstring(text, dtype=np.int32, sep=" ").reshape(count - ends, 4)
    rows[:, 1] = np.array(header[b".ids"], dtype=np.int32)[rows[:, 1]]
    rows = rows[np.argsort(-rows[:, 1], kind="stable")]
    numbers[rows[:, 0]] = np.arange(2, len(rows) + 2)
    rows[:, 2:] = numbers[rows[:, 2:]]
    tops = [int(numbers[int(i)]) for i in header[b".rootids"]]
    return Diagram(variables, rows[:, 1:].astype(np.intp), tops)
