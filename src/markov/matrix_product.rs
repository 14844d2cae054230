//! The dense matrix product, on row-major slices.
//!
//! Most products here are between blocks of two or four phases, so those sizes get loops of fixed length. Larger ones
//! use packing and register blocking: the right factor is copied into panels of four columns, and each 4 by 4 tile of
//! the result is summed in registers. See Goto and van de Geijn, "Anatomy of high-performance matrix multiplication",
//! ACM Transactions on Mathematical Software 34, 2008.

use super::quad::Quad;
use super::vector::{add_scaled, dot};

/// The rows and columns of a tile.
pub const TILE: usize = 4;

/// `out += left * right`, where `right` has `columns` columns and `left` may have any number of rows.
#[inline(always)]
pub fn add_product(out: &mut [f64], left: &[f64], right: &[f64], columns: usize) {
    match (columns, right.len()) {
        (_, 0) => {}
        (1, 1) => add_scaled(out, right[0], left),
        (2, 4) => add_times_2x2(out, left, right),
        (4, 16) => add_times_4x4(out, left, right),
        (1, inner) => add_times_column(out, left, &right[..inner]),
        _ => add_general(out, left, right, columns),
    }
}

/// `left *= right`, for square blocks of `n` rows.
#[inline(always)]
pub fn multiply(left: &mut [f64], right: &[f64], n: usize, scratch: &mut [f64]) {
    scratch.copy_from_slice(left);
    left.fill(0.0);
    add_product(left, scratch, right, n);
}

#[inline(always)]
fn add_times_2x2(out: &mut [f64], left: &[f64], right: &[f64]) {
    let &[a, b, c, d] = right else { return };
    let (out, _) = out.as_chunks_mut::<2>();
    let (left, _) = left.as_chunks::<2>();
    for row in 0..left.len().min(out.len()) {
        let [x, y] = left[row];
        out[row] = [out[row][0] + x * a + y * c, out[row][1] + x * b + y * d];
    }
}

#[inline(always)]
fn add_times_4x4(out: &mut [f64], left: &[f64], right: &[f64]) {
    let ([a, b, c, d], _) = right.as_chunks() else { return };
    let (out, _) = out.as_chunks_mut();
    let (left, _) = left.as_chunks();
    for row in 0..left.len().min(out.len()) {
        out[row] = (Quad::new(&out[row]) + Quad::new(&left[row]).vec_mat([a, b, c, d])).values();
    }
}

#[inline]
fn add_times_column(out: &mut [f64], left: &[f64], right: &[f64]) {
    for row in 0..left.len() / right.len() {
        out[row] += dot(&left[row * right.len()..], right);
    }
}

/// The indices `start..end` outside which a list is zero. For a list of zeros, `start` is its length and `end` is 0.
#[derive(Clone, Copy)]
struct Support {
    start: usize,
    end: usize,
}

impl Support {
    fn of(values: &[f64]) -> Self {
        let end = values.iter().rposition(|&value| value != 0.0).map_or(0, |last| last + 1);
        let start = values[..end].iter().position(|&value| value != 0.0).unwrap_or(values.len());
        Self { start, end }
    }

    #[inline(always)]
    fn union(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }
}

/// Whether tiles are worth their zeros: the list is short, or about a third of it or more is nonzero.
#[inline(always)]
fn is_dense(values: &[f64]) -> bool {
    const ENTRIES_PER_NONZERO: usize = 3;
    const SHORT: usize = 8;
    let nonzeros = values.iter().filter(|&&value| value != 0.0).count();
    nonzeros * ENTRIES_PER_NONZERO + SHORT > values.len()
}

/// The product for any sizes, four rows at a time. Phases that change slowly give banded blocks, so a tile is summed
/// only over the indices where both factors can be nonzero.
#[inline(never)]
fn add_general(out: &mut [f64], left: &[f64], right: &[f64], columns: usize) {
    let inner = right.len() / columns;
    let rows = left.len() / inner;
    let is_worth_packing = rows >= 2 * TILE && columns >= TILE;
    // `right` is packed when the first tile needs it.
    let mut packed = Packed::default();
    let mut panel_supports = Vec::new();
    for (out, left) in out.chunks_mut(TILE * columns).zip(left.chunks(TILE * inner)) {
        if is_worth_packing && left.len() == TILE * inner {
            let empty = Support { start: inner, end: 0 };
            let support = left.chunks_exact(inner).map(Support::of).fold(empty, Support::union);
            if support.start >= support.end {
                continue;
            }
            // The first of the four rows stands for all.
            if is_dense(&left[support.start..support.end]) {
                if panel_supports.is_empty() {
                    packed.fill(right.chunks_exact(columns), columns);
                    let panels = packed.tiles.chunks_exact(inner);
                    panel_supports.extend(panels.map(|panel| Support::of(panel.as_flattened())));
                }
                add_tiles(out, left, support, &packed, &panel_supports);
                continue;
            }
        }
        for (out, left) in out.chunks_exact_mut(columns).zip(left.chunks_exact(inner)) {
            add_row(out, left, right);
        }
    }
}

/// `out += left * right` for one row `left`. It takes four rows of `right` at a time, and skips zeros in `left`.
#[inline(never)]
fn add_row(out: &mut [f64], left: &[f64], right: &[f64]) {
    let columns = out.len();
    let (fours, rest) = left.as_chunks();
    for (&[w, x, y, z], rows) in fours.iter().zip(right.chunks_exact(4 * columns)) {
        if (w != 0.0) | (x != 0.0) | (y != 0.0) | (z != 0.0) {
            let (quads, last) = out.as_chunks_mut();
            // Equal lengths let the compiler drop the bounds checks.
            let quads = &mut quads[..columns / 4];
            let row = |index: usize| &rows[index * columns..].as_chunks().0[..columns / 4];
            let a = row(0);
            let b = row(1);
            let c = row(2);
            let d = row(3);
            for at in 0..quads.len() {
                quads[at] =
                    Quad::new(&quads[at]).plus(w, &a[at]).plus(x, &b[at]).plus(y, &c[at]).plus(z, &d[at]).values();
            }
            for (at, out) in (columns - last.len()..).zip(last) {
                *out += w * rows[at] + x * rows[columns + at] + y * rows[2 * columns + at] + z * rows[3 * columns + at];
            }
        }
    }
    for (&factor, row) in rest.iter().zip(right[4 * fours.len() * columns..].chunks_exact(columns)) {
        if factor != 0.0 {
            add_scaled(out, factor, row);
        }
    }
}

/// `out += left * right` for four rows `left`, which are zero outside the columns in `support`.
#[inline(never)]
fn add_tiles(out: &mut [f64], left: &[f64], support: Support, right: &Packed, panel_supports: &[Support]) {
    let columns = out.len() / TILE;
    let inner = right.depth;
    for (across, panel_support) in panel_supports.iter().enumerate() {
        // A panel's support counts entries, of which each row has four.
        let from = support.start.max(panel_support.start / TILE);
        let to = support.end.min(panel_support.end.div_ceil(TILE));
        if from >= to {
            continue;
        }
        let panel = &right.tiles[across * inner..][from..to];
        let row = |index: usize| &left[index * inner + from..][..panel.len()];
        let w = row(0);
        let x = row(1);
        let y = row(2);
        let z = row(3);
        let [mut a, mut b, mut c, mut d] = [Quad::all(0.0); TILE];
        for (k, right) in panel.iter().enumerate() {
            a = a.plus(w[k], right);
            b = b.plus(x[k], right);
            c = c.plus(y[k], right);
            d = d.plus(z[k], right);
        }
        add_within(&mut out[..columns][across * TILE..], a);
        add_within(&mut out[columns..2 * columns][across * TILE..], b);
        add_within(&mut out[2 * columns..3 * columns][across * TILE..], c);
        add_within(&mut out[3 * columns..][across * TILE..], d);
    }
}

/// Adds `values` to the first four entries of `out`, or to as many as it has.
#[inline(always)]
fn add_within(out: &mut [f64], values: Quad) {
    match out.first_chunk_mut() {
        Some(quads) => *quads = (Quad::new(quads) + values).values(),
        None => out.iter_mut().zip(values.values()).for_each(|(out, value)| *out += value),
    }
}

/// A matrix packed into panels: the first four columns of every row, then the next four. The last is padded with zeros.
#[derive(Default)]
pub struct Packed {
    tiles: Vec<[f64; TILE]>,
    /// The number of rows.
    depth: usize,
}

impl Packed {
    /// Replaces the contents by `rows`, each of `length` entries.
    pub fn fill<'a>(&mut self, rows: impl ExactSizeIterator<Item = &'a [f64]>, length: usize) {
        self.depth = rows.len();
        self.tiles.resize(length.div_ceil(TILE) * self.depth, [0.0; TILE]);
        for (k, row) in rows.enumerate() {
            let (quads, rest) = row.as_chunks();
            (0..quads.len()).for_each(|tile| self.tiles[tile * self.depth + k] = quads[tile]);
            if !rest.is_empty() {
                self.tiles[quads.len() * self.depth + k] =
                    std::array::from_fn(|at| rest.get(at).copied().unwrap_or(0.0));
            }
        }
    }
}

/// `out += transpose(left) * right`. The rows of `out` lie `stride` apart, and it has room for whole tiles.
pub fn add_outer_products(out: &mut [f64], stride: usize, left: &Packed, right: &Packed) {
    for (down, left) in left.tiles.chunks_exact(left.depth).enumerate() {
        if left.as_flattened().iter().all(|&value| value == 0.0) {
            continue;
        }
        let (a, rest) = out[down * TILE * stride..].split_at_mut(stride);
        let (b, rest) = rest.split_at_mut(stride);
        let (c, d) = rest.split_at_mut(stride);
        let [a, b, c, d] = [a, b, c, d].map(|row| row.as_chunks_mut().0);
        for across in 0..right.tiles.len() / right.depth {
            let [w, x, y, z] = tile(left, &right.tiles[across * right.depth..][..right.depth]);
            a[across] = Quad::new(&a[across]).plus(1.0, &w).values();
            b[across] = Quad::new(&b[across]).plus(1.0, &x).values();
            c[across] = Quad::new(&c[across]).plus(1.0, &y).values();
            d[across] = Quad::new(&d[across]).plus(1.0, &z).values();
        }
    }
}

/// `transpose(left) * right` for two panels.
#[inline(never)]
fn tile(left: &[[f64; TILE]], right: &[[f64; TILE]]) -> [[f64; TILE]; TILE] {
    let [mut a, mut b, mut c, mut d] = [Quad::all(0.0); TILE];
    for (left, right) in left.iter().zip(right) {
        a = a.plus(left[0], right);
        b = b.plus(left[1], right);
        c = c.plus(left[2], right);
        d = d.plus(left[3], right);
    }
    [a.values(), b.values(), c.values(), d.values()]
}

#[cfg(test)]
mod tests {
    use super::add_product;

    #[test]
    fn bands_and_scattered_entries_match_the_definition() {
        let patterns: [fn(usize, usize) -> bool; 4] =
            [|i, j| i.abs_diff(j) < 3, |i, j| j > i + 5, |i, j| (i * 7 + j * 3) % 29 == 0, |i, _| i > 20];
        for (of_left, of_right) in patterns.iter().flat_map(|left| patterns.iter().map(move |right| (left, right))) {
            let fill = |has: &fn(usize, usize) -> bool| -> Vec<f64> {
                (0..43 * 43).map(|at| if has(at / 43, at % 43) { (1 + at % 7) as f64 } else { 0.0 }).collect()
            };
            let left = fill(of_left);
            let right = fill(of_right);
            let mut out = vec![0.0; 43 * 43];
            add_product(&mut out, &left, &right, 43);
            let entry = |at: usize| (0..43).map(|k| left[at / 43 * 43 + k] * right[k * 43 + at % 43]).sum::<f64>();
            assert_eq!(out, (0..43 * 43).map(entry).collect::<Vec<_>>());
        }
    }

    #[test]
    fn every_shape_matches_the_definition() {
        for (rows, inner, columns) in (1..14).flat_map(|r| (1..7).flat_map(move |i| (1..11).map(move |c| (r, i, c)))) {
            let left: Vec<f64> = (0..rows * inner).map(|i| (i % 7) as f64).collect();
            let right: Vec<f64> = (0..inner * columns).map(|i| (i % 5) as f64).collect();
            let mut out = vec![1.0; rows * columns];
            add_product(&mut out, &left, &right, columns);
            for (index, value) in out.iter().enumerate() {
                let row = index / columns;
                let column = index % columns;
                let product: f64 = (0..inner).map(|k| left[row * inner + k] * right[k * columns + column]).sum();
                assert_eq!(*value, 1.0 + product, "{rows}x{inner}x{columns}");
            }
        }
    }
}
