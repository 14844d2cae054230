//! The estimated time and memory of a solve, and which of its optional parts are done.
//!
//! Work is counted in the operations of [`Cost`]. `scripts/bench` prints the estimates against measured times.

use super::policy::Policy;
use super::{DistributionField, Scheduling};
use crate::markov::laplace::Inversion;
use crate::markov::quadrature::NODES;
use crate::queue::{Cost, Detail};

/// Distributions of the wait that would take longer are left out.
pub const MOST_WAIT_SECONDS: f64 = 30.0;

/// The search for the busy period's root takes about eight steps, each over half of the classes on average.
const PASSES_PER_ROOT: f64 = 4.0;
/// How much more the transform of a distribution costs if it is not of phase type.
const NOT_PHASE_TYPE_FACTOR: f64 = 3.0;
/// For each class and server.
const WORK_PER_ERLANG_STEP: f64 = 20.0;

/// The quadrature over sizes has about this many panels, more for each class, and one for each listed size.
const BASE_PANELS: f64 = 150.0;
const PANELS_PER_CLASS: f64 = 4.0;
const WORK_PER_POINT: f64 = 300.0;
/// This comes on top of the work of the class's density.
const WORK_PER_POINT_AND_CLASS: f64 = 20.0;
/// A point holds these numbers and one for each class, and is held by both passes of the quadrature.
const NUMBERS_PER_POINT: f64 = 12.0;
const COPIES_PER_POINT: f64 = 2.0;

/// Whether the solve inverts the transforms of the waits.
pub fn finds_wait_distributions(model: &Scheduling, detail: Detail) -> bool {
    detail == Detail::Full
        && model.policy.has_wait_distribution()
        && inversion_cost(model).seconds() <= MOST_WAIT_SECONDS
}

/// Whether the solve integrates over job sizes. A full report always does, since it compares all policies.
pub fn needs_size_grid(model: &Scheduling, detail: Detail) -> bool {
    model.is_all_stable() && (detail == Detail::Full || model.policy.is_by_size())
}

fn inversion_cost(model: &Scheduling) -> Cost {
    // Each priority class has its own transform, and each but the first needs the busy period of those above it.
    let classes = model.stable_classes() as f64;
    let passes = if model.policy == Policy::Priority { PASSES_PER_ROOT * (classes - 1.0) + classes } else { 1.0 };
    let transform_work = |DistributionField { distribution, .. }| {
        distribution.transform_work() * if distribution.phases.is_some() { 1.0 } else { NOT_PHASE_TYPE_FACTOR }
    };
    let work_per_pass: f64 = model.distributions().map(transform_work).sum();
    Cost::of("/classes").does("inverting the waits' transforms", Inversion::USUAL_POINTS * passes * work_per_pass)
}

fn with_size_grid(cost: Cost, model: &Scheduling) -> Cost {
    let classes = model.classes.len() as f64;
    let atoms: usize = model.classes.iter().map(|class| class.size.atoms().len()).sum();
    let listed_sizes = atoms + model.size_at.as_ref().map_or(0, Vec::len);
    let panels = BASE_PANELS + PANELS_PER_CLASS * classes + listed_sizes as f64;
    // A panel has its nodes and one edge.
    let points = (NODES + 1) as f64 * panels;
    let mut density_work = 0.0;
    for class in &model.classes {
        let (per_point, preparation) = class.size.density_work();
        density_work += preparation + points * (per_point + WORK_PER_POINT_AND_CLASS);
    }
    cost.holds("the loads at each job size", COPIES_PER_POINT * points * (classes + NUMBERS_PER_POINT))
        .does("integrating over the job sizes", density_work + WORK_PER_POINT * points)
}

pub fn of(model: &Scheduling, detail: Detail) -> Cost {
    let erlang_work = WORK_PER_ERLANG_STEP * model.classes.len() as f64 * model.servers as f64;
    let mut cost = Cost::of("/classes").does("Erlang's formula", erlang_work);
    if needs_size_grid(model, detail) {
        cost = with_size_grid(cost, model);
    }
    if finds_wait_distributions(model, detail) {
        cost = cost.and(inversion_cost(model));
    }
    cost
}
