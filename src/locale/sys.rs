//! Safe wrappers for the C library's locale objects.

use std::ffi::{CStr, c_char, c_int, c_uint};
use std::ptr;

use libc::{locale_t, wchar_t};

/// Room for any C library's `mbstate_t`; all zeroes is the initial state.
type ShiftState = [u64; 16];

/// The C library's `wctype_t`.
#[cfg(target_vendor = "apple")]
type WideType = u32;
#[cfg(not(target_vendor = "apple"))]
type WideType = std::ffi::c_ulong;

unsafe extern "C" {
    fn wctype_l(name: *const c_char, locale: locale_t) -> WideType;
    fn iswctype_l(wide: c_uint, class: WideType, locale: locale_t) -> c_int;
    fn towupper_l(wide: c_uint, locale: locale_t) -> c_uint;
    fn towlower_l(wide: c_uint, locale: locale_t) -> c_uint;
    fn mbrtowc(wide: *mut wchar_t, bytes: *const u8, len: usize, state: *mut ShiftState) -> isize;
    fn wcrtomb(bytes: *mut u8, wide: wchar_t, state: *mut ShiftState) -> isize;
}

/// A character class of the locale that named it, such as `alpha`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NamedClass(WideType);

/// What the bytes at the start of a string are.
pub enum Decoded {
    Char { wide: u32, len: usize },
    Incomplete,
    Invalid,
}

/// A loaded locale. It is never freed, so its classes stay valid.
#[derive(Clone, Copy)]
pub struct Handle(locale_t);

// SAFETY: a locale object is immutable once made, and POSIX lets threads share it.
unsafe impl Send for Handle {}
// SAFETY: as above.
unsafe impl Sync for Handle {}

impl Handle {
    /// Loads the categories in `mask`. An empty name means the environment's locale.
    pub fn load(mask: c_int, name: &CStr) -> Option<Self> {
        // SAFETY: the name is a C string, and a null base asks for a new object.
        let raw = unsafe { libc::newlocale(mask, name.as_ptr(), ptr::null_mut()) };
        (!raw.is_null()).then_some(Self(raw))
    }

    /// Runs `call` in this locale, for functions that have no `_l` form.
    fn enter<T>(&self, call: impl FnOnce() -> T) -> T {
        // SAFETY: the handle is valid for ever, and only this thread's locale changes.
        let previous = unsafe { libc::uselocale(self.0) };
        let result = call();
        // SAFETY: `previous` came from `uselocale`.
        unsafe { libc::uselocale(previous) };
        result
    }

    pub fn has_codeset(&self, name: &CStr) -> bool {
        // SAFETY: `nl_langinfo` returns a C string, which is read before the locale changes.
        self.enter(|| unsafe { CStr::from_ptr(libc::nl_langinfo(libc::CODESET)) } == name)
    }

    pub fn class(&self, name: &CStr) -> Option<NamedClass> {
        // SAFETY: the name is a C string and the handle is valid.
        let class = unsafe { wctype_l(name.as_ptr(), self.0) };
        (class != 0).then_some(NamedClass(class))
    }

    pub fn is_in(&self, wide: u32, class: NamedClass) -> bool {
        // SAFETY: a class comes only from `wctype_l`, on a locale that is never freed.
        unsafe { iswctype_l(wide, class.0, self.0) != 0 }
    }

    pub fn upper(&self, wide: u32) -> u32 {
        // SAFETY: the handle is valid, and any value is accepted.
        unsafe { towupper_l(wide, self.0) }
    }

    pub fn lower(&self, wide: u32) -> u32 {
        // SAFETY: the handle is valid, and any value is accepted.
        unsafe { towlower_l(wide, self.0) }
    }

    pub fn decode(&self, bytes: &[u8]) -> Decoded {
        let mut wide = 0;
        let mut state = ShiftState::default();
        // SAFETY: the pointers are valid for the lengths given.
        let len =
            self.enter(|| unsafe { mbrtowc(&mut wide, bytes.as_ptr(), bytes.len(), &mut state) });
        match len {
            -2 => Decoded::Incomplete,
            ..0 => Decoded::Invalid,
            _ => Decoded::Char {
                wide: wide as u32,
                len: len.max(1) as usize,
            },
        }
    }

    pub fn encode(&self, wide: u32) -> Option<Vec<u8>> {
        let mut bytes = [0; 32];
        let mut state = ShiftState::default();
        // SAFETY: the buffer is longer than any library's MB_LEN_MAX.
        let len =
            self.enter(|| unsafe { wcrtomb(bytes.as_mut_ptr(), wide as wchar_t, &mut state) });
        (len > 0).then(|| bytes[..len as usize].to_vec())
    }

    pub fn describe_error(&self, number: c_int) -> Option<Vec<u8>> {
        let mut text = [0_u8; 512];
        // SAFETY: the buffer is as long as stated.
        let result = self
            .enter(|| unsafe { libc::strerror_r(number, text.as_mut_ptr().cast(), text.len()) });
        let text = CStr::from_bytes_until_nul(&text).ok()?;
        (result == 0).then(|| text.to_bytes().to_vec())
    }

    pub fn glob_matches(&self, glob: &CStr, text: &CStr, flags: c_int) -> bool {
        // SAFETY: both arguments are C strings.
        self.enter(|| unsafe { libc::fnmatch(glob.as_ptr(), text.as_ptr(), flags) == 0 })
    }
}
