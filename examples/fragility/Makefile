# `make run` generates the solver, builds the program and prices three buildings.
TAILGEN ?= ../../build/tailgen
CFLAGS ?= -O2

.PHONY: run

build/price: price.c build/damage/libdamage.a
	$(CC) $(CFLAGS) -I build/damage $^ -lm -o $@

build/damage/libdamage.a: damage.tail
	'$(TAILGEN)' gen $< -o build/damage
	$(MAKE) -C build/damage libdamage.a

run: build/price
	build/price
