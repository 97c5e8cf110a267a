#!/usr/bin/env python3
"""Calls any emitted solver through ctypes:  call_solver.py DIR/libNAME.so [name=value ...]"""

import ctypes
import itertools
import pathlib
import sys
from typing import Any, NamedTuple

STATUSES = ("optimal", "infeasible", "unbounded", "inexact")
BAD_PARAMETER = 4


class Result(NamedTuple):
    status: str
    bound: float
    gap: float
    multipliers: dict[str, float]
    atoms: list[tuple[float, float]]  # where each tail of the worst case ends, and its probability


class Atom(ctypes.Structure):
    """tg_atom"""

    _fields_ = [("kind", ctypes.c_int)] + [
        (name, ctypes.c_double) for name in ("x", "length", "probability", "weight", "contribution")
    ]


def params_type(names: list[str]) -> type[ctypes.Structure]:
    """NAME_params, which has one member even where there are no params."""

    class Params(ctypes.Structure):
        _fields_ = [("values", ctypes.c_double * max(len(names), 1))]

    return Params


def result_type(constraint_count: int) -> type[ctypes.Structure]:
    """NAME_result"""

    class RawResult(ctypes.Structure):
        _fields_ = [
            ("status", ctypes.c_int),
            ("bound", ctypes.c_double),
            ("gap", ctypes.c_double),
            ("multipliers", ctypes.c_double * constraint_count),
            ("dual", ctypes.c_double * constraint_count),
            ("atoms", Atom * (2 * constraint_count)),
            ("atom_count", ctypes.c_int),
            ("cut", ctypes.c_double),
            ("work", ctypes.c_long),
        ]

    return RawResult


class Solver:
    """Each solve starts warm from the last. Give each thread a Solver of its own."""

    def __init__(self, path: pathlib.Path) -> None:
        self._library = ctypes.CDLL(str(path.resolve()))
        self._prefix = path.stem.removeprefix("lib")
        self.params = self._names("param_name")
        self.constraints = self._names("constraint_name")
        self._defaults = self._function("defaults", params_type(self.params))
        self._solve = self._function("solve", ctypes.c_int)
        self._result = result_type(len(self.constraints))()
        size = self._function("workspace_size", ctypes.c_ulong)()
        # Zeroed, and of doubles for their alignment.
        self._workspace = (ctypes.c_double * (size // ctypes.sizeof(ctypes.c_double)))()

    def _function(self, name: str, returns: type) -> Any:
        function = getattr(self._library, f"{self._prefix}_{name}")
        function.restype = returns
        return function

    def _names(self, lookup: str) -> list[str]:
        names = map(self._function(lookup, ctypes.c_char_p), itertools.count())
        return [name.decode() for name in itertools.takewhile(bool, names)]

    def solve(self, /, **settings: float) -> Result:
        params, raw = self._defaults(), self._result
        for name, value in settings.items():
            if name not in self.params:
                raise ValueError(f"there is no param {name}; there are {self.params}")
            params.values[self.params.index(name)] = value
        if self._solve(self._workspace, ctypes.byref(params), ctypes.byref(raw)) == BAD_PARAMETER:
            raise ValueError(f"a param is out of its range: {settings}")
        multipliers = dict(zip(self.constraints, raw.multipliers))
        atoms = [(atom.x, atom.probability) for atom in raw.atoms[: raw.atom_count]]
        return Result(STATUSES[raw.status], raw.bound, raw.gap, multipliers, atoms)


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    try:
        settings = {name: float(text) for name, text in (w.split("=") for w in sys.argv[2:])}
        result = Solver(pathlib.Path(sys.argv[1])).solve(**settings)
    except (OSError, ValueError) as error:
        sys.exit(str(error))
    print(result.status, result.bound)
    for label, rate in result.multipliers.items():
        print(f"multiplier of {label}: {rate:.6g}")
    for end, probability in result.atoms:
        print(f"a tail that ends at {end:.6g}, with probability {probability:.6g}")


if __name__ == "__main__":
    main()
