//! The measures shown above the chart: those that say something about the scenario at hand.

use crate::queue::names;

const MOST_HEADLINES: usize = 6;

/// The first few names whose condition holds.
pub fn pick(candidates: &[(&'static str, bool)]) -> Vec<String> {
    let applicable = candidates.iter().filter(|&&(_, applies)| applies);
    applicable.take(MOST_HEADLINES).map(|&(name, _)| name.into()).collect()
}

/// The measure that a sweep starts with. It is the first headline, except that the mean wait is preferred to a mean
/// number, since the familiar curve of a classic queue is that of its wait against its load.
pub fn swept_first(headlines: &[String]) -> Option<String> {
    let first = headlines.first()?;
    let is_count = [names::MEAN_IN_SYSTEM, names::MEAN_IN_QUEUE].contains(&first.as_str());
    let wait = headlines.iter().find(|name| is_count && *name == names::MEAN_WAIT);
    Some(wait.unwrap_or(first).clone())
}

/// What can happen to an arrival at a station in continuous time.
pub struct Outcomes {
    pub can_wait: bool,
    pub can_block: bool,
    pub can_abandon: bool,
    pub has_deadline: bool,
}

impl Outcomes {
    /// The headlines of such a station. If not everyone is served, the model's `extra` measure follows the mean wait.
    pub fn headlines(&self, extra: &'static str) -> Vec<String> {
        let &Self { can_wait, can_block, can_abandon, has_deadline } = self;
        if can_wait && !can_block && !can_abandon {
            return pick(&[
                (names::SERVICE_LEVEL, has_deadline),
                (names::MEAN_IN_SYSTEM, true),
                (names::MEAN_IN_QUEUE, true),
                (names::MEAN_SOJOURN, true),
                (names::MEAN_WAIT, true),
                (names::WAIT_PROBABILITY, !has_deadline),
                (names::UTILIZATION, true),
            ]);
        }
        pick(&[
            (names::SERVICE_LEVEL, has_deadline),
            (names::ABANDONMENT, can_abandon),
            (names::LOSS, can_block),
            (names::MEAN_WAIT, can_wait),
            (extra, can_wait && !(can_block && can_abandon && has_deadline)),
            (names::MEAN_IN_SYSTEM, can_wait && !has_deadline),
            (names::UTILIZATION, true),
            (names::MEAN_IN_SYSTEM, !can_wait),
        ])
    }
}
