//! The measures shown above the chart: those that say something about the scenario at hand.

const MOST: usize = 6;

/// The first few names whose condition holds.
pub fn pick(candidates: &[(&'static str, bool)]) -> Vec<String> {
    candidates.iter().filter(|candidate| candidate.1).map(|candidate| candidate.0.into()).take(MOST).collect()
}

/// What can happen to an arrival at a station in continuous time.
pub struct Fates {
    pub can_wait: bool,
    pub can_block: bool,
    pub can_abandon: bool,
    pub has_deadline: bool,
}

impl Fates {
    /// Where not everyone is served, the model's `own` measure joins the mean wait.
    pub fn headlines(&self, own: &'static str) -> Vec<String> {
        let &Self { can_wait, can_block, can_abandon, has_deadline } = self;
        if can_wait && !can_block && !can_abandon {
            return pick(&[
                ("service_level", has_deadline),
                ("mean_in_system", true),
                ("mean_in_queue", true),
                ("mean_sojourn", true),
                ("mean_wait", true),
                ("wait_probability", !has_deadline),
                ("utilization", true),
            ]);
        }
        pick(&[
            ("service_level", has_deadline),
            ("abandonment", can_abandon),
            ("loss", can_block),
            ("mean_wait", can_wait),
            (own, can_wait && !(can_block && can_abandon && has_deadline)),
            ("mean_in_system", can_wait && !has_deadline),
            ("utilization", true),
            ("mean_in_system", !can_wait),
        ])
    }
}
