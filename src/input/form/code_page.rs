//! The code pages of DOS, which WHATWG lacks. Their lower half is ASCII.

#[derive(Debug, PartialEq, Eq)]
pub struct CodePage {
    pub name: &'static str,
    /// The characters of the bytes from 0x80 on.
    upper_half: &'static str,
}

pub static CP437: CodePage = CodePage {
    name: "cp437",
    upper_half: "\
        ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
        └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{A0}",
};

pub static CP850: CodePage = CodePage {
    name: "cp850",
    upper_half: "\
        ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
        └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{AD}±‗¾¶§÷¸°¨·¹³²■\u{A0}",
};

pub static CP852: CodePage = CodePage {
    name: "cp852",
    upper_half: "\
        ÇüéâäůćçłëŐőîŹÄĆÉĹĺôöĽľŚśÖÜŤťŁ×čáíóúĄąŽžĘę¬źČş«»░▒▓│┤ÁÂĚŞ╣║╗╝Żż┐\
        └┴┬├─┼Ăă╚╔╩╦╠═╬¤đĐĎËďŇÍÎě┘┌█▄ŢŮ▀ÓßÔŃńňŠšŔÚŕŰýÝţ´\u{AD}˝˛ˇ˘§÷¸°¨˙űŘř■\u{A0}",
};

impl CodePage {
    pub fn decode(&self, bytes: &[u8]) -> String {
        let all: Vec<char> = ('\0'..='\x7F').chain(self.upper_half.chars()).collect();
        bytes.iter().map(|&byte| all[usize::from(byte)]).collect()
    }

    /// `None` if the code page lacks the character.
    pub fn encode(&self, c: char) -> Option<u8> {
        if c.is_ascii() {
            return Some(c as u8);
        }
        let mut pairs = (0x80..=0xFF).zip(self.upper_half.chars());
        pairs.find_map(|(byte, own)| (own == c).then_some(byte))
    }
}
