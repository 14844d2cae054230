//! The limiting distribution of a chain that may be reducible, and its first passage to a target.
//!
//! The states split into closed communicating classes and transient states. The long-run probability of a state j in
//! the closed class C is a(C) π(j), where a(C) is the probability of absorption in C from the start and π is the
//! stationary distribution of C alone. Each π comes from GTH elimination (Grassmann, Taksar and Heyman, Operations
//! Research, 1985) in nested-dissection order, and a(C) from [`super::absorption`].
//!
//! The hitting probability of the target and the mean first-passage time are a second absorption problem. It stops at
//! the target, at the states to be avoided (the taboo states), and in any closed class that holds no target state.
//! See Norris, Markov Chains, 1997, sections 1.2, 1.3 and 3.3.

use super::absorption::{AbsorbingChain, Restrictor};
use super::rules::{Outcome, Rules};
use super::state_space::Chain;
use crate::error::{Error, Result};
use crate::markov::vector::sum;
use crate::markov::{Classes, Dissection};
use crate::progress;

#[derive(Clone, Copy)]
pub struct FirstPassage {
    /// The probability of reaching the target before any state that is to be avoided.
    pub hitting_probability: f64,
    /// The mean time until the target is hit or can no longer be hit.
    pub mean_time: f64,
}

struct ClosedClass {
    states: Vec<u32>,
    /// A single absorbing state needs no elimination.
    dissection: Option<Dissection>,
}

impl ClosedClass {
    fn new(states: Vec<u32>, restrictor: &mut Restrictor) -> Self {
        let dissection = (states.len() > 1).then(|| restrictor.closed_class(&states));
        Self { states, dissection }
    }

    fn stationary(&mut self) -> Option<Vec<f64>> {
        match &mut self.dissection {
            Some(dissection) => dissection.stationary_from_any(),
            None => Some(vec![1.0]),
        }
    }
}

/// The classes of a chain and the orders in which they will be eliminated. These fix the cost of a solve.
pub struct Plan {
    /// Each state's closed class, or `None` for a transient state.
    class_of: Vec<Option<u32>>,
    closed: Vec<ClosedClass>,
    /// The chain until it enters a closed class. It is needed only where there are several.
    until_closed: Option<AbsorbingChain>,
    /// See [`Plan::outcomes`].
    outcomes: Vec<Option<Outcome>>,
    /// The chain until the first passage has an outcome. `None` without a target, or if the start has an outcome.
    until_outcome: Option<AbsorbingChain>,
}

/// The outcome of the first passage in each state that ends it.
fn outcomes(rules: &Rules, chain: &Chain, closed_classes: &[Vec<u32>]) -> Result<Vec<Option<Outcome>>> {
    let mut outcomes = chain.states().map(|state| rules.outcome(state)).collect::<Result<Vec<_>>>()?;
    for class in closed_classes {
        let holds_target = class.iter().any(|&state| outcomes[state as usize] == Some(Outcome::Hit));
        if !holds_target {
            for &state in class {
                outcomes[state as usize] = Some(Outcome::Missed);
            }
        }
    }
    Ok(outcomes)
}

fn out_of_range() -> Error {
    Error::at(
        "/events",
        "Parts of this chain reach each other only with a probability below 1e-290, so double precision cannot \
         weigh them. Narrow a range, or bring the rates closer together",
    )
}

impl Plan {
    pub fn new(rules: &Rules, chain: &Chain) -> Result<Self> {
        let Classes { closed, of_state: class_of } = Classes::new(&chain.transitions);
        let has_target = rules.target.is_some();
        let outcomes = if has_target { outcomes(rules, chain, &closed)? } else { Vec::new() };
        let mut restrictor = Restrictor::new(chain);
        let until_closed = if closed.len() > 1 {
            AbsorbingChain::new(&mut restrictor, &|state| class_of[state].is_some())
        } else {
            None
        };
        let until_outcome =
            if has_target { AbsorbingChain::new(&mut restrictor, &|state| outcomes[state].is_some()) } else { None };
        let closed = closed.into_iter().map(|states| ClosedClass::new(states, &mut restrictor)).collect();
        Ok(Self { class_of, closed, until_closed, outcomes, until_outcome })
    }

    fn dissections(&self) -> impl Iterator<Item = &Dissection> {
        let of_closed = self.closed.iter().filter_map(|class| class.dissection.as_ref());
        let absorbing = self.until_closed.iter().chain(&self.until_outcome);
        of_closed.chain(absorbing.map(|chain| &chain.dissection))
    }

    /// The operations of all eliminations together.
    pub fn operations(&self) -> f64 {
        self.dissections().map(Dissection::operations).sum()
    }

    /// The most numbers held at once. The eliminations run one after another.
    pub fn numbers(&self) -> f64 {
        self.dissections().map(Dissection::numbers).fold(0.0, f64::max)
    }

    pub fn closed_classes(&self) -> impl Iterator<Item = &[u32]> {
        self.closed.iter().map(|class| &class.states[..])
    }

    /// The index of a state's closed class, or `None` for a transient state.
    pub fn class_of(&self, state: usize) -> Option<usize> {
        self.class_of[state].map(|class| class as usize)
    }

    /// For each state, the outcome of the first passage if it ends there. The list is empty without a target.
    pub fn outcomes(&self) -> &[Option<Outcome>] {
        &self.outcomes
    }

    /// Whether one simulated run would miss the limiting distribution. The simulator starts again from an absorbing
    /// state, but stays for good in a larger closed class.
    pub fn depends_on_sample_path(&self) -> bool {
        self.closed.len() > 1 && self.closed.iter().any(|class| class.states.len() > 1)
    }

    /// The probability of absorption in each closed class.
    fn absorption_probabilities(&self, chain: &Chain) -> Result<Vec<f64>> {
        let Some(until_closed) = &self.until_closed else { return Ok(vec![1.0]) };
        let solve = || until_closed.solve(chain, self.closed.len(), &|state| self.class_of(state));
        let absorption = progress::stage(0.0, 0.5, solve).ok_or_else(out_of_range)?;
        Ok(absorption.probabilities)
    }

    /// The long-run probability of each state, from the start. For a periodic chain it is the time average.
    pub fn limiting_distribution(&mut self, chain: &Chain) -> Result<Vec<f64>> {
        let weights = self.absorption_probabilities(chain)?;
        let total = sum(&weights);
        let mut probabilities = vec![0.0; chain.size()];
        for (class, weight) in self.closed.iter_mut().zip(weights) {
            let stationary = class.stationary().ok_or_else(out_of_range)?;
            for (&state, within_class) in class.states.iter().zip(stationary) {
                probabilities[state as usize] = weight / total * within_class;
            }
        }
        Ok(probabilities)
    }

    /// Returns `None` if there is no target, or if the mean time is past 1e290.
    pub fn first_passage(&self, chain: &Chain) -> Option<FirstPassage> {
        let Some(until_outcome) = &self.until_outcome else {
            let starts_at_target = *self.outcomes.first()? == Some(Outcome::Hit);
            return Some(FirstPassage { hitting_probability: f64::from(starts_at_target), mean_time: 0.0 });
        };
        let class_of = |state: usize| self.outcomes[state].map(|outcome| outcome as usize);
        let absorption = until_outcome.solve(chain, Outcome::COUNT, &class_of)?;
        let hitting_probability = absorption.probabilities[Outcome::Hit as usize] / sum(&absorption.probabilities);
        Some(FirstPassage { hitting_probability, mean_time: absorption.mean_time })
    }
}
