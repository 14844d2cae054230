//! Fixed service times: the chain of what each departure leaves behind, and from it the occupancy at any time.

use super::{FixedService, Occupancy};
use crate::markov::vector::{SMALLEST, add_scaled, flush, normalize, scale, sum};
use crate::markov::{CountingChain, Inverse, LevelChain, LevelSolver, Matrix, Move, Target, Window};
use crate::queue::Cost;
use crate::traffic::Map;

/// Arrival counts rarer than this are left out at first. Most queues cannot tell, and are solved five times faster.
const FIRST_FLOOR: f64 = 1e-26;

impl FixedService {
    /// The normal and the congested service time, each with the numbers in the system at which it starts.
    pub fn kinds(&self, places: usize) -> Vec<(f64, std::ops::Range<usize>)> {
        let first_congested = self.threshold.map_or(places, |threshold| threshold + 1).min(places).max(2);
        let kinds = [(self.normal, 1..first_congested), (self.congested, first_congested..places)];
        kinds.into_iter().filter(|(_, starts)| !starts.is_empty()).collect()
    }

    pub fn longest(&self) -> f64 {
        self.normal.max(self.congested)
    }
}

/// The most arrivals in one service that are worth counting.
pub fn band(arrivals: &Map, service: &FixedService, places: usize) -> f64 {
    let most = arrivals.peak_rate() * service.longest();
    (most + 12.0 * most.sqrt() + 25.0).min(places as f64 + 1.0)
}

/// Operations to find the arrival counts of one service.
pub fn counting_work(arrivals: &Map, service: &FixedService, places: usize) -> f64 {
    let fastest = arrivals.fastest();
    let squarings = f64::from(CountingChain::squarings(fastest, service.longest()));
    (1500.0 + squarings * band(arrivals, service, places).powi(2)) * (arrivals.phases() as f64).powi(3)
}

pub fn cost(arrivals: &Map, service: &FixedService, places: usize) -> Cost {
    let (phases, band, levels) = (arrivals.phases() as f64, band(arrivals, service, places), places as f64);
    let per_jump = Cost::block_product(arrivals.phases()) + 3.0 * phases * phases + 30.0;
    Cost::of(if phases * phases > levels { "/arrivals" } else { "/capacity" })
        .holds("the factors of each level", levels * phases * (2.0 * phases + 10.0))
        .holds("the blocks by number of arrivals", 14.0 * (band + 170.0).min(levels + 2.0) * (phases * phases + 6.0))
        .does("eliminating the levels", levels * (band + 3.0) * per_jump)
        .does("counting the arrivals in a service", 4.0 * counting_work(arrivals, service, places))
}

/// Blocks by number of arrivals, and their sums from each number on.
struct ByCount {
    exactly: Vec<Matrix>,
    at_least: Vec<Matrix>,
}

impl ByCount {
    fn new(exactly: Vec<Matrix>) -> Self {
        let mut at_least = exactly.clone();
        for count in (1..exactly.len()).rev() {
            let (lower, higher) = at_least.split_at_mut(count);
            add_scaled(lower[count - 1].entries_mut(), 1.0, higher[0].entries());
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

pub fn solve(arrivals: &Map, service: &FixedService, places: usize) -> Solved {
    let (solved, band) = solve_with(arrivals, service, places, FIRST_FLOOR);
    // A jump that was left out matters if it would rival what the others bring to the level where it lands.
    let left = &solved.left;
    let is_safe = |level: usize| {
        FIRST_FLOOR * left[level] <= 1e-13 * left[(level + band).min(places - 1)] || left[level] < 1e-270
    };
    if band > places || (0..places).all(is_safe) { solved } else { solve_with(arrivals, service, places, SMALLEST).0 }
}

/// Also returns the fewest arrivals in a service that were left out.
fn solve_with(arrivals: &Map, service: &FixedService, places: usize, high_floor: f64) -> (Solved, usize) {
    let counting = CountingChain::new(
        &arrivals.quiet,
        &arrivals.arriving,
        Window { cap: places, low_floor: SMALLEST, high_floor },
    );
    let kinds = service.kinds(places);
    let (ends, durings): (Vec<_>, Vec<_>) = kinds.iter().map(|(time, _)| counting.at_and_during(*time)).unzip();
    let idle = Inverse::new(&arrivals.quiet, &arrivals.rates);
    let wake = idle.times(&arrivals.arriving);
    let chain = Departures {
        places,
        after_idle: ByCount::new(ends[0].matrices().iter().map(|block| wake.times(block)).collect()),
        kinds: ends
            .iter()
            .zip(&kinds)
            .map(|(counts, (_, starts))| (ByCount::new(counts.matrices()), starts.clone()))
            .collect(),
    };
    let stationary = LevelSolver::new(&chain).stationary(&arrivals.stationary);
    let (left, phases) = (stationary.mass, arrivals.phases());

    let mut starts = Matrix::zeros(places + 1, phases);
    starts.entries_mut()[phases..places * phases].copy_from_slice(&left.entries()[phases..]);
    wake.add_after(starts.row_mut(1), left.row(0));
    let mut time = Matrix::zeros(places + 1, phases);
    time.row_mut(0).copy_from_slice(&idle.after(left.row(0)));
    for (during, (duration, range)) in durings.iter().zip(kinds) {
        let mut blocks = during.matrices();
        blocks.iter_mut().for_each(|block| scale(block.entries_mut(), duration));
        add_dwell(&mut time, &starts, &ByCount::new(blocks), range);
    }
    let cycle = normalize(time.entries_mut());
    flush(time.entries_mut());
    scale(starts.entries_mut(), 1.0 / cycle);
    let band = ends.iter().chain(&durings).map(|counts| counts.end()).min().unwrap_or(0);
    let left = (0..places).map(|level| sum(left.row(level))).collect();
    (Solved { occupancy: Occupancy { time, top_underflows: stationary.top_underflows }, left, starts }, band)
}

/// Adds the time that the services which start in `range` spend at each occupancy.
fn add_dwell(time: &mut Matrix, starts: &Matrix, dwell: &ByCount, range: std::ops::Range<usize>) {
    let (places, phases) = (time.rows() - 1, time.columns());
    for (count, block) in dwell.exactly.iter().enumerate() {
        // Starts that stay below the capacity after `count` arrivals, all in one product.
        let end = range.end.min(places.saturating_sub(count));
        if range.start < end {
            let rows = &starts.entries()[range.start * phases..end * phases];
            block.add_after(&mut time.entries_mut()[(range.start + count) * phases..][..rows.len()], rows);
        }
        if let Some(start) = places.checked_sub(count).filter(|start| range.contains(start)) {
            dwell.at_least[count].add_after(time.row_mut(places), starts.row(start));
        }
    }
}
