//! A semi-Markov source in slotted time. It remains in a state for a random period, sends cells in each slot of it, and
//! then draws its next state from a transition matrix. On/off sources and MMBPs are special cases.
//!
//! Source: Elsayed and Perros, technical report TR-94/15, North Carolina State University, 1994.

use super::{Mmbp, Period, RecurrentPhases};
use crate::error::Result;
use crate::form::{Field, Kind, Node, Number, Variant};
use crate::markov::vector::normalize;
use crate::markov::{Matrix, stationary};

/// Below this, the interarrival times are all alike up to rounding, and have no correlation.
const LEAST_VARIABILITY: f64 = 1e-12;

#[derive(Debug, Clone, PartialEq)]
pub struct State {
    /// In each slot, `cells` arrive together with probability `probability`.
    pub cells: usize,
    pub probability: f64,
    pub period: Period,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Source {
    /// The transition matrix of the embedded chain, from one period to the next.
    pub transition: Matrix,
    pub states: Vec<State>,
}

impl Source {
    /// The label of the variant whose `transition` is from slot to slot, and not from period to period.
    pub(super) const MATRICES: &str = "Matrices (MMBP)";

    pub fn field() -> Field {
        let on_off = vec![
            Period::field("on", "On period").help(
                "One cell arrives in each slot, so the source's peak rate is the link rate, and changes with it.",
            ),
            Period::field("off", "Off period").initial(r#"{"geometric": 200}"#),
        ];
        let cells = Field::number("cells", "Cells per slot", Number::whole(0, 1000).slider(0.0, 5.0), 0.0)
            .help("Sent in each slot of this state.");
        let states = Field::new(
            "states",
            "States",
            Kind::List {
                item: "State",
                most: 64,
                is_in_line: false,
                fields: vec![cells, Period::field("period", "Period")],
            },
        )
        .initial(r#"[{"cells": 0, "period": {"geometric": 200}}, {"cells": 2, "period": {"geometric": 5}}]"#);
        let transition = Field::new("transition", "Transition matrix", Kind::Matrix(Number::PROBABILITY))
            .help("Row i holds the probabilities of the state that follows state i, which may be itself.")
            .initial("[[0, 1], [1, 0]]");
        let variants = vec![
            Variant::new("On/off", on_off),
            Variant::new("Semi-Markov", vec![transition, states]),
            Variant::new(Self::MATRICES, Mmbp::matrix_fields()),
        ];
        Field::one_of("Kind", variants)
    }

    pub fn read(node: &Node) -> Result<Self> {
        let read_state =
            |cells: usize, period: Node| Ok(State { cells, probability: 1.0, period: Period::read(&period)? });
        if node.get("on").is_some() {
            let states = vec![read_state(0, node.at("off"))?, read_state(1, node.at("on"))?];
            return Ok(Self { transition: Matrix::from_rows(&[[0.0, 1.0], [1.0, 0.0]]), states });
        }
        if node.get("arrival").is_some() {
            return Ok(Self::from_mmbp(Mmbp::read_matrices(node)?));
        }
        let transition = node.at("transition").stochastic_matrix()?;
        let mut states = Vec::new();
        for item in node.at("states").items() {
            states.push(read_state(item.at("cells").whole(), item.at("period"))?);
        }
        if states.len() != transition.rows() {
            let message =
                format!("has {} states, but the transition matrix has {} rows", states.len(), transition.rows());
            return Err(node.at("states").error(message));
        }
        let phases = RecurrentPhases::find(&transition, &node.at("transition"))?;
        Ok(Self { transition: phases.of_matrix(&transition), states: phases.of_list(&states) })
    }

    /// Each phase becomes a state that lasts one slot.
    fn from_mmbp(mmbp: Mmbp) -> Self {
        let state = |arrival: f64| {
            let period = Period::one_slot();
            if arrival > 0.0 {
                State { cells: 1, probability: arrival, period }
            } else {
                State { cells: 0, probability: 1.0, period }
            }
        };
        Self { transition: mmbp.transition, states: mmbp.arrival.into_iter().map(state).collect() }
    }

    /// The long-run fraction of time in each state: its share of the visits, weighted by its mean period.
    pub fn time_shares(&self) -> Vec<f64> {
        let mut shares = stationary(&self.transition);
        for (share, state) in shares.iter_mut().zip(&self.states) {
            *share *= state.period.mean();
        }
        normalize(&mut shares);
        shares
    }

    /// The mean number of cells in a slot.
    pub fn rate(&self) -> f64 {
        let shares = self.time_shares();
        shares.iter().zip(&self.states).map(|(share, state)| share * state.probability * state.cells as f64).sum()
    }

    /// The most cells in a slot.
    pub fn peak(&self) -> usize {
        self.states.iter().map(|state| state.cells).max().unwrap_or(0)
    }

    /// The lag-1 autocorrelation of an on/off source's interarrival times (TR-94/15, section 6.2). `None` for any other
    /// source, or if those times are all alike.
    pub fn on_off_correlation(&self) -> Option<f64> {
        let [off, on] = &self.states[..] else { return None };
        let alternates = self.transition.entries() == [0.0, 1.0, 1.0, 0.0];
        let is_on_off = alternates && off.cells == 0 && on.cells == 1 && on.probability == 1.0;
        let variability = off.period.scv() + 1.0 - 1.0 / on.period.mean();
        if !is_on_off || variability <= LEAST_VARIABILITY {
            return None;
        }
        Some((on.period.probability(1) - 1.0 / on.period.mean()) / variability)
    }
}
