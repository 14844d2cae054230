//! The busy period of the M/G/1 queue: its mean, and the root of the Kendall-Takács functional equation.
//!
//! A delay X, together with the service of all who arrive until the server has caught up, is a delay busy period. Its
//! mean is `E[X] / (1 - ρ)`. Its Laplace transform at s is that of X at σ, where σ = s + λ - λ S*(σ) and S* is the
//! transform of a job's size. A low-priority job's wait is such a period, made of the higher classes' jobs.
//!
//! Source: Kleinrock, *Queueing Systems*, Volume 1 (1975), chapter 5, and Volume 2 (1976), chapter 3.

use super::{Pause, Scheduling, offered_load, total_rate};
use crate::markov::laplace::Point;
use crate::traffic::distribution::TailTransform;

/// The search for the root usually takes about eight steps.
const MOST_ROOT_STEPS: usize = 200;
/// It ends when the residual, relative to the root, has a square below this. That is 3e-14 before squaring.
const SQUARED_TOLERANCE: f64 = 1e-27;

/// The mean time from an arrival at an empty system until it is empty again. It is the same under every policy.
pub fn mean(model: &Scheduling) -> f64 {
    if model.servers > 1 {
        return mean_at_several_servers(model);
    }
    let rate = total_rate(&model.classes);
    let delay_before_service = match &model.pause {
        None => 0.0,
        Some(Pause::Setup(setup)) => setup.mean(),
        // The vacations last E[V] / (1 - V*(λ)) in all, of which 1 / λ passes before the first arrival.
        Some(Pause::Vacation(vacation)) => {
            (vacation.mean() / vacation.tail_transform().at(rate.into()).re - 1.0) / rate
        }
    };
    (delay_before_service + model.mean_size()) / (1.0 - offered_load(&model.classes))
}

/// Busy periods alternate with idle periods of mean 1 / λ, so their mean is (1 - π(0)) / (λ π(0)) in M/M/c.
fn mean_at_several_servers(model: &Scheduling) -> f64 {
    let erlangs = offered_load(&model.classes);
    // The weight of n is π(n) / π(0). The last stands for its whole geometric tail.
    let mut weight = 1.0;
    let mut busy_weight = 0.0;
    for n in 1..=model.servers {
        weight = weight * erlangs / n as f64;
        busy_weight += if n < model.servers { weight } else { weight / (1.0 - model.load()) };
    }
    busy_weight / total_rate(&model.classes)
}

/// A class as the transforms see it.
pub struct ClassTransform {
    pub rate: f64,
    /// (1 - S*(s)) / s.
    pub size_tail: TailTransform,
}

/// ρ(s) = Σ λ (1 - S*(s)) / s over `classes`: their load times the transform of a residual service time.
pub fn load_transform(classes: &[ClassTransform], s: Point) -> Point {
    classes.iter().map(|class| class.size_tail.at(s) * class.rate).sum()
}

/// The root σ of σ = s + σ ρ(σ) for the busy periods of `classes`, by a safeguarded secant method.
pub fn root(classes: &[ClassTransform], s: Point) -> Point {
    let residual_at = |sigma: Point| s + sigma * load_transform(classes, sigma) - sigma;
    let mut previous = s;
    let mut previous_residual = residual_at(s);
    let mut sigma = s + previous_residual;
    if classes.is_empty() {
        return sigma;
    }
    for _ in 0..MOST_ROOT_STEPS {
        let residual = residual_at(sigma);
        let secant = sigma - residual * (sigma - previous) / (residual - previous_residual);
        previous = sigma;
        previous_residual = residual;
        // The root lies to the right of s. If the secant does not, take a fixed-point step, which always converges.
        sigma = if secant.is_finite() && secant.re >= s.re { secant } else { sigma + residual };
        if residual.norm_sqr() < SQUARED_TOLERANCE * sigma.norm_sqr() {
            break;
        }
    }
    sigma
}
