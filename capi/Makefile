# Builds and installs uproar for C. docs/c.md says how to use it.

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
CARGO ?= cargo
CARGO_TARGET_DIR ?= $(abspath ../target)
export CARGO_TARGET_DIR

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
# A release that a linked program could not run with would need the next number.
SONAME := libuproar.so.1
BUILT := $(CARGO_TARGET_DIR)/capi

.PHONY: all bare install header bench

all:
	$(CARGO) rustc --lib --profile capi -- -Clink-arg=-Wl,-soname,$(SONAME)

bare:
	$(if $(TARGET),,$(error name a Rust target, as in TARGET=thumbv7m-none-eabi))
	$(CARGO) rustc --lib --profile capi-bare --no-default-features --crate-type staticlib --target $(TARGET) $(CARGOFLAGS)
	cp "$(CARGO_TARGET_DIR)/$(TARGET)/capi-bare/libuproar_capi.a" "$(CARGO_TARGET_DIR)/$(TARGET)/libuproar.a"

install: all
	install -d "$(DESTDIR)$(INCLUDEDIR)" "$(DESTDIR)$(LIBDIR)/pkgconfig"
	install -m 644 uproar.h "$(DESTDIR)$(INCLUDEDIR)"
	install -m 644 "$(BUILT)/libuproar_capi.a" "$(DESTDIR)$(LIBDIR)/libuproar.a"
	install -m 755 "$(BUILT)/libuproar_capi.so" "$(DESTDIR)$(LIBDIR)/$(SONAME)"
	ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/libuproar.so"
	sed -e 's|@LIBDIR@|$(abspath $(LIBDIR))|' -e 's|@INCLUDEDIR@|$(abspath $(INCLUDEDIR))|' -e 's|@VERSION@|$(VERSION)|' \
		uproar.pc.in >"$(DESTDIR)$(LIBDIR)/pkgconfig/uproar.pc"

HEADER ?= uproar.h
header:
	cbindgen --quiet --config cbindgen.toml --output "$(HEADER)" src/lib.rs

# CRoaring's source is that of the Rust benchmarks, and is built as they build it.
HOST = $(shell rustc -vV | sed -n 's/^host: //p')
CROARING = $(shell $(CARGO) metadata --format-version 1 --filter-platform $(HOST) | grep -o '"[^"]*/croaring-sys-[^"/]*/Cargo.toml"' | xargs dirname)/CRoaring
WARNINGS := -Wall -Wextra -Wpedantic -Werror

$(BUILT)/roaring.o: | all
	$(CC) -std=c11 -O3 -march=native -DNDEBUG -fPIC -fvisibility=hidden -c "$(CROARING)/roaring.c" -o "$@"

bench: all $(BUILT)/roaring.o
	$(CC) -std=c11 -O3 -march=native -DNDEBUG $(WARNINGS) -fPIC -shared -I. -isystem "$(CROARING)" bench/bench.c \
		"$(BUILT)/roaring.o" "$(BUILT)/libuproar_capi.a" -Wl,-Bsymbolic -o "$(BUILT)/bench.so"
	UPROAR_C_BENCH="$(BUILT)/bench.so" $(CARGO) bench -p uproar-benches --bench c_api -- $(DATA)
