//! How many marked transitions a continuous-time chain makes in a given time, and in which phase it ends.
//!
//! Short times are uniformized and long ones reached by squaring. A matrix exponential by Padé approximation would
//! subtract, and lose the tiny entries that decide a loss of 1e-150.

use super::Matrix;
use super::matrix_product::add_product;
use super::vector::{SMALLEST, add_scaled, flush, scale, sum, tails};

/// Times of up to this many expected transitions are uniformized directly.
const DIRECT: f64 = 4.0;

/// The probabilities of `0, 1, ...` for a Poisson distribution with a mean of at most a few hundred, down to `floor`.
pub fn poisson(mean: f64, floor: f64) -> Vec<f64> {
    let mut weights = vec![(-mean).exp()];
    while let Some(&last) = weights.last().filter(|&&last| last > floor || (weights.len() as f64) < mean + 1.0) {
        weights.push(last * mean / weights.len() as f64);
    }
    weights
}

/// What a count keeps.
#[derive(Debug, Clone, Copy)]
pub struct Window {
    /// Larger counts are lumped into this one.
    pub cap: usize,
    /// The smallest and the largest counts are dropped while they are less likely than this.
    pub low_floor: f64,
    pub high_floor: f64,
}

/// For each count, a block of probabilities from the starting phase to the present one.
#[derive(Debug, Clone)]
pub struct Counts {
    first: usize,
    rows: usize,
    phases: usize,
    entries: Vec<f64>,
    window: Window,
}

impl Counts {
    /// A count of zero, with the given block.
    pub fn none(block: &Matrix, window: Window) -> Self {
        Self { first: 0, rows: block.rows(), phases: block.columns(), entries: block.entries().to_vec(), window }
    }

    /// The counts that were kept, each with its block.
    pub fn blocks(&self) -> impl DoubleEndedIterator<Item = (usize, &[f64])> {
        self.entries.chunks_exact(self.rows * self.phases).enumerate().map(|(index, block)| (self.first + index, block))
    }

    /// One more than the largest count kept.
    pub fn end(&self) -> usize {
        self.first + self.entries.len() / (self.rows * self.phases)
    }

    /// A matrix for each count from 0.
    pub fn matrices(&self) -> Vec<Matrix> {
        let mut matrices = vec![Matrix::zeros(self.rows, self.phases); self.end()];
        self.blocks().for_each(|(count, block)| matrices[count].entries_mut().copy_from_slice(block));
        matrices
    }

    pub fn transposed(mut self) -> Self {
        let n = self.phases;
        for block in self.entries.chunks_exact_mut(n * n) {
            (0..n).for_each(|row| (0..row).for_each(|column| block.swap(row * n + column, column * n + row)));
        }
        self
    }

    /// The counts over this time and then that of `next`.
    pub fn then(&self, next: &Self) -> Self {
        let size = self.rows * self.phases;
        let mut entries = vec![0.0; self.entries.len() + (next.end() - next.first - 1) * size];
        for (count, block) in next.blocks() {
            add_product(
                &mut entries[(count - next.first) * size..][..self.entries.len()],
                &self.entries,
                block,
                self.phases,
            );
        }
        Self { first: self.first + next.first, entries, ..*self }.trimmed()
    }

    /// The counts over twice the time. Rows are renormalized, or rounding would double with each squaring.
    pub fn doubled(&self) -> Self {
        self.then(self).normalized()
    }

    fn add(&mut self, weight: f64, other: &Self) {
        let size = self.rows * self.phases;
        if other.first < self.first {
            self.entries.splice(0..0, vec![0.0; (self.first - other.first) * size]);
            self.first = other.first;
        }
        self.entries.resize(self.entries.len().max((other.end() - self.first) * size), 0.0);
        add_scaled(&mut self.entries[(other.first - self.first) * size..], weight, &other.entries);
    }

    fn normalized(mut self) -> Self {
        let mut totals = vec![0.0; self.rows];
        self.entries
            .chunks_exact(self.phases)
            .enumerate()
            .for_each(|(index, row)| totals[index % self.rows] += sum(row));
        self.entries
            .chunks_exact_mut(self.phases)
            .enumerate()
            .for_each(|(index, row)| scale(row, 1.0 / totals[index % self.rows]));
        self
    }

    fn trimmed(mut self) -> Self {
        let (size, Window { cap, low_floor, high_floor }) = (self.rows * self.phases, self.window);
        self.first = self.first.min(cap);
        let kept = self.entries.len().min((cap - self.first + 1) * size);
        let (entries, over) = self.entries.split_at_mut(kept);
        over.chunks_exact(size).for_each(|block| add_scaled(&mut entries[kept - size..], 1.0, block));
        flush(entries);
        let last = entries.chunks_exact(size).rposition(|block| sum(block) >= high_floor).unwrap_or(0);
        let skipped = entries.chunks_exact(size).position(|block| sum(block) >= low_floor).unwrap_or(0).min(last);
        self.entries.truncate((last + 1) * size);
        self.entries.drain(..skipped * size);
        self.first += skipped;
        self
    }
}

/// A chain that moves by the rates `quiet` (whose diagonal is ignored) without counting, and by `counted` with.
pub struct CountingChain {
    /// One uniformized step.
    step: Counts,
    pub rate: f64,
}

impl CountingChain {
    pub fn new(d0: &Matrix, counted: &Matrix, window: Window) -> Self {
        let n = d0.rows();
        let moving = Matrix::from_fn(n, n, |from, to| if from == to { 0.0 } else { d0[(from, to)] });
        let leaving: Vec<f64> = (0..n).map(|phase| sum(moving.row(phase)) + sum(counted.row(phase))).collect();
        let rate = leaving.iter().copied().fold(SMALLEST, f64::max);
        let staying =
            Matrix::from_fn(n, n, |from, to| if from == to { rate - leaving[from] } else { moving[(from, to)] });
        let entries = staying.entries().iter().chain(counted.entries()).map(|entry| entry / rate).collect();
        Self { step: Counts { first: 0, rows: n, phases: n, entries, window }, rate }
    }

    /// The number of squarings that reach `time`.
    pub fn squarings(rate: f64, time: f64) -> u32 {
        (rate * time / DIRECT).log2().ceil().max(0.0) as u32
    }

    /// The counts at `time`.
    pub fn at(&self, time: f64) -> Counts {
        let squarings = Self::squarings(self.rate, time);
        let [counts] = self.mixtures([&self.weights(time, squarings)]);
        (0..squarings).fold(counts, |counts, _| counts.doubled())
    }

    /// The counts at `time`, and at a moment spread evenly over that time.
    pub fn at_and_during(&self, time: f64) -> (Counts, Counts) {
        let squarings = Self::squarings(self.rate, time);
        let weights = self.weights(time, squarings);
        let mut later = tails(&weights[1..]);
        super::vector::normalize(&mut later);
        let [mut end, mut during] = self.mixtures([&weights, &later]);
        for _ in 0..squarings {
            during.add(1.0, &end.then(&during));
            (during, end) = (during.normalized(), end.doubled());
        }
        (end, during)
    }

    fn weights(&self, time: f64, squarings: u32) -> Vec<f64> {
        let mean = self.rate * time / 2_f64.powi(squarings as i32);
        // A count that is negligible in a short time can still matter once that time is squared up.
        poisson(mean, (1e-6 * self.step.window.high_floor * mean.min(1.0) / 2_f64.powi(squarings as i32)).max(SMALLEST))
    }

    /// For each list, the counts after `k` uniformized steps, summed with its weight for `k`.
    fn mixtures<const N: usize>(&self, weights: [&[f64]; N]) -> [Counts; N] {
        let (n, window) = (self.step.phases, self.step.window);
        // Steps commute, and a product is quickest with the sparse one on the left.
        let step = Counts { window: Window { low_floor: 0.0, high_floor: 0.0, ..window }, ..self.step.clone() };
        let mut stepped = Counts::none(&Matrix::identity(n), step.window);
        let mut mixtures = [(); N].map(|()| Counts::none(&Matrix::zeros(n, n), window));
        for steps in 0..weights[0].len() {
            mixtures.iter_mut().zip(weights).for_each(|(mixture, weights)| mixture.add(weights[steps], &stepped));
            stepped = step.then(&stepped);
        }
        mixtures.map(Counts::normalized)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ALL: Window = Window { cap: 10_000, low_floor: SMALLEST, high_floor: SMALLEST };

    fn total(counts: &Counts, count: usize) -> f64 {
        sum(counts.matrices()[count].row(0))
    }

    #[test]
    fn poisson_counts_keep_relative_accuracy_however_fast_the_phases_switch() {
        for switching in [1e-12, 1.0, 1e12, 1e40] {
            let d0 = Matrix::from_fn(2, 2, |_, _| switching);
            let (end, during) = CountingChain::new(&d0, &Matrix::identity(2), ALL).at_and_during(30.0);
            let expected = poisson(30.0, SMALLEST);
            for count in [0, 30, 300] {
                assert!((total(&end, count) / expected[count] - 1.0).abs() < 1e-11, "{switching} {count}");
                assert!(
                    (total(&during, count) * 30.0 / tails(&expected)[count + 1] - 1.0).abs() < 1e-11,
                    "{switching} {count}"
                );
            }
        }
    }

    #[test]
    fn counts_past_the_cap_are_lumped() {
        let chain = CountingChain::new(&Matrix::zeros(1, 1), &Matrix::identity(1), Window { cap: 3, ..ALL });
        assert!((total(&chain.at(9.0), 3) / tails(&poisson(9.0, SMALLEST))[3] - 1.0).abs() < 1e-13);
        assert_eq!(chain.at(1e12).blocks().collect::<Vec<_>>(), [(3, &[1.0][..])]);
    }
}
