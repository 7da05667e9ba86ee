//! Turns Cargo features, the target and the profile into `cfg` names, so that no source file
//! repeats a predicate.

use std::env;
use std::process::Command;

/// Set at build time, this holds the AVX-512 back end to F, BW, VL and DQ, so that a newer CPU can
/// test and time what an older one runs.
const NO_VBMI2: &str = "UPROAR_NO_VBMI2";

/// Set at build time to `chunked` or `sparse`, this holds sets to one form wherever it can hold their
/// values, so that the tests reach each form with every kind of data.
const FORM: &str = "UPROAR_TEST_FORM";

fn target(key: &str) -> String {
    env::var(format!("CARGO_CFG_TARGET_{key}")).unwrap_or_default()
}

fn is_set(variable: &str) -> bool {
    env::var_os(variable).is_some()
}

/// The 95 of Rust 1.95. A compiler that does not say is taken for the oldest that is supported.
fn rust_minor_version() -> u32 {
    let output = env::var_os("RUSTC").and_then(|rustc| Command::new(rustc).arg("-V").output().ok());
    let version = output.and_then(|output| String::from_utf8(output.stdout).ok());
    version.and_then(|version| version.split('.').nth(1)?.parse().ok()).unwrap_or(85)
}

fn main() {
    println!("cargo::rerun-if-env-changed={NO_VBMI2}");
    println!("cargo::rerun-if-env-changed={FORM}");

    let target_has = |feature: &str| target("FEATURE").split(',').any(|name| name == feature);
    // Neither Miri nor an SGX enclave can execute CPUID.
    let native = !is_set("CARGO_CFG_MIRI") && target("ENV") != "sgx";
    let x86 = native && target("ARCH") == "x86_64";
    let arm =
        native && matches!(&*target("ARCH"), "aarch64" | "arm64ec") && target("ENDIAN") == "little";
    let minor = rust_minor_version();

    // Soft-float targets lack `sse2` or `neon`, and must never touch a vector register.
    let popcnt = x86 && is_set("CARGO_FEATURE_POPCNT");
    let avx2 = x86 && target_has("sse2") && is_set("CARGO_FEATURE_AVX2");
    // The AVX-512 intrinsics are stable from Rust 1.89 on.
    let avx512 = x86 && target_has("sse2") && minor >= 89 && is_set("CARGO_FEATURE_AVX512");
    let neon = arm && target_has("neon") && is_set("CARGO_FEATURE_NEON");
    let simd128 =
        target("ARCH") == "wasm32" && target_has("simd128") && is_set("CARGO_FEATURE_SIMD128");

    let opt_level = env::var("OPT_LEVEL").unwrap_or_default();
    let small_flash = matches!(&*opt_level, "s" | "z") && !is_set("CARGO_FEATURE_STD");
    let form = env::var(FORM).unwrap_or_default();
    // A pack lends its buckets through a compare-and-swap.
    let can_be_sparse = !small_flash && target("HAS_ATOMIC").contains("ptr");

    for (name, enabled) in [
        ("backend_popcnt", popcnt),
        ("backend_avx2", avx2),
        ("backend_avx512", avx512),
        ("backend_vbmi2", avx512 && !is_set(NO_VBMI2)),
        ("backend_neon", neon),
        ("backend_simd128", simd128),
        ("any_x86", popcnt || avx2 || avx512),
        ("any_x86_vector", avx2 || avx512),
        ("any_vector", avx2 || avx512 || neon || simd128),
        // Unoptimized code gives every inlined temporary its own stack slot: 200 KiB in one kernel.
        ("optimized", opt_level != "0"),
        ("inline_kernels", opt_level != "0"),
        // Forced inlining across containers would add half to the flash that firmware needs.
        ("for_speed", matches!(&*opt_level, "2" | "3" | "s") && !small_flash),
        // `arch/tuning.rs` says what this changes.
        ("small_flash", small_flash),
        ("sparse", can_be_sparse && form != "chunked"),
        ("always_sparse", form == "sparse"),
        ("has_select_unpredictable", minor >= 88),
    ] {
        println!("cargo::rustc-check-cfg=cfg({name})");
        if enabled {
            println!("cargo::rustc-cfg={name}");
        }
    }
}
