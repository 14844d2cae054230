//! A Markov chain as the page draws it.

use serde::Serialize;

#[derive(Debug, Clone, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct ChainView {
    /// The number of reachable states.
    pub size: usize,
    pub variables: Vec<String>,
    /// Empty for a chain that is too large to draw.
    pub states: Vec<StateView>,
    /// Each transition as its source and its target in `states`, and its rate or probability.
    pub moves: Vec<(usize, usize, f64)>,
    pub joint: Option<Joint>,
}

#[derive(Debug, Clone, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct StateView {
    pub name: String,
    pub values: Vec<i32>,
    pub probability: f64,
}

/// The joint distribution of the first two variables, over the range that holds nearly all of the probability.
#[derive(Debug, Clone, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Joint {
    /// The middle of each column and each row.
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    /// For each row and column, the mean probability of its pairs of values.
    pub rows: Vec<Vec<f64>>,
}
