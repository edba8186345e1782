//! An order that needs all files to be known before the first is searched, such as `--sort=modified`.

use std::sync::{Arc, Mutex};

use super::share::{Handler, share};
use crate::input::{Entry, Order, OrderKey, Task, Walk};
use crate::os::lock;
use crate::output::{Event, Writer};
use crate::search::run::Run;

type Gathered = Arc<Mutex<Vec<(OrderKey, Entry)>>>;

/// Does the whole walk, and returns a task that gives its entries in their new order.
pub fn sorted_entries<'w>(run: &Run, walk: &'w Walk<'w>) -> Task<'w> {
    let order = run.settings.selection.order;
    let gathered = Gathered::default();
    share(run, walk, walk.start(), || Gatherer {
        order,
        gathered: Arc::clone(&gathered),
    });
    let entries = std::mem::take(&mut *lock(&gathered));
    Task::of_entries(order.sort(entries))
}

struct Gatherer {
    order: Order,
    gathered: Gathered,
}

impl Handler for Gatherer {
    const SHARES_FILES: bool = false;

    /// The entries are gathered in the order of the walk, which decides among equal keys.
    fn handle(&mut self, mut entry: Entry, _has_peers: bool, writer: &mut Writer) {
        if let Entry::File(found) = &mut entry {
            found.detach();
        }
        let key = self.order.key_of(&entry);
        let gathered = Arc::clone(&self.gathered);
        writer.event(Event::Call(Box::new(move || {
            lock(&gathered).push((key, entry))
        })));
    }

    fn finish(self) {}
}
