# shellcheck shell=bash
# Sourced by the other scripts: installs Debian packages, and runs cargo for other targets.

export CARGO_INCREMENTAL=0 CARGO_PROFILE_TEST_DEBUG=0 CARGO_PROFILE_DEV_DEBUG=0

# Scripts that run side by side take turns, by a lock on apt's folder.
install_packages() {
    local missing=() package sudo=()
    flock 9
    for package in "$@"; do
        dpkg -s "$package" >/dev/null 2>&1 || missing+=("$package")
    done
    [ ${#missing[@]} -eq 0 ] && return
    [ "$(id -u)" -eq 0 ] || sudo=(sudo)
    "${sudo[@]}" apt-get update -qq
    DEBIAN_FRONTEND=noninteractive "${sudo[@]}" apt-get install -y -qq --no-install-recommends "${missing[@]}"
} 9</etc/apt

step() {
    printf '\n== %s (at %d s)\n' "$*" "$SECONDS"
}

# Debian's toolchain ships the standard library's source, so it can build that for any target.
cross_cargo() {
    RUSTC_BOOTSTRAP=1 RUSTC=/usr/bin/rustc RUSTDOC=/usr/bin/rustdoc /usr/bin/cargo "$@"
}

cross_clippy() {
    PATH=/usr/bin:$PATH CARGO=/usr/bin/cargo RUSTC_BOOTSTRAP=1 /usr/bin/cargo-clippy clippy "$@" -- -D warnings
}

# Panic messages hold paths, whose length must not depend on where the sources are.
shorten_paths() {
    local registry
    # On a fresh machine, this makes the folder of the registry.
    cargo fetch --quiet
    export CARGO_TARGET_THUMBV7M_NONE_EABI_RUSTFLAGS="--remap-path-prefix=$PWD=uproar-0.1.0"
    for registry in "${CARGO_HOME:-$HOME/.cargo}"/registry/src/*/; do
        CARGO_TARGET_THUMBV7M_NONE_EABI_RUSTFLAGS+=" --remap-path-prefix=$registry="
    done
}

export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER="qemu-aarch64 -L /usr/aarch64-linux-gnu"
export CARGO_TARGET_POWERPC_UNKNOWN_LINUX_GNU_LINKER=powerpc-linux-gnu-gcc
export CARGO_TARGET_POWERPC_UNKNOWN_LINUX_GNU_RUNNER="qemu-ppc -L /usr/powerpc-linux-gnu"
export CARGO_TARGET_X86_64_UNKNOWN_NONE_LINKER=ld.lld-22
export CARGO_TARGET_X86_64_UNKNOWN_NONE_RUSTFLAGS="-Crelocation-model=static -Ccode-model=small -Dwarnings"

board="-nic none -display none -semihosting-config enable=on,target=native -kernel"
export CARGO_TARGET_THUMBV7M_NONE_EABI_LINKER=ld.lld-22
export CARGO_TARGET_THUMBV7M_NONE_EABI_RUNNER="timeout 300 qemu-system-arm -machine lm3s6965evb $board"
export CARGO_TARGET_THUMBV6M_NONE_EABI_LINKER=ld.lld-22
export CARGO_TARGET_THUMBV6M_NONE_EABI_RUSTFLAGS=-Dwarnings
export CARGO_TARGET_THUMBV6M_NONE_EABI_RUNNER="timeout 300 qemu-system-arm -machine microbit -global nrf51-soc.sram-size=65536 $board"
export CARGO_TARGET_RISCV32IMC_UNKNOWN_NONE_ELF_LINKER=ld.lld-22
export CARGO_TARGET_RISCV32IMC_UNKNOWN_NONE_ELF_RUSTFLAGS=-Dwarnings
export CARGO_TARGET_RISCV32IMC_UNKNOWN_NONE_ELF_RUNNER="timeout 300 qemu-system-riscv32 -machine virt -cpu rv32,a=false -bios none $board"
export CARGO_TARGET_AARCH64_UNKNOWN_NONE_LINKER=ld.lld-22
export CARGO_TARGET_AARCH64_UNKNOWN_NONE_RUNNER="timeout 300 qemu-system-aarch64 -machine virt -cpu cortex-a53 $board"

# Debian's Rust has no C library for WASI inside it. Without Liftoff, Node optimizes all code before it runs any.
# Node 20 crashes if it collects garbage within one of its fast calls to WASI.
wasi=/usr/lib/wasm32-wasi
export CARGO_TARGET_WASM32_WASIP1_LINKER=wasm-ld-22
export CARGO_TARGET_WASM32_WASIP1_RUSTFLAGS="-Ctarget-feature=+simd128 -Clink-self-contained=no -L$wasi -Clink-arg=$wasi/crt1-command.o -Clink-arg=--import-undefined"
export CARGO_TARGET_WASM32_WASIP1_RUNNER="node --no-warnings --no-liftoff --no-turbo-fast-api-calls $PWD/.ci/wasi.mjs"
