//! The Laplace transform of a distribution's tail `P(S > t)`, by Filon-type quadrature where it has no closed form.
//!
//! It equals `(1 - E[exp(-s S)]) / s`, and so carries the Laplace-Stieltjes transform in a form that does not cancel
//! near `s = 0`. Erlang mixtures and discrete distributions have closed forms. Any other tail is replaced on each panel
//! by a Legendre series, whose terms are integrated exactly against the exponential, so the work is the same however
//! fast that oscillates. The errors are absolute, which is all that numerical inversion can use.
//!
//! Source: Filon, "On a quadrature formula for trigonometric integrals", Proceedings of the Royal Society of Edinburgh
//! 49, 1928, who uses parabolas in place of Legendre series.

use super::{ABSOLUTE_DEPTH, Distribution, Gamma, Shape};
use crate::markov::laplace::{Point, uniform_transform};
use crate::markov::quadrature::{NODES, Quadrature, RULE};
use crate::markov::vector::sum;

/// Below this `|z|²` the recurrence for the Legendre terms is unstable, and Taylor's series takes over.
const TAYLOR_LIMIT: f64 = 9.0;
/// The terms that reach double precision up to that limit.
const TAYLOR_TERMS: usize = 29;
// Nearer to 0, fewer terms do.
const SMALL_LIMIT: f64 = 0.1;
const SMALL_TERMS: usize = 13;
const TINY_LIMIT: f64 = 1e-4;
const TINY_TERMS: usize = 7;

// Rough operations for one value of the transform. `scripts/bench` compares estimated with measured times.
const OPERATIONS_PER_ERLANG: f64 = 20.0;
const OPERATIONS_PER_STAGE: f64 = 8.0;
const OPERATIONS_PER_ATOM: f64 = 100.0;
const OPERATIONS_FOR_UNIFORM: f64 = 400.0;
const OPERATIONS_FOR_PANELS: f64 = 7000.0;

/// The tail as a sum of Erlang tails, steps and polynomial panels.
#[derive(Default)]
pub struct TailTransform {
    erlangs: Vec<Gamma>,
    steps: Vec<Step>,
    /// In increasing order of time.
    panels: Vec<Panel>,
}

/// A part of the tail that is `height` from time 0 to `end`, and zero after it.
struct Step {
    end: f64,
    height: f64,
}

/// The tail from `from` to `from + 2 * half_width`, as a function of `x` in [-1, 1].
struct Panel {
    from: f64,
    half_width: f64,
    /// The coefficients of its Legendre series.
    legendre: [f64; NODES],
    /// Entry `k` is the integral of `x^k / k!` times the tail.
    taylor: [f64; TAYLOR_TERMS],
}

impl Panel {
    /// `tails` are the tail's values at the quadrature nodes of the panel.
    fn new(from: f64, to: f64, tails: [f64; NODES]) -> Self {
        let mut terms: [f64; NODES] = std::array::from_fn(|node| 2.0 * RULE.weights[node] * tails[node]);
        let mut taylor = [0.0; TAYLOR_TERMS];
        for (order, coefficient) in taylor.iter_mut().enumerate() {
            *coefficient = sum(&terms);
            for (term, node) in terms.iter_mut().zip(&RULE.nodes) {
                *term *= (2.0 * node - 1.0) / (order + 1) as f64;
            }
        }
        Self { from, half_width: (to - from) / 2.0, legendre: RULE.coefficients(&tails), taylor }
    }

    /// The integral of `exp(-s t)` times the tail, over the panel.
    fn at(&self, s: Point) -> Point {
        let z = s * self.half_width;
        let squared_norm = s.norm_sqr() * self.half_width * self.half_width;
        if squared_norm < TAYLOR_LIMIT {
            let terms = if squared_norm < TINY_LIMIT {
                TINY_TERMS
            } else if squared_norm < SMALL_LIMIT {
                SMALL_TERMS
            } else {
                TAYLOR_TERMS
            };
            let series = self.taylor[..terms].iter().rev().fold(Point::default(), |sum, moment| moment - sum * z);
            return series * (-s * self.from - z).exp() * self.half_width;
        }
        // The integrals `I(n)` of `exp(-z (x + 1))` times the Legendre polynomial of degree `n` satisfy
        // `I(n + 1) = I(n - 1) + (2n + 1) I(n) / z`.
        let at_far_end = (-2.0 * z).exp();
        let reciprocal = z.inv();
        let mut previous = (1.0 - at_far_end) * reciprocal;
        let mut current = (previous - 1.0 - at_far_end) * reciprocal;
        let mut total = previous * self.legendre[0];
        for degree in 1..NODES {
            total += current * self.legendre[degree];
            let next = previous + current * reciprocal * (2 * degree + 1) as f64;
            previous = current;
            current = next;
        }
        total * (-s * self.from).exp() * self.half_width
    }
}

impl TailTransform {
    /// The transform at `s`, whose real part must not be negative.
    pub fn at(&self, s: Point) -> Point {
        // The sum of `rate^k / (s + rate)^(k + 1)` over the stages, by Horner's rule.
        let of_erlang = |part: &Gamma| {
            let first = (s + part.rate).inv();
            (1..part.shape as usize).fold(first, |sum, _| first + sum * first * part.rate) * part.weight
        };
        let of_step = |step: &Step| uniform_transform(s * step.end) * (step.end * step.height);
        let undamped_panels = self.panels.iter().take_while(|panel| s.re * panel.from < ABSOLUTE_DEPTH);
        let erlangs: Point = self.erlangs.iter().map(of_erlang).sum();
        let steps: Point = self.steps.iter().map(of_step).sum();
        let panels: Point = undamped_panels.map(|panel| panel.at(s)).sum();
        erlangs + steps + panels
    }
}

impl Distribution {
    /// The components, if this is a mixture of Erlang distributions with few enough stages to sum over.
    fn erlangs(&self) -> Option<&[Gamma]> {
        match &self.shape {
            Shape::GammaMixture(parts) if self.phases.is_some() => Some(parts),
            _ => None,
        }
    }

    /// For cost estimates: the operations for one value of the transform.
    pub fn transform_work(&self) -> f64 {
        if let Some(parts) = self.erlangs() {
            return parts.iter().map(|part| OPERATIONS_PER_ERLANG + OPERATIONS_PER_STAGE * part.shape).sum();
        }
        match &self.shape {
            Shape::Discrete(times) => OPERATIONS_PER_ATOM * times.len() as f64,
            Shape::Uniform { .. } => OPERATIONS_FOR_UNIFORM,
            _ => OPERATIONS_FOR_PANELS,
        }
    }

    pub fn tail_transform(&self) -> TailTransform {
        if let Some(parts) = self.erlangs() {
            return TailTransform { erlangs: parts.to_vec(), ..TailTransform::default() };
        }
        let spread = self.spread(ABSOLUTE_DEPTH);
        // The tail is summed from the far end. This is its value at the start of the latest panel.
        let mut tail = 0.0;
        let mut panels = Vec::new();
        for edges in spread.edges.windows(2).rev() {
            let masses = RULE.over(edges[0], edges[1]).map(|(time, weight)| weight * spread.density(time));
            tail += sum(&masses);
            let tails = Quadrature::up_to_nodes(&masses).map(|passed| tail - passed);
            panels.push(Panel::new(edges[0], edges[1], tails));
        }
        panels.reverse();
        let mut steps: Vec<Step> = spread.atoms.iter().map(|&(end, height)| Step { end, height }).collect();
        // Before the first panel, the density's whole mass is still to come.
        if let Some(&end) = spread.edges.first() {
            steps.push(Step { end, height: tail });
        }
        TailTransform { steps, panels, ..TailTransform::default() }
    }
}
