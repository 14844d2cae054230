//! Jackson's traffic equations, which give a class's visits to each station from its routing matrix P.
//!
//! What flows into a station flows out of it. For an open class whose jobs start at the stations with probabilities e,
//! the visits of one job thus solve V = e + V P, and are V = e (I - P)⁻¹. For a closed class they solve V = V P. That
//! makes them the stationary distribution of P, which is scaled so that a cycle has one visit to the first station.
//!
//! The reverse is needed too, since the simulator, the diagram and QNA need a routing for a class that is given by its
//! visits. Many routings have the same visits. The way that one is made up here is this project's own.
//!
//! Sources: Jackson, "Networks of waiting lines", Operations Research, 1957. Gordon and Newell, "Closed queuing systems
//! with exponential servers", Operations Research, 1967.

use super::ROUNDING;
use crate::error::Result;
use crate::form::{Node, normalized};
use crate::markov::vector::{scale, sum};
use crate::markov::{Inverse, Matrix, closed_classes, stationary};
use crate::text::short;

/// Two arcs that overlap by less than this share of the shorter only touch, but for rounding.
const LEAST_OVERLAP: f64 = 1e-9;

pub struct Routes {
    /// P, the probability of going from one station (the row) to another.
    pub routing: Matrix,
    /// The probability of leaving the network from each station.
    pub exit: Vec<f64>,
    /// V, for one job or one cycle.
    pub visits: Vec<f64>,
    /// The probabilities are the scenario's, and were not made up to fit its visits.
    pub is_given: bool,
}

impl Routes {
    /// Reads an open class's routing. `entry_shares` is e, and `names` are the stations' names.
    pub fn open(node: &Node, names: &[&str], entry_shares: &[f64]) -> Result<Self> {
        let mut routing = read_matrix(node, names.len())?;
        let mut exit = Vec::new();
        for (station, total) in routing.row_sums().into_iter().enumerate() {
            // A row may pass 1 by as much as any typed distribution may, and is then scaled down.
            if total > 1.0 && normalized(vec![total]).is_err() {
                let message = format!("from {} sums to {}, but must sum to 1 or less", names[station], short(total));
                return Err(node.error(message));
            }
            scale(routing.row_mut(station), 1.0 / total.max(1.0));
            exit.push(if total > 1.0 - ROUNDING { 0.0 } else { 1.0 - total });
        }
        let inverse = Inverse::new(&routing, &exit);
        // Each root stands for a set of stations with no way out. That does no harm unless jobs can reach it.
        let reachable = reachable_stations(&routing, entry_shares);
        if let Some(trap) = inverse.roots().into_iter().find(|root| reachable.contains(root)) {
            return Err(node.error(format!(
                "never lets a job leave once it has reached {}. \
                 Make some row on its way sum to less than 1, or make the class closed",
                names[trap]
            )));
        }
        Ok(Self { visits: inverse.vec_mat(entry_shares), routing, exit, is_given: true })
    }

    /// Reads a closed class's routing. A station that no other leads to may have an empty row, and is then unused.
    pub fn closed(node: &Node, names: &[&str]) -> Result<Self> {
        let count = names.len();
        let mut routing = read_matrix(node, count)?;
        let is_entered: Vec<bool> =
            (0..count).map(|to| (0..count).any(|from| from != to && routing[(from, to)] > 0.0)).collect();
        for (station, name) in names.iter().enumerate() {
            if is_entered[station] || sum(routing.row(station)) > 0.0 {
                let row = normalized(routing.row(station).to_vec()).map_err(|fault| {
                    node.error(format!("from {name} {fault}, since the jobs of a closed class never leave"))
                })?;
                routing.row_mut(station).copy_from_slice(&row);
            }
        }
        let in_use = match &recurrent_sets(&routing, &is_entered)[..] {
            [only] => only.clone(),
            [] => return Err(node.error("is empty, but the jobs must go somewhere")),
            [first, second, ..] => {
                return Err(node.error(format!(
                    "has no way between {} and {}. Join them, or give each part a class of its own",
                    names[first[0]], names[second[0]]
                )));
            }
        };
        let shares = stationary(&routing.restricted(&in_use));
        let mut visits = vec![0.0; count];
        for (&station, share) in in_use.iter().zip(&shares) {
            visits[station] = share / shares[0];
        }
        Ok(Self { routing, exit: vec![0.0; count], visits, is_given: true })
    }
}

fn read_matrix(node: &Node, stations: usize) -> Result<Matrix> {
    let routing = node.matrix();
    let rows = routing.rows();
    if rows != stations {
        let message = format!("has {rows} rows, but needs a row and a column for each of the {stations} stations");
        return Err(node.error(message));
    }
    Ok(routing)
}

/// The stations that a job from outside can reach, by breadth-first search.
fn reachable_stations(routing: &Matrix, entry_shares: &[f64]) -> Vec<usize> {
    let count = entry_shares.len();
    let mut reached: Vec<usize> = (0..count).filter(|&station| entry_shares[station] > 0.0).collect();
    let mut searched = 0;
    while let Some(&from) = reached.get(searched) {
        for to in 0..count {
            if routing[(from, to)] > 0.0 && !reached.contains(&to) {
                reached.push(to);
            }
        }
        searched += 1;
    }
    reached
}

/// The sets of stations in which a closed class's jobs could circulate for ever.
///
/// A station that leads only to itself, and that no other leads to, is taken as unused if there is any other set.
fn recurrent_sets(routing: &Matrix, is_entered: &[bool]) -> Vec<Vec<usize>> {
    let mut sets = closed_classes(routing);
    sets.retain(|set| sum(routing.row(set[0])) > 0.0);
    if sets.iter().any(|set| is_entered[set[0]]) {
        sets.retain(|set| is_entered[set[0]]);
    }
    sets
}

pub struct MadeUpRoutes {
    pub routes: Routes,
    /// The probability that a job from outside starts at each station.
    pub entry_probabilities: Vec<f64>,
}

/// Some routing of an open class that has these visits. Each job is outside once.
pub fn open_routes_with(visits: &[f64]) -> MadeUpRoutes {
    rotate_circle(1.0, visits)
}

/// Some routing of a closed class that has these visits.
pub fn closed_routes_with(visits: &[f64]) -> Routes {
    rotate_circle(0.0, visits).routes
}

/// Makes up a routing by laying the outside and the stations on a circle, as arcs as long as their visits.
///
/// A move turns the circle by the longest arc. That keeps lengths, so each arc receives just as much as it sends. Equal
/// visits give a line or a ring, and a station with as many visits as all others together gives a central server.
fn rotate_circle(outside_visits: f64, visits: &[f64]) -> MadeUpRoutes {
    let lengths = [&[outside_visits], visits].concat();
    let mut starts = Vec::new();
    let mut circumference = 0.0;
    for length in &lengths {
        starts.push(circumference);
        circumference += length;
    }
    let turn = lengths.iter().copied().fold(0.0, f64::max);
    let mut moves = Matrix::from_fn(lengths.len(), lengths.len(), |from, to| {
        let overlap_from = |start: f64| {
            let end = (start + lengths[from]).min(starts[to] + lengths[to]);
            (end - start.max(starts[to])).max(0.0)
        };
        // The turned arc may reach past the end of the circle, and then goes on from its beginning.
        let flow = overlap_from(starts[from] + turn) + overlap_from(starts[from] + turn - circumference);
        let shorter = lengths[from].min(lengths[to]);
        if shorter > 0.0 && flow > LEAST_OVERLAP * shorter { flow } else { 0.0 }
    });
    moves.normalize_rows();
    // Row and column 0 of `moves` are the outside.
    let routes = Routes {
        routing: Matrix::from_fn(visits.len(), visits.len(), |from, to| moves[(from + 1, to + 1)]),
        exit: (0..visits.len()).map(|from| moves[(from + 1, 0)]).collect(),
        visits: visits.to_vec(),
        is_given: false,
    };
    MadeUpRoutes { routes, entry_probabilities: moves.row(0)[1..].to_vec() }
}
