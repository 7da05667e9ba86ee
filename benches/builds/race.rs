//! What the guest hands the host. They may be built for different targets, so each mounts this file.

use core::ffi::c_void;

/// One operation in each library, of which uproar is the first.
#[repr(C)]
pub struct Race {
    pub name: *const u8,
    pub name_len: usize,
    pub libraries: usize,
    pub passes: *mut c_void,
}
