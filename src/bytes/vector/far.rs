//! The `memchr` crate's searches, for bytes that may be far away.
//!
//! Most searches end within a line, where a call through a pointer costs more than wide vectors gain.
//! So the crate is built without its own choice of vectors, and keeps to the narrowest. These use AVX2
//! where there is that.

#[cfg(target_arch = "x86_64")]
use memchr::arch::x86_64::avx2::memchr as avx2;

/// Defines a function that calls a method of a searcher for AVX2, or else its plain twin.
macro_rules! search {
    ($name:ident($($byte:ident),+) -> $output:ty: $searcher:ident::$method:ident, $plain:expr) => {
        pub fn $name($($byte: u8,)+ text: &[u8]) -> $output {
            #[cfg(target_arch = "x86_64")]
            if is_x86_feature_detected!("avx2") {
                // SAFETY: the processor has AVX2.
                return unsafe { avx2::$searcher::new_unchecked($($byte),+) }.$method(text);
            }
            $plain($($byte,)+ text)
        }
    };
}

search!(memchr(a) -> Option<usize>: One::find, memchr::memchr);
search!(memchr2(a, b) -> Option<usize>: Two::find, memchr::memchr2);
search!(memchr3(a, b, c) -> Option<usize>: Three::find, memchr::memchr3);
search!(memrchr(a) -> Option<usize>: One::rfind, memchr::memrchr);
search!(memrchr2(a, b) -> Option<usize>: Two::rfind, memchr::memrchr2);
search!(count(a) -> usize: One::count, |a, text| memchr::memchr_iter(a, text).count());
