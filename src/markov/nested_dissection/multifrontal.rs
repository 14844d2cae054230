//! Eliminates the fronts, a panel of pivots at a time, and then finds the states' weights from the last to the first.

use super::{Dissection, Front};
use crate::markov::Wide;
use crate::markov::matrix_product::{Packed, TILE, add_outer_products};
use crate::markov::vector::{add_scaled, dot, flush, scale, sum};
use crate::progress;

const PANEL: usize = 32;
/// A way out that is smaller has lost its digits.
const LEAST_PIVOT: f64 = 1e-290;

/// A front's moves, with room around them for whole tiles.
struct Dense {
    entries: Vec<f64>,
    size: usize,
}

impl Dense {
    fn stride(&self) -> usize {
        self.size + TILE
    }

    #[inline]
    fn row(&mut self, row: usize) -> &mut [f64] {
        &mut self.entries[row * (self.size + TILE)..][..self.size]
    }

    /// Eliminates the states `first..end`. For each it adds to `columns` the moves into it from `first` on, with its
    /// pivot on the diagonal. Returns whether all pivots were sound.
    fn eliminate(&mut self, first: usize, end: usize, columns: &mut Vec<f64>, packed: &mut [Packed; 2]) -> bool {
        let (size, stride, width, mut is_sound) = (self.size, self.stride(), end - first, true);
        for k in first..end {
            let (above, below) = self.entries.split_at_mut((k + 1) * stride);
            let own = &mut above[k * stride..][k..size];
            own[0] = sum(&own[1..]);
            is_sound &= own[0] >= LEAST_PIVOT;
            own[0] = own[0].max(LEAST_PIVOT);
            let share = 1.0 / own[0];
            own[1..].iter_mut().for_each(|chance| *chance = if *chance < 1e-300 { 0.0 } else { *chance * share });
            for row in below.chunks_exact_mut(stride).take(end - k - 1).filter(|row| row[k] != 0.0) {
                let weight = row[k];
                add_scaled(&mut row[k + 1..], weight, &own[1..]);
            }
        }
        let (length, start) = (size - first, columns.len());
        columns.resize(start + width * length, 0.0);
        let columns = &mut columns[start..];
        for row in 0..length {
            let own = &self.entries[(first + row) * stride + first..][..width];
            (0..width).for_each(|k| columns[k * length + row] = own[k]);
        }
        for k in 0..width {
            let (own, later) = columns[k * length..].split_at_mut(length);
            flush(&mut own[width..]);
            let chances = &self.entries[(first + k) * stride..][first + k + 1..end];
            for (column, &chance) in later.chunks_exact_mut(length).zip(chances).filter(|(_, chance)| **chance != 0.0) {
                add_scaled(&mut column[width..], chance, &own[width..]);
            }
        }
        packed[0].fill(columns.chunks_exact(length).map(|column| &column[width..]), size - end);
        packed[1].fill((first..end).map(|k| &self.entries[k * stride..][end..size]), size - end);
        add_outer_products(&mut self.entries[end * stride + end..], stride, &packed[0], &packed[1]);
        is_sound
    }
}

impl Front {
    fn size(&self) -> usize {
        self.pivots.len() + self.boundary.len()
    }

    fn panels(&self) -> impl DoubleEndedIterator<Item = (usize, usize)> {
        (0..self.pivots.len()).step_by(PANEL).map(|first| (first, self.pivots.len().min(first + PANEL)))
    }
}

impl Dissection {
    pub(super) fn stored(&self) -> u64 {
        let of_front = |front: &Front| {
            front.panels().map(|(first, end)| (end - first) as u64 * (front.size() - first) as u64).sum::<u64>()
        };
        self.fronts.iter().map(of_front).sum()
    }

    /// The front's own moves as chances of the next jump. `local` gives each place's row in it.
    fn assemble(&self, front: &Front, local: &[u32], leaving: &[f64]) -> Dense {
        let mut dense = Dense { entries: vec![0.0; (front.size() + TILE) * (front.size() + TILE)], size: front.size() };
        for (own, &state) in self.order[front.pivots.clone()].iter().enumerate() {
            for (to, rate) in
                self.moves[0].row(state as usize).filter(|(to, _)| self.places[*to] as usize >= front.pivots.start)
            {
                dense.row(own)[local[self.places[to] as usize] as usize] += rate / leaving[state as usize];
            }
            for (from, rate) in
                self.moves[1].row(state as usize).filter(|(from, _)| self.places[*from] as usize >= front.pivots.end)
            {
                dense.row(local[self.places[from] as usize] as usize)[own] += rate / leaving[from];
            }
        }
        dense
    }

    fn factor(&self, leaving: &[f64]) -> (Vec<f64>, bool) {
        let (mut columns, mut is_sound) = (Vec::with_capacity(self.stored() as usize), true);
        let (mut local, mut rows, mut packed) = (vec![0_u32; self.order.len()], Vec::new(), Default::default());
        let mut remains: Vec<(&Front, Dense)> = Vec::new();
        for (index, front) in self.fronts.iter().enumerate() {
            progress::tick(index, self.fronts.len());
            let places = front.pivots.clone().chain(front.boundary.iter().map(|&place| place as usize));
            places.enumerate().for_each(|(row, place)| local[place] = row as u32);
            let mut dense = self.assemble(front, &local, leaving);
            for (child, mut left) in remains.drain(remains.len() - front.children..) {
                rows.clear();
                rows.extend(child.boundary.iter().map(|&place| local[place as usize] as usize));
                for (own, &row) in rows.iter().enumerate() {
                    let (into, from) =
                        (dense.row(row), &left.row(child.pivots.len() + own)[child.pivots.len()..][..rows.len()]);
                    (0..rows.len()).for_each(|at| into[rows[at]] += from[at]);
                }
            }
            front.panels().for_each(|(first, end)| is_sound &= dense.eliminate(first, end, &mut columns, &mut packed));
            remains.push((front, dense));
        }
        (columns, is_sound)
    }

    /// With whether every pivot was sound. If not, only the likeliest states are right.
    pub(super) fn solve(&self) -> (Vec<f64>, bool) {
        let leaving: Vec<f64> =
            (0..self.order.len()).map(|state| self.moves[0].row(state).map(|own| own.1).sum()).collect();
        let (columns, is_sound) = self.factor(&leaving);
        let (mut visits, mut rest, mut own) = (vec![Wide::ONE; self.order.len()], &columns[..], Vec::new());
        for front in self.fronts.iter().rev() {
            // Each front has a scale of its own, so that neither overload nor a deep tail leaves the range.
            let known = || front.boundary.iter().map(|&place| visits[place as usize]);
            let mut unit =
                Some(known().fold(Wide::ZERO, Wide::max)).filter(|unit| unit.over(*unit) == 1.0).unwrap_or(Wide::ONE);
            own.clear();
            own.resize(front.pivots.len(), 0.0);
            own.extend(known().map(|visits| visits.over(unit)));
            for (first, k) in front.panels().rev().flat_map(|(first, end)| (first..end).rev().map(move |k| (first, k)))
            {
                let column;
                (rest, column) = rest.split_at(rest.len() - (front.size() - first));
                let (flow, pivot) = (dot(&column[k - first + 1..], &own[k + 1..]), column[k - first]);
                visits[front.pivots.start + k] = unit * Wide::from(flow) * Wide::from(1.0 / pivot);
                own[k] = flow / pivot;
                if own[k] > 1e10 {
                    scale(&mut own[k + 1..], pivot / flow);
                    (own[k], unit) = (1.0, visits[front.pivots.start + k]);
                }
            }
        }
        let times: Vec<Wide> = self
            .places
            .iter()
            .zip(leaving)
            .map(|(&place, leaving)| visits[place as usize] * Wide::from(1.0 / leaving))
            .collect();
        let total: Wide = times.iter().copied().sum();
        let mut shares: Vec<f64> = times.iter().map(|time| time.over(total)).collect();
        flush(&mut shares);
        (shares, is_sound)
    }
}
