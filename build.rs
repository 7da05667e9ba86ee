//! Turns Cargo features, the target and the profile into `cfg` names, so that no source file
//! repeats a predicate.

use std::env;

/// Set at build time, this holds the AVX-512 back end to F, BW, VL and DQ, so that a newer CPU can
/// test and time what an older one runs.
const NO_VBMI2: &str = "UPROAR_NO_VBMI2";

fn target(key: &str) -> String {
    env::var(format!("CARGO_CFG_TARGET_{key}")).unwrap_or_default()
}

fn is_set(variable: &str) -> bool {
    env::var_os(variable).is_some()
}

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed={NO_VBMI2}");

    let target_has = |feature: &str| target("FEATURE").split(',').any(|name| name == feature);
    // Neither Miri nor an SGX enclave can execute CPUID.
    let native = !is_set("CARGO_CFG_MIRI") && target("ENV") != "sgx";
    let x86 = native && target("ARCH") == "x86_64";
    let arm = native && target("ARCH") == "aarch64" && target("ENDIAN") == "little";

    // Soft-float targets lack `sse2` or `neon`, and must never touch a vector register.
    let popcnt = x86 && is_set("CARGO_FEATURE_POPCNT");
    let avx2 = x86 && target_has("sse2") && is_set("CARGO_FEATURE_AVX2");
    let avx512 = x86 && target_has("sse2") && is_set("CARGO_FEATURE_AVX512");
    let neon = arm && target_has("neon") && is_set("CARGO_FEATURE_NEON");

    let opt_level = env::var("OPT_LEVEL").unwrap_or_default();

    for (name, enabled) in [
        ("backend_popcnt", popcnt),
        ("backend_avx2", avx2),
        ("backend_avx512", avx512),
        ("backend_vbmi2", avx512 && !is_set(NO_VBMI2)),
        ("backend_neon", neon),
        ("any_x86", popcnt || avx2 || avx512),
        ("any_x86_vector", avx2 || avx512),
        ("any_vector", avx2 || avx512 || neon),
        // Unoptimized code gives every inlined temporary its own stack slot: 200 KiB in one kernel.
        ("optimized", opt_level != "0"),
        // Inlining across containers too would add half to the flash that firmware needs.
        ("for_speed", matches!(&*opt_level, "2" | "3") && target("POINTER_WIDTH") == "64"),
        // Firmware and kernels have little stack, so buffers are smaller without `std`.
        ("small_stack", !is_set("CARGO_FEATURE_STD")),
    ] {
        println!("cargo::rustc-check-cfg=cfg({name})");
        if enabled {
            println!("cargo::rustc-cfg={name}");
        }
    }
}
