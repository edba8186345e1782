//! A few filters for a list of rules that no single one serves: each match is found by one of them.
//!
//! Most secret rules have a long run of one class, but the run that covers them all is too common:
//! `[a-f0-9]{16}` and `[\w-]{40}` are both rare in code, and `[\w-]{16}` is in half of its lines. So
//! runs are joined only while they stay rare, and the few rules that are left are found by their literals.

use super::candidates::{RUN_COST, candidates, tried_on_sample};
use super::choices::Evidence;
use super::class_run::{ClassRun, Extent, RunExtractor};
use super::sample::Sample;
use super::scan::Prefilter;
use crate::bytes::ByteSet;
use crate::matcher::setup::{Setup, Target};
use crate::syntax::Node;

const MAX_RUN_FILTERS: usize = 2;
/// More passes than this take longer than hashing all the keys in one.
const MAX_FILTERS: usize = 5;
/// A run is rare while confirming its hits takes no more cycles a byte than this.
const MAX_HIT_COST: f32 = 0.25;
/// The literals of so many branches fit one vector prefilter, with room for a few to have two.
const BRANCHES_PER_FILTER: usize = 24;

/// The filters for the branches of `list`, and a guess at the cycles a byte that they take together.
pub fn cover(list: &Node, sample: &mut Sample, setup: &Setup) -> Option<(Vec<Prefilter>, f32)> {
    let mut extractor = RunExtractor::new(setup.locale);
    let with_run = |branch| (extractor.run(branch, Extent::Repeat), branch);
    let mut left: Vec<(Option<ClassRun>, &Node)> = list.children().map(with_run).collect();
    // Narrow classes come first, since any length of them may be rare.
    let breadth = |run: ClassRun| run.bytes.intersection(ByteSet::ASCII).len();
    left.sort_by_key(|(run, _)| run.map(|run| (breadth(run), run.bytes, usize::MAX - run.len)));

    let mut filters = Vec::new();
    for _ in 0..MAX_RUN_FILTERS {
        filters.extend(take_rare_runs(&mut left, sample, setup));
    }
    let literal_filters = left.len().div_ceil(BRANCHES_PER_FILTER);
    // Literals alone are found sooner by hashing.
    if filters.is_empty() || !(2..=MAX_FILTERS).contains(&(filters.len() + literal_filters)) {
        return None;
    }
    for group in left.chunks(left.len().div_ceil(literal_filters.max(1)).max(1)) {
        let tree = Node::alt(group.iter().map(|&(_, branch)| branch.clone()).collect());
        let own = candidates(&tree, Target::Lines, sample, setup).into_iter();
        let (mut filter, cost) = own.min_by(|one, other| one.1.total_cmp(&other.1))?;
        filter.evidence = Evidence::Part;
        filters.push((filter, cost));
    }

    let (filters, costs): (Vec<Prefilter>, Vec<f32>) = filters.into_iter().unzip();
    Some((filters, costs.iter().sum()))
}

/// Takes from `branches` as many as one rare run covers, and returns the filter for that.
fn take_rare_runs(
    branches: &mut Vec<(Option<ClassRun>, &Node)>,
    sample: &Sample,
    setup: &Setup,
) -> Option<(Prefilter, f32)> {
    let (mut taken, mut refused, mut filter): (Option<ClassRun>, _, _) = (None, None, None);
    branches.retain(|&(run, _)| {
        let joined = run.map(|run| taken.map_or(run, |taken| taken.or(run)));
        if let Some(run) = joined.filter(|_| joined != taken && joined != refused) {
            match tried_on_sample(
                Prefilter::for_run(run, setup.barrier),
                RUN_COST,
                sample,
                setup,
            ) {
                tried if tried.1 <= RUN_COST + MAX_HIT_COST => {
                    taken = joined;
                    filter = Some(tried);
                }
                _ => refused = joined,
            }
        }
        joined.is_none() || joined != taken
    });
    filter
}
