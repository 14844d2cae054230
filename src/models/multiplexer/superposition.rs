//! The approximate superposition of independent Markov renewal processes as one such process.
//!
//! The superposed process changes state whenever a component does. Its state lists each component's state, and whether
//! the component has just entered it. The approximation is to forget how long the other components have been in their
//! states, and to give each the residual life of a random moment. The kernel is then a product over the components,
//!
//! ```text
//! q(u, v, k) = Π φ_i(u, v, k),
//! ```
//!
//! where φ_i is the probability that component i makes its transition after k slots if it moves, and that it lasts
//! longer than k slots if it does not.
//!
//! Source: Elsayed and Perros, TR-94/15 (1994), section 2.2, equations 1 and 2.

use super::markov_renewal::{MarkovRenewal, Transition, sojourn_distribution};
use crate::markov::vector::{SMALLEST, sum, tails};

/// A sojourn is followed until the probability that it goes on, given that it outlasts the crossing of the buffer, is
/// below this.
const TRUNCATION: f64 = 1e-18;

/// One component's part of a superposed state, which the paper writes (x, t).
#[derive(Clone, Copy)]
pub struct ComponentState {
    pub state: usize,
    pub has_just_moved: bool,
}

pub struct Superposition {
    pub process: MarkovRenewal,
    /// For each state of `process`, the state of each component.
    pub states: Vec<Vec<ComponentState>>,
}

/// The time until a component's next transition, counted from the start of a superposed sojourn.
struct Lifetime {
    transitions: Vec<Transition>,
    /// Entry k is the probability that the component has not moved after k + 1 slots.
    survival: Vec<f64>,
}

impl Lifetime {
    fn new(transitions: Vec<Transition>) -> Self {
        Self { survival: tails(&sojourn_distribution(&transitions)).split_off(1), transitions }
    }

    /// The residual life, by equation 1. As in the paper, each transition keeps its probability.
    fn residual(transitions: &[Transition]) -> Self {
        let residual = |transition: &Transition| {
            let at_least = &tails(&transition.by_sojourn)[..transition.by_sojourn.len()];
            let factor = at_least[0] / sum(at_least);
            Transition { to: transition.to, by_sojourn: at_least.iter().map(|tail| tail * factor).collect() }
        };
        Self::new(transitions.iter().map(residual).collect())
    }
}

/// A component, with the lifetimes of each of its states.
struct Component {
    fresh: Vec<Lifetime>,
    residual: Vec<Lifetime>,
}

impl Component {
    fn new(process: &MarkovRenewal) -> Self {
        Self {
            fresh: process.kernel.iter().cloned().map(Lifetime::new).collect(),
            residual: process.kernel.iter().map(|transitions| Lifetime::residual(transitions)).collect(),
        }
    }

    fn states(&self) -> usize {
        self.fresh.len()
    }

    fn lifetime(&self, now: ComponentState) -> &Lifetime {
        if now.has_just_moved { &self.fresh[now.state] } else { &self.residual[now.state] }
    }
}

/// `crossing_slots` is the time in which the queue can cross the buffer. No sojourn is cut off before it.
pub fn superpose(processes: &[MarkovRenewal], crossing_slots: usize) -> Superposition {
    // A combination in which no component has just moved is not a state, so the others are numbered afresh.
    let mut states = Vec::new();
    let mut state_of_combination = Vec::new();
    for combination in combinations(processes) {
        if combination.iter().any(|component| component.has_just_moved) {
            state_of_combination.push(Some(states.len()));
            states.push(combination);
        } else {
            state_of_combination.push(None);
        }
    }

    let components: Vec<Component> = processes.iter().map(Component::new).collect();
    let mut process = MarkovRenewal { cells: Vec::new(), kernel: Vec::new() };
    for state in &states {
        process.cells.push(state.iter().zip(processes).map(|(now, process)| process.cells[now.state]).sum());
        let mut transitions = Vec::new();
        for product in kernel_products(&components, state, crossing_slots) {
            if let Some(to) = state_of_combination[product.to].filter(|_| product.is_significant()) {
                transitions.push(Transition { to, ..product });
            }
        }
        process.kernel.push(transitions);
    }
    Superposition { process, states }
}

/// All combinations of the components' states, in the order of a mixed-radix number whose first digit varies slowest.
/// A component with n states has the digit x if it has just moved to state x, and n + x if it has remained there.
fn combinations(processes: &[MarkovRenewal]) -> Vec<Vec<ComponentState>> {
    let mut combinations = vec![Vec::new()];
    for process in processes {
        for head in std::mem::take(&mut combinations) {
            for has_just_moved in [true, false] {
                for state in 0..process.states() {
                    combinations.push([&head[..], &[ComponentState { state, has_just_moved }]].concat());
                }
            }
        }
    }
    combinations
}

/// Equation 2 for the transitions out of `from`. Each leads to an index into [`combinations`].
fn kernel_products(components: &[Component], from: &[ComponentState], crossing_slots: usize) -> Vec<Transition> {
    let lifetimes: Vec<&Lifetime> =
        components.iter().zip(from).map(|(component, &now)| component.lifetime(now)).collect();
    let mut products = vec![Transition { to: 0, by_sojourn: vec![1.0; kept_length(&lifetimes, crossing_slots)] }];
    for (index, lifetime) in lifetimes.iter().enumerate() {
        let states = components[index].states();
        for head in std::mem::take(&mut products) {
            let times = |digit: usize, factors: &[f64]| Transition {
                to: head.to * 2 * states + digit,
                by_sojourn: head.by_sojourn.iter().zip(factors).map(|(product, factor)| product * factor).collect(),
            };
            products.extend(lifetime.transitions.iter().map(|moved| times(moved.to, &moved.by_sojourn)));
            products.push(times(states + from[index].state, &lifetime.survival));
        }
    }
    products
}

/// For how many slots to follow a sojourn that ends with the first of `lifetimes` to end.
fn kept_length(lifetimes: &[&Lifetime], crossing_slots: usize) -> usize {
    let longest = lifetimes.iter().map(|lifetime| lifetime.survival.len()).min().unwrap_or(0);
    let survival =
        |slot: usize| lifetimes.iter().map(|lifetime| lifetime.survival.get(slot).unwrap_or(&0.0)).product::<f64>();
    let floor = (TRUNCATION * survival(crossing_slots)).max(SMALLEST);
    (0..longest).find(|&slot| survival(slot) < floor).map_or(longest, |slot| slot + 1)
}
