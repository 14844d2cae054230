//! Random variates of a distribution, for the simulators.

use super::{Distribution, Shape};
use crate::traffic::PhaseTypeSampler;
use crate::traffic::random::{Choice, Random};
use rand_distr::{Gamma, StandardNormal};

// Rough costs. `scripts/bench` compares estimated with measured times.
const OPERATIONS_PER_DRAW: f64 = 30.0;
/// A phase-type draw pays this for each phase that it passes through.
const OPERATIONS_PER_PHASE: f64 = 20.0;

pub struct DistributionSampler(Box<dyn Fn(&mut Random) -> f64>);

impl DistributionSampler {
    #[inline]
    pub fn draw(&self, random: &mut Random) -> f64 {
        self.0(random)
    }
}

impl Distribution {
    pub fn sampler(&self) -> DistributionSampler {
        DistributionSampler(match self.shape.clone() {
            Shape::Discrete(times) => {
                let (times, probabilities): (Vec<f64>, Vec<f64>) = times.into_iter().unzip();
                let choice = Choice::new(&probabilities);
                Box::new(move |random| times[choice.draw(random)])
            }
            Shape::GammaMixture(parts) => {
                let choice = Choice::new(&parts.iter().map(|part| part.weight).collect::<Vec<_>>());
                let distribution =
                    |part: &super::Gamma| Gamma::new(part.shape, 1.0 / part.rate).expect("both are above 0");
                let distributions: Vec<Gamma<f64>> = parts.iter().map(distribution).collect();
                Box::new(move |random| {
                    let part = choice.draw(random);
                    random.sample(&distributions[part])
                })
            }
            Shape::PhaseType(distribution) => {
                let sampler: PhaseTypeSampler = distribution.sampler();
                Box::new(move |random| sampler.draw(random))
            }
            Shape::Uniform { min, max } => Box::new(move |random| min + (max - min) * random.uniform()),
            Shape::Lognormal { mu, sigma } => {
                Box::new(move |random| (mu + sigma * random.sample(&StandardNormal)).exp())
            }
            Shape::Pareto { shape, min, max } => {
                // By inversion: `min (1 - u)^(-1 / shape)`, with `u` uniform up to the unbounded distribution's mass
                // below `max`.
                let mass_below_max = -(shape * (min / max).ln()).exp_m1();
                Box::new(move |random| {
                    let log_survival = (-mass_below_max * random.uniform()).ln_1p();
                    min * (-log_survival / shape).exp()
                })
            }
        })
    }

    /// For cost estimates: the rough number of operations in a draw.
    pub fn draw_work(&self) -> f64 {
        match &self.shape {
            Shape::PhaseType(distribution) => OPERATIONS_PER_PHASE * distribution.mean_jumps(),
            _ => OPERATIONS_PER_DRAW,
        }
    }
}
