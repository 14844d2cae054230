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

/// `left *= right`, for square blocks of `n` rows. It works in `spare`.
#[inline(always)]
pub fn multiply(left: &mut [f64], right: &[f64], n: usize, spare: &mut [f64]) {
    spare.copy_from_slice(left);
    left.fill(0.0);
    add_product(left, spare, right, n);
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
        out[row] = (Quad::new(&out[row]) + Quad::new(&left[row]).vec_mat([a, b, c, d])).values();
    }
}

#[inline]
fn add_column(out: &mut [f64], left: &[f64], right: &[f64]) {
    for row in 0..left.len() / right.len() {
        out[row] += dot(&left[row * right.len()..], right);
    }
}

/// The places of the first number that is not zero, and after the last.
fn span(values: &[f64]) -> (usize, usize) {
    let end = values.iter().rposition(|&value| value != 0.0).map_or(0, |last| last + 1);
    (values[..end].iter().position(|&value| value != 0.0).unwrap_or(values.len()), end)
}

/// Blocks of slow phases are zero far from their diagonal, so each tile is worked only where both sides are not.
#[inline(never)]
fn add_any(out: &mut [f64], left: &[f64], right: &[f64], columns: usize) {
    let inner = right.len() / columns;
    let (rows, mut packed, mut spans) = (left.len() / inner, Packed::default(), Vec::new());
    for (out, left) in out.chunks_mut(TILE * columns).zip(left.chunks(TILE * inner)) {
        let is_dense =
            |from: usize, to: usize| left[from..to].iter().filter(|&&value| value != 0.0).count() * 3 + 8 > to - from;
        let within = (rows >= 2 * TILE && columns >= TILE && left.len() == TILE * inner)
            .then(|| left.chunks_exact(inner).map(span).fold((inner, 0), |a, b| (a.0.min(b.0), a.1.max(b.1))));
        match within {
            Some((from, to)) if from >= to => {}
            Some((from, to)) if is_dense(from, to) => {
                if spans.is_empty() {
                    packed.fill(right.chunks_exact(columns), columns);
                    spans.extend(packed.tiles.chunks_exact(inner).map(|panel| span(panel.as_flattened())));
                }
                add_tiles(out, left, (from, to), &packed, &spans);
            }
            _ => out
                .chunks_exact_mut(columns)
                .zip(left.chunks_exact(inner))
                .for_each(|(out, left)| add_row(out, left, right)),
        }
    }
}

/// One row, with four rows of `right` at a time.
#[inline(never)]
fn add_row(out: &mut [f64], left: &[f64], right: &[f64]) {
    let (columns, (fours, rest)) = (out.len(), left.as_chunks());
    for (&[w, x, y, z], rows) in fours.iter().zip(right.chunks_exact(4 * columns)) {
        if (w != 0.0) | (x != 0.0) | (y != 0.0) | (z != 0.0) {
            let (whole, last) = out.as_chunks_mut();
            let row = |index: usize| &rows[index * columns..].as_chunks().0[..columns / 4];
            let (whole, a, b, c, d) = (&mut whole[..columns / 4], row(0), row(1), row(2), row(3));
            for at in 0..whole.len() {
                whole[at] =
                    Quad::new(&whole[at]).plus(w, &a[at]).plus(x, &b[at]).plus(y, &c[at]).plus(z, &d[at]).values();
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

/// Four rows, which are zero outside the columns `from..to`.
#[inline(never)]
fn add_tiles(out: &mut [f64], left: &[f64], (from, to): (usize, usize), right: &Packed, spans: &[(usize, usize)]) {
    let (columns, inner) = (out.len() / TILE, right.depth);
    for (across, &(first, end)) in spans.iter().enumerate() {
        let (from, to) = (from.max(first / TILE), to.min(end.div_ceil(TILE)));
        if from >= to {
            continue;
        }
        let panel = &right.tiles[across * inner..][from..to];
        let row = |index: usize| &left[index * inner + from..][..panel.len()];
        let ((w, x, y, z), [mut a, mut b, mut c, mut d]) = ((row(0), row(1), row(2), row(3)), [Quad::all(0.0); TILE]);
        for (k, right) in panel.iter().enumerate() {
            (a, b, c, d) = (a.plus(w[k], right), b.plus(x[k], right), c.plus(y[k], right), d.plus(z[k], right));
        }
        add_within(&mut out[..columns][across * TILE..], a);
        add_within(&mut out[columns..2 * columns][across * TILE..], b);
        add_within(&mut out[2 * columns..3 * columns][across * TILE..], c);
        add_within(&mut out[3 * columns..][across * TILE..], d);
    }
}

/// As far as `out` goes.
#[inline(always)]
fn add_within(out: &mut [f64], values: Quad) {
    match out.first_chunk_mut() {
        Some(whole) => *whole = (Quad::new(whole) + values).values(),
        None => out.iter_mut().zip(values.values()).for_each(|(out, value)| *out += value),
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
    fn bands_and_scattered_entries_match_the_definition() {
        let patterns: [fn(usize, usize) -> bool; 4] =
            [|i, j| i.abs_diff(j) < 3, |i, j| j > i + 5, |i, j| (i * 7 + j * 3) % 29 == 0, |i, _| i > 20];
        for (of_left, of_right) in patterns.iter().flat_map(|left| patterns.iter().map(move |right| (left, right))) {
            let fill = |has: &fn(usize, usize) -> bool| -> Vec<f64> {
                (0..43 * 43).map(|at| if has(at / 43, at % 43) { (1 + at % 7) as f64 } else { 0.0 }).collect()
            };
            let (left, right, mut out) = (fill(of_left), fill(of_right), vec![0.0; 43 * 43]);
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
                let (row, column) = (index / columns, index % columns);
                let product: f64 = (0..inner).map(|k| left[row * inner + k] * right[k * columns + column]).sum();
                assert_eq!(*value, 1.0 + product, "{rows}x{inner}x{columns}");
            }
        }
    }
}
