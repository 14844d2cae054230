//! A semi-Markov source: it stays in a state for a period, sending in each slot, and then draws its next state.

use super::{Mmbp, Period, Phases};
use crate::error::Result;
use crate::form::{Field, Kind, Node, Number, Variant};
use crate::markov::vector::normalize;
use crate::markov::{Matrix, stationary};

#[derive(Debug, Clone, PartialEq)]
pub struct State {
    /// In each slot, `cells` arrive together with probability `chance`.
    pub cells: usize,
    pub chance: f64,
    pub period: Period,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Source {
    pub transition: Matrix,
    pub states: Vec<State>,
}

impl Source {
    /// The label of the form whose `transition` is from slot to slot, and not from period to period.
    pub(super) const MATRICES: &str = "Matrices (MMBP)";

    pub fn field() -> Field {
        let on_off = vec![
            Period::field("on", "On period").help("One cell arrives in each slot."),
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
        );
        let transition = Field::new("transition", "Transition matrix", Kind::Matrix(Number::PROBABILITY))
            .help("Row i holds the chances of the state that follows state i, which may be itself.")
            .initial("[[0, 1], [1, 0]]");
        let states =
            states.initial(r#"[{"cells": 0, "period": {"geometric": 200}}, {"cells": 2, "period": {"geometric": 5}}]"#);
        let variants = vec![
            Variant::new("On/off", on_off),
            Variant::new("Semi-Markov", vec![transition, states]),
            Variant::new(Self::MATRICES, Mmbp::matrix_fields()),
        ];
        Field::one_of("Kind", variants)
    }

    pub fn read(node: &Node) -> Result<Self> {
        let state = |cells: usize, period: Node| Ok(State { cells, chance: 1.0, period: Period::read(&period)? });
        if node.get("on").is_some() {
            let states = vec![state(0, node.at("off"))?, state(1, node.at("on"))?];
            return Ok(Self { transition: Matrix::from_rows(&[[0.0, 1.0], [1.0, 0.0]]), states });
        }
        if node.get("arrival").is_some() {
            let Mmbp { transition, arrival, .. } = Mmbp::read_matrices(node)?;
            let state = |chance: f64| if chance > 0.0 { (1, chance) } else { (0, 1.0) };
            let states = arrival
                .into_iter()
                .map(state)
                .map(|(cells, chance)| State { cells, chance, period: Period::one_slot() })
                .collect();
            return Ok(Self { transition, states });
        }
        let transition = node.at("transition").stochastic_matrix()?;
        let states = node
            .at("states")
            .items()
            .iter()
            .map(|item| state(item.at("cells").whole(), item.at("period")))
            .collect::<Result<Vec<_>>>()?;
        if states.len() != transition.rows() {
            return Err(node.at("states").error(format!(
                "has {} states, but the transition matrix has {} rows",
                states.len(),
                transition.rows()
            )));
        }
        let phases = Phases::recurrent(&transition, &node.at("transition"))?;
        Ok(Self { transition: phases.of_matrix(&transition), states: phases.of_list(&states) })
    }

    /// The share of time in each state.
    pub fn time_shares(&self) -> Vec<f64> {
        let mut shares: Vec<f64> = stationary(&self.transition)
            .iter()
            .zip(&self.states)
            .map(|(visits, state)| visits * state.period.mean())
            .collect();
        normalize(&mut shares);
        shares
    }

    /// Cells per slot.
    pub fn rate(&self) -> f64 {
        self.time_shares()
            .iter()
            .zip(&self.states)
            .map(|(share, state)| share * state.chance * state.cells as f64)
            .sum()
    }

    pub fn peak(&self) -> usize {
        self.states.iter().map(|state| state.cells).max().unwrap_or(0)
    }

    /// The lag-1 correlation of an on/off source's gaps (TR-94/15, section 6.2), unless they are all alike.
    pub fn on_off_correlation(&self) -> Option<f64> {
        let [off, on] = &self.states[..] else { return None };
        let is_on_off =
            (off.cells, on.cells, on.chance) == (0, 1, 1.0) && self.transition.entries() == [0.0, 1.0, 1.0, 0.0];
        let spread = off.period.scv() + 1.0 - 1.0 / on.period.mean();
        (is_on_off && spread > 1e-12).then(|| (on.period.chance(1) - 1.0 / on.period.mean()) / spread)
    }
}
