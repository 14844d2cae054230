//! The matrix product, on row-major slices.
//!
//! Most products here are between blocks of two or four phases, so those sizes get loops of fixed length. Larger ones
//! are packed, and keep a 4 by 4 tile in registers.

use super::quad::Quad;
use super::vector::{add_scaled, dot};

pub const TILE: usize = 4;

/// `out += left * right`, where `right` has `columns` columns and `left` may have any number of rows.
#[inline(always)]
pub fn add_product(out: &mut [f64], left: &[f64], right: &[f64], columns: usize) {
    match (columns, right.len()) {
        (_, 0) => {}
        (1, 1) => add_scaled(out, right[0], left),
        (2, 4) => add_twos(out, left, right),
        (4, 16) => add_fours(out, left, right),
        (1, inner) => add_column(out, left, &right[..inner]),
        _ => add_any(out, left, right, columns),
    }
}

/// `left *= right`, for square blocks of `n` rows. Larger blocks work in `spare`.
#[inline(always)]
pub fn multiply(left: &mut [f64], right: &[f64], n: usize, spare: &mut [f64]) {
    // Row by row in registers: clearing and copying a block are calls in WebAssembly, and cost as much as its product.
    if let (4, [a, b, c, d]) = (n, right.as_chunks().0) {
        for row in left.as_chunks_mut().0 {
            let [w, x, y, z] = *row;
            *row = Quad::all(0.0).plus(w, a).plus(x, b).plus(y, c).plus(z, d).values();
        }
    } else {
        spare.copy_from_slice(left);
        left.fill(0.0);
        add_product(left, spare, right, n);
    }
}

#[inline(always)]
fn add_twos(out: &mut [f64], left: &[f64], right: &[f64]) {
    let (&[a, b, c, d], out, left) = (right, out.as_chunks_mut::<2>().0, left.as_chunks::<2>().0) else { return };
    for row in 0..left.len().min(out.len()) {
        let [x, y] = left[row];
        out[row] = [out[row][0] + x * a + y * c, out[row][1] + x * b + y * d];
    }
}

#[inline(always)]
fn add_fours(out: &mut [f64], left: &[f64], right: &[f64]) {
    let ([a, b, c, d], out, left) = (right.as_chunks().0, out.as_chunks_mut().0, left.as_chunks().0) else { return };
    for row in 0..left.len().min(out.len()) {
        let [w, x, y, z] = left[row];
        out[row] = Quad::new(&out[row]).plus(w, a).plus(x, b).plus(y, c).plus(z, d).values();
    }
}

#[inline]
fn add_column(out: &mut [f64], left: &[f64], right: &[f64]) {
    for row in 0..left.len() / right.len() {
        out[row] += dot(&left[row * right.len()..], right);
    }
}

#[inline(never)]
fn add_any(out: &mut [f64], left: &[f64], right: &[f64], columns: usize) {
    let inner = right.len() / columns;
    let rows = left.len() / inner;
    let mostly_zero = || left.iter().filter(|&&value| value != 0.0).count() * 3 < left.len();
    let tiled_rows = if rows < 2 * TILE || columns < TILE || mostly_zero() { 0 } else { rows - rows % TILE };
    if tiled_rows > 0 {
        add_tiled(&mut out[..tiled_rows * columns], &left[..tiled_rows * inner], right, columns);
    }
    for (out, left) in out.chunks_exact_mut(columns).zip(left.chunks_exact(inner)).skip(tiled_rows) {
        for (&factor, right) in left.iter().zip(right.chunks_exact(columns)) {
            if factor != 0.0 {
                add_scaled(out, factor, right);
            }
        }
    }
}

fn add_tiled(out: &mut [f64], left: &[f64], right: &[f64], columns: usize) {
    let inner = right.len() / columns;
    let mut packed_left = Vec::with_capacity(left.len() / TILE);
    for rows in left.chunks_exact(TILE * inner) {
        packed_left.extend((0..inner).map(|k| std::array::from_fn::<_, TILE, _>(|row| rows[row * inner + k])));
    }
    let mut panel = vec![[0.0; TILE]; inner];
    for first in (0..columns).step_by(TILE) {
        let width = TILE.min(columns - first);
        for (packed, row) in panel.iter_mut().zip(right.chunks_exact(columns)) {
            *packed = std::array::from_fn(|column| if column < width { row[first + column] } else { 0.0 });
        }
        for (out, left) in out.chunks_exact_mut(TILE * columns).zip(packed_left.chunks_exact(inner)) {
            for (out, row) in out.chunks_exact_mut(columns).zip(tile(left, &panel)) {
                add_scaled(&mut out[first..first + width], 1.0, &row);
            }
        }
    }
}

/// Rows of one length, laid out for [`add_outer_products`]: four columns of every row, then the next four.
#[derive(Default)]
pub struct Packed {
    tiles: Vec<[f64; TILE]>,
    depth: usize,
}

impl Packed {
    pub fn fill<'a>(&mut self, rows: impl ExactSizeIterator<Item = &'a [f64]>, length: usize) {
        self.depth = rows.len();
        self.tiles.resize(length.div_ceil(TILE) * self.depth, [0.0; TILE]);
        for (k, row) in rows.enumerate() {
            let (whole, rest) = row.as_chunks();
            (0..whole.len()).for_each(|tile| self.tiles[tile * self.depth + k] = whole[tile]);
            if !rest.is_empty() {
                self.tiles[whole.len() * self.depth + k] =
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

#[inline(never)]
fn tile(left: &[[f64; TILE]], right: &[[f64; TILE]]) -> [[f64; TILE]; TILE] {
    let [mut a, mut b, mut c, mut d] = [Quad::all(0.0); TILE];
    for (left, right) in left.iter().zip(right) {
        (a, b, c, d) = (a.plus(left[0], right), b.plus(left[1], right), c.plus(left[2], right), d.plus(left[3], right));
    }
    [a.values(), b.values(), c.values(), d.values()]
}

#[cfg(test)]
mod tests {
    use super::add_product;

    #[test]
    fn every_shape_matches_the_definition() {
        for (rows, inner, columns) in (1..14).flat_map(|r| (1..7).flat_map(move |i| (1..11).map(move |c| (r, i, c)))) {
            let left: Vec<f64> = (0..rows * inner).map(|i| (i % 7) as f64).collect();
            let right: Vec<f64> = (0..inner * columns).map(|i| (i % 5) as f64).collect();
            let mut out = vec![1.0; rows * columns];
            add_product(&mut out, &left, &right, columns);
            for (index, value) in out.iter().enumerate() {
                let (row, column) = (index / columns, index % columns);
                let product: f64 = (0..inner).map(|k| left[row * inner + k] * right[k * columns + column]).sum();
                assert_eq!(*value, 1.0 + product, "{rows}x{inner}x{columns}");
            }
        }
    }
}
