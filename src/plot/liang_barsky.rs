//! Liang-Barsky line clipping to the unit square. plotters would clamp outside points to the edge and draw them as data.
//!
//! A segment is `from + t (to - from)` for `t` from 0 to 1. On each axis it lies between the two edges for an interval
//! of `t`, and its visible part is the intersection of those intervals.
//!
//! Source: Y.-D. Liang and B. A. Barsky, A new concept and method for line clipping, ACM Transactions on Graphics, 1984.

use super::frame::{Point, point};

/// Whether a share of an axis lies on it, allowing for rounding.
pub fn is_on_axis(share: f64) -> bool {
    (-1e-9..=1.0 + 1e-9).contains(&share)
}

pub fn is_inside(point: Point) -> bool {
    is_on_axis(point.x) && is_on_axis(point.y)
}

/// The ends of the part of a segment that lies within the unit square, if any part does.
pub fn clipped(from: Point, to: Point) -> Option<(Point, Point)> {
    if is_inside(from) && is_inside(to) {
        return Some((from, to));
    }
    let change = point(to.x - from.x, to.y - from.y);
    let mut enter = 0.0_f64;
    let mut leave = 1.0_f64;
    for (start, change) in [(from.x, change.x), (from.y, change.y)] {
        let at_low_edge = -start / change;
        let at_high_edge = (1.0 - start) / change;
        enter = enter.max(at_low_edge.min(at_high_edge));
        leave = leave.min(at_low_edge.max(at_high_edge));
    }
    // An end that is not cut must stay exactly as it is, so that the next segment joins it.
    let at = |t: f64| if t == 1.0 { to } else { point(from.x + t * change.x, from.y + t * change.y) };
    (enter < leave).then(|| (at(enter), at(leave)))
}
