//! Any distribution as atoms and a density that is smooth between given edges, so that Gauss's rule integrates it.

use super::{Distribution, Gamma, Shape, decay_integral};
use crate::markov::vector::dot;
use crate::markov::{CountingChain, Matrix, Window};
use crate::traffic::PhaseType;
use std::f64::consts::{E, LN_2, SQRT_2, TAU};

/// Times below this share of a distribution's own scale are lumped into one atom.
const NEGLIGIBLE: f64 = 1.0 / (1_u64 << 40) as f64;

pub struct Spread<'a> {
    /// The distribution's own, or those that stand for the far ends of its density.
    pub atoms: Vec<(f64, f64)>,
    pub edges: Vec<f64>,
    density: Box<dyn Fn(f64) -> f64 + 'a>,
}

impl Spread<'_> {
    pub fn density(&self, time: f64) -> f64 {
        match self.edges[..] {
            [low, .., high] if (low..=high).contains(&time) => (self.density)(time),
            _ => 0.0,
        }
    }
}

/// Edges at most a factor `exp(width)` apart. They fall on powers of two, so that those of several distributions coincide.
fn edges((low, high): (f64, f64), width: f64) -> Vec<f64> {
    let parts = (LN_2 / width).ceil();
    let inner = (low.log2() * parts).floor() as i64..=(high.log2() * parts).ceil() as i64;
    let inner = inner.map(|index| (index as f64 / parts).exp2()).filter(|&edge| low < edge && edge < high);
    std::iter::once(low).chain(inner).chain([high]).collect()
}

impl Gamma {
    /// By Chernoff's bounds. The upper one is for the distribution weighted by the cube of the time.
    fn range(&self, depth: f64) -> (f64, f64) {
        let Self { shape, rate, .. } = *self;
        let low = (shape - (2.0 * shape * depth).sqrt()).max(shape * (-1.0 - depth / shape).exp());
        let high = shape + 3.0 + (2.0 * (shape + 3.0) * depth).sqrt() + depth;
        (low.max(NEGLIGIBLE * shape.min(1.0)) / rate, high / rate)
    }
}

/// Steps through times that double, so that a stiff chain costs no more than its logarithm.
fn phased_density(distribution: &PhaseType, longest: f64) -> impl Fn(f64) -> f64 {
    let phases = distribution.phases();
    let stopping = Matrix::from_fn(phases + 1, phases + 1, |from, to| match (from < phases, to < phases) {
        (true, true) => distribution.moves[(from, to)],
        (true, false) => distribution.finish[from],
        _ => 0.0,
    });
    let window = Window { cap: 0, low_floor: 0.0, high_floor: 1e-30 };
    let chain = CountingChain::new(&stopping, &Matrix::zeros(phases + 1, phases + 1), window);
    let shortest = (chain.rate * 4.0).recip();
    let mut powers = vec![chain.at(shortest)];
    while let Some(last) = powers.last().filter(|_| shortest * (powers.len() as f64).exp2() <= longest) {
        powers.push(last.doubled());
    }
    let powers: Vec<Matrix> = powers.iter().map(|counts| counts.matrices().remove(0)).collect();
    let mut generator = stopping;
    distribution.leaving().iter().enumerate().for_each(|(phase, rate)| generator[(phase, phase)] = -rate);
    move |mut time| {
        let mut mass = [&distribution.start[..], &[0.0]].concat();
        for (index, power) in powers.iter().enumerate().rev() {
            let length = shortest * (index as f64).exp2();
            if time >= length {
                (mass, time) = (power.vec_mat(&mass), time - length);
            }
        }
        // The rest is so short that Taylor's series converges at once.
        let (mut density, mut factor) = (0.0, 1.0);
        for order in 1..16 {
            density += factor * dot(&mass, &distribution.finish);
            (mass, factor) =
                (generator.vec_mat(&mass).iter().map(|rate| rate * time).collect(), factor / f64::from(order));
        }
        density.max(0.0)
    }
}

impl Distribution {
    /// The times outside which about `exp(-depth)` of the distribution lies, and of its first moments.
    pub fn range(&self, depth: f64) -> (f64, f64) {
        match &self.shape {
            Shape::Listed(times) => (times[0].0, times[times.len() - 1].0),
            Shape::Gammas(parts) => parts
                .iter()
                .map(|part| part.range(depth))
                .fold((f64::MAX, 0.0), |all, own| (all.0.min(own.0), all.1.max(own.1))),
            Shape::Phased(distribution) => {
                let (fastest, slowest) = (
                    distribution.leaving().into_iter().fold(0.0, f64::max),
                    distribution.remaining().0.into_iter().fold(0.0, f64::max),
                );
                (NEGLIGIBLE / fastest, E * slowest * (depth + 10.0))
            }
            Shape::Uniform { min, max } => (*min, *max),
            Shape::Lognormal { centre, sigma } => {
                let reach = sigma * (2.0 * depth).sqrt();
                (centre.exp() * (-reach).exp().max(NEGLIGIBLE), (centre + 3.0 * sigma * sigma + reach).exp())
            }
            Shape::Pareto { shape, min, max } => {
                (*min, max.min(min * (depth / (shape - 3.0).max(0.0)).exp().min(1e100)))
            }
        }
    }

    /// Operations for one value of the density, and to prepare for them.
    pub fn density_work(&self) -> (f64, f64) {
        match &self.shape {
            Shape::Listed(times) => (0.0, 50.0 * times.len() as f64),
            Shape::Gammas(parts) => (60.0 * parts.len() as f64, 0.0),
            Shape::Phased(distribution) => {
                (40.0 * ((distribution.phases() as f64).powi(2) + 100.0), 80.0 * (distribution.phases() as f64).powi(3))
            }
            _ => (60.0, 0.0),
        }
    }

    pub fn spread(&self, depth: f64) -> Spread<'_> {
        let (low, high) = self.range(depth);
        let within = |width| edges((low, high), width);
        match &self.shape {
            Shape::Listed(times) => Spread { atoms: times.clone(), edges: Vec::new(), density: Box::new(|_| 0.0) },
            Shape::Gammas(parts) => {
                let logs: Vec<f64> =
                    parts.iter().map(|part| (part.weight * part.rate).ln() - libm::lgamma(part.shape)).collect();
                let term = |part: &Gamma, log: f64, time: f64| {
                    (log + (part.shape - 1.0) * (part.rate * time).ln() - part.rate * time).exp()
                };
                let below = parts.iter().zip(&logs).map(|(part, &log)| term(part, log, low) * low / part.shape).sum();
                let narrowest = parts.iter().map(|part| part.shape).fold(0.0, f64::max);
                let density = move |time| parts.iter().zip(&logs).map(|(part, &log)| term(part, log, time)).sum();
                let atoms = vec![(low * narrowest / (narrowest + 1.0), below)];
                Spread { atoms, edges: within(3.0 / narrowest.sqrt()), density: Box::new(density) }
            }
            Shape::Phased(distribution) => {
                let (atoms, width) = (
                    vec![(low / 2.0, low * dot(&distribution.start, &distribution.finish))],
                    2.0 / (distribution.phases() as f64).sqrt(),
                );
                Spread { atoms, edges: within(width), density: Box::new(phased_density(distribution, high)) }
            }
            Shape::Uniform { .. } => {
                Spread { atoms: Vec::new(), edges: vec![low, high], density: Box::new(move |_| 1.0 / (high - low)) }
            }
            &Shape::Lognormal { centre, sigma } => {
                let score = move |time: f64| (time.ln() - centre) / sigma;
                let density = move |time| (-score(time).powi(2) / 2.0).exp() / (time * sigma * TAU.sqrt());
                let atoms = vec![(low, libm::erfc(-score(low) / SQRT_2) / 2.0)];
                Spread { atoms, edges: within(2.0 * sigma), density: Box::new(density) }
            }
            &Shape::Pareto { shape, min, max } => {
                let scale = min * decay_integral(shape, (max / min).ln());
                let density = move |time: f64| (min / time).powf(shape + 1.0) / scale;
                let beyond = max.is_infinite().then(|| (high * shape / (shape - 1.0), (min / high).powf(shape)));
                Spread { atoms: beyond.into_iter().collect(), edges: within(3.0 / shape), density: Box::new(density) }
            }
        }
    }
}
