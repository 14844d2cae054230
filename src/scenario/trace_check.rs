//! How a scenario's fitted arrivals compared with their trace. It is a field, so that it travels in links and files.

use crate::form::{Field, Kind, Node, Number};
use crate::text::significant;
use serde::{Deserialize, Serialize};

/// A fit within this factor of replay agrees with it.
const TOLERATED: f64 = 2.0;

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct TraceCheck {
    /// The most times that replay lost more than the fit.
    pub optimistic_by: f64,
    /// The most times that the fit lost more than replay.
    pub pessimistic_by: f64,
    /// The least loss that replay could judge, or 1 if it could judge none.
    pub least_loss: f64,
}

impl TraceCheck {
    pub fn field() -> Field {
        let factor = |key, label, help| Field::number(key, label, Number::real(1.0, 1e15), 1.0).help(help);
        let fields = vec![
            factor("optimistic_by", "Optimistic by", "The most times that the trace lost more than its fit."),
            factor("pessimistic_by", "Pessimistic by", "The most times that the fit lost more than its trace."),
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
        let [optimistic_by, pessimistic_by, least_loss] =
            ["optimistic_by", "pessimistic_by", "least_loss"].map(|key| node.at(key).number());
        Some(Self { optimistic_by, pessimistic_by, least_loss })
    }

    /// What the hand-over from the trace had to say.
    pub fn note(scenario: &Node) -> Option<String> {
        let note = scenario.get("trace_check")?.get("note")?;
        Some(note.word().to_owned()).filter(|note| !note.is_empty())
    }

    pub fn rounded(self) -> Self {
        let [optimistic_by, pessimistic_by, least_loss] = [self.optimistic_by, self.pessimistic_by, self.least_loss]
            .map(|value| significant(value, 3).parse().unwrap_or(value));
        Self { optimistic_by, pessimistic_by, least_loss }
    }

    pub fn verdict(self) -> &'static str {
        match () {
            () if self.optimistic_by > TOLERATED => "optimistic",
            () if self.pessimistic_by > TOLERATED => "pessimistic",
            () if self.least_loss >= 1.0 => "unchecked",
            () => "agrees",
        }
    }

    pub fn warnings(self) -> Vec<String> {
        let [more, less] = [self.optimistic_by, self.pessimistic_by].map(|factor| significant(factor, 2));
        let said = [
            (self.optimistic_by > TOLERATED).then(|| {
                format!("The fit is optimistic: in replay on one server its trace loses up to {more} times more. A buffer sized from it may be too small.")
            }),
            (self.pessimistic_by > TOLERATED).then(|| {
                format!("The fit is pessimistic: it loses up to {less} times more than its trace does in replay on one server. A buffer sized from it may be larger than needed.")
            }),
            (self.least_loss >= 1.0).then(|| "The trace is too short to confirm any loss that its fit gives.".into()),
        ];
        said.into_iter().flatten().collect()
    }

    /// For a result with this loss. The check is of losses on one server, and vouches for nothing else.
    pub fn warnings_at(self, loss: Option<f64>, has_one_server: bool) -> Vec<String> {
        let unchecked = if has_one_server { "its waits" } else { "its waits or several servers" };
        let scope = format!(
            "The arrivals are a fit to a trace, and that fit decides this answer, however exact the solver is. The verdict on the fit covers its losses on one server, not {unchecked}."
        );
        // An unlimited queue loses nothing, whatever the fit.
        let is_below = self.least_loss < 1.0 && loss.is_some_and(|loss| loss > 0.0 && loss < self.least_loss);
        let below = is_below.then(|| {
            let least = significant(self.least_loss, 2);
            format!("A loss below {least} is less than the trace can confirm, and rests on the fit alone.")
        });
        self.warnings().into_iter().chain(below).chain([scope]).collect()
    }
}
