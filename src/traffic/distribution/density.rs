//! Densities, prepared for composite Gauss-Legendre quadrature.
//!
//! Any distribution is turned into a [`Spread`]: some atoms, and a density on panels that are narrow enough for one
//! Gauss rule each. Panel edges grow geometrically, which copes with both a singularity at 0 and a heavy tail. A
//! `depth` says where the tails are cut: at a probability of about `exp(-depth)`.

use super::{Distribution, Gamma, Shape, decay_integral};
use crate::markov::vector::{dot, scale};
use crate::markov::{CountingChain, Matrix, Window};
use crate::traffic::PhaseType;
use std::f64::consts::{E, LN_2, SQRT_2, TAU};

/// Times below this share of a distribution's own scale are lumped into one atom.
const NEGLIGIBLE: f64 = 1.0 / (1_u64 << 40) as f64;
/// A range must also hold the moments up to this order, whose tails are heavier than the distribution's.
const HIGHEST_MOMENT: f64 = 3.0;
/// The further depth that allows for those moments in a phase-type distribution.
const PHASE_TYPE_EXTRA_DEPTH: f64 = 10.0;
/// A Pareto range ends at this multiple of its minimum at the latest, so that the cube of a time stays in range.
const LONGEST_PARETO_RATIO: f64 = 1e100;

// The widths of panels on a logarithmic axis, as multiples of the scale on which each density varies there.
const GAMMA_PANEL: f64 = 3.0;
const PHASE_TYPE_PANEL: f64 = 2.0;
const LOGNORMAL_PANEL: f64 = 2.0;
const PARETO_PANEL: f64 = 3.0;

// Rough costs in operations. `scripts/bench` compares estimated with measured times.
const OPERATIONS_PER_ATOM: f64 = 50.0;
const OPERATIONS_PER_FORMULA: f64 = 60.0;
/// A phase-type density takes about this many vector-matrix products, each with the overhead below.
const PRODUCTS_PER_VALUE: f64 = 40.0;
const OPERATIONS_PER_PRODUCT: f64 = 100.0;
/// Setting it up takes about this many matrix products.
const PRODUCTS_FOR_SETUP: f64 = 80.0;

/// A distribution as atoms and a piecewise smooth density.
pub struct Spread<'a> {
    /// (time, probability) pairs: those of a discrete distribution, or those that stand for a density's cut tails.
    pub atoms: Vec<(f64, f64)>,
    /// The edges of the panels, in increasing order.
    pub edges: Vec<f64>,
    density: Box<dyn Fn(f64) -> f64 + 'a>,
}

impl Spread<'_> {
    /// The density, which is zero outside the panels.
    pub fn density(&self, time: f64) -> f64 {
        match self.edges[..] {
            [low, .., high] if (low..=high).contains(&time) => (self.density)(time),
            _ => 0.0,
        }
    }
}

/// Edges from `low` to `high` that are at most a factor `exp(width)` apart. They include the powers of two, so that the
/// edges of several distributions often coincide.
fn geometric_edges(low: f64, high: f64, width: f64) -> Vec<f64> {
    let per_octave = (LN_2 / width).ceil();
    let first = (low.log2() * per_octave).floor() as i64;
    let last = (high.log2() * per_octave).ceil() as i64;
    let grid = (first..=last).map(|index| (index as f64 / per_octave).exp2());
    let mut edges = vec![low];
    edges.extend(grid.filter(|&edge| low < edge && edge < high));
    edges.push(high);
    edges
}

impl Gamma {
    /// By Chernoff's bounds. The upper one is for the distribution weighted by the cube of the time.
    fn range(&self, depth: f64) -> (f64, f64) {
        let Self { shape, rate, .. } = *self;
        let low = (shape - (2.0 * shape * depth).sqrt()).max(shape * (-1.0 - depth / shape).exp());
        let weighted_shape = shape + HIGHEST_MOMENT;
        let high = weighted_shape + (2.0 * weighted_shape * depth).sqrt() + depth;
        (low.max(NEGLIGIBLE * shape.min(1.0)) / rate, high / rate)
    }
}

fn gamma_mixture_spread(parts: &[Gamma], low: f64, high: f64) -> Spread<'_> {
    // Each component's density is found through its logarithm, since its factors overflow for a large shape.
    let log_constants: Vec<f64> =
        parts.iter().map(|part| (part.weight * part.rate).ln() - libm::lgamma(part.shape)).collect();
    let term = |part: &Gamma, log_constant: f64, time: f64| {
        (log_constant + (part.shape - 1.0) * (part.rate * time).ln() - part.rate * time).exp()
    };
    // Near 0 a density goes as `time^(shape - 1)`, which gives the mass below `low` and its mean.
    let mass_below = parts.iter().zip(&log_constants).map(|(part, &log)| term(part, log, low) * low / part.shape).sum();
    let largest_shape = parts.iter().map(|part| part.shape).fold(0.0, f64::max);
    let density = move |time| parts.iter().zip(&log_constants).map(|(part, &log)| term(part, log, time)).sum();
    Spread {
        atoms: vec![(low * largest_shape / (largest_shape + 1.0), mass_below)],
        edges: geometric_edges(low, high, GAMMA_PANEL / largest_shape.sqrt()),
        density: Box::new(density),
    }
}

/// The phase-type density `α exp(T time) t`, for times up to `longest`.
///
/// The matrix exponentials of a short step and of its doublings are found once, by uniformization and squaring. A time
/// is split into those by its binary digits, so a stiff chain costs only the logarithm of its stiffness.
fn phase_type_density(distribution: &PhaseType, longest: f64) -> impl Fn(f64) -> f64 {
    /// The short step is the mean holding time of the fastest phase, divided by this.
    const STEP_DIVISOR: f64 = 4.0;
    /// Over less than that step, these terms of Taylor's series reach double precision.
    const TAYLOR_TERMS: i32 = 15;
    /// Nothing is counted, so the floor only sets where uniformization cuts its Poisson series.
    const NO_COUNTS: Window = Window { cap: 0, low_floor: 0.0, high_floor: 1e-30 };

    // The chain with its absorbing state added as the last.
    let phases = distribution.phases();
    let moves = Matrix::from_fn(phases + 1, phases + 1, |from, to| {
        if from == phases {
            0.0
        } else if to == phases {
            distribution.finish[from]
        } else {
            distribution.moves[(from, to)]
        }
    });
    let chain = CountingChain::new(&moves, &Matrix::zeros(phases + 1, phases + 1), NO_COUNTS);
    let step = (chain.rate * STEP_DIVISOR).recip();
    let mut powers = vec![chain.at(step)];
    while step * (powers.len() as f64).exp2() <= longest {
        powers.push(powers[powers.len() - 1].doubled());
    }
    let powers: Vec<Matrix> = powers.iter().map(|counts| counts.matrices().remove(0)).collect();
    let mut generator = moves;
    for (phase, rate) in distribution.leaving().iter().enumerate() {
        generator[(phase, phase)] = -rate;
    }
    move |mut time| {
        let mut mass = [&distribution.start[..], &[0.0]].concat();
        for (doublings, power) in powers.iter().enumerate().rev() {
            let length = step * (doublings as f64).exp2();
            if time >= length {
                mass = power.vec_mat(&mass);
                time -= length;
            }
        }
        // Taylor's series subtracts, but over so short a time its terms shrink too fast to cancel.
        let mut density = 0.0;
        let mut inverse_factorial = 1.0;
        for order in 1..TAYLOR_TERMS + 1 {
            density += inverse_factorial * dot(&mass, &distribution.finish);
            mass = generator.vec_mat(&mass);
            scale(&mut mass, time);
            inverse_factorial /= f64::from(order);
        }
        density.max(0.0)
    }
}

impl Distribution {
    /// The shortest and the longest time that matter: outside them lies about `exp(-depth)` of the distribution, and of
    /// its first three moments.
    pub fn range(&self, depth: f64) -> (f64, f64) {
        match &self.shape {
            Shape::Discrete(times) => {
                let (shortest, _) = times[0];
                let (longest, _) = times[times.len() - 1];
                (shortest, longest)
            }
            Shape::GammaMixture(parts) => {
                let mut shortest = f64::MAX;
                let mut longest: f64 = 0.0;
                for part in parts {
                    let (low, high) = part.range(depth);
                    shortest = shortest.min(low);
                    longest = longest.max(high);
                }
                (shortest, longest)
            }
            Shape::PhaseType(distribution) => {
                let fastest_rate = distribution.leaving().into_iter().fold(0.0, f64::max);
                let (remaining_means, _) = distribution.remaining();
                let longest_mean = remaining_means.into_iter().fold(0.0, f64::max);
                // By Markov's inequality, the tail falls by a factor e in every `e * longest_mean`.
                (NEGLIGIBLE / fastest_rate, E * longest_mean * (depth + PHASE_TYPE_EXTRA_DEPTH))
            }
            Shape::Uniform { min, max } => (*min, *max),
            Shape::Lognormal { mu, sigma } => {
                let reach = sigma * (2.0 * depth).sqrt();
                let shortest = mu.exp() * (-reach).exp().max(NEGLIGIBLE);
                let longest = (mu + HIGHEST_MOMENT * sigma * sigma + reach).exp();
                (shortest, longest)
            }
            Shape::Pareto { shape, min, max } => {
                let ratio = (depth / (shape - HIGHEST_MOMENT).max(0.0)).exp().min(LONGEST_PARETO_RATIO);
                (*min, max.min(min * ratio))
            }
        }
    }

    /// For cost estimates: the operations for one value of the density, and those to set it up.
    pub fn density_work(&self) -> (f64, f64) {
        match &self.shape {
            Shape::Discrete(times) => (0.0, OPERATIONS_PER_ATOM * times.len() as f64),
            Shape::GammaMixture(parts) => (OPERATIONS_PER_FORMULA * parts.len() as f64, 0.0),
            Shape::PhaseType(distribution) => {
                let phases = distribution.phases() as f64;
                let per_value = PRODUCTS_PER_VALUE * (phases.powi(2) + OPERATIONS_PER_PRODUCT);
                (per_value, PRODUCTS_FOR_SETUP * phases.powi(3))
            }
            _ => (OPERATIONS_PER_FORMULA, 0.0),
        }
    }

    /// The distribution as atoms and a density on panels, over [`Self::range`].
    pub fn spread(&self, depth: f64) -> Spread<'_> {
        let (low, high) = self.range(depth);
        match &self.shape {
            Shape::Discrete(times) => Spread { atoms: times.clone(), edges: Vec::new(), density: Box::new(|_| 0.0) },
            Shape::GammaMixture(parts) => gamma_mixture_spread(parts, low, high),
            Shape::PhaseType(distribution) => {
                let density_at_zero = dot(&distribution.start, &distribution.finish);
                Spread {
                    atoms: vec![(low / 2.0, low * density_at_zero)],
                    edges: geometric_edges(low, high, PHASE_TYPE_PANEL / (distribution.phases() as f64).sqrt()),
                    density: Box::new(phase_type_density(distribution, high)),
                }
            }
            Shape::Uniform { .. } => {
                Spread { atoms: Vec::new(), edges: vec![low, high], density: Box::new(move |_| 1.0 / (high - low)) }
            }
            &Shape::Lognormal { mu, sigma } => {
                let z_score = move |time: f64| (time.ln() - mu) / sigma;
                let density = move |time| (-z_score(time).powi(2) / 2.0).exp() / (time * sigma * TAU.sqrt());
                let mass_below = libm::erfc(-z_score(low) / SQRT_2) / 2.0;
                let edges = geometric_edges(low, high, LOGNORMAL_PANEL * sigma);
                Spread { atoms: vec![(low, mass_below)], edges, density: Box::new(density) }
            }
            &Shape::Pareto { shape, min, max } => {
                let normalizer = min * decay_integral(shape, (max / min).ln());
                let density = move |time: f64| (min / time).powf(shape + 1.0) / normalizer;
                let mut atoms = Vec::new();
                if max.is_infinite() {
                    // One atom has the mass and the conditional mean of the tail past `high`.
                    atoms.push((high * shape / (shape - 1.0), (min / high).powf(shape)));
                }
                Spread { atoms, edges: geometric_edges(low, high, PARETO_PANEL / shape), density: Box::new(density) }
            }
        }
    }
}
