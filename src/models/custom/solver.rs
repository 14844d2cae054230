//! The long run from the start state, and the way to a target.
//!
//! Each is the stationary vector of some part of the chain. A part that is left for good gets one more state, which
//! takes all that leaves and sends it back to the start: the time in the others, over the time in that, is their visits.

use super::explore::Chain;
use super::rules::Rules;
use crate::error::{Error, Result};
use crate::markov::vector::sum;
use crate::markov::{Classes, Dissection, Sparse};
use crate::progress;

const OUTSIDE: u32 = u32::MAX;

struct Part {
    states: Vec<u32>,
    /// `None` for a closed class of one state.
    plan: Option<Dissection>,
}

impl Part {
    /// `local` is all `OUTSIDE`, and is left so.
    fn new(chain: &Chain, states: Vec<u32>, is_closed: bool, local: &mut [u32]) -> Self {
        if is_closed && states.len() == 1 {
            return Self { states, plan: None };
        }
        states.iter().enumerate().for_each(|(own, &state)| local[state as usize] = own as u32);
        let (mut moves, mut coordinates, width) = (Sparse::default(), Vec::new(), chain.state(0).len());
        for &state in &states {
            moves.push_row(
                chain.moves.row(state as usize).map(|(to, rate)| ((local[to] as usize).min(states.len()), rate)),
            );
            coordinates.extend_from_slice(chain.state(state as usize));
        }
        states.iter().for_each(|&state| local[state as usize] = OUTSIDE);
        if !is_closed {
            moves.push_row([(0, 1.0)]);
            coordinates.extend_from_slice(chain.state(0));
        }
        let last = if is_closed { 0 } else { states.len() };
        Self { plan: Some(Dissection::new(moves, coordinates, width, last)), states }
    }

    /// The states that are reached from the start before any for which `stops` holds. `None` if the start is one.
    fn until(chain: &Chain, stops: &dyn Fn(usize) -> bool, local: &mut [u32]) -> Option<Self> {
        let (mut states, mut is_seen, mut followed) = (vec![0], vec![false; chain.size()], 0);
        is_seen[0] = true;
        while let Some(&state) = states.get(followed).filter(|_| !stops(0)) {
            let onward = chain.moves.columns(state as usize).iter();
            states.extend(
                onward.filter(|&&to| !stops(to as usize) && !std::mem::replace(&mut is_seen[to as usize], true)),
            );
            followed += 1;
        }
        (!stops(0)).then(|| Self::new(chain, states, false, local))
    }

    /// The mean time until the part is left, and the chance of leaving it into each of `count` kinds of state.
    fn leave(&self, chain: &Chain, count: usize, kind_of: &dyn Fn(usize) -> Option<usize>) -> Option<(f64, Vec<f64>)> {
        let mut shares = self.plan.as_ref()?.stationary()?;
        let (restarts, mut chances) = (shares.pop().filter(|&share| share > 1e-290)?, vec![0.0; count]);
        for (&state, share) in self.states.iter().zip(&shares) {
            for (to, rate) in chain.moves.row(state as usize) {
                kind_of(to).into_iter().for_each(|kind| chances[kind] += share / restarts * rate);
            }
        }
        Some((sum(&shares) / restarts, chances))
    }
}

pub struct Plan {
    class_of: Vec<Option<u32>>,
    closed: Vec<Part>,
    /// The way to the closed classes, where there are several.
    settling: Option<Part>,
    /// For each state, whether the target is met if the way to it ends there. Empty without a target.
    stops: Vec<Option<bool>>,
    stopping: Option<Part>,
}

impl Plan {
    pub fn new(rules: &Rules, chain: &Chain) -> Result<Self> {
        let (Classes { closed, of_state }, mut local) = (Classes::new(&chain.moves), vec![OUTSIDE; chain.size()]);
        let mut stops: Vec<Option<bool>> =
            chain.states().filter(|_| rules.target.is_some()).map(|state| rules.stop(state)).collect::<Result<_>>()?;
        for class in closed.iter().filter(|_| rules.target.is_some()) {
            if !class.iter().any(|&state| stops[state as usize] == Some(true)) {
                class.iter().for_each(|&state| stops[state as usize] = Some(false));
            }
        }
        Ok(Self {
            settling: (closed.len() > 1)
                .then(|| Part::until(chain, &|state| of_state[state].is_some(), &mut local))
                .flatten(),
            stopping: rules
                .target
                .as_ref()
                .and_then(|_| Part::until(chain, &|state| stops[state].is_some(), &mut local)),
            closed: closed.into_iter().map(|states| Part::new(chain, states, true, &mut local)).collect(),
            class_of: of_state,
            stops,
        })
    }

    fn plans(&self) -> impl Iterator<Item = &Dissection> {
        self.closed.iter().chain(&self.settling).chain(&self.stopping).filter_map(|part| part.plan.as_ref())
    }

    pub fn operations(&self) -> f64 {
        self.plans().map(Dissection::operations).sum()
    }

    pub fn numbers(&self) -> f64 {
        self.plans().map(Dissection::numbers).fold(0.0, f64::max)
    }

    pub fn closed_classes(&self) -> impl Iterator<Item = &[u32]> {
        self.closed.iter().map(|class| &class.states[..])
    }

    /// The place of a state's closed class. `None` for a transient state.
    pub fn class_of(&self, state: usize) -> Option<usize> {
        self.class_of[state].map(|class| class as usize)
    }

    pub fn stops(&self) -> &[Option<bool>] {
        &self.stops
    }

    /// Whether one path can end in any of several classes that are more than single states.
    pub fn has_several_long_runs(&self) -> bool {
        self.closed.len() > 1 && self.closed.iter().any(|class| class.states.len() > 1)
    }

    /// The probability of each state.
    pub fn long_run(&mut self, chain: &Chain) -> Result<Vec<f64>> {
        let out_of_range = || {
            Error::at(
                "/events",
                "Parts of this chain reach each other only with a chance below 1e-290, so double precision cannot weigh them. Narrow a range, or bring the rates closer together",
            )
        };
        let class_of = |state: usize| self.class_of(state);
        let weights = match &self.settling {
            Some(part) => {
                progress::stage(0.0, 0.5, || part.leave(chain, self.closed.len(), &class_of))
                    .ok_or_else(out_of_range)?
                    .1
            }
            None => vec![1.0],
        };
        let (mut shares, total) = (vec![0.0; chain.size()], sum(&weights));
        for (class, weight) in self.closed.iter_mut().zip(weights) {
            let own = class
                .plan
                .as_mut()
                .map_or(Some(vec![1.0]), Dissection::stationary_from_any)
                .ok_or_else(out_of_range)?;
            class.states.iter().zip(own).for_each(|(&state, share)| shares[state as usize] = weight / total * share);
        }
        Ok(shares)
    }

    /// The chance of meeting the target, and the mean time until the way ends. `None` if that time is past 1e290.
    pub fn stop(&self, chain: &Chain) -> Option<(f64, f64)> {
        let Some(part) = &self.stopping else { return Some((f64::from(*self.stops.first()? == Some(true)), 0.0)) };
        let (time, chances) = part.leave(chain, 2, &|state| self.stops[state].map(usize::from))?;
        Some((chances[1] / sum(&chances), time))
    }
}
