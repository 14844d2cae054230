//! A hop's output with its ticks merged into a few dozen phases.
//!
//! Ticks are alike if they expect alike numbers of tagged packets over the next 1, 2, 4, ... slots, and have
//! alike backlogs behind them. Merged phases move as
//! their members do on average, by stationary weight, which keeps the rate exactly.

use super::output::Output;
use crate::markov::Matrix;
use crate::markov::vector::{normalize, sum};
use crate::traffic::Mmbp;

/// What ticks are compared by: horizons, and last the backlog.
pub const FEATURES: usize = 12;
const BACKLOG: usize = FEATURES - 1;
/// Telling backlogs apart keeps the spread of the delay. With more say, they take phases that the loss needs.
const BACKLOG_SAY: f64 = 0.04;

/// One tick of a span.
struct Tick {
    span: u32,
    /// The ticks of its span that have gone before it.
    age: u32,
    /// Its say in where phases are split.
    weight: f32,
    outlook: [f32; FEATURES],
}

pub struct Merged {
    pub stream: Mmbp,
    /// The phase in which each span begins.
    pub phase_of_span: Vec<usize>,
    /// For each phase, the unfinished work at all hops so far, on average.
    pub backlogs: Vec<f64>,
}

/// `backlog_of` gives the unfinished work in a span, at this hop and those before.
pub fn merge(output: &Output, backlog_of: &dyn Fn(usize) -> f64, most_phases: usize, horizon: usize) -> Merged {
    let mut ticks = ticks_of(output, horizon);
    ticks.iter_mut().for_each(|tick| tick.outlook[BACKLOG] = (BACKLOG_SAY * backlog_of(tick.span as usize)) as f32);
    let sends = |tick: &Tick| tick.age == 0 && output.tagged_spans().contains(&(tick.span as usize));
    let (sending, silent) = partition(&mut ticks, sends);
    let mut groups: Vec<Group> =
        [sending, silent].into_iter().filter(|part| !part.is_empty()).map(Group::new).collect();
    while groups.len() < most_phases {
        let widest = (0..groups.len()).max_by(|&a, &b| groups[a].spread.total_cmp(&groups[b].spread));
        let Some(widest) = widest.filter(|&index| groups[index].spread > 0.0) else { break };
        let halves = groups.swap_remove(widest).split();
        groups.extend(halves);
    }

    let slots = output.ticks(output.rates.len() - 1);
    let mut phase_of = vec![0; output.rates.len() * slots];
    for (phase, group) in groups.iter().enumerate() {
        group.ticks.iter().for_each(|tick| phase_of[tick.span as usize * slots + tick.age as usize] = phase);
    }
    let phase_of_span: Vec<usize> = phase_of.iter().copied().step_by(slots).collect();
    let mut flows = Matrix::zeros(groups.len(), groups.len());
    for (span, &rate) in output.rates.iter().enumerate() {
        phase_of[span * slots..][..output.ticks(span)].windows(2).for_each(|pair| flows[(pair[0], pair[1])] += rate);
    }
    for to in 0..groups.len() {
        let begins_there: Vec<f64> = phase_of_span.iter().map(|&phase| f64::from(phase == to)).collect();
        for (span, chance) in output.following(&begins_there).into_iter().enumerate() {
            flows[(phase_of[span * slots + output.ticks(span) - 1], to)] += output.rates[span] * chance;
        }
    }
    let mut stationary = flows.row_sums();
    normalize(&mut stationary);
    flows.normalize_rows();
    let arrival = groups.iter().map(|group| f64::from(sends(&group.ticks[0]))).collect();
    let backlogs = groups.iter().map(|group| group.centre[BACKLOG] / BACKLOG_SAY).collect();
    Merged { stream: Mmbp { transition: flows, arrival, stationary }, phase_of_span, backlogs }
}

fn ticks_of(output: &Output, horizon: usize) -> Vec<Tick> {
    let mut ticks = Vec::new();
    for (span, &rate) in output.rates.iter().enumerate().filter(|(_, rate)| **rate > 0.0) {
        let weight = (rate as f32).max(1e-30);
        let tick = |age| Tick { span: span as u32, age, weight, outlook: [0.0; FEATURES] };
        ticks.extend((0..output.ticks(span) as u32).map(tick));
    }
    // Where the horizon is long, the shortest are left out.
    let horizons: Vec<usize> = (0..BACKLOG).map(|halvings| horizon >> halvings).filter(|&ticks| ticks > 0).collect();
    let slots = output.ticks(output.rates.len() - 1);
    output.look_ahead(horizon, |ahead, expected| {
        for (feature, &length) in
            horizons.iter().enumerate().filter(|(_, length)| (ahead..ahead + slots).contains(length))
        {
            // Long horizons keep most of their larger spread: on random paths that gave the best delays.
            let scale = (length as f64).powf(-0.25);
            for tick in &mut ticks {
                if ahead + output.ticks(tick.span as usize) - 1 - tick.age as usize == length {
                    tick.outlook[feature] = (scale * expected[tick.span as usize]) as f32;
                }
            }
        }
    });
    ticks
}

/// Those for which `goes_first` holds, and the others.
fn partition(ticks: &mut [Tick], goes_first: impl Fn(&Tick) -> bool) -> (&mut [Tick], &mut [Tick]) {
    let mut count = 0;
    for index in 0..ticks.len() {
        if goes_first(&ticks[index]) {
            ticks.swap(count, index);
            count += 1;
        }
    }
    ticks.split_at_mut(count)
}

struct Group<'a> {
    ticks: &'a mut [Tick],
    centre: [f64; FEATURES],
    /// The weighted squares about the centre, by feature and in all.
    spreads: [f64; FEATURES],
    spread: f64,
}

impl<'a> Group<'a> {
    fn new(ticks: &'a mut [Tick]) -> Self {
        let weighted = |term: &dyn Fn(usize, f64) -> f64| {
            let mut sums = [0.0; FEATURES];
            for tick in ticks.iter() {
                (0..FEATURES).for_each(|at| sums[at] += f64::from(tick.weight) * term(at, tick.outlook[at].into()));
            }
            sums
        };
        let total: f64 = ticks.iter().map(|tick| f64::from(tick.weight)).sum();
        let centre = weighted(&|_, value| value).map(|sum| sum / total);
        let spreads = weighted(&|at, value| (value - centre[at]).powi(2));
        Self { ticks, centre, spreads, spread: sum(&spreads) }
    }

    /// In two, at the centre of the feature that varies most. Ticks that only rounding tells apart stay together.
    fn split(self) -> Vec<Self> {
        let at = (0..FEATURES).max_by(|&a, &b| self.spreads[a].total_cmp(&self.spreads[b])).unwrap_or(0);
        let is_low = |tick: &Tick| f64::from(tick.outlook[at]) < self.centre[at];
        if self.ticks.iter().all(is_low) || !self.ticks.iter().any(is_low) {
            return vec![Self { spread: 0.0, ..self }];
        }
        let (low, high) = partition(self.ticks, is_low);
        vec![Self::new(low), Self::new(high)]
    }
}
