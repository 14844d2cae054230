//! What a method finds for a path, and how that becomes a report.

use super::describe::{set_hop, set_series};
use crate::markov::vector::mean;
use crate::models::tagged::NEGLIGIBLE_RATE;
use crate::queue::names;
use crate::queue::{Accuracy, Detail, Report};
use crate::text::significant;
use crate::traffic::{InterarrivalMoments, Mmbp};

/// A result with a larger relative error is labelled approximate.
const EXACT_TOLERANCE: f64 = 1e-8;
/// An error estimate this large cannot be trusted itself, so the warning gives no figure.
const MEANINGLESS_ERROR: f64 = 0.1;

/// What one hop does to the tagged packets that reach it.
pub struct HopSolution {
    loss: f64,
    /// `1 - loss`, found without subtracting.
    acceptance: f64,
    /// `None` if the hop accepts next to no packets.
    mean_delay: Option<f64>,
    /// `None` if they were not needed, or if their iteration did not converge.
    pub interdeparture: Option<InterarrivalMoments>,
}

impl HopSolution {
    /// The rates are in packets per slot.
    pub fn new(lost_rate: f64, accepted_rate: f64, mean_delay: f64) -> Self {
        let offered_rate = lost_rate + accepted_rate;
        Self {
            loss: lost_rate / offered_rate,
            acceptance: accepted_rate / offered_rate,
            mean_delay: (accepted_rate >= NEGLIGIBLE_RATE).then_some(mean_delay),
            interdeparture: None,
        }
    }

    pub fn passes_packets(&self) -> bool {
        self.mean_delay.is_some()
    }
}

#[derive(Default)]
pub struct PathSolution {
    /// The list ends early at a hop that passes no packets.
    pub hops: Vec<HopSolution>,
    /// The distribution of the end-to-end delay. It is empty if no packets are delivered.
    pub delay: Vec<f64>,
    /// The estimated relative error that an iteration has left.
    pub error: f64,
    /// Periodic streams give some hop's chain several closed classes.
    pub is_locked_in_step: bool,
    pub underflows: bool,
    /// Two phases could not match the scv or the correlation of some hop's departures.
    pub is_fit_limited: bool,
}

impl PathSolution {
    pub fn into_report(self, source: &Mmbp, detail: Detail) -> Report {
        let mut report = Report::exact();
        for (index, hop) in self.hops.iter().enumerate() {
            let interdeparture = hop.interdeparture.as_ref().filter(|_| detail == Detail::Full);
            set_hop(&mut report, index, hop.loss, hop.mean_delay, interdeparture);
        }
        report.set(names::LOSS, self.end_to_end_loss());
        if self.delay.is_empty() {
            let hop = self.hops.len();
            report.warn(format!("Tagged packets are all but never accepted at hop {hop}, so they have no delay."));
        } else if detail == Detail::Full {
            report.set_slots("delay", self.delay);
            set_series(&mut report, source, self.hops.len());
            if self.hops.iter().any(|hop| hop.interdeparture.is_none()) {
                report.warn("The iteration for the interdeparture times did not settle, so some hops lack their burstiness and correlation.");
            }
        } else {
            report.set(names::MEAN_DELAY, mean(&self.delay));
        }
        if self.is_locked_in_step {
            report.warn_locked_in_step();
        }
        if self.underflows {
            report.warn_underflow();
        }
        if self.is_fit_limited {
            report.warn("Two phases cannot reach the burstiness or correlation of some hop's output, so the nearest that they can is used.");
        }
        if self.error > EXACT_TOLERANCE {
            mark_unconverged(&mut report, self.error);
        }
        report
    }

    /// Sums over the hop at which a packet is lost, because 1 - Π (1 - loss) would cancel a small loss.
    fn end_to_end_loss(&self) -> f64 {
        let mut loss = 0.0;
        let mut surviving = 1.0;
        for hop in &self.hops {
            loss += surviving * hop.loss;
            surviving *= hop.acceptance;
        }
        loss.min(1.0)
    }
}

fn mark_unconverged(report: &mut Report, error: f64) {
    report.accuracy = Accuracy::Approximate;
    let size = if error < MEANINGLESS_ERROR {
        format!("by about {} of their size", significant(error, 1))
    } else {
        "by any amount".into()
    };
    report
        .warn(format!("The iteration did not settle, so results may be off {size}. Compare with the method reduced."));
}
