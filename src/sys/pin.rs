//! Keeps this library loaded until the process ends.
//!
//! Before 5.4.4, `lua_close` can unload a library while finalizers still call into it.

use std::ffi::c_void;
use std::sync::Once;

/// Only a module is Lua's to unload. A host that has otom built in decides for itself.
pub fn pin_library() {
    static PINNED: Once = Once::new();
    if cfg!(feature = "module") {
        PINNED.call_once(|| pin((&raw const PINNED).cast()));
    }
}

/// Opens the library that holds `address` once more, and never closes it.
#[cfg(unix)]
fn pin(address: *const c_void) {
    use std::ffi::{c_char, c_int};

    unsafe extern "C" {
        /// `Dl_info` is four pointers, of which the first is the library's path.
        fn dladdr(address: *const c_void, info: *mut [*const c_char; 4]) -> c_int;
        fn dlopen(path: *const c_char, flags: c_int) -> *mut c_void;
    }
    const RTLD_LAZY: c_int = 1;
    // Spares the search for a library where the path is a C host's own. Its value varies.
    const RTLD_NOLOAD: c_int = if cfg!(target_os = "linux") { 4 } else { 0 };

    let mut info = [std::ptr::null(); 4];
    // SAFETY: `info` has the layout of `Dl_info`, and the path lives as long as this library.
    unsafe {
        if dladdr(address, &mut info) != 0 {
            dlopen(info[0], RTLD_LAZY | RTLD_NOLOAD);
        }
    }
}

#[cfg(windows)]
fn pin(address: *const c_void) {
    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn GetModuleHandleExW(flags: u32, name: *const c_void, module: *mut *mut c_void) -> i32;
    }
    const PIN: u32 = 1;
    const FROM_ADDRESS: u32 = 4;

    // SAFETY: with `FROM_ADDRESS` the name is only an address to look up, and is not read.
    unsafe { GetModuleHandleExW(PIN | FROM_ADDRESS, address, &mut std::ptr::null_mut()) };
}

#[cfg(not(any(unix, windows)))]
fn pin(_: *const c_void) {}
