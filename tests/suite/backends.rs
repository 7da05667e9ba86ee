//! Choosing a back end.

use uproar::Backend;

use crate::common::backend_turn;

const ALL: [Backend; 6] = [
    Backend::Scalar,
    Backend::Popcnt,
    Backend::Avx2,
    Backend::Avx512,
    Backend::Neon,
    Backend::Simd128,
];

/// What the standard library's own detection says that we should find.
fn expected(backend: Backend) -> bool {
    #[cfg(target_arch = "x86_64")]
    let x86 = [
        cfg!(feature = "popcnt") && is_x86_feature_detected!("popcnt"),
        cfg!(feature = "avx2")
            && is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi2"),
        cfg!(feature = "avx512")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512vl"),
    ];
    #[cfg(not(target_arch = "x86_64"))]
    let x86 = [false; 3];
    match backend {
        Backend::Popcnt => x86[0],
        Backend::Avx2 => x86[1],
        Backend::Avx512 => x86[2],
        Backend::Neon => {
            cfg!(all(feature = "neon", target_arch = "aarch64", target_endian = "little"))
        }
        Backend::Simd128 => cfg!(all(feature = "simd128", target_feature = "simd128")),
        _ => true,
    }
}

#[test]
fn detection_agrees_with_std_and_picks_the_best() {
    let _turn = backend_turn();
    assert_eq!(
        Vec::from_iter(Backend::available()),
        Vec::from_iter(ALL.into_iter().filter(|&backend| expected(backend)))
    );
    assert_eq!(Some(Backend::active()), Backend::available().next_back());
    // An emulated run names the back end that its CPU must get.
    if let Ok(name) = std::env::var("UPROAR_EMULATED") {
        assert_eq!(Backend::active().to_string(), name);
    }
}

#[test]
fn activation_switches_or_explains() {
    let _turn = backend_turn();
    for backend in ALL {
        let before = Backend::active();
        match backend.activate() {
            Ok(()) => assert!(expected(backend) && Backend::active() == backend),
            Err(error) => {
                assert!(!expected(backend) && Backend::active() == before);
                assert!(error.to_string().contains(&backend.to_string()));
            }
        }
    }
}
