//! The loop that each thread of a walk runs: take a task, and handle its entries.

use super::schedule::{Schedule, Ticket};
use super::staffing::{Staffing, WaitProbe};
use crate::input::{Entry, Step, Task, Walk, Walker};
use crate::os;
use crate::output::{Transcript, Writer};
use crate::search::run::Run;

/// One thread's way of dealing with the entries of a walk.
pub trait Handler {
    /// Whether one file is work enough to be passed to a thread that has none.
    const SHARES_FILES: bool;

    /// `has_peers` says that other threads are handling other entries.
    fn handle(&mut self, entry: Entry, has_peers: bool, writer: &mut Writer);

    fn finish(self);
}

/// Handles all entries of `task`, on as many threads as pay.
pub fn share<'w, H: Handler>(
    run: &Run,
    walk: &'w Walk<'w>,
    task: Task<'w>,
    new_handler: impl Fn() -> H + Sync,
) {
    let team = Team {
        run,
        walk,
        schedule: Schedule::new(task, run.relay, run.settings.pacing.waiting_bytes),
        staffing: Staffing::new(run),
        new_handler,
    };
    let mut member = team.member();
    member.probe = team.staffing.probe();
    team.work(&mut member, None);
    member.handler.finish();
}

struct Team<'t, 'w, F> {
    run: &'t Run<'t>,
    walk: &'w Walk<'w>,
    schedule: Schedule<'t, Task<'w>>,
    staffing: Staffing<'t>,
    new_handler: F,
}

/// What one thread keeps from job to job.
struct Member<'w, H> {
    walker: Walker<'w>,
    handler: H,
    buffer: Transcript,
    has_peers: bool,
    /// The thread has left some work for other threads to take.
    has_divided: bool,
    probe: Option<WaitProbe>,
}

type Job<'t, 'w> = (Ticket<'t, Task<'w>>, Task<'w>);

impl<'w, H: Handler, F: Fn() -> H + Sync> Team<'_, 'w, F> {
    fn member(&self) -> Member<'w, H> {
        Member {
            walker: Walker::new(self.walk),
            handler: (self.new_handler)(),
            buffer: Transcript::default(),
            has_peers: false,
            has_divided: false,
            probe: None,
        }
    }

    fn help(&self) {
        let mut member = self.member();
        member.has_peers = true;
        self.work(&mut member, None);
        member.handler.finish();
    }

    /// Goes on with a job that was `interrupted`, and then takes others until there are none.
    fn work<'j>(&'j self, member: &mut Member<'w, H>, interrupted: Option<Job<'j, 'w>>) {
        let mut job = interrupted.or_else(|| self.schedule.next(None));
        while let Some((ticket, mut task)) = job {
            let mut writer = Writer::for_job(
                self.run.relay,
                &ticket,
                std::mem::take(&mut member.buffer),
                member.has_peers,
            );
            let helpers = loop {
                match member.walker.step(&mut task) {
                    Step::Entry(entry) => {
                        if H::SHARES_FILES
                            && self.schedule.has_idle_thread()
                            && let Some(half) = task.split_off_half()
                        {
                            ticket.add_later(vec![half]);
                        }
                        member.handler.handle(entry, member.has_peers, &mut writer);
                    }
                    Step::Divided(later) => {
                        member.has_divided = true;
                        ticket.add_later(later);
                    }
                    Step::Done => break 0,
                }
                match self.helpers_due(member, &writer) {
                    0 => {}
                    helpers => break helpers,
                }
            };
            member.buffer = writer.into_transcript();
            if helpers > 0 {
                member.has_peers = true;
                return os::with_helpers(
                    helpers,
                    || self.help(),
                    || self.work(member, Some((ticket, task))),
                );
            }
            drop(task);
            let finished = (ticket, member.buffer.take_out());
            let next = || self.schedule.next(Some(finished));
            job = match &mut member.probe {
                Some(probe) => probe.set_aside(next),
                None => next(),
            };
        }
    }

    fn helpers_due(&self, member: &mut Member<'w, H>, writer: &Writer) -> usize {
        let has_many_files = member.walker.names_read >= self.run.settings.pacing.many_files;
        if let Some(probe) = member.probe.as_mut().filter(|_| has_many_files) {
            if writer.has_written() {
                probe.restart();
            } else if probe.finds_waiting() {
                member.probe = None;
                self.staffing.note_slow_file_system();
            }
        }
        self.staffing
            .threads_due(has_many_files, member.has_divided)
    }
}
