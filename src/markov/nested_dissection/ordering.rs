//! The nested-dissection ordering, by recursive coordinate bisection, and the symbolic factorization that follows it.
//!
//! A set of states is cut at the mean of one coordinate. The separator is the states of one side that have a neighbour
//! on the other, and the coordinate is chosen for a small separator between sides of similar size. The order is then
//! the low side, the high side and the separator. A front's boundary is the later neighbours of its pivots, together
//! with what is left of its children's boundaries.
//!
//! Source: George, "Nested dissection of a regular finite element mesh", SIAM Journal on Numerical Analysis 10, 1973.

use super::{Dissection, Front, Graph};

/// A part with at most this many states is not split further.
const LEAF: usize = 10;

/// One coordinate of a state, and its range over the state and its neighbours.
#[derive(Clone, Copy)]
struct Extent {
    value: i32,
    least: i32,
    most: i32,
}

/// A node of the separator tree: a separator or a leaf.
struct TreeNode {
    states: usize,
    children: usize,
}

/// States whose coordinate `dimension` is below `at` lie on the low side.
#[derive(Clone, Copy)]
struct Cut {
    dimension: usize,
    at: i32,
    /// Whether the separator is taken from the low side.
    takes_low: bool,
}

/// Where a state lies relative to a cut.
struct Position {
    is_low: bool,
    touches_other_side: bool,
}

/// The number of states on one side of a cut, and of those among them that touch the other side.
#[derive(Default)]
struct Side {
    states: usize,
    touching: usize,
}

struct Bisection<'a> {
    graph: &'a Graph,
    dimensions: usize,
    /// `dimensions` extents for each state. They rule out most states without a look at their neighbours.
    extents: Vec<Extent>,
    /// Whether each state is in a separator already. A state's other neighbours all lie in its own part.
    is_separator: Vec<bool>,
    /// The separator tree in postorder.
    tree: Vec<TreeNode>,
}

impl Bisection<'_> {
    #[inline]
    fn position(&self, state: u32, dimension: usize, at: i32) -> Position {
        let extent_of = |state: usize| self.extents[state * self.dimensions + dimension];
        let Extent { value, least, most } = extent_of(state as usize);
        let is_low = value < at;
        let is_across = |other: usize| !self.is_separator[other] && (extent_of(other).value < at) != is_low;
        let touches_other_side = least < at && at <= most && self.graph.neighbours(state as usize).any(is_across);
        Position { is_low, touches_other_side }
    }

    /// Among the cuts at the mean of a coordinate, the one whose separator is smallest relative to its smaller side.
    /// `None` if all states have the same coordinates.
    fn best_cut(&self, states: &[u32]) -> Option<Cut> {
        let mut best = None;
        let mut best_score = f64::INFINITY;
        for dimension in 0..self.dimensions {
            let coordinate = |&state: &u32| i64::from(self.extents[state as usize * self.dimensions + dimension].value);
            let total: i64 = states.iter().map(coordinate).sum();
            let at = total.div_euclid(states.len() as i64) as i32 + 1;
            let mut low = Side::default();
            let mut high = Side::default();
            for &state in states {
                let position = self.position(state, dimension, at);
                let side = if position.is_low { &mut low } else { &mut high };
                side.states += 1;
                side.touching += usize::from(position.touches_other_side);
            }
            // The smaller separator wins, and in a tie the one that is taken from the larger side.
            let takes_low = low.touching < high.touching || (low.touching == high.touching && high.states < low.states);
            let separator = low.touching.min(high.touching);
            let score = (separator + 1) as f64 / low.states.min(high.states) as f64;
            if score < best_score {
                best_score = score;
                best = Some(Cut { dimension, at, takes_low });
            }
        }
        best
    }

    /// Puts `states` in their order and adds their subtree. Returns the number of subtrees added: 0 or 1.
    fn dissect(&mut self, states: &mut [u32]) -> usize {
        if states.is_empty() {
            return 0;
        }
        let cut = if states.len() > LEAF { self.best_cut(states) } else { None };
        let Some(cut) = cut else {
            self.tree.push(TreeNode { states: states.len(), children: 0 });
            return 1;
        };
        // The low side is packed to the front in place. The high side gets room for a little over half.
        let mut low_count = 0;
        let mut high = Vec::with_capacity(states.len() / 2 + 8);
        let mut separator = Vec::new();
        for index in 0..states.len() {
            let state = states[index];
            let Position { is_low, touches_other_side } = self.position(state, cut.dimension, cut.at);
            if touches_other_side && is_low == cut.takes_low {
                separator.push(state);
            } else if is_low {
                states[low_count] = state;
                low_count += 1;
            } else {
                high.push(state);
            }
        }
        for &state in &separator {
            self.is_separator[state as usize] = true;
        }
        let (low_part, rest) = states.split_at_mut(low_count);
        let (high_part, separator_part) = rest.split_at_mut(high.len());
        high_part.copy_from_slice(&high);
        separator_part.copy_from_slice(&separator);
        let children = self.dissect(low_part) + self.dissect(high_part);
        self.tree.push(TreeNode { states: separator.len(), children });
        1
    }
}

impl Dissection {
    /// Finds the order and the fronts, with the state `last` at the end and in no front's pivots.
    pub(super) fn arrange(&mut self, last: usize) {
        let size = self.graph.outgoing.size();
        let mut bisection = Bisection {
            graph: &self.graph,
            dimensions: self.dimensions,
            extents: self.extents(last),
            is_separator: vec![false; size],
            tree: Vec::new(),
        };
        bisection.is_separator[last] = true;
        self.order = (0..size as u32).filter(|&state| state as usize != last).collect();
        bisection.dissect(&mut self.order);
        self.order.push(last as u32);
        self.places = vec![0; size];
        for (place, &state) in self.order.iter().enumerate() {
            self.places[state as usize] = place as u32;
        }
        self.fronts = self.fronts_of(bisection.tree);
    }

    /// The extents of all states, leaving out the transitions of `last`.
    fn extents(&self, last: usize) -> Vec<Extent> {
        let dimensions = self.dimensions;
        let mut extents: Vec<Extent> =
            self.coordinates.iter().map(|&value| Extent { value, least: value, most: value }).collect();
        for state in (0..self.graph.outgoing.size()).filter(|&state| state != last) {
            for other in self.graph.neighbours(state).filter(|&other| other != last) {
                for dimension in 0..dimensions {
                    let extent = &mut extents[state * dimensions + dimension];
                    let coordinate = self.coordinates[other * dimensions + dimension];
                    extent.least = extent.least.min(coordinate);
                    extent.most = extent.most.max(coordinate);
                }
            }
        }
        extents
    }

    /// The symbolic factorization: a front with its boundary for each node of the separator tree.
    fn fronts_of(&self, tree: Vec<TreeNode>) -> Vec<Front> {
        let mut fronts: Vec<Front> = Vec::new();
        // A stack of the fronts whose parent is still to come.
        let mut orphans: Vec<usize> = Vec::new();
        // For each place, the last front whose boundary it was added to.
        let mut added_to = vec![usize::MAX; self.order.len()];
        for TreeNode { states, children } in tree {
            let index = fronts.len();
            let start = fronts.last().map_or(0, |front| front.pivots.end);
            let pivots = start..start + states;
            let mut boundary = Vec::new();
            let mut add = |place: u32| {
                if place as usize >= pivots.end && added_to[place as usize] != index {
                    added_to[place as usize] = index;
                    boundary.push(place);
                }
            };
            for &state in &self.order[pivots.clone()] {
                self.graph.neighbours(state as usize).for_each(|other| add(self.places[other]));
            }
            for child in orphans.drain(orphans.len() - children..) {
                fronts[child].boundary.iter().for_each(|&place| add(place));
            }
            boundary.sort_unstable();
            orphans.push(index);
            fronts.push(Front { pivots, boundary, children });
        }
        fronts
    }
}
