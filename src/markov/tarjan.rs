//! The closed communicating classes of a sparse chain, by Tarjan's algorithm for strongly connected components.
//!
//! A depth-first search pushes each new state on a stack. A state's *low link* is the lowest position on that stack
//! that it is known to reach. If that is still its own position when all its moves have been explored, the state and
//! those above it form a component, and are popped. The component is a closed class unless one of its states has a move
//! into a component that was popped earlier.
//!
//! Positions on the stack replace Tarjan's visit numbers. The search keeps its own path, since recursion could overflow
//! the call stack.
//!
//! Source: Tarjan, "Depth-first search and linear graph algorithms", SIAM Journal on Computing 1, 1972.

use super::Sparse;

/// The low link of a state that the search has not reached. Positions on the stack count from 1.
const UNVISITED: u32 = 0;
/// The low link of a state whose component has been popped.
const POPPED: u32 = u32::MAX;

pub struct Classes {
    /// The states of each closed class, in increasing order.
    pub closed: Vec<Vec<u32>>,
    /// For each state, the index of its closed class, or `None` if it is transient.
    pub of_state: Vec<Option<u32>>,
}

/// A state on the path of the depth-first search.
struct Visit<Moves> {
    state: usize,
    stack_position: u32,
    unexplored: Moves,
}

impl Classes {
    /// Every state of `chain` must be reachable from state 0.
    pub fn new(chain: &Sparse) -> Self {
        let mut classes = Self { closed: Vec::new(), of_state: vec![None; chain.size()] };
        let mut low_link = vec![UNVISITED; chain.size()];
        let mut leaves_component = vec![false; chain.size()];
        let mut stack = vec![0];
        let mut path = vec![Visit { state: 0, stack_position: 1, unexplored: chain.row(0) }];
        low_link[0] = 1;
        while let Some(visit) = path.last_mut() {
            let Visit { state, stack_position, .. } = *visit;
            let explored = match visit.unexplored.next() {
                Some((to, _)) if low_link[to] == UNVISITED => {
                    stack.push(to as u32);
                    low_link[to] = stack.len() as u32;
                    path.push(Visit { state: to, stack_position: low_link[to], unexplored: chain.row(to) });
                    continue;
                }
                Some((to, _)) => to,
                None => {
                    path.pop();
                    if low_link[state] == stack_position {
                        let component = stack.split_off(stack_position as usize - 1);
                        component.iter().for_each(|&member| low_link[member as usize] = POPPED);
                        if !component.iter().any(|&member| leaves_component[member as usize]) {
                            classes.add_closed(component);
                        }
                    }
                    state
                }
            };
            // The state that is now last on the path has a move to `explored`.
            if let Some(&Visit { state: from, .. }) = path.last() {
                leaves_component[from] |= low_link[explored] == POPPED;
                low_link[from] = low_link[from].min(low_link[explored]);
            }
        }
        classes
    }

    fn add_closed(&mut self, mut members: Vec<u32>) {
        members.sort_unstable();
        for &member in &members {
            self.of_state[member as usize] = Some(self.closed.len() as u32);
        }
        self.closed.push(members);
    }
}
