//! How a scenario's fitted arrivals compared with their trace. It is a field, so that it travels in links and files.

use crate::form::{Field, Kind, Node, Number};
use crate::text::{rounded, significant};
use serde::{Deserialize, Serialize};
use std::fmt;

/// A fit whose losses are within this factor of the replayed ones agrees with its trace.
const TOLERATED: f64 = 2.0;

/// How the losses of a fitted process compare with those of its trace, on one server at several loads and capacities.
///
/// ```
/// // Every 100 seconds, 100 arrivals come almost at once, and 50 places lose half of them. A fit to the moments of
/// // the interarrival times has the right rate, but loses far less.
/// let log = "interarrival\n".to_owned() + &("0.001\n".repeat(99) + "99.901\n").repeat(20);
/// let fit = burstlab::TrafficFit::from_log(log.as_bytes(), &burstlab::FitOptions::default().phases(2))?;
/// assert!((fit.rate() - 1.0).abs() < 1e-9);
/// assert_eq!(fit.verdict(), burstlab::Verdict::Optimistic);
/// # Ok::<(), burstlab::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The losses agree wherever the trace is long enough to tell.
    Agrees,
    /// In some queue the trace loses clearly more than the fit, so a buffer sized from the fit may be too small.
    Optimistic,
    /// In some queue the fit loses clearly more than the trace, and in none clearly less.
    Pessimistic,
    /// The trace has too few losses to check the fit against.
    Unchecked,
}

impl Verdict {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Agrees => "agrees",
            Self::Optimistic => "optimistic",
            Self::Pessimistic => "pessimistic",
            Self::Unchecked => "unchecked",
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name())
    }
}

/// The outcome of replaying a trace beside its fit, over several queues.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct TraceCheck {
    /// The largest ratio of the replayed loss to the fit's loss.
    pub optimistic_by: f64,
    /// The largest ratio of the fit's loss to the replayed loss.
    pub pessimistic_by: f64,
    /// The least loss that replay could judge, or 1 if it could judge none.
    pub least_loss: f64,
}

impl TraceCheck {
    pub fn field() -> Field {
        let factor = |key, label, help| Field::number(key, label, Number::real(1.0, 1e15), 1.0).help(help);
        let fields = vec![
            factor("optimistic_by", "Optimistic by", "The largest ratio of the trace's loss to its fit's."),
            factor("pessimistic_by", "Pessimistic by", "The largest ratio of the fit's loss to its trace's."),
            Field::number("least_loss", "Least loss confirmed", Number::PROBABILITY, 1.0)
                .help("Below this the trace is too short to tell."),
            Field::new("note", "Note", Kind::Text { longest: 1000 })
                .help("What replay gave for the queue that was handed over, and what the model changed.")
                .optional("none"),
        ];
        Field::group("trace_check", "Check against the trace", fields)
            .help("Set by My trace.")
            .optional("none")
            .advanced()
    }

    pub fn read(scenario: &Node) -> Option<Self> {
        let node = scenario.get("trace_check")?;
        Some(Self {
            optimistic_by: node.at("optimistic_by").number(),
            pessimistic_by: node.at("pessimistic_by").number(),
            least_loss: node.at("least_loss").number(),
        })
    }

    /// The note that was written when the fit was put into this model.
    pub fn note(scenario: &Node) -> Option<String> {
        let note = scenario.get("trace_check")?.get("note")?;
        Some(note.word().to_owned()).filter(|note| !note.is_empty())
    }

    /// Three digits keep links short.
    pub fn rounded(self) -> Self {
        Self {
            optimistic_by: rounded(self.optimistic_by, 3),
            pessimistic_by: rounded(self.pessimistic_by, 3),
            least_loss: rounded(self.least_loss, 3),
        }
    }

    pub fn verdict(self) -> Verdict {
        if self.optimistic_by > TOLERATED {
            Verdict::Optimistic
        } else if self.pessimistic_by > TOLERATED {
            Verdict::Pessimistic
        } else if self.least_loss >= 1.0 {
            Verdict::Unchecked
        } else {
            Verdict::Agrees
        }
    }

    /// The warnings about the fit itself.
    pub fn warnings(self) -> Vec<String> {
        let mut warnings = Vec::new();
        if self.optimistic_by > TOLERATED {
            let factor = significant(self.optimistic_by, 2);
            warnings.push(format!(
                "The fit is optimistic: in replay on one server its trace loses up to {factor} times more. A buffer sized from it may be too small."
            ));
        }
        if self.pessimistic_by > TOLERATED {
            let factor = significant(self.pessimistic_by, 2);
            warnings.push(format!(
                "The fit is pessimistic: it loses up to {factor} times more than its trace does in replay on one server. A buffer sized from it may be larger than needed."
            ));
        }
        if self.least_loss >= 1.0 {
            warnings.push("The trace is too short to confirm any loss that its fit gives.".into());
        }
        warnings
    }

    /// The warnings for a result with this loss. The check covers losses on one server, and vouches for nothing else.
    pub fn warnings_at(self, loss: Option<f64>, has_one_server: bool) -> Vec<String> {
        let mut warnings = self.warnings();
        // A loss of 0 is that of an unlimited queue, which loses nothing whatever the fit.
        if self.least_loss < 1.0 && loss.is_some_and(|loss| loss > 0.0 && loss < self.least_loss) {
            let least = significant(self.least_loss, 2);
            warnings
                .push(format!("A loss below {least} is less than the trace can confirm, and rests on the fit alone."));
        }
        let unchecked = if has_one_server { "its waits" } else { "its waits or several servers" };
        warnings.push(format!(
            "The arrivals are a fit to a trace, and that fit decides this answer, however exact the solver is. The verdict on the fit covers its losses on one server, not {unchecked}."
        ));
        warnings
    }
}
