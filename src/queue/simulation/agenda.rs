//! Things that are due at given times, the earliest first.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

struct Due<T>(f64, T);

impl<T> Ord for Due<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.0.total_cmp(&self.0)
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
        self.0.push(Due(time, item));
    }

    /// Infinite if nothing is due.
    pub fn next_time(&self) -> f64 {
        self.0.peek().map_or(f64::INFINITY, |due| due.0)
    }

    pub fn pop(&mut self) -> Option<T> {
        self.0.pop().map(|due| due.1)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn rewrite(&mut self, change: impl Fn(f64, T) -> (f64, T)) {
        let changed = std::mem::take(&mut self.0).into_iter().map(|Due(time, item)| change(time, item));
        self.0 = changed.map(|(time, item)| Due(time, item)).collect();
    }
}
