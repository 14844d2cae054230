//! The scheduling policies: the rules for which job is served next.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Policy {
    Fcfs,
    Lcfs,
    /// Service in random order (SIRO).
    Random,
    PreemptiveLcfs,
    /// Processor sharing.
    Ps,
    /// Non-preemptive, or head-of-line, priority.
    Priority,
    /// Preemptive-resume priority.
    PreemptivePriority,
    /// Shortest job first.
    Sjf,
    /// Preemptive shortest job first, by the jobs' original sizes.
    Psjf,
    /// Shortest remaining processing time.
    Srpt,
    /// Least attained service, also called foreground-background (FB).
    Las,
}

pub struct PolicyNames {
    policy: Policy,
    /// What a scenario calls it.
    pub name: &'static str,
    /// What charts and messages call it.
    label: &'static str,
    /// What the form calls it.
    pub long_label: &'static str,
}

const fn names(policy: Policy, name: &'static str, label: &'static str, long_label: &'static str) -> PolicyNames {
    PolicyNames { policy, name, label, long_label }
}

/// The rows are in the order of the variants, so that a policy can index its own.
pub const POLICIES: [PolicyNames; 11] = [
    names(Policy::Fcfs, "fcfs", "FCFS", "First come, first served"),
    names(Policy::Lcfs, "lcfs", "LCFS", "Last come, first served"),
    names(Policy::Random, "random", "Random", "Random order"),
    names(Policy::PreemptiveLcfs, "preemptive_lcfs", "Preemptive LCFS", "Last come, preemptive"),
    names(Policy::Ps, "ps", "PS", "Processor sharing"),
    names(Policy::Priority, "priority", "Priority", "Priority"),
    names(Policy::PreemptivePriority, "preemptive_priority", "Preemptive priority", "Priority, preemptive"),
    names(Policy::Sjf, "sjf", "SJF", "Shortest job first"),
    names(Policy::Psjf, "psjf", "PSJF", "Shortest job, preemptive"),
    names(Policy::Srpt, "srpt", "SRPT", "Shortest remaining time"),
    names(Policy::Las, "las", "LAS", "Least attained service"),
];

impl Policy {
    pub fn all() -> [Self; POLICIES.len()] {
        POLICIES.map(|row| row.policy)
    }

    /// The policy of this name. Validation has already refused any other.
    pub fn named(name: &str) -> Self {
        POLICIES.iter().find(|row| row.name == name).map_or(Self::Fcfs, |row| row.policy)
    }

    pub fn name(self) -> &'static str {
        POLICIES[self as usize].name
    }

    pub fn label(self) -> &'static str {
        POLICIES[self as usize].label
    }

    /// Whether it is non-preemptive and looks at neither class nor size. All such policies have one mean wait.
    pub fn is_blind(self) -> bool {
        matches!(self, Self::Fcfs | Self::Lcfs | Self::Random)
    }

    pub fn is_by_class(self) -> bool {
        matches!(self, Self::Priority | Self::PreemptivePriority)
    }

    /// Whether it ranks jobs by their size, or by how much of it is done or left.
    pub fn is_by_size(self) -> bool {
        matches!(self, Self::Sjf | Self::Psjf | Self::Srpt | Self::Las)
    }

    /// Whether a job in service can be interrupted or slowed down.
    pub fn preempts(self) -> bool {
        !(self.is_blind() || matches!(self, Self::Priority | Self::Sjf))
    }

    /// Whether several jobs can share one server.
    pub fn shares_servers(self) -> bool {
        matches!(self, Self::Ps | Self::Las)
    }

    /// Whether the whole distribution of the wait is reported.
    pub fn has_wait_distribution(self) -> bool {
        matches!(self, Self::Fcfs | Self::Priority)
    }
}
