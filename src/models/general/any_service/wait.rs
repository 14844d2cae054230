//! The wait in MAP/G/1/K, by its transform.
//!
//! Let V(s) be the transform, by phase, of the work that is present while there is room, y the mass of an empty system,
//! and B the service's transform. Then V (s + D0 + B D1) = s y + (φ(s) D1 - e) B^(K-1). Here φ is the transform of the
//! rest of a service with one place left, and e the rate of departures from a full system. With no limit that term is 0.

use super::AnyDistribution;
use crate::markov::Matrix;
use crate::markov::laplace::{Inversion, Point};
use crate::markov::linear::solve_row;
use crate::markov::vector::{add_scaled, dot, sum};
use crate::models::general::map_queue::departures::Solved;
use crate::queue::{Cost, InvertedWait};
use crate::traffic::distribution::Events;

/// A recursion over steps that is unstable forwards runs backwards from this many times as far.
const RUN_UP: f64 = 5.5;

pub fn cost(engine: &AnyDistribution) -> Cost {
    let (distribution, phases) = (&engine.model.service, engine.arrivals.phases() as f64);
    let steps = if engine.model.capacity.is_some() { engine.steps } else { 0.0 };
    let each = distribution.transform_work() + 8.0 * phases.powi(3) + 200.0 + steps * (8.0 * RUN_UP + 4.0 * phases);
    Cost::of("/capacity")
        .holds("the steps of a service with one place left", steps * (phases + 4.0 * RUN_UP))
        .does(
            "following the services",
            distribution.events_work(RUN_UP * steps)
                + steps * engine.places as f64 * (2.0 * phases * phases + 6.0 * phases),
        )
        .does("inverting the wait's transform", 3.0 * Inversion::USUAL_POINTS * each)
}

/// The mean and the variance of an unlimited queue's wait, from the first terms of V's series. Either may be infinite.
pub fn unlimited_moments(engine: &AnyDistribution, empty: &[f64]) -> (f64, f64) {
    let (map, [first, second, third]) = (engine.arrivals, engine.model.service.moments);
    if second.is_infinite() {
        return (f64::INFINITY, f64::INFINITY);
    }
    let (d0, rate, arriving) = (map.d0_with_diagonal(), map.rate(), map.d1.vec_mat(&map.stationary));
    // The row x for which x (D0 + D1) is `moved`, and whose sum weighted by the drift 1 - E[S] D1 is `drift`.
    let term = |mut moved: Vec<f64>, drift: f64| {
        let rounding = sum(&moved);
        add_scaled(&mut moved, -rounding, &map.stationary);
        add_scaled(&mut moved, drift / first, &map.stationary);
        let pinned =
            |from, to| d0[(from, to)] + map.d1[(from, to)] + (1.0 / first - map.rates[from]) * map.stationary[to];
        solve_row(pinned, &moved).unwrap_or_else(|| vec![f64::NAN; map.phases()])
    };
    let phases = 0..map.phases();
    let linear = term(
        phases.clone().map(|to| empty[to] - map.stationary[to] + first * arriving[to]).collect(),
        -second / 2.0 * rate,
    );
    let (mean, onward) = (-dot(&linear, &map.rates) / rate, map.d1.vec_mat(&linear));
    if third.is_infinite() {
        return (mean, f64::INFINITY);
    }
    let moved = phases.map(|to| first * onward[to] - linear[to] - second / 2.0 * arriving[to]).collect();
    let square = 2.0 * dot(&term(moved, rate * (second / 2.0 * mean + third / 6.0)), &map.rates) / rate;
    (mean, square - mean * mean)
}

/// What a finite capacity adds.
struct Limit {
    events: Events,
    /// After each step of a service, the rate of those that have one place left, times D1.
    nearly_full: Vec<Vec<f64>>,
    leaving_full: Vec<f64>,
    /// The squared waits that are accepted in a unit of time.
    squares: f64,
}

impl Limit {
    fn new(engine: &AnyDistribution, solved: &Solved) -> Self {
        let (map, distribution, rate, places) = (engine.arrivals, &engine.model.service, engine.rate, engine.places);
        let (phases, events) = (
            map.phases(),
            distribution.events(rate, (RUN_UP * engine.steps).min(distribution.most_events(rate)) as usize),
        );
        // For each step: the time spent in it, and that time weighted by the rest of the service.
        let mut rests = vec![events.excess / (rate * rate); events.chances.len()];
        (1..rests.len()).rev().for_each(|step| rests[step - 1] = rests[step] + events.more_than[step] / (rate * rate));
        let (mut mass, mut rest_squared) =
            (solved.starts.entries()[phases..places * phases].to_vec(), distribution.moments[1] / rate);
        let (mut nearly_full, mut squares) = (Vec::new(), 0.0);
        for (step, rest) in rests.iter().enumerate().take(engine.steps as usize + 1) {
            if sum(&mass) < 1e-30 * map.rate() {
                break;
            }
            rest_squared -= 2.0 * rest / rate;
            for (waiting, row) in mass.chunks_exact(phases).enumerate() {
                let (ahead, spread) = (waiting as f64 * distribution.mean(), waiting as f64 * distribution.variance);
                let square =
                    rest_squared + 2.0 * rest * ahead + events.more_than[step] / rate * (spread + ahead * ahead);
                squares += dot(row, &map.rates) * square;
            }
            nearly_full.push(map.d1.vec_mat(&mass[mass.len() - phases..]));
            mass = engine.step(&mass, phases);
            mass.truncate((places - 1) * phases);
        }
        let mut leaving_full = solved.starts.row(places - 1).to_vec();
        if places == 2 {
            add_scaled(&mut leaving_full, -1.0, &map.d1.vec_mat(solved.occupancy.time.row(0)));
        }
        Self {
            events,
            nearly_full,
            leaving_full,
            squares: if distribution.variance.is_finite() { squares } else { f64::INFINITY },
        }
    }

    /// φ(s) D1 - e. Step j of a service has the transform h(j), and rate h(j - 1) = (rate - s) h(j) + chance(j).
    fn term(&self, s: Point, service: Point, rate: f64) -> Vec<Point> {
        let mut term: Vec<Point> = self.leaving_full.iter().map(|rate| Point::from(-rate)).collect();
        let mut add = |step: usize, h: Point| {
            self.nearly_full.get(step).into_iter().flatten().zip(&mut term).for_each(|(rate, term)| *term += h * rate);
        };
        let (factor, chances) = (1.0 - s / rate, &self.events.chances);
        if -factor.norm().ln() * (self.nearly_full.len() as f64) <= 7.0 {
            let (mut h, inverse) = (service / rate, factor.inv());
            for (step, chance) in chances.iter().enumerate().take(self.nearly_full.len()) {
                h = (h - chance / rate) * inverse;
                add(step, h);
            }
        } else {
            let mut h = Point::default();
            for step in (1..chances.len()).rev() {
                h = h * factor + chances[step] / rate;
                add(step - 1, h);
            }
        }
        term
    }
}

pub fn distribution<'a>(
    engine: &'a AnyDistribution,
    solved: &Solved,
    [at_once, queued, _]: [f64; 3],
    in_queue: f64,
) -> InvertedWait<'a> {
    let (map, distribution) = (engine.arrivals, &engine.model.service);
    let (empty, accepted) = (solved.occupancy.time.row(0).to_vec(), map.rate() * (at_once + queued));
    let limit = engine.model.capacity.filter(|&capacity| capacity > 1).map(|_| Limit::new(engine, solved));
    let faded = (engine.model.capacity.is_none() && engine.has_faded(solved)).then(|| Limit::new(engine, solved));
    let moments = match (limit.as_ref().or(faded.as_ref()), engine.model.capacity) {
        (Some(limit), _) => (in_queue / accepted, limit.squares / accepted - (in_queue / accepted).powi(2)),
        (None, Some(_)) => (0.0, 0.0),
        (None, None) => unlimited_moments(engine, &empty),
    };
    let (tail, d0) = (distribution.tail_transform(), map.d0_with_diagonal());
    let moving = Matrix::from_fn(map.phases(), map.phases(), |from, to| d0[(from, to)] + map.d1[(from, to)]);
    let transform = move |s: Point| {
        let unserved = s * tail.at(s);
        let mut right: Vec<Point> = empty.iter().map(|mass| s * mass).collect();
        if let Some(limit) = &limit {
            let others = (1.0 - unserved).powu(engine.places as u32 - 1);
            right
                .iter_mut()
                .zip(limit.term(s, 1.0 - unserved, engine.rate))
                .for_each(|(right, term)| *right += term * others);
        }
        let entry = |from, to| s * f64::from(from == to) + moving[(from, to)] - unserved * map.d1[(from, to)];
        let work = solve_row(entry, &right).unwrap_or_else(|| vec![Point::from(f64::NAN)]);
        work.iter().zip(&map.rates).map(|(work, rate)| work * rate).sum::<Point>() / accepted
    };
    InvertedWait::new(transform, (queued / (at_once + queued), Vec::new()), moments, distribution.mean())
}
