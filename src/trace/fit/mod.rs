//! Fitting by moments, and writing any fitted process in the form that a model takes. [`super::em`] fits more phases.

mod export;
mod moment_matching;

pub use export::{as_arrivals, as_mmbp};
pub use moment_matching::{by_moments, erlang_mixture};

use super::Trace;
use super::curves::figures;
use crate::error::{Error, Result};
use crate::text::significant;

const FEWEST_INTERARRIVALS: usize = 10;
/// Interarrival times with a lower scv count as deterministic.
const LEAST_SCV: f64 = 0.01;

/// Refuses a trace that is too short or too regular for a fit to be of use.
pub fn check_fittable(trace: &Trace) -> Result<()> {
    let count = trace.interarrivals.len();
    if count < FEWEST_INTERARRIVALS {
        return Err(Error::new(format!(
            "The trace has only {count} interarrival times, too few to tell bursts from chance. \
             A fit needs {FEWEST_INTERARRIVALS}, and a good one thousands"
        )));
    }
    let scv = figures(&trace.interarrivals).scv;
    // If the sizes vary, even evenly spaced arrivals can queue.
    if scv < LEAST_SCV && trace.sizes.is_empty() {
        return Err(Error::new(format!(
            "The arrivals are evenly spaced (scv {}), so no bursty process fits, and nothing waits below load 1",
            significant(scv, 2)
        )));
    }
    Ok(())
}
