//! The exact solution of the multiplexer, as a Markov-modulated random walk between 0 and B - S.
//!
//! Each source becomes a Markov chain of phases (`phase_chain.rs`), and identical sources are lumped (`lumping.rs`).
//! The joint phase sets the distribution of the cells `a` in a slot, and the queue moves by a - S within its bounds.
//! [`Walk`] finds the stationary distribution of queue and phase, in one of two ways:
//!
//! - by elimination, level by level, which keeps relative accuracy but is cubic in the number of phases, or
//! - by GMRES on a Gauss-Seidel sweep, which gives an error bound and suits many phases.
//!
//! Elsayed and Perros have no exact method. This one is the project's own assembly of those standard parts.

use super::exact_cost::SolverCosts;
use super::lumping::lumped_copies;
use super::phase_chain::PhaseChain;
use super::{Multiplexer, effective_bandwidth, measures};
use crate::error::{Error, Result};
use crate::markov::vector::SMALLEST;
use crate::markov::{Matrix, Walk};
use crate::progress;
use crate::queue::names;
use crate::queue::{Accuracy, Cost, Detail, Report};
use crate::text::significant;

/// Elimination keeps relative accuracy, so it is preferred whenever it takes no longer than this.
const PREFER_ELIMINATION_SECONDS: f64 = 1.0;
/// It is also preferred up to this multiple of the iteration's time, since the number of sweeps is only a guess.
const ELIMINATION_MARGIN: f64 = 5.0;
/// If the iteration cannot resolve a measure, elimination is worth this long.
const RETRY_ELIMINATION_SECONDS: f64 = 60.0;

/// The mass that the iteration may leave out is below rounding, and below a share of the probability of a full buffer.
const NEGLIGIBLE_MASS: f64 = 1e-16;
const NEGLIGIBLE_SHARE_OF_FULL: f64 = 1e-10;
/// It is never set lower than this, which stays clear of underflow.
const LEAST_NEGLIGIBLE_MASS: f64 = 1e-280;
/// The first guess at the probability of a full buffer is exp(-θ (B - S)) times this cautious factor.
const FULL_BUFFER_PREFACTOR: f64 = 1e-4;
/// A solve is repeated if it has left out more than this many times what it should have.
const TOLERATED_EXCESS: f64 = 100.0;
/// At most about this many transitions are left out of a chain, so each gets this share of the negligible mass.
const MOST_DROPPED_TRANSITIONS: f64 = 1e6;

/// A measure is trusted if it is this many times the absolute error bound.
const TRUSTED_MULTIPLE: f64 = 1e3;
/// Where the iteration has relative accuracy in the tail, a measure is trusted down to this.
const LEAST_TRUSTED_IN_TAIL: f64 = 1e-240;

#[derive(Clone, Copy)]
enum Solver {
    Elimination,
    Iteration {
        /// A guess at the decay rate θ of the queue's tail, or 0.
        decay_rate: f64,
        /// The probability mass that may be left out.
        negligible: f64,
    },
}

fn prefers_elimination(costs: &SolverCosts) -> bool {
    let acceptable_seconds = PREFER_ELIMINATION_SECONDS.max(ELIMINATION_MARGIN * costs.iteration.seconds());
    costs.elimination.fits() && (costs.elimination.seconds() <= acceptable_seconds || !costs.iteration.fits())
}

pub fn cost(model: &Multiplexer) -> Cost {
    let costs = SolverCosts::of(model);
    if prefers_elimination(&costs) { costs.elimination } else { costs.iteration }
}

pub fn solve(model: &Multiplexer, detail: Detail) -> Result<Report> {
    let costs = SolverCosts::of(model);
    let iterated = if prefers_elimination(&costs) { None } else { iterate(model, detail) };
    let wants_elimination = match &iterated {
        Some(report) => report.accuracy != Accuracy::Exact && costs.elimination.seconds() <= RETRY_ELIMINATION_SECONDS,
        None => true,
    };
    let report = if wants_elimination && costs.elimination.fits() {
        solve_by(model, Solver::Elimination, detail)
    } else {
        iterated
    };
    let failure =
        "is exact, whose iteration did not converge here. Lower the capacity, use \"aggregation\", or simulate";
    report.ok_or_else(|| Error::at("/method", failure))
}

fn negligible_mass(full_probability: f64) -> f64 {
    NEGLIGIBLE_MASS.min(NEGLIGIBLE_SHARE_OF_FULL * full_probability).max(LEAST_NEGLIGIBLE_MASS)
}

/// What can be left out depends on how rare a full buffer is, so a guess that proves too high costs another solve.
fn iterate(model: &Multiplexer, detail: Detail) -> Option<Report> {
    let decay_rate = effective_bandwidth::decay_rate(model).unwrap_or(0.0);
    let mut negligible = negligible_mass(FULL_BUFFER_PREFACTOR * (-decay_rate * model.longest_queue() as f64).exp());
    loop {
        let report = solve_by(model, Solver::Iteration { decay_rate, negligible }, detail)?;
        let full_probability = report.measure(names::FULL_PROBABILITY).filter(|_| model.can_lose()).unwrap_or(1.0);
        let needed = negligible_mass(full_probability);
        if report.accuracy != Accuracy::Exact || negligible <= TOLERATED_EXCESS * needed {
            return Some(report);
        }
        negligible = needed;
    }
}

/// The chain of all sources together.
fn all_sources(model: &Multiplexer, solver: Solver) -> Option<PhaseChain> {
    let negligible = match solver {
        Solver::Elimination => 0.0,
        Solver::Iteration { negligible, .. } => negligible,
    };
    let least_flow = negligible / MOST_DROPPED_TRANSITIONS;
    let lumped = |(source, count)| lumped_copies(&PhaseChain::of_source(source), count, least_flow);
    let groups = model.distinct_sources().into_iter().map(lumped);
    groups.reduce(|all, group| all.kronecker(&group, negligible.max(SMALLEST)))
}

/// `None` if an iteration does not converge.
fn solve_by(model: &Multiplexer, solver: Solver, detail: Detail) -> Option<Report> {
    let chain = all_sources(model, solver)?;
    // Periodic sources that stay in step split the phases into several closed classes, which are solved one by one.
    let classes = chain.transition.components();
    let mut solution = Solution::new(model);
    if classes.len() == 1 {
        solution.add_class(model, &chain, 1.0, solver)?;
    } else {
        for (index, phases) in classes.iter().enumerate() {
            let (class, probability) = chain.restricted(phases);
            let begun = index as f64 / classes.len() as f64;
            let done = begun + 1.0 / classes.len() as f64;
            progress::stage(begun, done, || solution.add_class(model, &class, probability, solver))?;
        }
    }

    let mut report = Report::exact();
    measures::set_all(&mut report, model, &solution.joint, detail);
    if classes.len() > 1 {
        report.warn_locked_in_step();
    }
    if solution.underflows {
        report.warn_underflow();
    }
    if solution.error_bound > 0.0 {
        solution.report_error_bound(&mut report, model);
    }
    Some(report)
}

/// The stationary distribution, summed over the closed classes that have been solved.
struct Solution {
    /// A row for each queue length, and a column for each number of cells that arrive at it.
    joint: Matrix,
    /// The absolute error in probability that iterations have left.
    error_bound: f64,
    /// Every iteration has reached relative accuracy in the queue's tail.
    resolves_tail: bool,
    underflows: bool,
}

impl Solution {
    fn new(model: &Multiplexer) -> Self {
        let joint = Matrix::zeros(model.longest_queue() + 1, model.peak() + 1);
        Self { joint, error_bound: 0.0, resolves_tail: true, underflows: false }
    }

    /// Solves one closed class, and adds it with the given weight. `None` if the iteration does not converge.
    fn add_class(&mut self, model: &Multiplexer, class: &PhaseChain, weight: f64, solver: Solver) -> Option<()> {
        let walk = Walk {
            moves: &class.transition,
            stationary: &class.stationary,
            rises: &class.cells,
            fall: model.servers,
            top: model.longest_queue(),
        };
        let mass = match solver {
            // With a single phase there is nothing to iterate on.
            Solver::Iteration { decay_rate, negligible } if class.phases() > 1 => {
                let iterated = walk.solve_iteratively(decay_rate, negligible)?;
                self.error_bound += weight * iterated.error;
                self.resolves_tail &= iterated.resolves_tail;
                iterated.mass
            }
            _ => {
                let (mass, top_underflows) = walk.solve_directly();
                self.underflows |= top_underflows;
                mass
            }
        };
        for queue in 0..=model.longest_queue() {
            let by_cells = self.joint.row_mut(queue);
            for (in_phase, arrivals) in mass.row(queue).iter().zip(&class.cells) {
                for (cells, probability) in arrivals.outcomes() {
                    by_cells[cells] += weight * in_phase * probability;
                }
            }
        }
        Some(())
    }

    /// States the error bound, and labels the report approximate if a main measure is not well above it.
    fn report_error_bound(&self, report: &mut Report, model: &Multiplexer) {
        report.error_bound = Some(self.error_bound);
        let least_trusted = TRUSTED_MULTIPLE * self.error_bound;
        // In overload the empty probability alone is tiny. It is left out, since the other measures are sound.
        report.measures.retain(|name, value| name != names::EMPTY_PROBABILITY || *value >= least_trusted);
        if !model.can_lose() {
            return;
        }
        let threshold = if self.resolves_tail { LEAST_TRUSTED_IN_TAIL } else { least_trusted };
        let tail_measures = [names::LOSS, names::FULL_PROBABILITY, names::MEAN_IN_QUEUE];
        if let Some(name) = tail_measures.into_iter().find(|name| report.measure(name) < Some(threshold)) {
            report.accuracy = Accuracy::Approximate;
            report.warn(format!(
                "Solved by iteration, to within {} in probability. The measure {name} is near or below that, so few of its digits hold.",
                significant(self.error_bound, 1)
            ));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::form::Node;
    use serde_json::json;

    #[test]
    fn iteration_gives_what_elimination_gives_however_small_the_loss() {
        let on_off = |count, on, off| json!({"count": count, "on": {"geometric": on}, "off": {"geometric": off}});
        let listed = json!({"count": 3, "on": {"uniform": 3}, "off": {"geometric": 9}});
        for (servers, capacity, sources) in [
            (10, 700, json!([on_off(24, 5, 10)])),
            (12, 400, json!([on_off(20, 3, 9)])),
            (18, 60, json!([on_off(20, 30, 400)])),
            (3, 150, json!([on_off(4, 4, 12), listed])),
        ] {
            let value = json!({"servers": servers, "capacity": capacity, "sources": sources});
            let model = super::super::read_model(&Node::unchecked(&value)).unwrap();
            let iterated = iterate(&model, Detail::Measures).unwrap();
            let eliminated = solve_by(&model, Solver::Elimination, Detail::Measures).unwrap();
            assert!(eliminated.measure("loss") < Some(1e-11) && iterated.accuracy == Accuracy::Exact, "{value}");
            for name in ["loss", "full_probability", "mean_in_queue"] {
                let found = iterated.measure(name).unwrap();
                let expected = eliminated.measure(name).unwrap();
                assert!((found / expected - 1.0).abs() < 1e-8, "{value}: {name} is {found}, not {expected}");
            }
        }
    }
}
