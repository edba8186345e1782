//! The interface between the driver and every kind of input.

use std::time::Duration;

use super::block::Block;

/// Called before a read that would wait. Returning false ends the input there.
pub type BeforeWait<'w> = &'w mut dyn FnMut() -> bool;

/// The blocks of one input, numbered from 0.
pub trait Source: Sync {
    /// Fills `block` with block `index`. A failure ends the input, and is left in the block.
    fn fill(&self, index: u64, block: &mut Block, before_wait: BeforeWait);

    /// If blocks can be filled in any order and at the same time, how long the input is.
    /// Otherwise they must be asked for one after another.
    fn random_access_len(&self) -> Option<u64> {
        None
    }

    /// Whether more of the input would come within `patience`.
    fn is_ready(&self, _patience: Duration) -> bool {
        true
    }

    /// Says that the text before `offset` is done with.
    fn release(&self, _offset: u64) {}
}
