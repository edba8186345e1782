//! Which vectors an x86-64 processor has.
//!
//! In a virtual machine each question to the processor stops the guest, and the standard library's
//! questions take a twentieth of a small search. glibc has asked them already, so it is asked first.

use std::ffi::{c_uint, c_void};
use std::sync::LazyLock;

#[derive(Debug, PartialEq, Eq)]
pub struct Features {
    pub has_avx2: bool,
    pub has_ssse3: bool,
}

pub static FEATURES: LazyLock<Features> =
    LazyLock::new(|| from_glibc().unwrap_or_else(from_processor));

/// `struct cpuid_feature` of `<sys/platform/x86.h>`: the registers EAX to EDX after a CPUID.
#[repr(C)]
struct Leaf {
    present: [c_uint; 4],
    /// Less what the kernel or the user has turned off.
    active: [c_uint; 4],
}

fn from_glibc() -> Option<Features> {
    type GetLeaf = extern "C" fn(c_uint) -> &'static Leaf;
    if !cfg!(target_env = "gnu") {
        return None;
    }
    // SAFETY: the function has this type. It is looked up by name since glibc before 2.33 lacks it.
    let leaf = unsafe {
        let address = libc::dlsym(libc::RTLD_DEFAULT, c"__x86_get_cpuid_feature_leaf".as_ptr());
        std::mem::transmute::<*mut c_void, Option<GetLeaf>>(address)?
    };
    // glibc numbers the leaves 1 and 7 as 0 and 1.
    let ([_, _, ecx_of_1, _], [_, ebx_of_7, _, _]) = (leaf(0).active, leaf(1).active);
    Some(Features {
        has_avx2: ebx_of_7 & 1 << 5 != 0,
        has_ssse3: ecx_of_1 & 1 << 9 != 0,
    })
}

fn from_processor() -> Features {
    Features {
        has_avx2: is_x86_feature_detected!("avx2"),
        has_ssse3: is_x86_feature_detected!("ssse3"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn glibc_agrees_with_the_processor() {
        assert_eq!(*FEATURES, from_processor());
    }
}
