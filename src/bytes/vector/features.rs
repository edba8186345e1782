//! Which vectors an x86-64 processor has.
//!
//! In a virtual machine each question to the processor stops the guest, and the standard library's
//! questions take a twentieth of a small search. glibc has asked them already, so it is asked first.

use std::sync::LazyLock;

#[derive(Debug, PartialEq, Eq)]
pub struct Features {
    pub has_avx2: bool,
    pub has_ssse3: bool,
}

pub static FEATURES: LazyLock<Features> =
    LazyLock::new(|| from_glibc().unwrap_or_else(from_processor));

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
fn from_glibc() -> Option<Features> {
    None
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn from_glibc() -> Option<Features> {
    /// `struct cpuid_feature` of `<sys/platform/x86.h>`: the registers EAX to EDX after a CPUID.
    #[repr(C)]
    struct Leaf {
        present: [u32; 4],
        /// Less what the kernel or the user has turned off.
        active: [u32; 4],
    }
    type GetLeaf = extern "C" fn(u32) -> &'static Leaf;

    // SAFETY: the function has this type. Its symbol is weak, which stable Rust can say only in
    // assembly, and so is null before glibc 2.33.
    let leaf = unsafe {
        let address: *const ();
        std::arch::asm!(
            ".weak __x86_get_cpuid_feature_leaf",
            "mov {}, [rip + __x86_get_cpuid_feature_leaf@GOTPCREL]",
            out(reg) address,
        );
        std::mem::transmute::<*const (), Option<GetLeaf>>(address)?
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
