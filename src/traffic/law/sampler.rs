//! Draws times from a law.

use super::{Law, Shape};
use crate::traffic::PhaseTypeSampler;
use crate::traffic::random::{Choice, Random};
use rand_distr::{Gamma, StandardNormal};

pub struct LawSampler(Box<dyn Fn(&mut Random) -> f64>);

impl LawSampler {
    #[inline]
    pub fn draw(&self, random: &mut Random) -> f64 {
        self.0(random)
    }
}

impl Law {
    pub fn sampler(&self) -> LawSampler {
        LawSampler(match self.shape.clone() {
            Shape::Listed(times) => {
                let choice = Choice::new(&times.iter().map(|time| time.1).collect::<Vec<_>>());
                Box::new(move |random| times[choice.draw(random)].0)
            }
            Shape::Gammas(parts) => {
                let choice = Choice::new(&parts.iter().map(|part| part.weight).collect::<Vec<_>>());
                let law = |part: &super::Gamma| Gamma::new(part.shape, 1.0 / part.rate).expect("both are above 0");
                let laws: Vec<Gamma<f64>> = parts.iter().map(law).collect();
                Box::new(move |random| {
                    let part = choice.draw(random);
                    random.sample(&laws[part])
                })
            }
            Shape::Phased(law) => {
                let sampler: PhaseTypeSampler = law.sampler();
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
        if let Shape::Phased(law) = &self.shape { 20.0 * law.mean_jumps() } else { 30.0 }
    }
}
