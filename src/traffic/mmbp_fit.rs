//! Moment matching for a two-phase Markov-modulated Bernoulli process (MMBP), from the arrival rate and the squared
//! coefficient of variation (scv) and lag-1 autocorrelation of the interarrival times.
//!
//! Phase 1 has an arrival in every slot and is kept with probability `p`. Phase 2 has one with probability `b` and is
//! kept with probability `q`. For each `b`, the rate and the scv fix the transitions:
//!
//! ```text
//! wake  = 1 - q (1 - b) = 2 rate (1 - rate) / (scv + 1 - rate)
//! 1 - q = (wake - b) / (1 - b)
//! 1 - p = (1 - q) (1 - rate) / (rate - b)
//! ```
//!
//! The correlation is 0 at `b = 0`, and bisection finds the `b` at which it meets its target.
//!
//! Source: Balay, Nilsson and Lee, technical report TR-93/17, North Carolina State University, equations 35 to 37.

use super::{InterarrivalMoments, Mmbp};
use crate::error::Result;
use crate::form::Node;
use crate::markov::Matrix;
use crate::text::{short, significant};

/// The search stays this share short of the largest `b`, where the chain degenerates.
const EDGE_MARGIN: f64 = 1e-9;
/// Enough halvings to find even a very small `b` to full precision.
const BISECTIONS: usize = 120;
/// A relative shortfall of the scv, or a correlation, below this is rounding.
const ROUNDING: f64 = 1e-12;
/// A fit whose correlation is this near to its target counts as exact.
const CORRELATION_TOLERANCE: f64 = 1e-9;

/// The two-phase MMBPs with a given rate and scv, one for each `b`.
struct Family {
    rate: f64,
    scv: f64,
    /// The probability that a slot without an arrival is followed by one with an arrival.
    wake: f64,
}

/// The probabilities of changing phase in a slot.
struct Switching {
    /// `1 - p`.
    stop: f64,
    /// `1 - q`.
    start: f64,
}

/// The least scv of two phases at this rate.
fn least_scv(rate: f64) -> f64 {
    (1.0 - rate) * (1.0 - 2.0 * rate).abs()
}

impl Family {
    fn new(rate: f64, scv: f64) -> Self {
        Self { rate, scv, wake: (2.0 * rate * (1.0 - rate) / (scv + (1.0 - rate))).min(1.0) }
    }

    /// The largest `b` to search.
    fn search_limit(&self) -> f64 {
        if self.rate == 1.0 { 0.0 } else { self.largest_b().max(0.0) * (1.0 - EDGE_MARGIN) }
    }

    /// The largest correlation that the search can reach.
    fn largest_correlation(&self) -> f64 {
        let b = self.search_limit();
        if b > 0.0 { self.correlation(b).max(0.0) } else { 0.0 }
    }

    /// The member whose correlation is `target`, which must be within reach.
    fn member(&self, target: f64) -> Mmbp {
        if self.rate == 1.0 {
            return Mmbp::bernoulli(1.0);
        }
        let mut low = 0.0;
        let mut high = if target == 0.0 { 0.0 } else { self.search_limit() };
        for _ in 0..BISECTIONS {
            let middle = (low + high) / 2.0;
            if self.correlation(middle) < target { low = middle } else { high = middle }
        }
        let b = high;
        let switching = self.switching(b);
        let stop = switching.stop.min(1.0);
        let start = switching.start.min(1.0);
        Mmbp::new(Matrix::from_rows(&[[1.0 - stop, stop], [start, 1.0 - start]]), vec![1.0, b])
    }

    fn switching(&self, b: f64) -> Switching {
        let start = (self.wake - b) / (1.0 - b);
        let stop = start * (1.0 - self.rate) / (self.rate - b);
        Switching { stop, start }
    }

    /// The lag-1 autocorrelation of the interarrival times.
    fn correlation(&self, b: f64) -> f64 {
        let Switching { stop, start } = self.switching(b);
        let ratio = (1.0 - b) * (1.0 - stop - start) / ((stop + start) * self.wake);
        b * stop * start * ratio * ratio / self.scv
    }

    /// The `b` at which a transition probability reaches 0 or 1.
    fn largest_b(&self) -> f64 {
        if self.wake <= self.rate {
            return self.wake;
        }
        // The smaller root of b² - 2 rate b + rate - wake (1 - rate) = 0, where p = 0.
        self.rate - ((1.0 - self.rate) * (self.wake - self.rate)).sqrt()
    }
}

/// Fits the `scv` and `correlation` that `node` gives, or explains why two phases cannot have them.
pub fn fit(rate: f64, node: &Node) -> Result<Mmbp> {
    let scv = node.at("scv").number();
    let target = node.at("correlation").number_or(0.0);
    if rate == 1.0 && scv > 0.0 {
        let message = format!("is {}, but with an arrival in every slot it can only be 0", short(scv));
        return Err(node.at("scv").error(message));
    }
    let least = least_scv(rate);
    if scv < least * (1.0 - ROUNDING) {
        return Err(node.at("scv").error(format!(
            "is {}, but at rate {} two phases cannot have an scv below {}",
            short(scv),
            short(rate),
            short(least)
        )));
    }
    let family = Family::new(rate, scv);
    let largest = family.largest_correlation();
    if !(0.0..=largest).contains(&target) {
        let range = if largest < ROUNDING {
            "only 0".into()
        } else {
            format!("from 0 to just under {}", significant(largest, 4))
        };
        return Err(node.at("correlation").error(format!(
            "is {}, but at rate {} and scv {} two phases can reach {range}. Change it, or raise the burstiness",
            short(target),
            short(rate),
            short(scv)
        )));
    }
    Ok(family.member(target))
}

impl Mmbp {
    /// The two-phase MMBP that comes nearest to the given moments, and whether it matches them.
    pub fn nearest(moments: &InterarrivalMoments) -> (Self, bool) {
        let rate = moments.mean.recip().min(1.0);
        let wanted = moments.correlation().unwrap_or(0.0);
        let family = Family::new(rate, moments.scv.max(least_scv(rate)));
        let target = wanted.clamp(0.0, family.largest_correlation());
        let matches = family.scv == moments.scv && (target - wanted).abs() < CORRELATION_TOLERANCE;
        (family.member(target), matches)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    #[test]
    fn a_fit_has_the_moments_it_was_given() {
        let mut fitted = 0;
        for rate in [1e-6, 0.05, 0.2, 0.5, 0.9] {
            for scv in [0.09, 0.3, 0.7, 1.0, 20.0, 1e5] {
                for correlation in [0.0, 1e-4, 0.01, 0.3] {
                    let Ok(stream) = fit(rate, &Node::unchecked(&json!({"scv": scv, "correlation": correlation})))
                    else {
                        continue;
                    };
                    let moments = stream.interarrival_moments(1);
                    assert!(
                        (moments.mean * rate - 1.0).abs() < 1e-9 && (moments.scv / scv - 1.0).abs() < 1e-9,
                        "{moments:?}"
                    );
                    assert!((moments.autocorrelation[1] - correlation).abs() < 1e-9, "{moments:?}");
                    fitted += 1;
                }
            }
        }
        assert!(fitted > 70, "only {fitted} fits");
    }
}
