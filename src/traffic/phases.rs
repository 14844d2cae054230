//! The part of a user's modulating chain that matters in the long run.

use crate::error::Result;
use crate::form::Node;
use crate::markov::{Matrix, closed_classes};

/// The phases of the chain's only closed class. The others are transient and can be dropped.
pub struct Phases(Vec<usize>);

impl Phases {
    /// Refuses a chain with several closed classes, blaming `node`.
    pub fn recurrent(moves: &Matrix, node: &Node) -> Result<Self> {
        let mut classes = closed_classes(moves);
        if classes.len() == 1 {
            return Ok(Self(classes.remove(0)));
        }
        let name = |class: &Vec<usize>| {
            let phases: Vec<String> = class.iter().take(8).map(|phase| (phase + 1).to_string()).collect();
            format!("{{{}{}}}", phases.join(", "), if class.len() > 8 { ", …" } else { "" })
        };
        let names: Vec<String> = classes.iter().take(8).map(name).collect();
        Err(node.error(format!(
            "has {} separate classes of phases that never reach each other: {} (counting rows from 1). \
             The long run would depend on the start; connect them, or keep one",
            classes.len(),
            names.join(", ")
        )))
    }

    pub fn of_matrix(&self, matrix: &Matrix) -> Matrix {
        matrix.restricted(&self.0)
    }

    pub fn of_list<T: Clone>(&self, list: &[T]) -> Vec<T> {
        self.0.iter().map(|&phase| list[phase].clone()).collect()
    }
}
