"""A forest given as each node's parent."""

from collections.abc import Sequence


def children_of(parents: Sequence[int | None]) -> list[list[int]]:
    children: list[list[int]] = [[] for _ in parents]
    for node, parent in enumerate(parents):
        if parent is not None:
            children[parent].append(node)
    return children


def top_down(parents: Sequence[int | None]) -> list[int]:
    """The nodes, each after its parent. Those in or under a loop are left out."""
    children = children_of(parents)
    order = [node for node, parent in enumerate(parents) if parent is None]
    for node in order:
        order.extend(children[node])
    return order


def find_loop(parents: Sequence[int | None]) -> list[int]:
    """One loop of parents, with its first node again at the end; empty if there is none."""
    node = min(set(range(len(parents))) - set(top_down(parents)), default=None)
    path: dict[int, int] = {}
    while node is not None and node not in path:
        path[node] = len(path)
        node = parents[node]
    return [] if node is None else [*list(path)[path[node] :], node]
