# Builds uproar_ids.ko against a kernel's headers: make KDIR=/usr/src/linux-headers-...
# docs/linux.md explains the flags. It needs a Rust that has the standard library's source.

KDIR ?= /lib/modules/$(shell uname -r)/build
CARGO ?= cargo
CARGO_TARGET_DIR ?= $(CURDIR)/../../target/linux

include $(KDIR)/include/config/auto.conf

ifndef CONFIG_X86_64
$(error only x86_64 kernels are supported)
endif
ifneq ($(CONFIG_CFI_CLANG)$(CONFIG_CFI)$(CONFIG_PREEMPT_RT),)
$(error kernels with control-flow integrity or real-time preemption are not supported)
endif

flags := -Crelocation-model=static -Ccode-model=kernel -Zplt=yes -Cjump-tables=n
flags += $(if $(CONFIG_RETPOLINE)$(CONFIG_MITIGATION_RETPOLINE),-Zretpoline-external-thunk -Zindirect-branch-cs-prefix)
flags += $(if $(CONFIG_RETHUNK)$(CONFIG_MITIGATION_RETHUNK),-Zfunction-return=thunk-extern)
flags += $(if $(CONFIG_X86_KERNEL_IBT),-Zcf-protection=branch)
flags += $(if $(CONFIG_FRAME_POINTER),-Cforce-frame-pointers=y)
padding := $(CONFIG_FUNCTION_PADDING_BYTES)
comma := ,
flags += $(if $(CONFIG_CALL_PADDING),-Zpatchable-function-entry=$(padding)$(comma)$(padding))

ARCHIVE := $(CARGO_TARGET_DIR)/x86_64-unknown-none/capi/libuproar_capi.a

.PHONY: modules library clean

modules: library.o_rust
	$(MAKE) -C "$(KDIR)" M="$(CURDIR)" modules

library:
	RUSTC_BOOTSTRAP=1 RUSTFLAGS="$(flags)" $(CARGO) rustc --quiet -p uproar-capi --lib --crate-type staticlib \
		--profile capi --no-default-features --target x86_64-unknown-none -Zbuild-std=core,alloc \
		--target-dir "$(CARGO_TARGET_DIR)"

# The archive's other members hold Rust's own memcpy and its kin, which must not stand in for the kernel's.
library.o_rust: library
	$(AR) p "$(ARCHIVE)" $$($(AR) t "$(ARCHIVE)" | grep '^uproar_capi') >$@

clean:
	$(MAKE) -C "$(KDIR)" M="$(CURDIR)" clean
	rm -f library.o_rust
