//! Kingman's and the Allen-Cunneen approximation to the mean wait of an unlimited G/G/c queue.
//!
//! Both are Wq ≈ P / (c (1 - ρ)) × (ca² + cs²) / 2 × E[S], where ca² and cs² are the squared coefficients of variation
//! (scv) of the interarrival and service times. P stands for the probability of waiting. Kingman's formula takes the
//! load ρ for it, and is exact for M/G/1. Allen and Cunneen take Erlang C, which makes theirs exact for M/M/c too.
//!
//! Sources: Kingman, "The single server queue in heavy traffic", Proceedings of the Cambridge Philosophical Society 57,
//! 1961; Allen, Probability, Statistics, and Queueing Theory, 1978.

use super::{Arrivals, General};
use crate::error::{Error, Result};
use crate::queue::{Report, erlang, names};

#[derive(Clone, Copy, PartialEq)]
pub enum Approximation {
    Kingman,
    AllenCunneen,
}

/// ca². With batches, it is that of single arrivals whose counts have the same variance in the long run.
pub fn arrival_scv(model: &General) -> f64 {
    let scv = match &model.arrivals {
        Arrivals::Markovian(map) => map.interarrival_moments(1).scv,
        Arrivals::Renewal { interarrival, .. } => interarrival.scv(),
    };
    model.batch.mean() * scv + model.batch.variance() / model.batch.mean()
}

/// The probability of waiting in the M/M/c queue of the same load.
pub fn erlang_c(model: &General) -> f64 {
    erlang::wait_probability(model.servers, model.load() * model.servers as f64)
}

impl Approximation {
    pub const ALL: [Self; 2] = [Self::Kingman, Self::AllenCunneen];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|approximation| approximation.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Kingman => "kingman",
            Self::AllenCunneen => "allen_cunneen",
        }
    }

    pub fn mean_wait(self, model: &General) -> f64 {
        let variability = f64::midpoint(arrival_scv(model), model.service.scv());
        // D/D/c has no wait, even at a load of 1.
        if variability == 0.0 {
            return 0.0;
        }
        let wait_probability = match self {
            Self::Kingman => model.load(),
            Self::AllenCunneen => erlang_c(model),
        };
        wait_probability / (model.servers as f64 * (1.0 - model.load())) * variability * model.service.mean()
    }

    pub fn solve(self, model: &General) -> Result<Report> {
        if model.capacity.is_some() {
            return Err(Error::at("/method", "is a formula for an unlimited queue"));
        }
        let wait = self.mean_wait(model);
        if !wait.is_finite() {
            return Err(Error::at("/method", "is a formula for interarrival and service times of finite variance"));
        }
        let sojourn = wait + model.service.mean();
        let mut report = Report::approximate(self.name());
        report.set(names::MEAN_WAIT, wait);
        report.set(names::MEAN_SOJOURN, sojourn);
        report.set(names::MEAN_IN_QUEUE, model.rate() * wait);
        report.set(names::MEAN_IN_SYSTEM, model.rate() * sojourn);
        report.set(names::UTILIZATION, model.load().min(1.0));
        Ok(report)
    }
}
