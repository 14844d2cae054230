//! The classes of a sparse chain whose states can all be reached from state 0, by Tarjan's algorithm without recursion.

use super::Sparse;

pub struct Classes {
    /// The states of each closed class, in order.
    pub closed: Vec<Vec<u32>>,
    /// For each state, its closed class if it is in one.
    pub of_state: Vec<Option<u32>>,
}

impl Classes {
    pub fn new(chain: &Sparse) -> Self {
        const DONE: u32 = u32::MAX;
        let mut classes = Self { closed: Vec::new(), of_state: vec![None; chain.size()] };
        // For each state, the earliest visit that it is known to reach, from 1; and whether it can leave its class.
        let (mut earliest, mut leaks) = (vec![0; chain.size()], vec![false; chain.size()]);
        let (mut open, mut path) = (vec![0], vec![(0, 1, chain.row(0))]);
        earliest[0] = 1;
        while let Some((state, visit, moves)) = path.last_mut() {
            let (state, visit, mut reached) = (*state, *visit, moves.next().map(|(to, _)| to));
            if let Some(to) = reached.filter(|&to| earliest[to] == 0) {
                open.push(to as u32);
                earliest[to] = open.len() as u32;
                path.push((to, earliest[to], chain.row(to)));
                continue;
            }
            if reached.is_none() {
                path.pop();
                if earliest[state] == visit {
                    let mut members = open.split_off(visit as usize - 1);
                    members.iter().for_each(|&member| earliest[member as usize] = DONE);
                    if !members.iter().any(|&member| leaks[member as usize]) {
                        members.sort_unstable();
                        members
                            .iter()
                            .for_each(|&member| classes.of_state[member as usize] = Some(classes.closed.len() as u32));
                        classes.closed.push(members);
                    }
                }
                reached = Some(state);
            }
            if let Some((&(from, ..), to)) = path.last().zip(reached) {
                leaks[from] |= earliest[to] == DONE;
                earliest[from] = earliest[from].min(earliest[to]);
            }
        }
        classes
    }
}
