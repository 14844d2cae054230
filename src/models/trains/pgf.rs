//! The sum Σ J_j(z)^N / z^j, at four points of a circle at once.

use super::Trains;
use crate::markov::quad::Quad;
use rustfft::num_complex::Complex64;

pub type Points = [Complex64; 4];

#[derive(Clone, Copy)]
struct Lanes {
    re: Quad,
    im: Quad,
}

impl Lanes {
    fn new(points: Points) -> Self {
        Self { re: Quad::new(&points.map(|own| own.re)), im: Quad::new(&points.map(|own| own.im)) }
    }

    fn points(self) -> Points {
        let (re, im) = (self.re.values(), self.im.values());
        std::array::from_fn(|lane| Complex64::new(re[lane], im[lane]))
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        Self { re: self.re * other.re - self.im * other.im, im: self.re * other.im + self.im * other.re }
    }

    /// After every fourth squaring, parts too small to matter become zero, to stay clear of subnormal numbers.
    #[inline(always)]
    fn raised(self, power: usize) -> Self {
        let mut own = self;
        for bit in (0..power.ilog2()).rev() {
            own = Self { re: own.re * own.re - own.im * own.im, im: (own.re + own.re) * own.im };
            if (power >> bit) & 1 == 1 {
                own = own.times(self);
            }
            if bit & 3 == 0 && bit > 0 {
                own = Self { re: own.re.zero_below(Quad::all(1e-18)), im: own.im.zero_below(Quad::all(1e-18)) };
            }
        }
        own
    }
}

/// J_j(z) for the next m values of j, each divided by `scale^j`, in place of the last m.
/// `train` is q (z / scale)^min(j, m), which grows by `step` in the first round.
#[inline(never)]
fn next_round(ring: &mut [Lanes], idle: f64, train: &mut Lanes, step: Option<Lanes>) {
    let (mut last, mut own, idle) = (ring[ring.len() - 1], *train, Quad::all(idle));
    for oldest in ring {
        if let Some(step) = step {
            own = own.times(step);
        }
        let started = own.times(*oldest);
        last = Lanes { re: last.re * idle + started.re, im: last.im * idle + started.im };
        *oldest = last;
    }
    *train = own;
}

/// Adds the powers of `bases`, each turned once more than the last. Returns the last term, and their summed squared sizes.
#[inline(never)]
fn add_powers(total: &mut Lanes, bases: &[Lanes], power: usize, rotation: &mut Lanes, turn: Lanes) -> (Lanes, Quad) {
    let (mut sum, mut turned, mut squares) = (*total, *rotation, Quad::all(0.0));
    for base in bases {
        turned = turned.times(turn);
        let term = base.raised(power).times(turned);
        sum = Lanes { re: sum.re + term.re, im: sum.im + term.im };
        squares = squares + (term.re * term.re + term.im * term.im);
    }
    (*total, *rotation) = (sum, turned);
    (bases[bases.len() - 1].raised(power).times(turned), squares)
}

/// The dominant root w of w = 1 - q + q z^m w^(1 - m), as w^N / z, from a guess that is already close.
fn term_ratio(model: &Trains, log_z: Complex64, guess: Complex64) -> Complex64 {
    let (q, m) = (model.start, model.length as f64);
    // In w - 1, so that raising w to the power N does not multiply its rounding error.
    let log_1p =
        |y: Complex64| Complex64::new((y.re * (2.0 + y.re) + y.im * y.im).ln_1p() / 2.0, y.im.atan2(1.0 + y.re));
    let mut y = guess - 1.0;
    for _ in 0..2 {
        let train = q * (m * log_z - (m - 1.0) * log_1p(y)).exp();
        y -= (y + q - train) / (1.0 + (m - 1.0) * train / (1.0 + y));
    }
    (model.links as f64 * log_1p(y) - log_z).exp()
}

/// The points share their radius. Once the terms are geometric, the rest is Kamoun's G / (z - H).
#[inline(never)]
pub fn series(model: &Trains, log_z: Points) -> Points {
    const MOST_CHECKS: usize = 400;
    let (m, scale, all) = (model.length, (log_z[0].re / model.links as f64).exp(), |own| Lanes::new([own; 4]));
    let mut ring = vec![all(Complex64::ONE); m];
    let (mut train, mut step) = (all(model.start.into()), Some(Lanes::new(log_z.map(|own| own.exp() / scale))));
    let (turn, mut rotation) = (Lanes::new(log_z.map(|own| Complex64::cis(-own.im))), all(Complex64::ONE));
    let (mut total, mut ratios, mut sums) = (all(Complex64::ZERO), [Complex64::ZERO; 4], [None; 4]);
    for check in 1..=MOST_CHECKS {
        let (mut before, mut term, mut squares) = (total, total, Quad::all(0.0));
        for _ in 0..5_usize.div_ceil(m) {
            before = ring[m - 1];
            next_round(&mut ring, (1.0 - model.start) / scale, &mut train, step.take());
            let round = add_powers(&mut total, &ring, model.links, &mut rotation, turn);
            (term, squares) = (round.0, squares + round.1);
        }
        let (before, last) = (if m > 1 { ring[m - 2] } else { before }.points(), ring[m - 1].points());
        let (total, term, squares) = (total.points(), term.points(), squares.values());
        for lane in 0..4 {
            let earlier = std::mem::replace(&mut ratios[lane], last[lane] / before[lane]);
            if sums[lane].is_some() {
                continue;
            } else if (squares[lane] * m as f64).sqrt() < 1e-17 * total[lane].l1_norm() {
                sums[lane] = Some(total[lane]);
            } else if (ratios[lane] - earlier).l1_norm() < 2e-15 || check == MOST_CHECKS {
                let ratio = term_ratio(model, log_z[lane], ratios[lane] * scale);
                sums[lane] = Some(total[lane] + term[lane] * ratio / (1.0 - ratio));
            }
        }
        if sums.iter().all(Option::is_some) {
            break;
        }
    }
    sums.map(Option::unwrap_or_default)
}
