//! Alike servers with phase-type service, known only by how many are in each phase.

use crate::markov::Matrix;
use crate::traffic::PhaseType;

/// The ways in which a number of busy servers can be spread over the phases, in order.
struct Spreads(Vec<Vec<u32>>);

impl Spreads {
    fn new(busy: usize, phases: usize) -> Self {
        let mut spread = vec![0; phases];
        spread[phases - 1] = busy as u32;
        let mut all = vec![spread.clone()];
        // The next in order takes one server from the last phase in use to the one before, and the others to the end.
        while let Some(last) = spread.iter().rposition(|&count| count > 0).filter(|&last| last > 0) {
            let others = std::mem::take(&mut spread[last]) - 1;
            spread[last - 1] += 1;
            spread[phases - 1] = others;
            all.push(spread.clone());
        }
        Self(all)
    }

    /// The rates into `target` of `moves`: a phase that a server leaves, one that a server enters, and a rate for each.
    fn block(&self, target: &Self, moves: &[(Option<usize>, Option<usize>, f64)]) -> Matrix {
        let (mut block, mut next) = (Matrix::zeros(self.0.len(), target.0.len()), Vec::new());
        for (from, spread) in self.0.iter().enumerate() {
            for &(left, entered, rate) in moves {
                let servers = left.map_or(1, |phase| spread[phase]);
                if servers > 0 {
                    next.clone_from(spread);
                    left.into_iter().for_each(|phase| next[phase] -= 1);
                    entered.into_iter().for_each(|phase| next[phase] += 1);
                    block[(from, target.0.partition_point(|other| *other < next))] += f64::from(servers) * rate;
                }
            }
        }
        block
    }
}

/// The number of ways to spread `busy` servers over `phases`.
pub fn count(busy: usize, phases: usize) -> f64 {
    let (few, many) = (busy.min(phases - 1), busy.max(phases - 1));
    (1..=few).map(|index| (many + index) as f64 / index as f64).product()
}

/// What a number of busy servers can do.
pub struct Busy {
    /// Change phase.
    pub moving: Matrix,
    /// End a service, so that one fewer is busy.
    pub ending: Matrix,
    /// The chances with which one fewer become this number, as a service starts.
    pub starting: Matrix,
}

impl Busy {
    pub fn new(distribution: &PhaseType, busy: usize) -> Self {
        if busy == 0 {
            return Self { moving: Matrix::zeros(1, 1), ending: Matrix::zeros(1, 0), starting: Matrix::zeros(0, 1) };
        }
        let (own, fewer, phases) = (
            Spreads::new(busy, distribution.phases()),
            Spreads::new(busy - 1, distribution.phases()),
            0..distribution.phases(),
        );
        let positive = |moves: &mut dyn Iterator<Item = (Option<usize>, Option<usize>, f64)>| -> Vec<_> {
            moves.filter(|(.., rate)| *rate > 0.0).collect()
        };
        let from_phase =
            |from: usize| phases.clone().map(move |to| (Some(from), Some(to), distribution.moves[(from, to)]));
        Self {
            moving: own.block(&own, &positive(&mut phases.clone().flat_map(from_phase))),
            ending: own.block(
                &fewer,
                &positive(&mut phases.clone().map(|from| (Some(from), None, distribution.finish[from]))),
            ),
            starting: fewer
                .block(&own, &positive(&mut phases.clone().map(|to| (None, Some(to), distribution.start[to])))),
        }
    }
}
