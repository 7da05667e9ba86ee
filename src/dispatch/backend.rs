//! The public face of dispatch.

#![forbid(unsafe_code)]

use core::fmt::{self, Display, Formatter};

use super::Cpu;
use crate::arch::TIERS;

/// A family of kernels. The fastest that the build and the CPU allow is chosen on first use.
///
/// All back ends give the same results and the same bytes.
///
/// ```
/// use uproar::Backend;
///
/// assert!(Backend::available().any(|backend| backend == Backend::active()));
/// Backend::Scalar.activate().unwrap();
/// assert_eq!(Backend::active(), Backend::Scalar);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// Portable code. Always available.
    Scalar,
    /// x86_64 with POPCNT. Uses no vector register unless the target does.
    Popcnt,
    /// x86_64 with AVX2, BMI1, BMI2 and LZCNT.
    Avx2,
    /// x86_64 with AVX-512 F, BW, VL and DQ. It also uses VBMI2 and VPOPCNTDQ where they exist.
    Avx512,
    /// Little-endian aarch64 with NEON.
    Neon,
    /// WebAssembly, in a build with `-Ctarget-feature=+simd128`.
    Simd128,
}

impl Backend {
    const ALL: [Self; 6] =
        [Self::Scalar, Self::Popcnt, Self::Avx2, Self::Avx512, Self::Neon, Self::Simd128];

    /// The back end in use.
    ///
    /// ```
    /// assert!(uproar::Backend::active().activate().is_ok());
    /// ```
    #[must_use]
    pub fn active() -> Self {
        let active = Cpu::active();
        Self::ALL.into_iter().find(|backend| backend.cpu() == Some(active)).unwrap_or(Self::Scalar)
    }

    /// The back ends that this build has and this CPU can run, slowest first.
    ///
    /// ```
    /// assert_eq!(uproar::Backend::available().next(), Some(uproar::Backend::Scalar));
    /// ```
    #[must_use]
    pub fn available() -> impl DoubleEndedIterator<Item = Self> + Clone {
        Self::ALL.into_iter().filter(|backend| backend.cpu().is_some())
    }

    /// Makes this the back end of the whole process. Operations under way on other threads are
    /// not disturbed.
    ///
    /// ```
    /// assert_eq!(uproar::Backend::Scalar.activate(), Ok(()));
    /// ```
    ///
    /// # Errors
    /// If it is not [available](Self::available). The active back end then stays as it was.
    pub fn activate(self) -> Result<(), UnsupportedBackend> {
        self.cpu().map(Cpu::pin).ok_or(UnsupportedBackend(self))
    }

    /// Also the name of its Cargo feature, and the start of its tiers' names.
    fn name(self) -> &'static str {
        match self {
            Self::Scalar => "scalar",
            Self::Popcnt => "popcnt",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
            Self::Neon => "neon",
            Self::Simd128 => "simd128",
        }
    }

    fn tiers(self) -> impl DoubleEndedIterator<Item = &'static crate::arch::Tier> {
        TIERS.iter().filter(move |tier| tier.name.starts_with(self.name()))
    }

    fn cpu(self) -> Option<Cpu> {
        self.tiers().rev().find_map(Cpu::new)
    }
}

impl Display for Backend {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A back end is left out of this build, or this CPU cannot run it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct UnsupportedBackend(Backend);

impl Display for UnsupportedBackend {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.0.tiers().next() {
            Some(_) => write!(f, "this CPU cannot run the {} back end", self.0),
            None => write!(
                f,
                "the {} back end is not built: its feature is off, or the target rules it out",
                self.0
            ),
        }
    }
}

impl core::error::Error for UnsupportedBackend {}
