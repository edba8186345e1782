//! Writes numbers quickly, since every line may have one.

/// Appends `number`, padded on the left to `width`.
#[inline(always)]
pub fn push_decimal(number: u64, width: usize, out: &mut Vec<u8>) {
    if width > 0 || number >= 100_000_000 {
        return out.extend_from_slice(format!("{number:width$}").as_bytes());
    }
    // Splits the number in halves three times over, in the lanes of one word, with the first digit
    // lowest.
    let fours = (number / 10_000) | (number % 10_000) << 32;
    let hundreds = (fours * 10_486) >> 20 & 0x7F_0000_007F;
    let twos = hundreds | (fours - 100 * hundreds) << 16;
    let tens = (twos * 103) >> 10 & 0x000F_000F_000F_000F;
    let digits = tens | (twos - 10 * tens) << 8;
    let zeroes = (digits.trailing_zeros() as usize / 8).min(7);
    out.extend_from_slice(
        &((digits | u64::from_le_bytes(*b"00000000")) >> (8 * zeroes)).to_le_bytes(),
    );
    out.truncate(out.len() - zeroes);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_agree_with_the_standard_library() {
        // Each half of the digits is worked out by itself, so this covers every value of each.
        for number in (0..10_000)
            .flat_map(|half| [half, half * 10_001])
            .chain([100_000_000, u64::MAX])
        {
            let mut out = Vec::new();
            push_decimal(number, 0, &mut out);
            assert_eq!(out, number.to_string().as_bytes());
        }
    }
}
