//! The future event list of a discrete-event simulation: a binary heap with the earliest event on top.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

struct Due<T> {
    time: f64,
    item: T,
}

// The order is reversed, since `BinaryHeap` keeps its greatest entry on top.
impl<T> Ord for Due<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.time.total_cmp(&self.time)
    }
}

impl<T> PartialOrd for Due<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Due<T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<T> Eq for Due<T> {}

pub struct Agenda<T>(BinaryHeap<Due<T>>);

impl<T> Default for Agenda<T> {
    fn default() -> Self {
        Self(BinaryHeap::new())
    }
}

impl<T> Agenda<T> {
    pub fn push(&mut self, time: f64, item: T) {
        self.0.push(Due { time, item });
    }

    /// Infinite if nothing is due.
    pub fn next_time(&self) -> f64 {
        self.0.peek().map_or(f64::INFINITY, |due| due.time)
    }

    pub fn pop(&mut self) -> Option<T> {
        self.0.pop().map(|due| due.item)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Replaces the time and the item of every event.
    pub fn rewrite(&mut self, change: impl Fn(f64, T) -> (f64, T)) {
        let changed = std::mem::take(&mut self.0).into_iter().map(|due| change(due.time, due.item));
        self.0 = changed.map(|(time, item)| Due { time, item }).collect();
    }
}
