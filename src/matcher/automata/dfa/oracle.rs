//! What a DFA asks about look-around with a body.

pub trait Oracle {
    /// False spares the automata without such look-around all cost.
    const IS_NEEDED: bool = true;

    /// Whether this body of the `LookTable` matches on its side of position `at`.
    fn matches(&mut self, body: u16, text: &[u8], at: usize) -> bool;
}

pub struct NoOracle;

impl Oracle for NoOracle {
    const IS_NEEDED: bool = false;

    fn matches(&mut self, _body: u16, _text: &[u8], _at: usize) -> bool {
        false
    }
}
