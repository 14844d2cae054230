//! The random inputs of the simulator: the events of the source, and service times.

use crate::markov::vector::dot;
use crate::models::general::Arrivals;
use crate::traffic::distribution::DistributionSampler;
use crate::traffic::random::Random;
use crate::traffic::{MapSampler, PhaseTypeSampler};

pub enum Source {
    /// `rates` holds the arrival rate in each phase.
    Markovian {
        sampler: MapSampler,
        rates: Vec<f64>,
    },
    Renewal(DistributionSampler),
}

impl Source {
    pub fn new(arrivals: &Arrivals, random: &mut Random) -> Self {
        match arrivals {
            Arrivals::Markovian(map) => Self::Markovian { sampler: map.sampler(random), rates: map.rates.clone() },
            Arrivals::Renewal { interarrival, .. } => Self::Renewal(interarrival.sampler()),
        }
    }

    #[inline(always)]
    pub fn time_to_event(&self, random: &mut Random) -> f64 {
        match self {
            Self::Markovian { sampler, .. } => sampler.holding_time(random),
            Self::Renewal(interarrival) => interarrival.draw(random),
        }
    }

    /// Plays the event that is due, and says whether it is an arrival. If not, it is only a change of phase.
    #[inline(always)]
    pub fn next_is_arrival(&mut self, random: &mut Random) -> bool {
        match self {
            Self::Markovian { sampler, .. } => sampler.jump(random),
            Self::Renewal(_) => true,
        }
    }

    /// The arrival rate in the present phase. A renewal process has no phases, and gives 0.
    pub fn rate(&self) -> f64 {
        match self {
            Self::Markovian { sampler, rates } => rates[sampler.phase],
            Self::Renewal(_) => 0.0,
        }
    }

    /// The present arrival rate as a share of the peak rate.
    pub fn activity(&self) -> f64 {
        match self {
            Self::Markovian { rates, .. } => self.rate() / rates.iter().copied().fold(0.0, f64::max),
            Self::Renewal(_) => 1.0,
        }
    }
}

/// The mean number of the source's events, changes of phase included, for each batch that arrives.
pub fn events_per_batch(arrivals: &Arrivals) -> f64 {
    match arrivals {
        Arrivals::Markovian(map) => dot(&map.stationary, &map.leaving()) / map.rate(),
        Arrivals::Renewal { .. } => 1.0,
    }
}

pub enum ServiceTimes {
    Deterministic(f64),
    /// A walk through the phases of a phase-type distribution.
    ByPhases(PhaseTypeSampler),
    ByDistribution(DistributionSampler),
}

impl ServiceTimes {
    #[inline(always)]
    pub fn draw(&self, random: &mut Random) -> f64 {
        match self {
            Self::Deterministic(duration) => *duration,
            Self::ByPhases(sampler) => sampler.draw(random),
            Self::ByDistribution(sampler) => sampler.draw(random),
        }
    }
}
