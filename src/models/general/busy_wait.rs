//! The wait for a number of services to end, while every server is busy and starts another at once.
//!
//! The servers' phases are uniformized. After each step, the share of those who still wait and the share of those
//! who do not are both sums of positive terms.

use crate::markov::vector::{add_scaled, dot, sum};
use crate::markov::{Inverse, Matrix, PoissonWindow, StepCounts, Window};
use crate::queue::Cost;
use crate::queue::wait::WaitDistribution;

/// What [`BusyWait`] will meet.
pub struct BusySize {
    pub phases: f64,
    /// The moves out of one phase.
    pub moves: f64,
    /// Uniformized steps for each service that ends.
    pub steps_per_service: f64,
    /// The most services that anyone waits for, and the most that are worth following.
    pub longest: f64,
    pub followed: f64,
    /// Further steps while the servers are stuck in their slowest phase.
    pub stuck: f64,
}

impl BusySize {
    pub fn cost(&self, floor: f64, questions: f64) -> Cost {
        let steps = PoissonWindow::bounds(self.steps_per_service * self.followed + self.stuck, floor).1;
        let spread = if self.steps_per_service > 1.0 { (-2.0 * floor.ln() * steps).sqrt() } else { 1.0 };
        let width = (spread + 1.0).min(self.longest + 1.0);
        Cost::of("/servers")
            .holds("what arrivals find", 3.0 * self.longest * self.phases)
            .holds("the wait after each step", 2.0 * steps)
            .does("the wait's moments", self.longest * 4.0 * (self.phases.powi(2) + 30.0))
            .does("following the busy servers", steps * (200.0 + self.phases * (self.moves + 3.0) * (width + 10.0)))
            .does("the wait at each time", questions * 100.0 * steps.sqrt())
    }
}

pub struct BusyWait {
    counts: StepCounts,
    /// By the phase found and the services ended: the shares of those accepted who still wait, and who no longer do.
    weights: [Matrix; 2],
    /// The same two shares after each step.
    after: Vec<[f64; 2]>,
    at_once: f64,
    floor: f64,
    moments: (f64, f64),
}

impl BusyWait {
    /// `found` has a row of phases for those who wait for one service, then for two, and so on. With `at_once` it sums to 1.
    pub fn new(d0: &Matrix, ending: &Matrix, found: &[f64], at_once: f64, floor: f64) -> Self {
        let (phases, rows) = (d0.rows(), || found.chunks_exact(d0.rows()));
        let inverse = Inverse::new(d0, &ending.row_sums());
        let (mut means, mut squares, mut mean, mut square) = (vec![0.0; phases], vec![0.0; phases], 0.0, 0.0);
        for row in rows() {
            means = inverse.mat_vec(&ending.mat_vec(&means).iter().map(|later| later + 1.0).collect::<Vec<_>>());
            squares = ending.mat_vec(&squares);
            add_scaled(&mut squares, 2.0, &means);
            squares = inverse.mat_vec(&squares);
            (mean, square) = (mean + dot(row, &means), square + dot(row, &squares));
        }
        let longest = rows().len();
        let [mut waiting, mut served] = [(); 2].map(|()| Matrix::zeros(phases, longest + 1));
        for phase in 0..phases {
            let at = |services: usize| found[(services - 1) * phases + phase];
            (1..=longest).rev().for_each(|n| waiting[(phase, n - 1)] = waiting[(phase, n)] + at(n));
            (1..=longest).for_each(|n| served[(phase, n)] = served[(phase, n - 1)] + at(n));
        }
        // In overload a short wait is rare, and comes from a rare run of quick services.
        let window = Window { cap: longest, low_floor: floor, high_floor: floor.min(1e-20 * at_once).max(1e-300) };
        Self {
            counts: StepCounts::new(d0, ending, &vec![1.0; phases], window),
            weights: [waiting, served],
            after: vec![[sum(found), 0.0]],
            at_once,
            floor: (floor * sum(found)).max(1e-300),
            moments: (mean, square - mean * mean),
        }
    }
}

impl WaitDistribution for BusyWait {
    fn split(&mut self, time: f64) -> (f64, f64) {
        let (steps, floor) = (self.counts.rate * time, self.floor.min(1e-20 * self.at_once).clamp(1e-300, 1e-20));
        let (fewest, most) = PoissonWindow::bounds(steps, floor);
        while (self.after.len() as f64) <= most && self.after[self.after.len() - 1][0] > self.floor {
            self.counts.step();
            self.after.push([0, 1].map(|side| self.counts.now.weighed(&self.weights[side], 0)));
        }
        let (all, mut sides) = ([0.0, self.after[0][0]], [0.0; 2]);
        if fewest >= self.after.len() as f64 {
            return (1.0, 0.0);
        }
        for (step, chance) in PoissonWindow::new(steps, floor).iter() {
            add_scaled(&mut sides, chance, self.after.get(step).unwrap_or(&all));
        }
        (self.at_once + sides[1], sides[0])
    }

    fn cdf(&mut self, time: f64) -> f64 {
        self.split(time).0
    }

    fn mean_and_variance(&self) -> (f64, f64) {
        self.moments
    }

    fn typical(&self) -> f64 {
        Some(self.moments.0 / self.after[0][0]).filter(|mean| mean.is_normal()).unwrap_or(1.0 / self.counts.rate)
    }
}
