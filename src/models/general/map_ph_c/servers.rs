//! Identical servers with phase-type service, described only by how many are in each phase.
//!
//! With n busy servers and m phases this takes C(n + m - 1, m - 1) states in place of mⁿ. It is known as the
//! count-server-for-phase method (Ramaswami and Lucantoni, "Algorithms for the multi-server queue with phase type
//! service", Stochastic Models 1, 1985).

use crate::markov::Matrix;
use crate::traffic::PhaseType;

/// What one server does. `None` stands for being idle.
struct Transition {
    from: Option<usize>,
    to: Option<usize>,
    /// A rate, or for a start a probability.
    weight: f64,
}

/// The ways in which a number of busy servers can be spread over the phases.
struct Configurations {
    /// The number in each phase, in lexicographic order.
    counts: Vec<Vec<u32>>,
}

impl Configurations {
    fn new(busy: usize, phases: usize) -> Self {
        let mut current = vec![0; phases];
        current[phases - 1] = busy as u32;
        let mut counts = vec![current.clone()];
        // The next in order takes one server from the last phase in use to the one before, and the others to the end.
        while let Some(last @ 1..) = current.iter().rposition(|&count| count > 0) {
            let others = std::mem::take(&mut current[last]) - 1;
            current[last - 1] += 1;
            current[phases - 1] = others;
            counts.push(current.clone());
        }
        Self { counts }
    }

    /// The block into `target` in which any one server makes one of `transitions`.
    fn block(&self, target: &Self, transitions: &[Transition]) -> Matrix {
        let mut block = Matrix::zeros(self.counts.len(), target.counts.len());
        let mut next = Vec::new();
        for (row, counts) in self.counts.iter().enumerate() {
            for transition in transitions {
                let servers = transition.from.map_or(1, |phase| counts[phase]);
                if servers == 0 {
                    continue;
                }
                next.clone_from(counts);
                if let Some(phase) = transition.from {
                    next[phase] -= 1;
                }
                if let Some(phase) = transition.to {
                    next[phase] += 1;
                }
                let column = target.counts.partition_point(|other| *other < next);
                block[(row, column)] += f64::from(servers) * transition.weight;
            }
        }
        block
    }
}

/// The number of ways to spread `busy` servers over `phases`, a binomial coefficient.
pub fn configuration_count(busy: usize, phases: usize) -> f64 {
    let smaller = busy.min(phases - 1);
    let larger = busy.max(phases - 1);
    (1..=smaller).map(|index| (larger + index) as f64 / index as f64).product()
}

/// What a number of busy servers can do.
pub struct ServerBlocks {
    /// The rates at which one changes phase.
    pub phase_changes: Matrix,
    /// The rates at which one ends its service, so that one fewer is busy.
    pub completions: Matrix,
    /// The probabilities with which one fewer become this number, as a service starts.
    pub starts: Matrix,
}

impl ServerBlocks {
    pub fn new(service: &PhaseType, busy: usize) -> Self {
        if busy == 0 {
            return Self {
                phase_changes: Matrix::zeros(1, 1),
                completions: Matrix::zeros(1, 0),
                starts: Matrix::zeros(0, 1),
            };
        }
        let mut phase_changes = Vec::new();
        let mut completions = Vec::new();
        let mut starts = Vec::new();
        let add = |transitions: &mut Vec<Transition>, from, to, weight: f64| {
            if weight > 0.0 {
                transitions.push(Transition { from, to, weight });
            }
        };
        for phase in 0..service.phases() {
            for next in 0..service.phases() {
                add(&mut phase_changes, Some(phase), Some(next), service.moves[(phase, next)]);
            }
            add(&mut completions, Some(phase), None, service.finish[phase]);
            add(&mut starts, None, Some(phase), service.start[phase]);
        }
        let all = Configurations::new(busy, service.phases());
        let one_fewer = Configurations::new(busy - 1, service.phases());
        Self {
            phase_changes: all.block(&all, &phase_changes),
            completions: all.block(&one_fewer, &completions),
            starts: one_fewer.block(&all, &starts),
        }
    }

    /// The rates at which one server ends its service and at once starts the next.
    pub fn restarts(&self) -> Matrix {
        self.completions.times(&self.starts)
    }
}
