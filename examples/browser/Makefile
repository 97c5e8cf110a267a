# `make` compiles a solver to WebAssembly and puts it into build/layer.html, which needs no server.
# On Debian, install clang, lld, wasi-libc and libclang-rt-dev-wasm32.
TAILGEN ?= ../../build/tailgen
WASM_CC ?= clang --target=wasm32-wasi
CFLAGS ?= -O2

.DELETE_ON_ERROR:

build/layer.html: page.html build/layer.wasm
	base64 < build/layer.wasm | sed '/id="solver"/r /dev/stdin' page.html > $@

# Without start-up files the module imports nothing, so the page needs no WASI.
build/layer.wasm: payout.c build/layer/layer.c
	$(WASM_CC) $(CFLAGS) -nostartfiles -Wl,--no-entry,--strip-all,--export=worst_payout \
	    -I build/layer $^ -o $@

build/layer/layer.c: ../risk_tool/layer.tail
	'$(TAILGEN)' gen $< -o build/layer
