//! Poisson probabilities of any mean, found outwards from the likeliest count so that none underflows on the way.

use super::vector::normalize;

/// The counts around the mean, which hold all but a given depth of the mass.
pub struct PoissonWindow {
    first: usize,
    chances: Vec<f64>,
}

impl PoissonWindow {
    /// Keeps the counts that are at least `floor` times as likely as the likeliest.
    pub fn new(mean: f64, floor: f64) -> Self {
        let (mut first, mut chances) = (mean as usize, vec![1.0]);
        let mut chance = 1.0;
        while first > 0 && chance > floor {
            chance *= first as f64 / mean;
            chances.push(chance);
            first -= 1;
        }
        chances.reverse();
        chance = 1.0;
        while chance > floor {
            chance *= mean / (first + chances.len()) as f64;
            chances.push(chance);
        }
        normalize(&mut chances);
        Self { first, chances }
    }

    /// Each count with its probability.
    pub fn iter(&self) -> impl Iterator<Item = (usize, f64)> {
        (self.first..).zip(self.chances.iter().copied())
    }

    /// Bounds on the window, without making it. They are Bernstein's.
    pub fn bounds(mean: f64, floor: f64) -> (f64, f64) {
        let depth = -floor.ln();
        let spread = (2.0 * mean * depth).sqrt();
        ((mean - spread - 1.0).max(0.0), mean + spread + depth / (depth / (mean + 1.0)).ln().max(1.5) + 30.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_window_has_its_mean_and_lies_within_its_bounds() {
        for (mean, floor) in [1e-9, 0.7, 30.0, 1e3, 4e5].into_iter().flat_map(|mean| [(mean, 1e-20), (mean, 1e-300)]) {
            let (window, (low, high)) = (PoissonWindow::new(mean, floor), PoissonWindow::bounds(mean, floor));
            let found: f64 = window.iter().map(|(count, chance)| count as f64 * chance).sum();
            assert!((found / mean - 1.0).abs() < 1e-12, "{mean}");
            let is_inside = |count: usize| (low..=high).contains(&(count as f64));
            assert!(window.iter().all(|(count, chance)| chance < floor || is_inside(count)), "{mean} {floor}");
        }
    }
}
