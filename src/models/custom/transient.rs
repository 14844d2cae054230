//! The first variable over time from the start state: step by step, and in continuous time by uniformization.

use super::Custom;
use super::explore::Chain;
use super::summary::CUT_OFF_ERROR;
use crate::markov::PoissonWindow;
use crate::markov::vector::{add_scaled, flush};
use crate::progress;
use crate::queue::{Accuracy, Cost, FRAMES, FromEmpty, Transient};

const FLOOR: f64 = 1e-20;

impl Custom {
    /// The rate of leaving each state, and the steps in a unit of time.
    fn pace(&self, chain: &Chain) -> (Vec<f64>, f64) {
        let leaving: Vec<f64> = (0..chain.size()).map(|state| chain.moves.row(state).map(|own| own.1).sum()).collect();
        let rate = if self.rules.is_discrete { 1.0 } else { leaving.iter().copied().fold(1e-300, f64::max) };
        (leaving, rate)
    }

    fn values(&self, chain: &Chain) -> usize {
        chain.states().map(|state| self.rules.entry(0, state)).max().unwrap_or(0) + 1
    }

    fn cut_off_warning(&self, transient: &Transient) -> Option<String> {
        let variable = self.rules.variables.first().filter(|variable| variable.is_unlimited)?;
        let length = self.rules.entries(0);
        let matters =
            |chances: &Vec<f64>| chances.get(length - 1).is_some_and(|mass| mass * length as f64 >= CUT_OFF_ERROR);
        transient.distributions.iter().any(matters).then(|| {
            format!(
                "The chain reaches its cut-off at {} = {}, and from then on differs from the unlimited system.",
                variable.name, variable.max
            )
        })
    }
}

impl FromEmpty for Custom {
    fn cost_until(&self, until: f64) -> Cost {
        let chain = match self.chain() {
            Ok(chain) => chain,
            Err(refusal) => return Cost::refused(refusal),
        };
        let (steps, values) = (PoissonWindow::bounds(self.pace(chain).1 * until, FLOOR).1, self.values(chain) as f64);
        Cost::of("until").holds("the frames", FRAMES as f64 * (6.0 * values + 20.0 * steps.sqrt())).does(
            "the steps",
            steps * (4.0 * chain.moves.entries() as f64 + 10.0 * chain.size() as f64 + 10.0 * values + 500.0),
        )
    }

    fn follow(&self, until: f64) -> Transient {
        let Ok(chain) = self.chain() else { return Transient::default() };
        let ((leaving, rate), values, min) = (self.pace(chain), self.values(chain), self.rules.variables[0].min);
        // Each frame's time, and the weight that it gives to each number of steps.
        let frames: Vec<(f64, Vec<(usize, f64)>)> = if self.rules.is_discrete {
            let (last, stride) = (until.ceil() as usize, (until / FRAMES as f64).ceil() as usize);
            (0..last).step_by(stride).chain([last]).map(|step| (step as f64, vec![(step, 1.0)])).collect()
        } else {
            let times = (0..=FRAMES).map(|frame| until * frame as f64 / FRAMES as f64);
            times.map(|time| (time, PoissonWindow::new(rate * time, FLOOR).iter().collect())).collect()
        };
        let last = frames.iter().filter_map(|frame| frame.1.last()).map(|own| own.0).max().unwrap_or(0);
        let (mut mass, mut distributions) = (vec![0.0; chain.size()], vec![vec![0.0; values]; frames.len()]);
        mass[0] = 1.0;
        for step in 0..=last {
            progress::tick(step, last);
            let (mut first, mut next) = (vec![0.0; values], vec![0.0; chain.size()]);
            for (state, &own) in mass.iter().enumerate().filter(|(_, own)| **own > 0.0) {
                first[self.rules.entry(0, chain.state(state))] += own;
                next[state] += own * (1.0 - leaving[state] / rate).max(0.0);
                chain.moves.row(state).for_each(|(to, moving)| next[to] += own * (moving / rate));
            }
            for ((_, weights), distribution) in frames.iter().zip(&mut distributions) {
                let weight = step.checked_sub(weights[0].0).and_then(|place| weights.get(place));
                weight.into_iter().for_each(|weight| add_scaled(distribution, weight.1, &first));
            }
            flush(&mut next);
            mass = next;
        }
        let mut transient = Transient::default();
        for ((time, _), distribution) in frames.into_iter().zip(distributions) {
            // What the floor has left out reaches no entry above this.
            transient
                .push(time, distribution.into_iter().map(|chance| if chance < 1e-12 { 0.0 } else { chance }).collect());
        }
        transient.means.iter_mut().for_each(|mean| *mean += f64::from(min));
        if self.rules.worded_states().is_some() {
            transient.means.clear();
        }
        if let Some(warning) = self.cut_off_warning(&transient) {
            transient.accuracy = Accuracy::Approximate;
            transient.warnings.push(warning);
        }
        transient
    }
}
