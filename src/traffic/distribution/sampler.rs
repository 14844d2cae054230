//! Draws times from a distribution.

use super::{Distribution, Shape};
use crate::traffic::PhaseTypeSampler;
use crate::traffic::random::{Choice, Random};
use rand_distr::{Gamma, StandardNormal};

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
            Shape::Listed(times) => {
                let choice = Choice::new(&times.iter().map(|time| time.1).collect::<Vec<_>>());
                Box::new(move |random| times[choice.draw(random)].0)
            }
            Shape::Gammas(parts) => {
                let choice = Choice::new(&parts.iter().map(|part| part.weight).collect::<Vec<_>>());
                let distribution =
                    |part: &super::Gamma| Gamma::new(part.shape, 1.0 / part.rate).expect("both are above 0");
                let distributions: Vec<Gamma<f64>> = parts.iter().map(distribution).collect();
                Box::new(move |random| {
                    let part = choice.draw(random);
                    random.sample(&distributions[part])
                })
            }
            Shape::Phased(distribution) => {
                let sampler: PhaseTypeSampler = distribution.sampler();
                Box::new(move |random| sampler.draw(random))
            }
            Shape::Uniform { min, max } => Box::new(move |random| min + (max - min) * random.uniform()),
            Shape::Lognormal { centre, sigma } => {
                Box::new(move |random| (centre + sigma * random.sample(&StandardNormal)).exp())
            }
            Shape::Pareto { shape, min, max } => {
                let kept = -(shape * (min / max).ln()).exp_m1();
                Box::new(move |random| min * (-(-kept * random.uniform()).ln_1p() / shape).exp())
            }
        })
    }

    /// The rough number of operations in a draw.
    pub fn draw_work(&self) -> f64 {
        if let Shape::Phased(distribution) = &self.shape { 20.0 * distribution.mean_jumps() } else { 30.0 }
    }
}
