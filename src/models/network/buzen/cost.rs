//! The estimated time and memory of the convolution, which decide whether it is used.
//!
//! Work is counted in the operations of [`Cost`]. `scripts/bench` prints the estimates against measured times.

use super::separate_curve_population;
use crate::models::network::Network;
use crate::queue::{Cost, Detail};

/// A `Wide` number takes the room of two `f64`.
const NUMBERS_PER_COEFFICIENT: f64 = 2.0;
/// What each point of the lattice holds, apart from one series for each level of halving.
const NUMBERS_PER_POINT: f64 = 10.0;
const WORK_PER_TAYLOR_COEFFICIENT: f64 = 30.0;
/// One multiplication and addition of `Wide` numbers. A pass over the lattice has one for each point and class.
const WORK_PER_TERM: f64 = 8.0;
/// A station is multiplied in once, and once more to measure it.
const PASSES_PER_STATION: f64 = 2.0;
/// A multi-server station needs these passes besides its steps of Horner's rule: a division and a scaling.
const PASSES_BESIDE_HORNER: f64 = 2.0;

pub fn cost(model: &Network, detail: Detail) -> Cost {
    let classes = model.closed_classes().count() as f64;
    let jobs: f64 = model.closed_classes().map(|class| class.population as f64).sum();
    let points: f64 = model.closed_classes().map(|class| class.population as f64 + 1.0).product();
    let curve_points = separate_curve_population(model, detail).unwrap_or(0) as f64;

    let servers = || model.queueing_stations().map(|station| model.stations[station].servers as f64);
    let multi_servers = || servers().filter(|&servers| servers > 1.0);
    let stations = servers().count() as f64;
    // The stations that are left out in turn are those with several servers, and the busiest.
    let left_out = multi_servers().count() as f64 + 1.0;
    let halvings = left_out.log2();
    let multi_server_passes =
        |jobs: f64| multi_servers().map(|servers| servers.min(jobs) + PASSES_BESIDE_HORNER).sum::<f64>();
    let passes = PASSES_PER_STATION * (stations + left_out) + multi_server_passes(jobs) * (1.0 + halvings);
    let curve_passes = stations + multi_server_passes(curve_points);
    let work_per_point = WORK_PER_TERM * (classes + 1.0);
    let numbers_per_point = NUMBERS_PER_COEFFICIENT * halvings + NUMBERS_PER_POINT;
    let taylor_coefficients: f64 = servers().map(|servers| servers + jobs + curve_points).sum();

    let largest_class = (0..model.classes.len()).max_by_key(|&class| model.classes[class].population).unwrap_or(0);
    Cost::of(format!("/classes/{largest_class}/population"))
        .holds("the normalizing constants", (points + curve_points) * numbers_per_point)
        .holds("the stations' series", NUMBERS_PER_COEFFICIENT * stations * (jobs + curve_points))
        .does("the stations' series", WORK_PER_TAYLOR_COEFFICIENT * taylor_coefficients)
        .does("convolving the stations", work_per_point * points * passes)
        .does("the curves over the population", work_per_point * curve_points * curve_passes)
        .or_else("leave the method out for Schweitzer's approximation")
}
