//! The names of encodings: WHATWG's labels, and those that people know from iconv and Python.

/// A line for each encoding: a WHATWG label, and then other names that WHATWG lacks.
const NAMES: &str = "\
utf-8 utf-8-sig cp65001 u8
utf-16le utf-16 ucs-2 ucs-2le cp1200
utf-16be ucs-2be cp1201
utf-32le utf-32 ucs-4le
utf-32be ucs-4 ucs-4be
windows-1250
windows-1251 ms-cyrl
windows-1252 latin-1 ms-ansi us-ascii
windows-1253
windows-1254 latin-5
windows-1255
windows-1256
windows-1257
windows-1258
windows-874 cp874 tis-620
iso-8859-2 latin-2
iso-8859-3
iso-8859-4
iso-8859-5
iso-8859-6
iso-8859-7
iso-8859-8
iso-8859-10
iso-8859-13 latin-7
iso-8859-14 latin-8
iso-8859-15 latin-9
iso-8859-16 latin-10
koi8-r cp20866
koi8-u cp21866
ibm866
macintosh mac-roman
x-mac-cyrillic mac-cyrillic
gbk cp936 ms936 windows-936 euc-cn
gb18030 cp54936
big5 cp950 ms950 big5-hkscs
euc-jp ujis
shift_jis cp932 windows-31j ms-kanji
iso-2022-jp
euc-kr cp949 ms949 uhc";

pub fn encoding_names() -> impl Iterator<Item = &'static str> {
    NAMES.split_ascii_whitespace()
}

/// In lower case and without signs, so that `ISO8859_15` and `iso-8859-15` are the same.
pub fn squeeze(name: &[u8]) -> Vec<u8> {
    let kept = name.iter().filter(|byte| !b"-_ ".contains(byte));
    kept.map(u8::to_ascii_lowercase).collect()
}

/// The first name on the line that has this one.
pub fn usual_label(name: &[u8]) -> Option<&'static str> {
    let name = squeeze(name);
    let has_name = |line: &&str| line.split(' ').any(|own| squeeze(own.as_bytes()) == name);
    NAMES.lines().find(has_name)?.split(' ').next()
}
