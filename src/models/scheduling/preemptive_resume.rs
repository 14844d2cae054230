//! Mean waits under preemptive-resume priority, processor sharing (PS) and preemptive LCFS.
//!
//! Under PS and preemptive LCFS at one server, a job of size x spends x / (1 - ρ) in the system, whatever the
//! distribution of sizes. PS at c servers is just as insensitive, and so has the means of M/M/c.
//!
//! Under preemptive-resume priority at one server, a job does not see the lower classes. If `ρ_higher` is the load of
//! the classes above it, and `ρ_ahead` and R are the load and the residual service time of those and its own, it spends
//!
//! ```text
//! E[R] / ((1 - ρ_higher) (1 - ρ_ahead)) + x / (1 - ρ_higher)
//! ```
//!
//! in the system. At c servers with one exponential distribution, the first k classes together are an M/M/c queue, so
//! a class's mean number waiting is the difference between two such queues.
//!
//! Sources: Harchol-Balter, *Performance Modeling and Design of Computer Systems*, 2013. For c servers, Buzen and
//! Bondi, "The response times of priority classes under preemptive resume in M/M/m queues", Operations Research, 1983.

use super::{Scheduling, offered_load, rate_times_moment};
use crate::queue::erlang;

/// A job's mean wait, as a linear function of its size.
#[derive(Clone, Copy)]
pub struct LinearWait {
    fixed: f64,
    per_size: f64,
}

impl LinearWait {
    pub fn constant(wait: f64) -> Self {
        Self { fixed: wait, per_size: 0.0 }
    }

    pub fn at(self, size: f64) -> f64 {
        self.fixed + self.per_size * size
    }
}

/// The mean wait, in mean sizes, of an M/M/c queue with the load of the first `count` classes: ρ / (1 - ρ) if c = 1.
fn erlang_c_wait(model: &Scheduling, count: usize) -> f64 {
    erlang::mean_wait(model.servers, offered_load(&model.classes[..count]))
}

/// The wait under PS, which is also that under preemptive LCFS.
pub fn processor_sharing(model: &Scheduling) -> LinearWait {
    LinearWait { fixed: 0.0, per_size: erlang_c_wait(model, model.classes.len()) }
}

/// The wait of a job of `class`. At several servers, only its mean over all sizes is known.
pub fn priority(model: &Scheduling, class: usize) -> LinearWait {
    if model.servers > 1 {
        let mean_waiting = |count: usize| erlang_c_wait(model, count) * offered_load(&model.classes[..count]);
        return LinearWait::constant((mean_waiting(class + 1) - mean_waiting(class)) / model.classes[class].rate);
    }
    let mean_residual = rate_times_moment(&model.classes[..=class], 2) / 2.0;
    let slacks = (1.0 - model.load_of_first(class)) * (1.0 - model.load_of_first(class + 1));
    LinearWait { fixed: mean_residual / slacks, per_size: erlang_c_wait(model, class) }
}
