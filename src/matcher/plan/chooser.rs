//! The step of the plan that is taken while searching: which of several ways is quickest on this
//! text.
//!
//! All ways give the same result. Their speed depends on the text and the processor, so each is
//! timed: the best so far does the work, and the others get a short trial now and then.

use std::fmt::Display;

use crate::matcher::setup::Tuning;

/// Trials of one way take about one part in so many of the time.
const TRIAL_SHARE: f32 = 100.0;

/// A short trial is noisy, so a challenger must win by this factor.
const MARGIN: f32 = 1.2;

/// What is expected of a way, in nanoseconds a byte.
#[derive(Clone, Copy)]
pub struct Estimate {
    pub time: f32,
    /// It cannot beat this, so it never challenges a way that does.
    pub floor: f32,
    /// The nanoseconds that other ways must have taken before this one is worth setting up.
    pub entry_fee: f32,
}

struct Contender<W> {
    way: W,
    /// A guess at first, and then measured.
    time: f32,
    floor: f32,
    entry_fee: f32,
    next_trial: usize,
}

pub struct Chooser<'t, W> {
    contenders: Vec<Contender<W>>,
    tuning: &'t Tuning,
    /// Nanoseconds that the best ways have taken so far.
    spent: f32,
    /// The way that was last reported to be the best.
    reported: Option<usize>,
}

impl<'t, W: Display> Chooser<'t, W> {
    pub fn new(tuning: &'t Tuning) -> Self {
        Self {
            contenders: Vec::new(),
            tuning,
            spent: 0.0,
            reported: None,
        }
    }

    pub fn enter(&mut self, way: W, estimate: Estimate) {
        self.contenders.push(Contender {
            way,
            time: estimate.time,
            floor: estimate.floor,
            entry_fee: estimate.entry_fee,
            next_trial: 0,
        });
    }

    pub fn retain(&mut self, keeps: impl Fn(&W) -> bool) {
        self.contenders.retain(|contender| keeps(&contender.way));
        self.reported = None;
    }

    pub fn ways(&self) -> impl Iterator<Item = &W> {
        self.contenders.iter().map(|contender| &contender.way)
    }

    pub fn way(&self, index: usize) -> &W {
        &self.contenders[index].way
    }

    pub fn best(&self) -> usize {
        let by_time = |&one: &usize, &other: &usize| {
            self.contenders[one]
                .time
                .total_cmp(&self.contenders[other].time)
        };
        self.entered().min_by(by_time).unwrap_or(0)
    }

    fn entered(&self) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.contenders.len()).filter(|&index| self.contenders[index].entry_fee <= self.spent)
    }

    /// A way that is due for a trial on a text of length `len`, after `seen` bytes in all.
    pub fn challenger(&self, seen: usize, len: usize) -> Option<usize> {
        let best = self.best();
        let is_due = |&index: &usize| {
            let contender = &self.contenders[index];
            index != best
                && contender.next_trial <= seen
                && contender.floor < self.contenders[best].time
        };
        self.entered()
            .rfind(is_due)
            .filter(|_| len >= self.tuning.trial_bytes / 4)
    }

    /// Notes a trial on `len` bytes. The worse it went, the longer until the next.
    pub fn record_trial(&mut self, index: usize, time: Option<f32>, len: usize, seen: usize) {
        let best_time = self.contenders[self.best()].time;
        let contender = &mut self.contenders[index];
        contender.time = time.map_or(contender.time, |time| time * MARGIN);
        let handicap = (contender.time / best_time).max(1.0);
        contender.next_trial = seen.saturating_add((TRIAL_SHARE * handicap * len as f32) as usize);
    }

    /// Notes the work of the best way on `len` bytes.
    pub fn record(&mut self, index: usize, time: Option<f32>, len: usize) {
        let contender = &mut self.contenders[index];
        if let Some(time) = time {
            self.spent += time * len as f32;
            // One slow block may only mean that the thread was set aside.
            let weight = (len as f32 / (12 * self.tuning.trial_bytes) as f32).min(0.5);
            contender.time += weight * (time.min(4.0 * contender.time) - contender.time);
        }
        if self.reported.replace(index) != Some(index) {
            self.tuning.trace(|| {
                format!(
                    "using {} at about {:.2} ns a byte",
                    contender.way, contender.time
                )
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const BLOCK: usize = 256 << 10;

    /// Runs 400 blocks. Returns the last best way and the share of all time that the others took.
    fn race(guesses: [f32; 3], speed: impl Fn(usize, usize) -> f32) -> (usize, f32) {
        let mut chooser = Chooser::new(&Tuning::USUAL);
        for (way, time) in guesses.into_iter().enumerate() {
            chooser.enter(
                way,
                Estimate {
                    time,
                    floor: 0.1,
                    entry_fee: 0.0,
                },
            );
        }
        let mut spent = [0.0; 3];
        for block in 1..=400 {
            let trial = Tuning::USUAL.trial_bytes;
            if let Some(way) = chooser.challenger(block * BLOCK, BLOCK) {
                chooser.record_trial(way, Some(speed(way, block)), trial, block * BLOCK);
                spent[way] += speed(way, block) * trial as f32;
            }
            let way = chooser.best();
            chooser.record(way, Some(speed(way, block)), BLOCK);
            spent[way] += speed(way, block) * BLOCK as f32;
        }
        let best = chooser.best();
        (best, 1.0 - spent[best] / spent.iter().sum::<f32>())
    }

    #[test]
    fn measurement_overrules_a_wrong_guess_at_little_cost() {
        let (best, wasted) = race([0.2, 0.5, 3.0], |way, _| [5.0, 2.0, 0.5][way]);
        assert_eq!(best, 2);
        assert!(wasted < 0.08, "{wasted}");
    }

    #[test]
    fn the_choice_follows_a_change_in_the_text() {
        let speed = |way: usize, block: usize| {
            if block < 200 {
                [0.2, 0.5, 3.0][way]
            } else {
                [4.0, 0.5, 3.0][way]
            }
        };
        assert_eq!(race([0.2, 0.5, 3.0], speed).0, 1);
    }

    #[test]
    fn a_costly_way_waits_until_the_others_have_taken_as_long() {
        let mut chooser = Chooser::new(&Tuning::USUAL);
        for (way, time, entry_fee) in [(0, 10.0, 0.0), (1, 1.0, 15.0 * BLOCK as f32)] {
            chooser.enter(
                way,
                Estimate {
                    time,
                    floor: 0.1,
                    entry_fee,
                },
            );
        }
        chooser.record(0, Some(10.0), BLOCK);
        assert_eq!(
            (chooser.best(), chooser.challenger(BLOCK, BLOCK)),
            (0, None)
        );
        chooser.record(0, Some(10.0), BLOCK);
        assert_eq!(chooser.best(), 1);
    }

    #[test]
    fn a_way_that_cannot_win_is_never_tried() {
        let mut chooser = Chooser::new(&Tuning::USUAL);
        chooser.enter(
            0,
            Estimate {
                time: 0.1,
                floor: 0.1,
                entry_fee: 0.0,
            },
        );
        chooser.enter(
            1,
            Estimate {
                time: 0.4,
                floor: 0.3,
                entry_fee: 0.0,
            },
        );
        assert_eq!(chooser.challenger(usize::MAX, BLOCK), None);
    }
}
