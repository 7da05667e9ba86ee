# Builds and installs uproar for C. docs/c.md says how to use it.

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
CARGO ?= cargo
CARGO_TARGET_DIR ?= $(CURDIR)/../target
export PREFIX LIBDIR INCLUDEDIR DESTDIR CARGO_TARGET_DIR

# A release that a linked program could not run with would need the next number.
ABI := 1
# The build leaves here all that `install` needs, so that root needs no Rust.
BUILT := $(CARGO_TARGET_DIR)/c-library/$(or $(TARGET),host)

BARE := --profile capi-bare --no-default-features --crate-type staticlib
ifneq ($(findstring -none,$(TARGET)),)
KIND := $(BARE)
else ifneq ($(if $(TARGET),$(findstring -apple-,$(TARGET)),$(findstring Darwin,$(shell uname -s))),)
KIND := --profile capi
# The library's name holds its path there, which only `install` knows.
LINK := -Clink-arg=-Wl,-headerpad_max_install_names
else
KIND := --profile capi
LINK := -Clink-arg=-Wl,-soname,libuproar.so.$(ABI)
endif
build = $(CARGO) rustc --lib $(KIND) $(TARGET:%=--target %) $(CARGOFLAGS) $1 -- $(LINK) --print native-static-libs

.PHONY: all bare install header bench

# The second call builds nothing. It tells where the libraries are, and what they must be linked with.
all:
	$(call build)
	rm -rf "$(BUILT)" && mkdir -p "$(BUILT)"
	$(call build,--quiet --message-format json) >"$(BUILT)/messages.json"
	grep -oE '"[^"]*/libuproar_capi\.(a|so|dylib)"' "$(BUILT)/messages.json" | xargs -I{} cp {} "$(BUILT)"

bare: KIND := $(BARE)
bare: $(if $(TARGET),all)
	$(if $(TARGET),,$(error name a Rust target, as in TARGET=thumbv7m-none-eabi))
	cp "$(BUILT)/libuproar_capi.a" "$(CARGO_TARGET_DIR)/$(TARGET)/libuproar.a"

# Under sudo, cargo would run build scripts as root, and leave root's files in the user's folders.
install: $(if $(and $(SUDO_USER)$(DOAS_USER),$(filter 0,$(shell id -u))),,all)
	sh install.sh "$(BUILT)" $(ABI)

HEADER ?= uproar.h
header:
	cbindgen --quiet --config cbindgen.toml --output "$(HEADER)" src/lib.rs

# CRoaring's source is that of the Rust benchmarks, and is built as they build it.
HOST = $(shell rustc -vV | sed -n 's/^host: //p')
CROARING = $(shell $(CARGO) metadata --format-version 1 --filter-platform $(HOST) | grep -o '"[^"]*/croaring-sys-[^"/]*/Cargo.toml"' | xargs dirname)/CRoaring
WARNINGS := -Wall -Wextra -Wpedantic -Werror

bench: all
	$(CC) -std=c11 -O3 -march=native -DNDEBUG -fPIC -fvisibility=hidden -c "$(CROARING)/roaring.c" -o "$(BUILT)/roaring.o"
	$(CC) -std=c11 -O3 -march=native -DNDEBUG $(WARNINGS) -fPIC -shared -I. -isystem "$(CROARING)" bench/bench.c \
		"$(BUILT)/roaring.o" "$(BUILT)/libuproar_capi.a" -Wl,-Bsymbolic -o "$(BUILT)/bench.so"
	UPROAR_C_BENCH="$(BUILT)/bench.so" $(CARGO) bench -p uproar-benches --bench c_api -- $(DATA)
