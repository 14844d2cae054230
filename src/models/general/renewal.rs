//! GI/M/c/K, for any distribution of gaps: the chain of what each arrival finds.
//!
//! It rises by at most one, so the flow up from each number equals the flow down past it. Solved from the top, that
//! subtracts nothing. With no limit, the part with all servers busy is geometric.

use super::General;
use super::busy_wait::{BusySize, BusyWait};
use super::engine::{Engine, Steady, Waits};
use crate::markov::Matrix;
use crate::markov::vector::{add_scaled, dot, flush, normalize, scale, sum, trim};
use crate::progress;
use crate::queue::Cost;
use crate::traffic::Distribution;
use crate::traffic::distribution::Events;

pub struct Renewal<'a> {
    model: &'a General,
    gaps: &'a Distribution,
    /// The rate at which all servers together work.
    drain: f64,
    /// The ratio of an unlimited queue's tail, roughly where it is small.
    ratio: f64,
}

/// Sets `found[index]` to `down / up`, scaling all that is known so far if that would be large.
fn balance(found: &mut Vec<f64>, landing: &mut [f64], index: usize, down: f64, up: f64) {
    if down > 1e50 * up {
        for known in [&mut found[index + 1..], landing] {
            scale(known, up / down);
            flush(known);
        }
        found[index] = 1.0;
        trim(found, 0.0);
    } else if down > 1e-300 * up {
        found[index] = down / up;
    }
}

impl<'a> Renewal<'a> {
    pub fn new(model: &'a General, gaps: &'a Distribution) -> Self {
        let drain = model.servers as f64 / model.service.mean();
        let (mut low, mut high) = (0.0, 1.0);
        if model.capacity.is_none() {
            // The root of σ = E[exp(-drain (1 - σ) gap)], as 1 - σ.
            let transform = gaps.tail_transform();
            for _ in 0..60 {
                let middle = f64::midpoint(low, high);
                *(if drain * transform.at((drain * middle).into()).re > 1.0 { &mut low } else { &mut high }) = middle;
            }
        }
        Self { model, gaps, drain, ratio: 1.0 - high }
    }

    /// The arrivals' tail falls by 1e-17 over so many customers, and further if there is a deadline.
    fn tail(&self) -> f64 {
        let late = self.model.answer_within.map_or(0.0, |time| (self.drain * (1.0 - self.ratio) * time).min(700.0));
        2.0 + ((42.0 + late) / self.ratio.ln().abs()).min(1e9)
    }

    fn places(&self) -> usize {
        self.model.capacity.unwrap_or(self.model.horizon.max(self.model.servers) + self.tail() as usize)
    }

    /// Uniformized steps in one gap that are worth following. After more, everyone has left.
    fn steps(&self) -> f64 {
        let servers = self.model.servers as f64;
        self.gaps.most_events(self.drain).min(self.places() as f64 + servers * (servers.ln() + 45.0))
    }

    /// From the mass `start` by number present: the mass at each number up to the servers when the gap ends, and the
    /// time spent empty until then.
    fn after_gap(&self, start: &[f64], events: &Events) -> (Vec<f64>, f64) {
        let servers = self.model.servers;
        let at = |present: usize| start.get(present).copied().unwrap_or(0.0);
        let mut mass: Vec<f64> = (0..=servers).map(at).collect();
        let (mut ends, mut empty) = (vec![0.0; servers + 1], events.excess * sum(start));
        for (step, (&chance, more)) in events.chances.iter().zip(&events.more_than).enumerate() {
            add_scaled(&mut ends, chance, &mass);
            empty += more * mass[0];
            for n in 0..servers {
                mass[n] = (mass[n] * (servers - n) as f64 + mass[n + 1] * (n + 1) as f64) / servers as f64;
            }
            mass[servers] = at(servers + step + 1);
            flush(&mut mass);
        }
        ends[0] += events.more_than[events.more_than.len() - 1] * sum(start);
        (ends, empty / self.drain)
    }

    /// What is present just after an arrival.
    fn joined(&self, found: &[f64]) -> Vec<f64> {
        let mut present = [&[0.0], found].concat();
        let lost = sum(&present.split_off(present.len().min(self.places() + 1)));
        present.last_mut().into_iter().for_each(|full| *full += lost);
        present
    }

    fn found(&self, events: &Events) -> Vec<f64> {
        let (servers, places) = (self.model.servers, self.places());
        let nodes = self.gaps.nodes(self.drain, 1.0);
        let nobody_leaves = |rate: f64| nodes.iter().map(|(gap, weight)| weight * (-rate * gap).exp()).sum::<f64>();
        let mut found = vec![0.0; places + 1];
        if self.model.capacity.is_none() {
            let ratio = if self.ratio > 0.01 {
                self.ratio
            } else {
                (0..4).fold(self.ratio, |ratio, _| nobody_leaves(self.drain * (1.0 - ratio)))
            };
            found[servers - 1..].iter_mut().enumerate().for_each(|(n, share)| *share = ratio.powi(n as i32));
            flush(&mut found);
        } else {
            found[places] = 1.0;
            for n in (servers - 1..places).rev() {
                progress::tick(places - n, places);
                let from_full = found.get(places).zip(events.more_than.get(places - n - 1)).map_or(0.0, |(a, b)| a * b);
                let down = dot(&found[n + 1..found.len().min(places)], &events.more_than[1..]) + from_full;
                balance(&mut found, &mut [], n, down, events.chances[0]);
            }
        }
        let mut landing = self.after_gap(&self.joined(&found), events).0;
        // Those who stay through a gap, of n present. Leaving one of them out at random gives the same for n - 1.
        let mut staying = self.after_gap(&[vec![0.0; servers], vec![1.0]].concat(), events).0;
        for n in (1..servers).rev() {
            let thinned = |kept: usize| {
                (staying[kept] * (n + 1 - kept) as f64 + staying[kept + 1] * (kept + 1) as f64) / (n + 1) as f64
            };
            staying = (0..=n).map(thinned).collect();
            flush(&mut staying);
            let (down, up) = (sum(&landing[..n]), nobody_leaves(n as f64 / self.model.service.mean()));
            balance(&mut found, &mut landing, n - 1, down, up);
            add_scaled(&mut landing, found[n - 1], &staying);
        }
        found.resize(places + 1, 0.0);
        normalize(&mut found);
        found
    }
}

impl Engine for Renewal<'_> {
    fn cost(&self) -> Cost {
        let (places, steps, servers) = (self.places() as f64, self.steps(), self.model.servers as f64);
        let busy = if self.model.capacity.is_some() { places * places.min(steps) / 4.0 } else { 30.0 * places };
        Cost::of(if servers * servers > busy { "/servers" } else { "/capacity" })
            .holds("what arrivals find", 6.0 * places + 2.0 * steps)
            .does("the services in one gap", 2.0 * self.gaps.events_work(steps) + 12.0 * steps * servers)
            .does("balancing the flows", busy + servers * (3.0 * servers + 4e4))
    }

    fn wait_cost(&self) -> Cost {
        let longest = (self.places() - self.model.servers) as f64;
        BusySize { phases: 1.0, moves: 1.0, steps_per_service: 1.0, longest, followed: longest, stuck: 0.0 }
            .cost(self.model.wait_floor(), self.model.wait_questions())
    }

    fn solve(&self) -> (Steady, Waits<'_>) {
        let (model, events) = (self.model, self.gaps.events(self.drain, self.steps() as usize));
        let (mut found, work) = (self.found(&events), model.rate() * model.service.mean());
        // Services that end at n balance the arrivals that find n - 1.
        let busy = (1..found.len()).map(|n| work * found[n - 1] / n.min(model.servers) as f64);
        let time =
            std::iter::once(model.rate() * self.after_gap(&self.joined(&found), &events).1).chain(busy).collect();
        let steady = Steady::new(time, model.servers, Steady::fates_of(&found, model.servers));
        let waits: Waits = Box::new(move || {
            found.pop();
            normalize(&mut found);
            let ((at_once, queued), ending) = (found.split_at(model.servers), Matrix::from_rows(&[[self.drain]]));
            Box::new(BusyWait::new(&Matrix::zeros(1, 1), &ending, queued, sum(at_once), model.wait_floor()))
        });
        (steady, waits)
    }
}
