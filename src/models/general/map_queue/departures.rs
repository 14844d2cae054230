//! One server: the chain of what each departure leaves behind, and from it the occupancy at any time.

use super::Occupancy;
use crate::markov::vector::{add_scaled, drop_below, flush, normalize, scale, sum};
use crate::markov::{Inverse, LevelChain, LevelSolver, Matrix, Move, Target};
use crate::traffic::Map;

/// The services that start with certain numbers in the system. Blocks go by the number of arrivals.
pub struct ServiceKind {
    /// From the phase at the start to the phase at the end.
    pub ends: Vec<Matrix>,
    /// The time spent in each phase.
    pub dwell: Vec<Matrix>,
    pub starts: std::ops::Range<usize>,
}

/// Blocks by number of arrivals, and their sums from each number on.
struct ByCount {
    exactly: Vec<Matrix>,
    at_least: Vec<Matrix>,
}

impl ByCount {
    fn new(exactly: Vec<Matrix>, descent: Option<&Matrix>) -> Self {
        let mut at_least = exactly.clone();
        for count in (1..exactly.len()).rev() {
            let (lower, higher) = at_least.split_at_mut(count);
            match descent {
                Some(descent) => descent.add_vec_mat(lower[count - 1].entries_mut(), higher[0].entries()),
                None => add_scaled(lower[count - 1].entries_mut(), 1.0, higher[0].entries()),
            }
        }
        Self { exactly, at_least }
    }

    /// Each number of arrivals accepted when there is room for `room`, with its block.
    fn within(&self, room: usize) -> impl Iterator<Item = (usize, &Matrix)> {
        self.exactly.iter().take(room).chain(self.at_least.get(room)).enumerate()
    }
}

struct Departures {
    places: usize,
    floors: Vec<f64>,
    /// Arrivals in a service that starts after an idle time, and in each kind of service.
    after_idle: ByCount,
    kinds: Vec<(ByCount, std::ops::Range<usize>)>,
}

impl LevelChain for Departures {
    fn levels(&self) -> usize {
        self.places
    }

    fn phases(&self) -> usize {
        self.after_idle.exactly[0].rows()
    }

    fn floors(&self) -> &[f64] {
        &self.floors
    }

    fn period(&self, level: usize) -> Option<usize> {
        let is_inside = |(counts, starts): &(ByCount, std::ops::Range<usize>)| {
            starts.contains(&level) && starts.contains(&(level + 1)) && level + 1 + counts.exactly.len() <= self.places
        };
        self.kinds.iter().any(is_inside).then_some(1)
    }

    fn moves<'a>(&'a self, level: usize, moves: &mut Vec<Move<'a>>) {
        let counts = self
            .kinds
            .iter()
            .find(|(_, starts)| starts.contains(&level))
            .map_or(&self.after_idle, |(counts, _)| counts);
        let start = level.max(1);
        moves.extend(counts.within(self.places - start).map(|(count, block)| Move {
            target: Target::Level(start - 1 + count),
            scale: 1.0,
            block,
        }));
    }
}

pub struct Solved {
    pub occupancy: Occupancy,
    /// The distribution of the number that a departure leaves behind.
    pub left: Vec<f64>,
    /// The rate of services that start with each number in the system (rows) in each phase.
    pub starts: Matrix,
}

/// Arrivals past `places` are lost, unless there is a `descent`: the phase in which an unlimited queue has served one
/// of them. The occupancy below `places` is then that of the unlimited queue, up to a factor.
/// Moves that the chain makes with a share of its steps far below `cut` are left out.
pub fn solve(arrivals: &Map, mut kinds: Vec<ServiceKind>, places: usize, descent: Option<&Matrix>, cut: f64) -> Solved {
    let floor = |share: &f64| (cut / 100.0 / share).min(1e-9);
    let floors: Vec<f64> = arrivals.stationary.iter().map(floor).filter(|_| cut > 0.0).collect();
    for kind in kinds.iter_mut().filter(|_| cut > 0.0) {
        kind.ends.iter_mut().for_each(|block| drop_below(block.entries_mut(), &floors));
        kind.ends.truncate(kind.ends.iter().rposition(|block| sum(block.entries()) > 0.0).map_or(1, |last| last + 1));
    }
    let idle = Inverse::new(&arrivals.d0, &arrivals.rates);
    let wake = idle.times(&arrivals.d1);
    let after_idle = ByCount::new(kinds[0].ends.iter().map(|block| wake.times(block)).collect(), descent);
    let split =
        |kind: ServiceKind| ((ByCount::new(kind.ends, descent), kind.starts.clone()), (kind.dwell, kind.starts));
    let (kinds, dwells): (Vec<_>, Vec<_>) = kinds.into_iter().map(split).unzip();
    let stationary =
        LevelSolver::new(&Departures { places, floors, after_idle, kinds }).stationary(&arrivals.stationary);
    let (left, phases) = (stationary.mass, arrivals.phases());

    let mut starts = Matrix::zeros(places + 1, phases);
    starts.entries_mut()[phases..places * phases].copy_from_slice(&left.entries()[phases..]);
    wake.add_vec_mat(starts.row_mut(1), left.row(0));
    let mut time = Matrix::zeros(places + 1, phases);
    time.row_mut(0).copy_from_slice(&idle.vec_mat(left.row(0)));
    for (dwell, range) in dwells {
        add_dwell(&mut time, &starts, &ByCount::new(dwell, None), range);
    }
    let cycle = normalize(time.entries_mut());
    flush(time.entries_mut());
    scale(starts.entries_mut(), 1.0 / cycle);
    let left = (0..places).map(|level| sum(left.row(level))).collect();
    Solved { occupancy: Occupancy { time, top_underflows: stationary.top_underflows }, left, starts }
}

/// Adds the time that the services which start in `range` spend at each occupancy.
fn add_dwell(time: &mut Matrix, starts: &Matrix, dwell: &ByCount, range: std::ops::Range<usize>) {
    let (places, phases) = (time.rows() - 1, time.columns());
    for (count, block) in dwell.exactly.iter().enumerate() {
        // Starts that stay below the capacity after `count` arrivals, all in one product.
        let end = range.end.min(places.saturating_sub(count));
        if range.start < end {
            let rows = &starts.entries()[range.start * phases..end * phases];
            block.add_vec_mat(&mut time.entries_mut()[(range.start + count) * phases..][..rows.len()], rows);
        }
        if let Some(start) = places.checked_sub(count).filter(|start| range.contains(start)) {
            dwell.at_least[count].add_vec_mat(time.row_mut(places), starts.row(start));
        }
    }
}
