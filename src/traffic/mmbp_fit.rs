//! A two-phase MMBP from its rate, burstiness and lag-1 correlation (equations 35 to 37 of TR-93/17).
//!
//! Phase 1 sends in every slot, and phase 2 with chance `b`. The rate and the scv fix the transitions for each `b`,
//! which leaves one root search for the correlation.

use super::{InterarrivalMoments, Mmbp};
use crate::error::Result;
use crate::form::Node;
use crate::markov::Matrix;
use crate::text::{short, significant};

struct Family {
    rate: f64,
    scv: f64,
    /// The chance that a silence ends in a slot, `1 - q (1 - b)`.
    wake: f64,
}

/// The least scv of two phases at this rate.
fn smoothest(rate: f64) -> f64 {
    (1.0 - rate) * (1.0 - 2.0 * rate).abs()
}

impl Family {
    fn new(rate: f64, scv: f64) -> Self {
        Self { rate, scv, wake: (2.0 * rate * (1.0 - rate) / (scv + (1.0 - rate))).min(1.0) }
    }

    /// The largest `b` to search, and the correlation there.
    fn reach(&self) -> (f64, f64) {
        let largest = if self.rate == 1.0 { 0.0 } else { self.largest_b().max(0.0) * (1.0 - 1e-9) };
        (largest, if largest > 0.0 { self.correlation(largest).max(0.0) } else { 0.0 })
    }

    /// `target` is a correlation within reach.
    fn member(&self, target: f64) -> Mmbp {
        if self.rate == 1.0 {
            return Mmbp::bernoulli(1.0);
        }
        let (mut low, mut high) = (0.0, if target == 0.0 { 0.0 } else { self.reach().0 });
        for _ in 0..120 {
            let middle = (low + high) / 2.0;
            if self.correlation(middle) < target { low = middle } else { high = middle }
        }
        let (stop, start) = self.switches(high);
        let (stop, start) = (stop.min(1.0), start.min(1.0));
        Mmbp::new(Matrix::from_rows(&[[1.0 - stop, stop], [start, 1.0 - start]]), vec![1.0, high])
    }

    /// `1 - p` and `1 - q`.
    fn switches(&self, b: f64) -> (f64, f64) {
        let start = (self.wake - b) / (1.0 - b);
        (start * (1.0 - self.rate) / (self.rate - b), start)
    }

    fn correlation(&self, b: f64) -> f64 {
        let (stop, start) = self.switches(b);
        let ratio = (1.0 - b) * (1.0 - stop - start) / ((stop + start) * self.wake);
        b * stop * start * ratio * ratio / self.scv
    }

    /// Where a transition probability reaches 0 or 1.
    fn largest_b(&self) -> f64 {
        if self.wake <= self.rate {
            return self.wake;
        }
        // The smaller root of b² - 2 rate b + rate - wake (1 - rate) = 0, where p = 0.
        self.rate - ((1.0 - self.rate) * (self.wake - self.rate)).sqrt()
    }
}

/// Reads `scv` and `correlation` from `node`.
pub fn fit(rate: f64, node: &Node) -> Result<Mmbp> {
    let (scv, target) = (node.at("scv").number(), node.at("correlation").number_or(0.0));
    let least = smoothest(rate);
    if rate == 1.0 && scv > 0.0 {
        return Err(node
            .at("scv")
            .error(format!("is {}, but with an arrival in every slot it can only be 0", short(scv))));
    }
    if scv < least * (1.0 - 1e-12) {
        let (scv, rate, least) = (short(scv), short(rate), short(least));
        return Err(node
            .at("scv")
            .error(format!("is {scv}, but at rate {rate} two phases cannot be smoother than {least}")));
    }
    let family = Family::new(rate, scv);
    let (_, reach) = family.reach();
    if !(0.0..=reach).contains(&target) {
        let range =
            if reach < 1e-12 { "only 0".into() } else { format!("from 0 to just under {}", significant(reach, 4)) };
        let (target, rate, scv) = (short(target), short(rate), short(scv));
        return Err(node
            .at("correlation")
            .error(format!("is {target}, but at rate {rate} and scv {scv} two phases can reach {range}. Change it, or raise the burstiness")));
    }
    Ok(family.member(target))
}

impl Mmbp {
    /// The two phases that come nearest to `gaps`, and whether they meet them.
    pub fn nearest(gaps: &InterarrivalMoments) -> (Self, bool) {
        let (rate, wanted) = (gaps.mean.recip().min(1.0), gaps.correlation().unwrap_or(0.0));
        let family = Family::new(rate, gaps.scv.max(smoothest(rate)));
        let target = wanted.clamp(0.0, family.reach().1);
        (family.member(target), family.scv == gaps.scv && (target - wanted).abs() < 1e-9)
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
                    let gaps = stream.gap_moments(1);
                    assert!((gaps.mean * rate - 1.0).abs() < 1e-9 && (gaps.scv / scv - 1.0).abs() < 1e-9, "{gaps:?}");
                    assert!((gaps.autocorrelation[1] - correlation).abs() < 1e-9, "{gaps:?}");
                    fitted += 1;
                }
            }
        }
        assert!(fitted > 70, "only {fitted} fits");
    }
}
