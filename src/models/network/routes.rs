//! Where a class's jobs go: visits from routing, and a routing from visits.

use crate::error::Result;
use crate::form::{Node, normalized};
use crate::markov::vector::{scale, sum};
use crate::markov::{Inverse, Matrix, closed_classes, stationary};
use crate::text::short;

pub struct Routes {
    /// The chance of going from one station to another, and of leaving.
    pub next: Matrix,
    pub exit: Vec<f64>,
    /// For one job, or in one cycle.
    pub visits: Vec<f64>,
    /// The probabilities are the scenario's own, not made up to fit its visits.
    pub is_given: bool,
}

fn matrix(node: &Node, names: &[&str]) -> Result<Matrix> {
    let next = node.matrix();
    if next.rows() != names.len() {
        return Err(node.error(format!(
            "has {} rows, but needs a row and a column for each of the {} stations",
            next.rows(),
            names.len()
        )));
    }
    Ok(next)
}

impl Routes {
    /// `entering` is the share of jobs that start at each station.
    pub fn open(node: &Node, names: &[&str], entering: &[f64]) -> Result<Self> {
        let (mut next, mut exit) = (matrix(node, names)?, Vec::new());
        for (station, total) in next.row_sums().into_iter().enumerate() {
            if total > 1.0 && normalized(vec![total]).is_err() {
                return Err(node.error(format!(
                    "from {} sums to {}, but must sum to 1 or less",
                    names[station],
                    short(total)
                )));
            }
            scale(next.row_mut(station), 1.0 / total.max(1.0));
            exit.push(if total > 1.0 - 1e-12 { 0.0 } else { 1.0 - total });
        }
        let inverse = Inverse::new(&next, &exit);
        let mut reached: Vec<usize> = (0..names.len()).filter(|&station| entering[station] > 0.0).collect();
        let mut followed = 0;
        while let Some(&from) = reached.get(followed) {
            reached.extend(
                (0..names.len()).filter(|to| next[(from, *to)] > 0.0 && !reached.contains(to)).collect::<Vec<_>>(),
            );
            followed += 1;
        }
        if let Some(trap) = inverse.roots().into_iter().find(|root| reached.contains(root)) {
            return Err(node.error(format!(
                "never lets a job leave once it has reached {}. Make some row on its way sum to less than 1, or make the class closed",
                names[trap]
            )));
        }
        Ok(Self { visits: inverse.vec_mat(entering), next, exit, is_given: true })
    }

    /// A cycle is one visit to the first station in use. A station whose row is empty, or leads only to itself, may be unused.
    pub fn closed(node: &Node, names: &[&str]) -> Result<Self> {
        let mut next = matrix(node, names)?;
        let is_entered: Vec<bool> =
            (0..names.len()).map(|to| (0..names.len()).any(|from| from != to && next[(from, to)] > 0.0)).collect();
        for station in 0..names.len() {
            if is_entered[station] || sum(next.row(station)) > 0.0 {
                let row = normalized(next.row(station).to_vec());
                let row = row.map_err(|fault| {
                    node.error(format!("from {} {fault}, since the jobs of a closed class never leave", names[station]))
                })?;
                next.row_mut(station).copy_from_slice(&row);
            }
        }
        let mut rounds = closed_classes(&next);
        rounds.retain(|round| sum(next.row(round[0])) > 0.0);
        if rounds.iter().any(|round| is_entered[round[0]]) {
            rounds.retain(|round| is_entered[round[0]]);
        }
        let round = match &rounds[..] {
            [round] => round,
            [] => return Err(node.error("is empty, but the jobs must go somewhere")),
            [first, second, ..] => {
                let (first, second) = (names[first[0]], names[second[0]]);
                return Err(node.error(format!(
                    "has no way between {first} and {second}. Join them, or give each part a class of its own"
                )));
            }
        };
        let (shares, mut visits) = (stationary(&next.restricted(round)), vec![0.0; names.len()]);
        round.iter().zip(&shares).for_each(|(&station, share)| visits[station] = share / shares[0]);
        Ok(Self { next, exit: vec![0.0; names.len()], visits, is_given: true })
    }

    /// Some routing with these visits, and for an open class the share of jobs that start at each station.
    ///
    /// The stations are arcs of a circle, as long as their visits, and each point goes on by the longest arc. Equal
    /// visits then give a line or a ring, and a station with as many as all others gives a central server.
    pub fn of_visits(visits: Vec<f64>, is_open: bool) -> (Self, Vec<f64>) {
        let arcs = [&[f64::from(is_open)], &visits[..]].concat();
        let starts: Vec<f64> =
            arcs.iter().scan(0.0, |start, arc| Some(std::mem::replace(start, *start + arc))).collect();
        let (circle, shift) = (sum(&arcs), arcs.iter().copied().fold(0.0, f64::max));
        let mut moves = Matrix::from_fn(arcs.len(), arcs.len(), |from, to| {
            let overlap =
                |start: f64| ((start + arcs[from]).min(starts[to] + arcs[to]) - start.max(starts[to])).max(0.0);
            let flow = overlap(starts[from] + shift) + overlap(starts[from] + shift - circle);
            if flow > 1e-9 * arcs[from].min(arcs[to]) && arcs[from] > 0.0 && arcs[to] > 0.0 { flow } else { 0.0 }
        });
        moves.normalize_rows();
        let next = Matrix::from_fn(visits.len(), visits.len(), |from, to| moves[(from + 1, to + 1)]);
        let exit = (1..arcs.len()).map(|from| moves[(from, 0)]).collect();
        (Self { next, exit, visits, is_given: false }, moves.row(0)[1..].to_vec())
    }
}
