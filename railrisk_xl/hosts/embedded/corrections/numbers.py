"""Rounding, VALUE of a blank, and MMULT, which formualizer lacks."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from railrisk_xl.hosts.embedded.store import check_size
from railrisk_xl.xlsx.values import Array, Fault, Operand, Scalar

if TYPE_CHECKING:
    from railrisk_xl.hosts.embedded.builtin import Builtins


def rounded(number: float) -> float:
    """A number as Excel compares it: at 15 figures."""
    return number if number.is_integer() else float(f"{number:.15g}")


def to_multiple(host: Builtins, name: str, call: Sequence[Operand]) -> Scalar | Array:
    """0.3 is a multiple of 0.1, though in binary the quotient falls just short of 3."""
    result = host.native(name, call)
    number, step = call[0], call[1] if len(call) > 1 else 1.0
    if isinstance(result, float) and isinstance(number, float) and isinstance(step, float) and step:
        times = number / step
        if math.isfinite(times) and math.isclose(times, round(times), rel_tol=1e-15):
            return round(times) * step
    return result


def value(host: Builtins, name: str, call: Sequence[Operand]) -> Scalar | Array:
    return 0.0 if call[0] is None else host.native(name, call)


def matrix_product(host: Builtins, name: str, call: Sequence[Operand]) -> Scalar | Array:
    left, right = host.array(call[0]), host.array(call[1])
    if fault := next(iter({**host.faults(right), **host.faults(left)}.values()), None):
        return fault
    numeric = all(isinstance(cell, float) for cell in left.cells + right.cells)
    if len(call) != 2 or left.width != right.height or not numeric:
        return Fault(
            "#VALUE!", f"{name} needs numbers only, and as many columns in one as rows in the other."
        )
    check_size(left.height, right.width)
    with np.errstate(all="ignore"):
        product = np.array(left.rows, dtype=float) @ np.array(right.rows, dtype=float)
    return Array(product.tolist()) if np.isfinite(product).all() else Fault("#NUM!")
