"""Tests of NAME.py. They run in the built folder of examples/risk_tool/layer.tail."""

import concurrent.futures
import decimal
import fractions
import importlib
import json
import math
import pickle
import subprocess
import sys
import unittest
from typing import Any

import layer

numpy, pandas = importlib.import_module("numpy"), importlib.import_module("pandas")

KNOWN = {(50, 150): 0.61604177461, (20, 30): 0.60612244898, (1000, 150): 0.0605884658693}
SWEEP = [150 + 140 * math.sin(row / 300) for row in range(5000)]  # several blocks


def program(rows: list[str], *flags: str) -> list[Any]:
    done = subprocess.run(["./layer", "--batch", "--json", *flags], input="\n".join(rows) + "\n",
                          capture_output=True, text=True, check=False)
    return [json.loads(line) for line in done.stdout.splitlines()]


class Module(unittest.TestCase):
    def assert_known(self, bound: float, attach: int, limit: int) -> None:
        self.assertTrue(-2e-10 <= bound / KNOWN[attach, limit] - 1 <= 1e-7, bound)

    def test_numbers_give_numbers(self) -> None:
        result = layer.solve(attach=20, limit=30)
        bound: float = result.bound
        self.assert_known(bound, 20, 30)
        self.assertEqual((result.status, result.error, type(result.gap)), ("optimal", "", float))
        self.assert_known(layer.solve().bound, 50, 150)
        self.assertEqual(layer.defaults, {"attach": 50, "limit": 150})
        (printed,) = program(["attach=20 limit=30"])
        self.assertEqual(result.multipliers, printed["multipliers"])
        self.assertEqual([atom._asdict() for atom in result.atoms], printed["atoms"])
        for twenty in numpy.int8(20), numpy.array(20.0), decimal.Decimal(20), fractions.Fraction(20):
            self.assertEqual(repr(layer.solve_with({"attach": twenty, "limit": 30})), repr(result))

    def test_rows_have_the_bits_of_the_warm_loop_in_c(self) -> None:
        printed = program([f"attach={attach!r} limit=30" for attach in SWEEP])
        for attach in SWEEP, numpy.array(SWEEP):
            result = layer.solve(attach=attach, limit=30)
            for key in "status", "bound", "gap":
                self.assertEqual(list(getattr(result, key)), [row[key] for row in printed])
            for label in layer.constraints:
                rates = [row["multipliers"][label] for row in printed]
                self.assertEqual(list(result.multipliers[label]), rates)
            cases = [[atom._asdict() for atom in atoms] for atoms in result.atoms]
            self.assertEqual(cases, [row["atoms"] for row in printed])

    def test_a_result_outlives_its_params(self) -> None:
        attach = numpy.array([20.0, 50.0])
        result, multipliers = layer.solve(attach=attach), layer.solve(attach=[20, 50]).multipliers
        attach[:] = 1000
        self.assertEqual(list(result.multipliers["mass"]), multipliers["mass"])
        self.assertEqual(list(pickle.loads(pickle.dumps(result)).bound), list(result.bound))
        self.assertEqual(pickle.loads(pickle.dumps(layer.solve())).atoms, layer.solve().atoms)

    def test_any_sequence_gives_lists(self) -> None:
        bounds = layer.solve(attach=[20, 50]).bound
        self.assertIs(type(bounds), list)
        for attach in (20, 50), range(20, 51, 30), iter([20, 50]):
            self.assertEqual(layer.solve(attach=attach, limit=[150]).bound, bounds)
        self.assertEqual(layer.solve(attach=[20]).status, ["optimal"])

    def test_no_rows(self) -> None:
        for nothing in [], numpy.empty(0), numpy.empty((0, 3)), pandas.Series([], dtype=object):
            result = layer.solve(attach=nothing, limit=[1])
            for member in result.status, result.bound, result.atoms, result.multipliers["mass"]:
                self.assertEqual(len(member), 0)

    def test_arrays_are_broadcast_in_any_layout(self) -> None:
        column = numpy.array([[20], [50], [1000]])
        result = layer.solve(attach=column, limit=[30, 150])
        for member in result.status, result.gap, result.atoms, result.multipliers["mass"]:
            self.assertEqual(member.shape, (3, 2))
        self.assert_known(result.bound[0, 0], 20, 30)
        self.assert_known(result.bound[2, 1], 1000, 150)
        whole = numpy.repeat(column, 2, axis=1)
        for attach in (numpy.asfortranarray(whole), whole.astype(">f8"), whole.astype("f4"),
                       whole.astype(object), numpy.repeat(whole, 2, axis=0)[::2]):
            same = layer.solve(attach=attach, limit=numpy.array([150.0, 30.0])[::-1])
            self.assertEqual(same.bound.tolist(), result.bound.tolist())

    def test_pandas_columns(self) -> None:
        book = pandas.DataFrame({"attach": [20, 1000], "limit": [30, 150]}, index=[7, 3])
        bounds = layer.solve_with(book).bound
        book["bound"] = layer.solve(attach=book.attach, limit=book.limit).bound
        self.assertEqual(list(book.bound), list(bounds))
        self.assert_known(book.bound[3], 1000, 150)
        with self.assertRaisesRegex(ValueError, "different indexes"):
            layer.solve(attach=book.attach, limit=book.limit.sort_index())

    def test_a_bad_row_is_marked_and_the_rest_go_on(self) -> None:
        columns: list[Any] = [
            *([20, bad, 50] for bad in (None, math.nan, math.inf, 3, "20", 10**400, 20j)),
            pandas.Series([20, None, 50], dtype="Int64"),
            pandas.Series([20, "n/a", 50]),
            numpy.ma.array([20, 30, 50], mask=[0, 1, 0]),
        ]
        for attach in columns:
            result = layer.solve(attach=attach)
            self.assertEqual(list(result.status), ["optimal", "error", "optimal"], attach)
            self.assertTrue(math.isnan(result.bound[1]))
            self.assertEqual((result.error[0], result.error[1][:6]), ("", "attach"))
            self.assertEqual(result.atoms[1], [])
            self.assert_known(result.bound[2], 50, 150)
        self.assertEqual(layer.solve(limit=0).error,
                         "limit=0 is out of its range (param limit = 150 in (0, inf))")

    def test_a_bad_call_is_refused(self) -> None:
        calls: list[tuple[dict[str, Any], type[Exception], str]] = [
            ({"atach": 20}, TypeError, "no param 'atach'; the params are attach, limit"),
            ({"attach": "20"}, TypeError, "attach must be a number.*not str"),
            ({"attach": None}, TypeError, "not NoneType"),
            ({"attach": {20, 50}}, TypeError, "not set"),
            ({"attach": [[20]]}, TypeError, "list of lists"),
            ({"attach": numpy.array(["2020"], "M8[ns]")}, TypeError, "real numbers"),
            ({"attach": [20, 30], "limit": [1, 2, 3, 4]}, ValueError, "'attach': 2, 'limit': 4"),
            ({"attach": numpy.ones(2), "limit": [1, 2, 3]}, ValueError, "cannot be broadcast"),
        ]
        for params, kind, words in calls:
            with self.assertRaisesRegex(kind, words):
                layer.solve(**params)
        with self.assertRaisesRegex(ValueError, "tolerance"):
            layer.solve_with({}, tolerance=math.nan)

    def test_options(self) -> None:
        for flag, result in (
            ("--tolerance=1e-3", layer.solve_with({"attach": 1000}, tolerance=1e-3)),
            ("--max-work=3", layer.solve_with({"attach": 1000}, max_work=3)),
        ):
            (printed,) = program(["attach=1000"], flag)
            self.assertEqual(result.status, printed["status"])
            self.assertEqual(result.bound, printed["bound"] or math.inf)
            self.assertGreater(result.bound, layer.solve(attach=1000).bound)

    def test_threads_agree_exactly(self) -> None:
        def sweep(limit: int) -> Any:
            return layer.solve(attach=SWEEP, limit=limit).bound

        with concurrent.futures.ThreadPoolExecutor(4) as pool:
            self.assertEqual(list(pool.map(sweep, range(1, 9))), list(map(sweep, range(1, 9))))

    def test_lists_need_no_numpy(self) -> None:
        script = ("import sys; sys.modules['numpy'] = None; import layer;"
                  "r = layer.solve(attach=[50]); print(r.bound[0], r.atoms, r.multipliers)")
        printed = subprocess.check_output([sys.executable, "-c", script], text=True)
        self.assert_known(float(printed.split()[0]), 50, 150)


if __name__ == "__main__":
    unittest.main()
