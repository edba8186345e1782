//! The step of the plan that is taken while searching: which of several strategies is quickest on
//! this text.
//!
//! All strategies give the same result. Their speed depends on the text and the processor, so each
//! is timed: the best so far does the work, and the others get a short trial now and then.

use std::fmt::Display;

use crate::matcher::plan::Estimate;
use crate::matcher::tuning::Tuning;

/// Trials of one strategy take about one part in so many of the time.
const TRIAL_SHARE: f32 = 100.0;

/// A short trial is noisy, so a challenger must win by this factor.
const MARGIN: f32 = 1.2;

struct TimedStrategy<S> {
    strategy: S,
    /// A guess at first, and then measured.
    time: f32,
    floor: f32,
    setup_cost: f32,
    next_trial: usize,
}

pub struct StrategyChooser<'t, S> {
    entries: Vec<TimedStrategy<S>>,
    tuning: &'t Tuning,
    /// Nanoseconds that the best strategies have taken so far.
    spent: f32,
    /// The strategy that was last reported to be the best.
    reported: Option<usize>,
}

impl<'t, S: Display> StrategyChooser<'t, S> {
    pub fn new(tuning: &'t Tuning) -> Self {
        Self {
            entries: Vec::new(),
            tuning,
            spent: 0.0,
            reported: None,
        }
    }

    pub fn enter(&mut self, strategy: S, estimate: Estimate) {
        self.entries.push(TimedStrategy {
            strategy,
            time: estimate.time,
            floor: estimate.floor,
            setup_cost: estimate.setup_cost,
            next_trial: 0,
        });
    }

    pub fn retain(&mut self, keeps: impl Fn(&S) -> bool) {
        self.entries.retain(|entry| keeps(&entry.strategy));
        self.reported = None;
    }

    pub fn strategy(&self, index: usize) -> &S {
        &self.entries[index].strategy
    }

    pub fn best(&self) -> usize {
        let by_time = |&one: &usize, &other: &usize| {
            self.entries[one].time.total_cmp(&self.entries[other].time)
        };
        self.entered().min_by(by_time).unwrap_or(0)
    }

    fn entered(&self) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.entries.len()).filter(|&index| self.entries[index].setup_cost <= self.spent)
    }

    /// A strategy that is due for a trial on a text of length `len`, after `seen` bytes in all.
    pub fn challenger(&self, seen: usize, len: usize) -> Option<usize> {
        let best = self.best();
        let is_due = |&index: &usize| {
            let entry = &self.entries[index];
            index != best && entry.next_trial <= seen && entry.floor < self.entries[best].time
        };
        self.entered()
            .rfind(is_due)
            .filter(|_| len >= self.tuning.trial_bytes / 4)
    }

    /// Notes a trial on `len` bytes. The worse it went, the longer until the next.
    pub fn record_trial(&mut self, index: usize, time: Option<f32>, len: usize, seen: usize) {
        let best_time = self.entries[self.best()].time;
        let entry = &mut self.entries[index];
        entry.time = time.map_or(entry.time, |time| time * MARGIN);
        let handicap = (entry.time / best_time).max(1.0);
        entry.next_trial = seen.saturating_add((TRIAL_SHARE * handicap * len as f32) as usize);
    }

    /// Notes the work of the best strategy on `len` bytes.
    pub fn record(&mut self, index: usize, time: Option<f32>, len: usize) {
        let entry = &mut self.entries[index];
        if let Some(time) = time {
            self.spent += time * len as f32;
            // One slow block may only mean that the thread was set aside.
            let weight = (len as f32 / (12 * self.tuning.trial_bytes) as f32).min(0.5);
            entry.time += weight * (time.min(4.0 * entry.time) - entry.time);
        }
        if self.reported.replace(index) != Some(index) {
            let strategy = &entry.strategy;
            let time = entry.time;
            let note = || {
                format!("The quickest on this text is {strategy}, at about {time:.2} ns a byte.")
            };
            self.tuning.trace(note);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const BLOCK: usize = 256 << 10;

    /// Runs 400 blocks. Returns the last best strategy and the share of all time that the others
    /// took.
    fn race(guesses: [f32; 3], speed: impl Fn(usize, usize) -> f32) -> (usize, f32) {
        let mut chooser = StrategyChooser::new(&Tuning::USUAL);
        for (strategy, time) in guesses.into_iter().enumerate() {
            chooser.enter(
                strategy,
                Estimate {
                    time,
                    floor: 0.1,
                    setup_cost: 0.0,
                },
            );
        }
        let mut spent = [0.0; 3];
        for block in 1..=400 {
            let trial = Tuning::USUAL.trial_bytes;
            if let Some(strategy) = chooser.challenger(block * BLOCK, BLOCK) {
                chooser.record_trial(strategy, Some(speed(strategy, block)), trial, block * BLOCK);
                spent[strategy] += speed(strategy, block) * trial as f32;
            }
            let strategy = chooser.best();
            chooser.record(strategy, Some(speed(strategy, block)), BLOCK);
            spent[strategy] += speed(strategy, block) * BLOCK as f32;
        }
        let best = chooser.best();
        (best, 1.0 - spent[best] / spent.iter().sum::<f32>())
    }

    #[test]
    fn measurement_overrules_a_wrong_guess_at_little_cost() {
        let (best, wasted) = race([0.2, 0.5, 3.0], |strategy, _| [5.0, 2.0, 0.5][strategy]);
        assert_eq!(best, 2);
        assert!(wasted < 0.08, "{wasted}");
    }

    #[test]
    fn the_choice_follows_a_change_in_the_text() {
        let speed = |strategy: usize, block: usize| {
            if block < 200 {
                [0.2, 0.5, 3.0][strategy]
            } else {
                [4.0, 0.5, 3.0][strategy]
            }
        };
        assert_eq!(race([0.2, 0.5, 3.0], speed).0, 1);
    }

    #[test]
    fn a_costly_strategy_waits_until_the_others_have_taken_as_long() {
        let mut chooser = StrategyChooser::new(&Tuning::USUAL);
        for (strategy, time, setup_cost) in [(0, 10.0, 0.0), (1, 1.0, 15.0 * BLOCK as f32)] {
            chooser.enter(
                strategy,
                Estimate {
                    time,
                    floor: 0.1,
                    setup_cost,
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
    fn a_strategy_that_cannot_win_is_never_tried() {
        let mut chooser = StrategyChooser::new(&Tuning::USUAL);
        chooser.enter(
            0,
            Estimate {
                time: 0.1,
                floor: 0.1,
                setup_cost: 0.0,
            },
        );
        chooser.enter(
            1,
            Estimate {
                time: 0.4,
                floor: 0.3,
                setup_cost: 0.0,
            },
        );
        assert_eq!(chooser.challenger(usize::MAX, BLOCK), None);
    }
}
