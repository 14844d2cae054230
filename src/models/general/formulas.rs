//! The two-moment formulas for the mean wait of an unlimited queue.

use super::{Arrivals, General};
use crate::error::{Error, Result};
use crate::queue::names;
use crate::queue::{Report, erlang};

#[derive(Clone, Copy)]
pub enum Formula {
    Kingman,
    AllenCunneen,
}

/// Of the gaps. With batches, what gives their customers the same variance of counts in the long run.
fn arrival_scv(model: &General) -> f64 {
    let scv = match &model.arrivals {
        Arrivals::Markovian(map) => map.gap_moments(1).scv,
        Arrivals::Renewal(gaps, _) => gaps.scv(),
    };
    model.batch.mean() * scv + model.batch.variance() / model.batch.mean()
}

impl Formula {
    pub fn named(name: &str) -> Option<Self> {
        [Self::Kingman, Self::AllenCunneen].into_iter().find(|formula| formula.name() == name)
    }

    fn name(self) -> &'static str {
        match self {
            Self::Kingman => "kingman",
            Self::AllenCunneen => "allen_cunneen",
        }
    }

    fn mean_wait(self, model: &General) -> f64 {
        let (load, servers) = (model.load(), model.servers as f64);
        let waits = match self {
            Self::Kingman => load,
            Self::AllenCunneen => erlang::wait_probability(model.servers, load * servers),
        };
        let variability = f64::midpoint(arrival_scv(model), model.service.scv());
        if variability == 0.0 { 0.0 } else { waits / (servers * (1.0 - load)) * variability * model.service.mean() }
    }

    pub fn solve(self, model: &General) -> Result<Report> {
        let wait = self.mean_wait(model);
        if model.capacity.is_some() || !wait.is_finite() {
            let need =
                if model.capacity.is_some() { "an unlimited queue" } else { "gaps and services of finite variance" };
            return Err(Error::at("/method", format!("is a formula for {need}")));
        }
        let (mut report, sojourn) = (Report::approximate(self.name()), wait + model.service.mean());
        report.set(names::MEAN_WAIT, wait);
        report.set(names::MEAN_SOJOURN, sojourn);
        report.set(names::MEAN_IN_QUEUE, model.rate() * wait);
        report.set(names::MEAN_IN_SYSTEM, model.rate() * sojourn);
        report.set(names::UTILIZATION, model.load().min(1.0));
        Ok(report)
    }
}

/// The numbers in the formulas of How it works.
pub fn figures(model: &General) -> Vec<(&'static str, f64)> {
    let mut figures =
        vec![("rate", model.rate()), ("arrival_scv", arrival_scv(model)), ("service_scv", model.service.scv())];
    if model.capacity.is_none() && model.load() < 1.0 {
        figures.extend(
            [Formula::Kingman, Formula::AllenCunneen].map(|formula| (formula.name(), formula.mean_wait(model))),
        );
        figures.push(("erlang_c", erlang::wait_probability(model.servers, model.load() * model.servers as f64)));
        figures
            .extend((model.is_poisson() && model.servers == 1).then_some(("service_square", model.service.moments[1])));
        if model.gaps().is_some() && model.service.is_exponential() && model.servers == 1 && !model.has_batches() {
            figures.push(("gi_m_1", 1.0));
        }
        if model.has_batches() && model.map().is_some_and(|map| map.phases() == 1) && model.servers == 1 {
            let ahead = (model.batch.variance() / model.batch.mean() + model.batch.mean() - 1.0) / 2.0;
            figures.extend([("batch_ahead", ahead), ("residual", model.rate() * model.service.moments[1] / 2.0)]);
        }
    }
    figures
}
