//! The recurrent phases of a modulating chain that a user gives. Transient phases do not matter in the long run.

use crate::error::Result;
use crate::form::Node;
use crate::markov::{Matrix, closed_classes};

/// A message lists at most this many classes, and this many phases of each.
const MOST_LISTED: usize = 8;

/// The phases of the chain's only closed class.
pub struct RecurrentPhases {
    phases: Vec<usize>,
}

impl RecurrentPhases {
    /// Refuses a chain with several closed classes, with an error at `node`.
    pub fn find(moves: &Matrix, node: &Node) -> Result<Self> {
        let mut classes = closed_classes(moves);
        if classes.len() == 1 {
            return Ok(Self { phases: classes.remove(0) });
        }
        let name = |class: &Vec<usize>| {
            let phases: Vec<String> = class.iter().take(MOST_LISTED).map(|phase| (phase + 1).to_string()).collect();
            format!("{{{}{}}}", phases.join(", "), if class.len() > MOST_LISTED { ", …" } else { "" })
        };
        let names: Vec<String> = classes.iter().take(MOST_LISTED).map(name).collect();
        Err(node.error(format!(
            "has {} separate classes of phases that never reach each other: {} (counting rows from 1). \
             The long run would depend on the start; connect them, or keep one",
            classes.len(),
            names.join(", ")
        )))
    }

    /// The rows and columns of the recurrent phases.
    pub fn of_matrix(&self, matrix: &Matrix) -> Matrix {
        matrix.restricted(&self.phases)
    }

    /// The entries of the recurrent phases.
    pub fn of_list<T: Clone>(&self, list: &[T]) -> Vec<T> {
        self.phases.iter().map(|&phase| list[phase].clone()).collect()
    }
}
