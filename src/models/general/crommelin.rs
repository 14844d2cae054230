//! MAP/D/c with no limit. Whoever is in service now has left one service time later, and nobody else has (Crommelin).
//!
//! So the queue Q, seen once in each service time, goes to max(Q + A - c, 0). Levels of c places make that a chain
//! which falls by at most one level. An arrival waits no longer than k D - u if those in the queue u earlier, and
//! those who came since, are fewer than k c (Franx, Operations Research Letters 29, 2001).

use super::General;
use super::engine::{Engine, Steady, Waits};
use super::map_queue::{Service, unlimited};
use crate::markov::vector::{SMALLEST, add_scaled, flush, tails};
use crate::markov::{
    ByStart, CountingChain, LevelChain, LevelSolver, Matrix, Move, PoissonWindow, StepCounts, Target, Window,
};
use crate::queue::Cost;
use crate::queue::wait::WaitDistribution;
use crate::traffic::Map;

pub struct Crommelin<'a> {
    model: &'a General,
    arrivals: &'a Map,
    duration: f64,
    /// The most arrivals in one service time that double precision can tell.
    band: f64,
    /// Servers past the band are never needed.
    servers: usize,
    levels: usize,
}

struct Queue {
    levels: usize,
    /// Entry `j` goes `j - 1` levels up.
    jumps: Vec<Matrix>,
    /// The first of them from level 0, where it empties the queue.
    emptying: Matrix,
}

impl LevelChain for Queue {
    fn levels(&self) -> usize {
        self.levels
    }

    fn phases(&self) -> usize {
        self.emptying.rows()
    }

    fn period(&self, level: usize) -> Option<usize> {
        (level > 0 && level + self.jumps.len() < self.levels).then_some(1)
    }

    fn moves<'a>(&'a self, level: usize, moves: &mut Vec<Move<'a>>) {
        moves.extend(self.jumps.iter().enumerate().map(|(jump, block)| Move {
            target: Target::Level((level + jump).saturating_sub(1).min(self.levels - 1)),
            scale: 1.0,
            block: if level + jump == 0 { &self.emptying } else { block },
        }));
    }
}

impl<'a> Crommelin<'a> {
    pub fn new(model: &'a General, arrivals: &'a Map) -> Self {
        let duration = model.service.mean();
        let band = PoissonWindow::bounds(arrivals.peak_rate() * duration, SMALLEST).1;
        let servers = model.servers.min(band as usize);
        let tail = unlimited::tail(arrivals, &Some, &Service::fixed(duration), servers, model.answer_within);
        Self {
            model,
            arrivals,
            duration,
            band,
            servers,
            levels: (model.horizon.saturating_sub(servers) + tail) / servers + 2,
        }
    }

    fn chain(&self, counts: &[Matrix]) -> Queue {
        let (servers, phases) = (self.servers, self.arrivals.phases());
        let jump = |jump: usize| {
            Matrix::from_fn(servers * phases, servers * phases, |from, to| {
                let count = (jump * servers + to / phases).checked_sub(from / phases);
                count.and_then(|count| counts.get(count)).map_or(0.0, |block| block[(from % phases, to % phases)])
            })
        };
        let jumps: Vec<Matrix> = (0..(counts.len() - 1).div_ceil(servers).max(1) + 1).map(jump).collect();
        let mut emptying = Matrix::zeros(servers * phases, servers * phases);
        for from in 0..servers * phases {
            jumps[0].row(from).chunks_exact(phases).for_each(|place| add_scaled(emptying.row_mut(from), 1.0, place));
        }
        Queue { levels: self.levels, jumps, emptying }
    }

    fn steps(&self) -> f64 {
        PoissonWindow::bounds(self.arrivals.fastest() * self.duration, self.model.wait_floor()).1
    }
}

impl Engine for Crommelin<'_> {
    fn cost(&self) -> Cost {
        let (phases, levels) = (self.arrivals.phases() as f64, self.levels as f64);
        let (size, jumps) = (self.servers as f64 * phases, self.band / self.servers as f64 + 2.0);
        let squarings = f64::from(CountingChain::squarings(self.arrivals.fastest(), self.duration));
        Cost::of(if size * size > levels { "/servers" } else { "/arrivals" })
            .holds("the blocks of each level", (2.0 * levels + jumps + 6.0) * size * size + 10.0 * levels * size)
            .does("counting the arrivals in a service", (3e4 + squarings * self.band.powi(2)) * phases.powi(3))
            .does("eliminating the levels", levels * (jumps + 1.0) * (size.powi(3) + 3.0 * size * size + 50.0))
    }

    fn wait_cost(&self) -> Cost {
        let phases = self.arrivals.phases() as f64;
        let counts = self.steps() * (phases * if phases > 1.0 { self.band } else { 1.0 } + 10.0);
        Cost::of("/arrivals")
            .holds("the arrivals after each step", counts + 2.0 * self.levels as f64 * self.steps())
            .does("counting arrivals within a service", counts * (phases + 2.0 * self.levels as f64))
    }

    fn solve(&self) -> (Steady, Waits<'_>) {
        let (arrivals, phases) = (self.arrivals, self.arrivals.phases());
        let window = Window { cap: self.band as usize, low_floor: SMALLEST, high_floor: SMALLEST };
        let counts = CountingChain::new(&arrivals.d0, &arrivals.d1, window).at(self.duration).matrices();
        let mut start = arrivals.stationary.clone();
        start.resize(self.servers * phases, 0.0);
        let queue = LevelSolver::new(&self.chain(&counts)).stationary(&start).mass;
        let mut time = Matrix::zeros(self.levels * self.servers + counts.len(), phases);
        for (count, block) in counts.iter().enumerate() {
            block.add_vec_mat(&mut time.entries_mut()[count * phases..][..queue.entries().len()], queue.entries());
        }
        flush(time.entries_mut());
        let fates = Steady::fates_of(&time.mat_vec(&arrivals.rates), self.model.servers);
        (
            Steady::new(time.row_sums(), self.model.servers, fates),
            Box::new(move || Box::new(FranxWait::new(self, queue.entries()))),
        )
    }
}

struct FranxWait {
    duration: f64,
    servers: usize,
    places: usize,
    rate: f64,
    floor: f64,
    /// The arrivals since the queue was seen, after each uniformized step, weighted by the chance of one more.
    since: Vec<ByStart>,
    /// Column `t` holds the chances of a queue below `places - t`, and of one that is not.
    weights: [Matrix; 2],
    /// For each `k` so far and each step: the shares of arrivals that are in time, and that are late.
    rounds: Vec<Vec<[f64; 2]>>,
    moments: (f64, f64),
}

impl FranxWait {
    fn new(engine: &Crommelin, queue: &[f64]) -> Self {
        let (arrivals, floor, duration) = (engine.arrivals, engine.model.wait_floor(), engine.duration);
        let (phases, places) = (arrivals.phases(), queue.len() / arrivals.phases());
        let shares: Vec<f64> = arrivals.rates.iter().map(|rate| rate / arrivals.rate()).collect();
        let window = Window { cap: places, low_floor: floor, high_floor: floor };
        let mut counts = StepCounts::new(&arrivals.d0, &arrivals.d1, &shares, window);
        let after_step = |_| (counts.now.clone(), counts.step()).0;
        let since = (0..=engine.steps() as usize).map(after_step).collect();
        let [mut below, mut at_least] = [(); 2].map(|()| Matrix::zeros(phases, 2 * places + 1));
        for phase in 0..phases {
            let at = |length: usize| queue[length * phases + phase];
            (1..=places).for_each(|n| below[(phase, places - n)] = below[(phase, places - n + 1)] + at(n - 1));
            (1..=2 * places)
                .for_each(|t| at_least[(phase, t)] = at_least[(phase, t - 1)] + places.checked_sub(t).map_or(0.0, at));
        }
        let (servers, rate, weights) = (engine.servers, counts.rate, [below, at_least]);
        let mut wait =
            Self { duration, servers, places, rate, floor, since, weights, rounds: Vec::new(), moments: (0.0, 0.0) };
        wait.moments = wait.integrate();
        wait
    }

    /// For waits from `round` service times up to one more.
    fn round(&mut self, round: usize) -> &[[f64; 2]] {
        for k in self.rounds.len() + 1..=round + 1 {
            let sides =
                |since: &ByStart| [0, 1].map(|side| since.weighed(&self.weights[side], self.places - k * self.servers));
            self.rounds.push(self.since.iter().map(sides).collect());
        }
        &self.rounds[round]
    }

    fn integrate(&mut self) -> (f64, f64) {
        let (rate, duration, mut chances) = (self.rate, self.duration, vec![0.0; self.since.len() + 2]);
        for (steps, chance) in
            PoissonWindow::new(rate * duration, self.floor).iter().take_while(|step| step.0 <= self.since.len())
        {
            chances[steps] = chance;
        }
        let (at_least, mut mean, mut square) = (tails(&chances), 0.0, 0.0);
        for round in 0..self.places / self.servers {
            let (before, end) = (mean, (round + 1) as f64 * duration);
            for (step, [_, late]) in self.round(round).iter().enumerate() {
                mean += late * at_least[step + 1] / rate;
                square +=
                    2.0 * late * (end * at_least[step + 1] - (step + 1) as f64 * at_least[step + 2] / rate) / rate;
            }
            if mean == before {
                break;
            }
        }
        (mean, square - mean * mean)
    }
}

impl WaitDistribution for FranxWait {
    fn split(&mut self, time: f64) -> (f64, f64) {
        let round = (time / self.duration).floor();
        if round >= (self.places / self.servers) as f64 {
            return (1.0, 0.0);
        }
        let since = PoissonWindow::new(self.rate * ((round + 1.0) * self.duration - time).max(0.0), self.floor);
        let (after, mut sides) = (self.round(round as usize), [0.0; 2]);
        since.iter().for_each(|(step, chance)| add_scaled(&mut sides, chance, &after[step.min(after.len() - 1)]));
        sides.into()
    }

    fn cdf(&mut self, time: f64) -> f64 {
        self.split(time).0
    }

    fn mean_and_variance(&self) -> (f64, f64) {
        self.moments
    }

    fn typical(&self) -> f64 {
        self.moments.0.max(self.duration / self.servers as f64)
    }
}
