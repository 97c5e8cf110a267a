"""time_call.py list|array|column PARAM PASSES < VALUES: the best time, and the sum of the bounds"""

import gc
import importlib
import sys
import time
import timeit

solver, numpy, pandas = map(importlib.import_module, ("solver", "numpy", "pandas"))

kind, param, passes = sys.argv[1:]
convert = {"list": list, "array": numpy.array, "column": pandas.Series}[kind]
params = {param: convert([float(line) for line in sys.stdin])}
times = timeit.repeat(lambda: solver.solve(**params), gc.enable, time.thread_time, int(passes), 1)
print(min(times), sum(solver.solve(**params).bound))
