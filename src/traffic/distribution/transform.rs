//! The Laplace transform of a distribution's tail, `(1 - E[exp(-s S)]) / s`, which needs no subtraction near 0.
//!
//! Where it has no closed form, the tail is a polynomial on each panel, and each is integrated exactly against the
//! exponential (Filon's method). The work is then the same however fast that oscillates.

use super::{Distribution, Gamma, Shape};
use crate::markov::laplace::{Point, uniform_transform};
use crate::markov::quadrature::{NODES, Quadrature, RULE};
use crate::markov::vector::sum;

const TAYLOR_TERMS: usize = 29;

#[derive(Default)]
pub struct TailTransform {
    erlangs: Vec<Gamma>,
    /// Times, each with the height of a step that ends there.
    steps: Vec<(f64, f64)>,
    panels: Vec<Panel>,
}

/// The tail from `from` to `from + 2 * half`, as a function on [-1, 1].
struct Panel {
    from: f64,
    half: f64,
    legendre: [f64; NODES],
    /// Its moments, each over its factorial.
    taylor: [f64; TAYLOR_TERMS],
}

impl Panel {
    fn new(from: f64, to: f64, tails: [f64; NODES]) -> Self {
        let mut terms: [f64; NODES] = std::array::from_fn(|node| 2.0 * RULE.weights[node] * tails[node]);
        let taylor = std::array::from_fn(|order| {
            let moment = sum(&terms);
            (0..NODES).for_each(|node| terms[node] *= (2.0 * RULE.nodes[node] - 1.0) / (order + 1) as f64);
            moment
        });
        Self { from, half: (to - from) / 2.0, legendre: RULE.coefficients(&tails), taylor }
    }

    fn at(&self, s: Point) -> Point {
        let (z, size) = (s * self.half, s.norm_sqr() * self.half * self.half);
        if size < 9.0 {
            let terms = if size < 1e-4 {
                7
            } else if size < 0.1 {
                13
            } else {
                TAYLOR_TERMS
            };
            let series = self.taylor[..terms].iter().rev().fold(Point::default(), |sum, moment| moment - sum * z);
            return series * (-s * self.from - z).exp() * self.half;
        }
        let (far, inverse) = ((-2.0 * z).exp(), z.inv());
        let mut lower = (1.0 - far) * inverse;
        let (mut own, mut total) = ((lower - 1.0 - far) * inverse, lower * self.legendre[0]);
        for degree in 1..NODES {
            total += own * self.legendre[degree];
            (lower, own) = (own, lower + own * inverse * (2 * degree + 1) as f64);
        }
        total * (-s * self.from).exp() * self.half
    }
}

impl TailTransform {
    /// For `s` with a real part that is not negative.
    pub fn at(&self, s: Point) -> Point {
        let erlang = |part: &Gamma| {
            let first = (s + part.rate).inv();
            (1..part.shape as usize).fold(first, |sum, _| first + sum * first * part.rate) * part.weight
        };
        self.erlangs.iter().map(erlang).sum::<Point>()
            + self.steps.iter().map(|(time, height)| uniform_transform(s * time) * (time * height)).sum::<Point>()
            + self.panels.iter().take_while(|panel| s.re * panel.from < 45.0).map(|panel| panel.at(s)).sum::<Point>()
    }
}

impl Distribution {
    fn erlangs(&self) -> Option<&[Gamma]> {
        if let (Shape::Gammas(parts), Some(_)) = (&self.shape, &self.phases) { Some(parts) } else { None }
    }

    /// Operations for one value of the transform.
    pub fn transform_work(&self) -> f64 {
        match (self.erlangs(), &self.shape) {
            (Some(parts), _) => parts.iter().map(|part| 20.0 + 8.0 * part.shape).sum(),
            (_, Shape::Listed(times)) => 100.0 * times.len() as f64,
            (_, Shape::Uniform { .. }) => 400.0,
            _ => 7000.0,
        }
    }

    pub fn tail_transform(&self) -> TailTransform {
        if let Some(parts) = self.erlangs() {
            return TailTransform { erlangs: parts.to_vec(), ..TailTransform::default() };
        }
        let (spread, mut later, mut panels) = (self.spread(45.0), 0.0, Vec::new());
        for panel in spread.edges.windows(2).rev() {
            let masses = RULE.over(panel[0], panel[1]).map(|(time, weight)| weight * spread.density(time));
            later += sum(&masses);
            panels.push(Panel::new(panel[0], panel[1], Quadrature::up_to_nodes(&masses).map(|passed| later - passed)));
        }
        panels.reverse();
        let steps = spread.atoms.iter().copied().chain(spread.edges.first().map(|&low| (low, later))).collect();
        TailTransform { steps, panels, ..TailTransform::default() }
    }
}
