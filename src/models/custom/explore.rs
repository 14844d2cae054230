//! Finds the states that can be reached from the start, and stops at the limits.

use super::rules::Rules;
use crate::error::{Error, Result};
use crate::markov::Sparse;
use crate::progress;
use hashbrown::HashTable;

const MOST_STATES: usize = 600_000;
const MOST_MOVES: usize = 6_000_000;
/// Parts of expressions to evaluate, which take about a second.
const MOST_WORK: usize = 200_000_000;

pub struct Chain {
    /// The variables of each state in turn. State 0 is the start.
    values: Vec<i32>,
    width: usize,
    /// Between different states.
    pub moves: Sparse,
    /// For each event, whether a range ever refuses it.
    pub can_block: Vec<bool>,
}

pub enum Failure {
    TooLarge(Error),
    Fault(Error),
}

#[inline]
fn hash(state: &[i32]) -> u64 {
    let mixed = state.iter().fold(0_u64, |hash, &value| {
        (hash ^ u64::from(value as u32)).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(29)
    });
    mixed.wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(32)
}

/// Numbers states as they are met.
#[derive(Default)]
pub struct Register {
    table: HashTable<u32>,
    pub values: Vec<i32>,
}

impl Register {
    pub fn len(&self) -> usize {
        self.table.len()
    }

    #[inline]
    pub fn number(&mut self, state: &[i32]) -> usize {
        let (values, count) = (&self.values, self.table.len() as u32);
        let at = |number: &u32| &values[*number as usize * state.len()..][..state.len()];
        let is_it = |number: &u32| at(number).iter().zip(state).all(|(a, b)| a == b);
        let number = *self.table.entry(hash(state), is_it, |number| hash(at(number))).or_insert(count).get();
        if number == count {
            self.values.extend_from_slice(state);
        }
        number as usize
    }
}

impl Chain {
    pub fn size(&self) -> usize {
        self.values.len() / self.width
    }

    pub fn state(&self, number: usize) -> &[i32] {
        &self.values[number * self.width..][..self.width]
    }

    pub fn states(&self) -> impl Iterator<Item = &[i32]> + Clone {
        self.values.chunks_exact(self.width)
    }

    /// The least and the most that a variable reaches.
    pub fn range(&self, variable: usize) -> (i32, i32) {
        self.states()
            .fold((i32::MAX, i32::MIN), |(low, high), state| (low.min(state[variable]), high.max(state[variable])))
    }

    /// Says that the chain `is_too_large`, and names the variable that takes the most values.
    pub fn refusal(&self, rules: &Rules, is_too_large: &str) -> Error {
        let span = |variable: usize| {
            let (low, high) = self.range(variable);
            high.abs_diff(low)
        };
        let widest = (0..self.width).rev().max_by_key(|&variable| span(variable)).unwrap_or(0);
        let (name, (low, high)) = (&rules.variables[widest].name, self.range(widest));
        Error::at(
            format!("/variables/{widest}/max"),
            format!(
                "The chain is too large: {is_too_large}. Lower the max of {name}, which has taken values from {low} to {high}, or simulate"
            ),
        )
    }
}

pub fn explore(rules: &Rules) -> std::result::Result<Chain, Failure> {
    let (width, mut register) = (rules.variables.len(), Register::default());
    let mut chain =
        Chain { values: Vec::new(), width, moves: Sparse::default(), can_block: vec![false; rules.events.len()] };
    let (mut state, mut next, mut row) = (rules.start(), rules.start(), Vec::new());
    let most = MOST_STATES.min(MOST_WORK / rules.work());
    register.number(&state);
    while chain.moves.size() < register.len() && register.len() <= most && chain.moves.entries() <= MOST_MOVES {
        let from = chain.moves.size();
        progress::tick(from, most);
        state.copy_from_slice(&register.values[from * width..][..width]);
        let heard: Result<()> = rules.attempts(&state, &mut next, &mut |attempt| match attempt.next {
            Some(next) => row.push((register.number(next), attempt.rate)),
            None => chain.can_block[attempt.event] = true,
        });
        heard.map_err(Failure::Fault)?;
        chain.moves.push_row(row.drain(..).filter(|(to, _)| *to != from));
    }
    chain.values = register.values;
    if chain.moves.size() < chain.size() {
        let limit = if chain.size() > most {
            format!("it has over {most} states")
        } else {
            format!("it has over {MOST_MOVES} moves")
        };
        return Err(Failure::TooLarge(chain.refusal(rules, &limit)));
    }
    Ok(chain)
}
