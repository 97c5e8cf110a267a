# `make run` generates the solver, builds the tool and prices book.csv.
TAILGEN ?= ../../build/tailgen
CFLAGS ?= -O2

.PHONY: run

build/risk_tool: risk_tool.c build/layer/liblayer.a
	$(CC) $(CFLAGS) -I build/layer $^ -lm -o $@

build/layer/liblayer.a: layer.tail
	'$(TAILGEN)' gen $< -o build/layer
	$(MAKE) -C build/layer liblayer.a

run: build/risk_tool
	build/risk_tool < book.csv
