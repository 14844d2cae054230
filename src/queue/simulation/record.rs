//! What a simulator records as it runs: the statistics of a batch, and the events that the animation shows.

use crate::error::Error;
use crate::markov::vector::{add_scaled, mean, normalize, sum};
use serde::Serialize;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
pub enum EventKind {
    /// A change of state, such as that of a source or a server, in which nobody arrives or leaves.
    Switch,
    Arrive,
    Drop,
    Depart,
}

#[derive(Debug, Clone, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Event {
    pub kind: EventKind,
    pub station: usize,
    /// The station that an arrival comes from, unless it comes from outside.
    pub from: Option<usize>,
    pub stream: usize,
    pub text: String,
}

/// `S` holds the sums that only this model keeps.
#[derive(Default)]
pub struct Record<S> {
    pub tally: Tally<S>,
    /// Events are recorded only while the animation runs, which sets this to a list.
    pub events: Option<Vec<Event>>,
    /// Why the run cannot go on.
    pub fault: Option<Error>,
}

impl<S> Record<S> {
    /// Ends the run if more than `most` jobs are present, which would take too much memory or time.
    #[inline]
    pub fn limit(&mut self, present: usize, most: usize) {
        if present > most {
            let message = format!(
                "The queue passed {most} jobs, which is too long to simulate. Lower the load or the variability"
            );
            self.fault = Some(Error::at("/model", message));
        }
    }

    /// Records an event of a model with one station. `text` is called only if events are being recorded.
    #[inline]
    pub fn tell(&mut self, kind: EventKind, stream: usize, text: impl FnOnce() -> String) {
        self.tell_at(0, kind, stream, text);
    }

    #[inline]
    pub fn tell_at(&mut self, station: usize, kind: EventKind, stream: usize, text: impl FnOnce() -> String) {
        if let Some(events) = &mut self.events {
            events.push(Event { kind, station, from: None, stream, text: text() });
        }
    }

    /// Records an arrival at `station` from another one, or from outside.
    #[inline]
    pub fn tell_move(&mut self, from: Option<usize>, station: usize, stream: usize, text: impl FnOnce() -> String) {
        if let Some(events) = &mut self.events {
            events.push(Event { kind: EventKind::Arrive, station, from, stream, text: text() });
        }
    }
}

/// What is counted in one batch, and can be added to another's.
pub trait Sums: Default + 'static {
    fn merge(&mut self, other: &Self);
}

/// Declares a struct of [`Sums`] that merges field by field.
macro_rules! sums {
    ($(#[$doc:meta])* $name:ident { $($(#[$field_doc:meta])* $field:ident: $kind:ty),* $(,)? }) => {
        $(#[$doc])*
        #[derive(Default)]
        pub struct $name {
            $($(#[$field_doc])* $field: $kind),*
        }

        impl $crate::queue::simulation::Sums for $name {
            fn merge(&mut self, other: &Self) {
                $($crate::queue::simulation::Sums::merge(&mut self.$field, &other.$field);)*
            }
        }
    };
}
pub(crate) use sums;

/// The statistics of one batch, or of several that were merged.
#[derive(Default)]
pub struct Tally<S: ?Sized> {
    /// The arrivals that count towards the length of a run.
    pub arrivals: u64,
    pub lost: u64,
    /// The distribution that the Watch tab builds up: in most models, the time spent with each number in the system.
    pub occupancy: Histogram,
    /// The sums that only this model keeps.
    pub sums: S,
}

impl<S: Sums> Sums for Tally<S> {
    fn merge(&mut self, other: &Self) {
        self.arrivals += other.arrivals;
        self.lost += other.lost;
        self.occupancy.merge(&other.occupancy);
        self.sums.merge(&other.sums);
    }
}

impl Sums for f64 {
    fn merge(&mut self, other: &Self) {
        *self += other;
    }
}

/// One for each hop, class or station.
impl<S: Sums> Sums for Vec<S> {
    fn merge(&mut self, other: &Self) {
        self.resize_with(self.len().max(other.len()), S::default);
        self.iter_mut().zip(other).for_each(|(sums, other)| sums.merge(other));
    }
}

impl Sums for Histogram {
    fn merge(&mut self, other: &Self) {
        self.0.resize(self.0.len().max(other.0.len()), 0.0);
        add_scaled(&mut self.0, 1.0, &other.0);
    }
}

/// The total weight, such as a count or a time, of each whole value from 0.
#[derive(Debug, Clone, Default)]
pub struct Histogram(Vec<f64>);

impl Histogram {
    #[inline]
    pub fn add(&mut self, value: usize, weight: f64) {
        if value >= self.0.len() {
            self.0.resize(value + 1, 0.0);
        }
        self.0[value] += weight;
    }

    pub fn total(&self) -> f64 {
        sum(&self.0)
    }

    pub fn mean(&self) -> f64 {
        mean(&self.shares())
    }

    pub fn shares(&self) -> Vec<f64> {
        let mut shares = self.0.clone();
        normalize(&mut shares);
        shares
    }

    /// The shares of the values up to `horizon`, and of all those beyond.
    pub fn shares_up_to(&self, horizon: usize) -> (Vec<f64>, f64) {
        let mut shares = self.shares();
        let beyond = sum(shares.get(horizon + 1..).unwrap_or_default());
        shares.truncate(horizon + 1);
        (shares, beyond)
    }
}
