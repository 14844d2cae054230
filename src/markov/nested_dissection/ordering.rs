//! Finds the cuts, the order that they give, and each front's boundary.

use super::{Dissection, Front};
use crate::markov::Sparse;

/// A part of so few states is one front.
const LEAF: usize = 10;

struct Cutter<'a> {
    moves: &'a [Sparse; 2],
    dimensions: usize,
    /// For each state and coordinate: its own, and the least and the most among its neighbours.
    reach: Vec<[i32; 3]>,
    /// A state's neighbours lie in its own part, or in a cut.
    is_cut: Vec<bool>,
    /// Each front's size and number of children.
    fronts: Vec<(usize, usize)>,
}

/// States with a coordinate below `at` lie on the low side. The cut takes those of one side that touch the other.
#[derive(Clone, Copy)]
struct Cut {
    dimension: usize,
    at: i32,
    takes_low: bool,
}

fn neighbours(moves: &[Sparse; 2], state: usize) -> impl Iterator<Item = usize> {
    moves[0].columns(state).iter().chain(moves[1].columns(state)).map(|&other| other as usize)
}

impl Cutter<'_> {
    /// Whether `state` is on the low side, and whether it touches the other.
    #[inline]
    fn side(&self, state: u32, dimension: usize, at: i32) -> (bool, bool) {
        let of = |state: usize| self.reach[state * self.dimensions + dimension];
        let [own, least, most] = of(state as usize);
        let is_across = |other: usize| !self.is_cut[other] && (of(other)[0] < at) != (own < at);
        (own < at, least < at && at <= most && neighbours(self.moves, state as usize).any(is_across))
    }

    /// The smallest cut for the balance that it gives, among those through the mean of a coordinate.
    fn best_cut(&self, states: &[u32]) -> Option<Cut> {
        let mut best: Option<(f64, Cut)> = None;
        for dimension in 0..self.dimensions {
            let total: i64 = states
                .iter()
                .map(|&state| i64::from(self.reach[state as usize * self.dimensions + dimension][0]))
                .sum();
            let at = total.div_euclid(states.len() as i64) as i32 + 1;
            let (mut sizes, mut touching) = ([0_usize; 2], [0_usize; 2]);
            for &state in states {
                let (is_low, touches) = self.side(state, dimension, at);
                sizes[usize::from(is_low)] += 1;
                touching[usize::from(is_low)] += usize::from(touches);
            }
            let takes_low = (touching[1], sizes[0]) < (touching[0], sizes[1]);
            let score = (touching[usize::from(takes_low)] + 1) as f64 / sizes[0].min(sizes[1]) as f64;
            if score < best.map_or(f64::INFINITY, |best| best.0) {
                best = Some((score, Cut { dimension, at, takes_low }));
            }
        }
        best.map(|best| best.1)
    }

    /// Puts `states` in their order, and returns how many fronts that leaves for a parent.
    fn dissect(&mut self, states: &mut [u32]) -> usize {
        let Some(cut) = (states.len() > LEAF).then(|| self.best_cut(states)).flatten() else {
            self.fronts.extend((!states.is_empty()).then_some((states.len(), 0)));
            return usize::from(!states.is_empty());
        };
        let (mut low, mut high, mut between) = (0, Vec::with_capacity(states.len() / 2 + 8), Vec::new());
        for index in 0..states.len() {
            match self.side(states[index], cut.dimension, cut.at) {
                (is_low, true) if is_low == cut.takes_low => between.push(states[index]),
                (true, _) => (states[low], low) = (states[index], low + 1),
                (false, _) => high.push(states[index]),
            }
        }
        between.iter().for_each(|&state| self.is_cut[state as usize] = true);
        let (first, rest) = states.split_at_mut(low);
        let (second, last) = rest.split_at_mut(high.len());
        second.copy_from_slice(&high);
        last.copy_from_slice(&between);
        let children = self.dissect(first) + self.dissect(second);
        self.fronts.push((between.len(), children));
        1
    }
}

impl Dissection {
    pub(super) fn arrange(&mut self, last: usize) {
        let (size, dimensions) = (self.moves[0].size(), self.dimensions);
        let mut reach: Vec<[i32; 3]> = self.coordinates.iter().map(|&own| [own; 3]).collect();
        for state in (0..size).filter(|&state| state != last) {
            for other in neighbours(&self.moves, state).filter(|&other| other != last) {
                for dimension in 0..dimensions {
                    let (own, seen) =
                        (&mut reach[state * dimensions + dimension], self.coordinates[other * dimensions + dimension]);
                    *own = [own[0], own[1].min(seen), own[2].max(seen)];
                }
            }
        }
        let mut cutter =
            Cutter { moves: &self.moves, dimensions, reach, is_cut: vec![false; size], fronts: Vec::new() };
        cutter.is_cut[last] = true;
        self.order = (0..size as u32).filter(|&state| state as usize != last).collect();
        cutter.dissect(&mut self.order);
        self.order.push(last as u32);
        self.places = vec![0; size];
        self.order.iter().enumerate().for_each(|(place, &state)| self.places[state as usize] = place as u32);

        let (mut fronts, mut waiting, mut seen_by) = (Vec::<Front>::new(), Vec::<usize>::new(), vec![usize::MAX; size]);
        for (count, children) in cutter.fronts {
            let start = fronts.last().map_or(0, |front| front.pivots.end);
            let (pivots, mut boundary) = (start..start + count, Vec::new());
            let own = self.order[pivots.clone()].iter().flat_map(|&state| neighbours(&self.moves, state as usize));
            let inherited =
                waiting.drain(waiting.len() - children..).flat_map(|child| fronts[child].boundary.iter().copied());
            own.map(|other| self.places[other]).chain(inherited).for_each(|place| {
                if place as usize >= pivots.end
                    && std::mem::replace(&mut seen_by[place as usize], fronts.len()) != fronts.len()
                {
                    boundary.push(place);
                }
            });
            boundary.sort_unstable();
            waiting.push(fronts.len());
            fronts.push(Front { pivots, boundary, children });
        }
        self.fronts = fronts;
    }
}
