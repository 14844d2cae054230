//! Moment matching for a two-phase Markov-modulated Poisson process, MMPP(2), from the arrival rate and the squared
//! coefficient of variation (scv) and lag-1 autocorrelation of the interarrival times.
//!
//! The interarrival time of an MMPP(2) is hyperexponential, and its two rates are the eigenvalues of `-D0`. The
//! autocorrelation at lag `k` is `(1 - 1 / scv) / 2 * decay^k`, where `decay = det D1 / det D0`. Take the arrival rate
//! as the unit, let the phases have the arrival rates `high` and `low`, and let `switching` be the sum of their two
//! switching rates. The trace and the determinant of `-D0` then give
//!
//! ```text
//! high + low + switching = rate_sum
//! high * low + switching = rate_product
//! high * low             = decay * rate_product
//! ```
//!
//! which is a quadratic equation for `high` and `low`. Three figures leave one of the four parameters free, and the
//! usual convention of balanced means for the hyperexponential fixes it.
//!
//! For the process, see Fischer and Meier-Hellstern, "The Markov-modulated Poisson process (MMPP) cookbook",
//! Performance Evaluation 18, 1993. For balanced means, see Whitt, "Approximating a point process by a renewal process,
//! I: two basic methods", Operations Research 30, 1982.

use super::Map;
use super::map::diagonal;
use crate::error::Result;
use crate::form::Node;
use crate::markov::Matrix;
use crate::text::{short, significant};

/// An scv this near to 1 is taken as Poisson, since the two phases would coincide.
const POISSON_TOLERANCE: f64 = 1e-12;

/// The least upper bound on the lag-1 autocorrelation of an MMPP(2) with this scv.
pub(super) fn correlation_limit(scv: f64) -> f64 {
    (1.0 - 1.0 / scv) / 2.0
}

impl Map {
    /// The MMPP(2) with the arrival rate `rate`, whose autocorrelation shrinks by `decay` from one lag to the next.
    /// `rate_sum` and `rate_product` are those of its hyperexponential's two rates, in units of `rate`.
    pub fn two_phases(rate: f64, rate_sum: f64, rate_product: f64, decay: f64) -> Self {
        let switching = (1.0 - decay) * rate_product;
        let midpoint = (rate_sum - switching) / 2.0;
        let high = midpoint + (midpoint * midpoint - decay * rate_product).sqrt();
        // The smaller root comes from the product of the two, which does not cancel.
        let low = decay * rate_product / high;
        // The switching is split so that the mean arrival rate is 1.
        let high_to_low = rate * switching * (high - 1.0) / (high - low);
        let low_to_high = rate * switching * (1.0 - low) / (high - low);
        Self::new(Matrix::from_rows(&[[0.0, high_to_low], [low_to_high, 0.0]]), diagonal(&[rate * high, rate * low]))
    }
}

/// Fits the `scv` and `correlation` that `node` gives, or explains why no MMPP(2) has them.
pub(super) fn fit(rate: f64, node: &Node) -> Result<Map> {
    let scv = node.at("scv").number();
    let correlation = node.at("correlation").number_or(0.0);
    if scv < 1.0 {
        let scv = short(scv);
        let message = format!("is {scv}, but an MMPP is never less variable than Poisson, which has 1. A MAP can be");
        return Err(node.at("scv").error(message));
    }
    let limit = correlation_limit(scv);
    if correlation != 0.0 && !(0.0..limit).contains(&correlation) {
        let range =
            if limit == 0.0 { "only 0".into() } else { format!("from 0 to just under {}", significant(limit, 4)) };
        let message = format!("is {}, but at scv {} two phases can reach {range}", short(correlation), short(scv));
        return Err(node.at("correlation").error(message));
    }
    if scv < 1.0 + POISSON_TOLERANCE {
        return Ok(Map::poisson(rate));
    }
    // With balanced means each rate is twice its branch's probability, so the rates sum to 2.
    let rate_sum = 2.0;
    let rate_product = 2.0 / (scv + 1.0);
    Ok(Map::two_phases(rate, rate_sum, rate_product, correlation / limit))
}
