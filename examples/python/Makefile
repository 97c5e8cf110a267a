# `make run` generates a solver, builds it as a shared library and calls it from Python.
TAILGEN ?= ../../build/tailgen

.PHONY: run

build/liblayer.so: ../risk_tool/layer.tail
	'$(TAILGEN)' gen $< -o build
	$(MAKE) -C build shared

run: build/liblayer.so
	python3 call_solver.py build/liblayer.so attach=20 limit=30
