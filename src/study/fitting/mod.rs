//! Fits a Markovian arrival process (MAP) to a trace, and chooses its form.
//!
//! The candidates are fits by moments and by the EM algorithm, which `trace` makes. Cross-validation chooses one, which
//! is then fitted to the whole trace, perhaps tuned to the replayed losses, and checked against replay.
//! The work is bounded by counts and not by a clock, so that a trace gives the same fit on every machine.

mod check;
mod cross_validation;
mod gauss_newton;
mod targets;

use crate::error::{Error, Result};
use crate::progress;
use crate::scenario::trace_check::TraceCheck;
use crate::trace::curves::{self, Figures};
use crate::trace::em::{self, Effort, HiddenMarkov};
use crate::trace::{Trace, fit};
use crate::traffic::Map;
use targets::{Target, distance};

const MOST_PHASES: usize = 16;
/// An Erlang mixture may have more phases, since stages in series are quick to solve.
const MOST_STAGES: usize = 32;
/// Interarrival times with a lower scv are clearly more regular than exponential ones, and need Erlang stages.
const REGULAR_SCV: f64 = 0.9;
/// EM needs about this many interarrival times for each entry of its transition matrix.
const SAMPLES_PER_TRANSITION: usize = 50;
/// The effort of EM when it continues from a trial of cross-validation.
const WARM_START: Effort = Effort { interarrivals: 150_000, rounds: 25 };
/// The effort of EM when it starts afresh.
const COLD_START: Effort = Effort { interarrivals: 150_000, rounds: 120 };

pub struct Fit {
    pub process: Map,
    pub method: &'static str,
    pub check: TraceCheck,
    pub warnings: Vec<String>,
}

impl Fit {
    /// The rate of the fitted process, and the scv and the lag-1 correlation of its interarrival times.
    pub fn figures(&self) -> Figures {
        let moments = self.process.interarrival_moments(1);
        Figures { rate: self.process.rate(), scv: moments.scv, correlation: moments.correlation() }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Candidate {
    /// A two-phase MMPP, by moment matching.
    Mmpp2,
    /// A renewal process whose interarrival times are a mixture of Erlang distributions, by moment matching.
    ErlangMixture { most_stages: usize },
    /// A hidden Markov model whose interarrival times are Erlang with this many stages, by the EM algorithm.
    Em { states: usize, stages: usize },
}

/// A fit that has not yet been checked against replay.
struct Unchecked {
    process: Map,
    method: &'static str,
    warning: Option<String>,
}

impl Candidate {
    fn match_moments(self, interarrivals: &[f64]) -> Unchecked {
        if let Self::ErlangMixture { most_stages } = self {
            let (process, warning) = fit::erlang_mixture(interarrivals, most_stages);
            return Unchecked { process, method: "Erlang mixture", warning };
        }
        let (process, warning) = fit::by_moments(interarrivals);
        Unchecked { process, method: "moments", warning }
    }
}

fn may_overfit(interarrivals: &[f64], states: usize) -> bool {
    interarrivals.len() < SAMPLES_PER_TRANSITION * states * states
}

/// The best fit that is found, or the best with this many phases.
pub fn fit(trace: &Trace, phases: Option<usize>, may_tune: bool) -> Result<Fit> {
    if let Some(phases) = phases.filter(|phases| !(2..=MOST_PHASES).contains(phases)) {
        return Err(Error::at("phases", format!("is {phases}, but must be from 2 to {MOST_PHASES}")));
    }
    fit::check_fittable(trace)?;
    let interarrivals = &trace.interarrivals;
    let candidates = candidates(interarrivals, phases);
    let choice = progress::stage(0.0, 0.6, || cross_validation::choose(interarrivals, &candidates, may_tune));
    let Unchecked { process, method, warning } = match choice.candidate {
        Candidate::Em { states, stages } => {
            let hidden = progress::stage(0.6, 0.8, || match choice.warm_start {
                Some(start) if phases.is_none() => em::fit(interarrivals, start, WARM_START),
                _ => em::fit(interarrivals, HiddenMarkov::start(states, stages), COLD_START),
            });
            let tuned =
                if choice.needs_tuning { progress::stage(0.8, 0.95, || tune(interarrivals, &hidden)) } else { None };
            let method = if tuned.is_some() { "tuned EM" } else { "EM" };
            let warning = (phases.is_some() && may_overfit(interarrivals, states)).then(|| {
                let count = interarrivals.len();
                format!("{count} interarrival times are few for {states} phases, so the fit may follow noise. Try fewer phases.")
            });
            Unchecked { process: tuned.unwrap_or(hidden).process(trace.rate()), method, warning }
        }
        by_moments => by_moments.match_moments(interarrivals),
    };
    let check = progress::stage(0.95, 1.0, || check::check(trace, &process));
    let warnings = warning.into_iter().chain(check.warnings()).collect();
    Ok(Fit { process, method, check, warnings })
}

/// The candidates, the simplest first.
fn candidates(interarrivals: &[f64], phases: Option<usize>) -> Vec<Candidate> {
    let scv = curves::figures(interarrivals).scv;
    let is_regular = scv < REGULAR_SCV;
    let em = |states, stages| Candidate::Em { states, stages };
    match phases {
        Some(2) => vec![Candidate::Mmpp2],
        Some(phases) if is_regular => {
            vec![Candidate::ErlangMixture { most_stages: phases }, em(2, phases / 2), em(phases, 1)]
        }
        Some(phases) => vec![em(phases, 1)],
        None => {
            let mut candidates = if is_regular {
                // An Erlang distribution needs 1 / scv stages. Switching between states adds variance, so it gets more.
                let stages = ((1.5 / scv).ceil() as usize).clamp(2, MOST_PHASES / 2);
                vec![Candidate::ErlangMixture { most_stages: MOST_STAGES }, em(2, stages), em(4, stages.min(3))]
            } else {
                vec![Candidate::Mmpp2, em(2, 1), em(4, 1), em(4, 2), em(8, 1)]
            };
            candidates.retain(|candidate| match *candidate {
                Candidate::Em { states, .. } => !may_overfit(interarrivals, states),
                _ => true,
            });
            candidates
        }
    }
}

/// Tunes a fit to the whole trace.
///
/// Tuning can trade the losses that a trace shows well for those that it barely shows. It is then dropped.
fn tune(interarrivals: &[f64], hidden: &HiddenMarkov) -> Option<HiddenMarkov> {
    let targets = Target::all(interarrivals);
    let distance_of = |hidden: &HiddenMarkov| distance(&hidden.process(1.0), &targets);
    gauss_newton::tuned(hidden, &targets).filter(|tuned| distance_of(tuned) < distance_of(hidden))
}

/// What was assumed or skipped in reading a trace, in sentences. The page lays these out itself.
#[cfg(not(target_arch = "wasm32"))]
pub fn reading_warnings(reading: &crate::trace::Reading) -> Vec<String> {
    use crate::trace::{Reading, Skipped};
    let mut warnings = reading.notes.clone();
    for Skipped { reason, rows, first_line } in &reading.skipped {
        if *reason != Reading::BLANK {
            warnings.push(format!("{rows} rows were skipped ({reason}), the first on line {first_line}."));
        }
    }
    warnings
}
