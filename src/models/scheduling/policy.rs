//! The rules for who is served next.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Policy {
    Fcfs,
    Lcfs,
    Random,
    PreemptiveLcfs,
    Ps,
    Priority,
    PreemptivePriority,
    Sjf,
    Psjf,
    Srpt,
    Las,
}

/// Each with its name in a scenario, its short label and its long one. In the order of the variants.
pub const POLICIES: [(Policy, &str, &str, &str); 11] = [
    (Policy::Fcfs, "fcfs", "FCFS", "First come, first served"),
    (Policy::Lcfs, "lcfs", "LCFS", "Last come, first served"),
    (Policy::Random, "random", "Random", "Random order"),
    (Policy::PreemptiveLcfs, "preemptive_lcfs", "Preemptive LCFS", "Last come, preemptive"),
    (Policy::Ps, "ps", "PS", "Processor sharing"),
    (Policy::Priority, "priority", "Priority", "Priority"),
    (Policy::PreemptivePriority, "preemptive_priority", "Preemptive priority", "Priority, preemptive"),
    (Policy::Sjf, "sjf", "SJF", "Shortest job first"),
    (Policy::Psjf, "psjf", "PSJF", "Shortest job, preemptive"),
    (Policy::Srpt, "srpt", "SRPT", "Shortest remaining time"),
    (Policy::Las, "las", "LAS", "Least attained service"),
];

impl Policy {
    pub fn named(name: &str) -> Self {
        POLICIES.iter().find(|policy| policy.1 == name).map_or(Self::Fcfs, |policy| policy.0)
    }

    pub fn name(self) -> &'static str {
        POLICIES[self as usize].1
    }

    pub fn label(self) -> &'static str {
        POLICIES[self as usize].2
    }

    /// The order of service looks at neither class nor size, and no service is broken off.
    pub fn is_blind(self) -> bool {
        matches!(self, Self::Fcfs | Self::Lcfs | Self::Random)
    }

    pub fn is_by_class(self) -> bool {
        matches!(self, Self::Priority | Self::PreemptivePriority)
    }

    pub fn is_by_size(self) -> bool {
        matches!(self, Self::Sjf | Self::Psjf | Self::Srpt | Self::Las)
    }

    pub fn preempts(self) -> bool {
        !(self.is_blind() || matches!(self, Self::Priority | Self::Sjf))
    }

    pub fn has_wait_distribution(self) -> bool {
        matches!(self, Self::Fcfs | Self::Priority)
    }
}
