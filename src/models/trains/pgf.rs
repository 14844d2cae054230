//! Evaluates the series Σ J_j(z)^N / z^j in the queue length's probability generating function (PGF).
//!
//! J_j is the PGF of the packets that one link sends in j slots, if it starts idle. By Kamoun's proposition 1,
//!
//! ```text
//! J_j = (1 - q) J_(j-1) + q z^min(j, m) J_(j-m), with J_j = 1 for j ≤ 0.
//! ```
//!
//! The terms are added in rounds of m. Near the dominant pole they shrink very slowly, but they soon become geometric
//! with the ratio H(z) / z. The rest of the series then has a closed form, which corresponds to the term G / (z - H) of
//! his section 5. Four points z are evaluated at once, one in each SIMD lane.

use super::Trains;
use crate::markov::quad::Quad;
use rustfft::num_complex::Complex64;

pub const LANES: usize = 4;
pub type Points = [Complex64; LANES];

/// Convergence is checked after whole rounds that hold at least this many terms.
const LEAST_TERMS_PER_CHECK: usize = 5;
/// At this check the terms are taken to be geometric in any case.
const MOST_CHECKS: usize = 400;
/// Terms that add less than this share of the sum are lost in its rounding.
const NEGLIGIBLE_SHARE: f64 = 1e-17;
/// The terms count as geometric once J_j / J_(j-1) changes by no more than rounding between two checks.
const RATIO_TOLERANCE: f64 = 2e-15;
/// A part of a power that falls below this is set to zero, before further squaring makes it subnormal.
const NEGLIGIBLE_PART: f64 = 1e-18;
/// The guess at the dominant root is already right to rounding, so Newton's method needs only this many steps.
const NEWTON_STEPS: usize = 2;

/// A complex number in each lane.
#[derive(Clone, Copy)]
struct Lanes {
    re: Quad,
    im: Quad,
}

impl Lanes {
    fn new(points: Points) -> Self {
        Self { re: Quad::new(&points.map(|point| point.re)), im: Quad::new(&points.map(|point| point.im)) }
    }

    fn all(value: Complex64) -> Self {
        Self::new([value; LANES])
    }

    fn points(self) -> Points {
        let re = self.re.values();
        let im = self.im.values();
        std::array::from_fn(|lane| Complex64::new(re[lane], im[lane]))
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        Self { re: self.re * other.re - self.im * other.im, im: self.re * other.im + self.im * other.re }
    }

    /// Exponentiation by squaring. Negligible parts are dropped after every fourth squaring.
    #[inline(always)]
    fn pow(self, exponent: usize) -> Self {
        let mut power = self;
        for bit in (0..exponent.ilog2()).rev() {
            power = Self { re: power.re * power.re - power.im * power.im, im: (power.re + power.re) * power.im };
            if (exponent >> bit) & 1 == 1 {
                power = power.times(self);
            }
            if bit & 3 == 0 && bit > 0 {
                let floor = Quad::all(NEGLIGIBLE_PART);
                power = Self { re: power.re.zero_below(floor), im: power.im.zero_below(floor) };
            }
        }
        power
    }
}

/// The recursion for J_j / `scale`^j, where `scale` = |z|^(1 / N). The Nth power of that has the size of term j, so
/// nothing overflows.
struct LinkRecursion {
    /// The last m values, oldest first.
    values: Vec<Lanes>,
    /// (1 - q) / `scale`.
    idle_factor: f64,
    /// q (z / `scale`)^min(j, m).
    train_factor: Lanes,
    /// z / `scale`, by which `train_factor` grows. It is `None` after the first round.
    train_growth: Option<Lanes>,
}

impl LinkRecursion {
    /// Replaces the last m values by the next m.
    #[inline(never)]
    fn next_round(&mut self) {
        let growth = self.train_growth.take();
        let idle_factor = Quad::all(self.idle_factor);
        let mut train_factor = self.train_factor;
        let mut latest = self.latest();
        for oldest in &mut self.values {
            if let Some(growth) = growth {
                train_factor = train_factor.times(growth);
            }
            let with_train = train_factor.times(*oldest);
            latest = Lanes { re: latest.re * idle_factor + with_train.re, im: latest.im * idle_factor + with_train.im };
            *oldest = latest;
        }
        self.train_factor = train_factor;
    }

    #[inline(always)]
    fn latest(&self) -> Lanes {
        self.values[self.values.len() - 1]
    }
}

/// The series up to some term j.
struct PartialSum {
    total: Lanes,
    last_term: Lanes,
    /// exp(-i j arg z), the part of 1 / z^j that the scaling leaves out.
    rotation: Lanes,
    /// exp(-i arg z).
    rotation_step: Lanes,
}

impl PartialSum {
    /// Adds the term of each of `values`, and returns the sum of those terms' squared magnitudes.
    #[inline(never)]
    fn add_round(&mut self, values: &[Lanes], links: usize) -> Quad {
        let rotation_step = self.rotation_step;
        let mut rotation = self.rotation;
        let mut total = self.total;
        let mut squares = Quad::all(0.0);
        for value in values {
            rotation = rotation.times(rotation_step);
            let term = value.pow(links).times(rotation);
            total = Lanes { re: total.re + term.re, im: total.im + term.im };
            squares = squares + (term.re * term.re + term.im * term.im);
        }
        self.total = total;
        self.rotation = rotation;
        self.last_term = values[values.len() - 1].pow(links).times(rotation);
        squares
    }
}

/// ln(1 + y), accurate for small y.
fn ln_1p(y: Complex64) -> Complex64 {
    Complex64::new((y.re * (2.0 + y.re) + y.im * y.im).ln_1p() / 2.0, y.im.atan2(1.0 + y.re))
}

/// The limiting ratio H(z) / z = w^N / z of the terms, where w is the dominant root of w = 1 - q + q z^m w^(1 - m).
fn limiting_ratio(model: &Trains, log_z: Complex64, root_guess: Complex64) -> Complex64 {
    let q = model.start_probability;
    let m = model.length as f64;
    // Newton's method works on y = w - 1, so that the power N does not multiply the rounding error of w.
    let mut y = root_guess - 1.0;
    for _ in 0..NEWTON_STEPS {
        let train_term = q * (m * log_z - (m - 1.0) * ln_1p(y)).exp();
        y -= (y + q - train_term) / (1.0 + (m - 1.0) * train_term / (1.0 + y));
    }
    (model.links as f64 * ln_1p(y) - log_z).exp()
}

/// The series over j ≥ 1 at four points z, which are given as ln z and must have the same magnitude.
#[inline(never)]
pub fn series(model: &Trains, log_z: Points) -> Points {
    let m = model.length;
    let scale = (log_z[0].re / model.links as f64).exp();
    let mut link = LinkRecursion {
        values: vec![Lanes::all(Complex64::ONE); m],
        idle_factor: (1.0 - model.start_probability) / scale,
        train_factor: Lanes::all(model.start_probability.into()),
        train_growth: Some(Lanes::new(log_z.map(|log_z| log_z.exp() / scale))),
    };
    let mut partial = PartialSum {
        total: Lanes::all(Complex64::ZERO),
        last_term: Lanes::all(Complex64::ZERO),
        rotation: Lanes::all(Complex64::ONE),
        rotation_step: Lanes::new(log_z.map(|log_z| Complex64::cis(-log_z.im))),
    };
    let mut link_ratios = [Complex64::ZERO; LANES];
    let mut sums = [None; LANES];
    for check in 1..=MOST_CHECKS {
        let mut before_round = link.latest();
        let mut squares = Quad::all(0.0);
        for _ in 0..LEAST_TERMS_PER_CHECK.div_ceil(m) {
            before_round = link.latest();
            link.next_round();
            squares = squares + partial.add_round(&link.values, model.links);
        }
        let previous = if m > 1 { link.values[m - 2] } else { before_round }.points();
        let latest = link.latest().points();
        let total = partial.total.points();
        let last_term = partial.last_term.points();
        let squares = squares.values();
        for lane in 0..LANES {
            if sums[lane].is_some() {
                continue;
            }
            let link_ratio = latest[lane] / previous[lane];
            let is_negligible = (squares[lane] * m as f64).sqrt() < NEGLIGIBLE_SHARE * total[lane].l1_norm();
            let is_geometric = (link_ratio - link_ratios[lane]).l1_norm() < RATIO_TOLERANCE;
            link_ratios[lane] = link_ratio;
            if is_negligible {
                sums[lane] = Some(total[lane]);
            } else if is_geometric || check == MOST_CHECKS {
                let ratio = limiting_ratio(model, log_z[lane], link_ratio * scale);
                sums[lane] = Some(total[lane] + last_term[lane] * ratio / (1.0 - ratio));
            }
        }
        if sums.iter().all(Option::is_some) {
            break;
        }
    }
    sums.map(Option::unwrap_or_default)
}
