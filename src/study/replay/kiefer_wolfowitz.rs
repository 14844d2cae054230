//! Trace-driven simulation of an FCFS G/G/c/K queue, by the Kiefer-Wolfowitz recursion.
//!
//! The state is the time at which each server is next free. An arrival at `now` starts service at
//! `start = max(now, earliest free time)`, and that server is then free at `start + size`. With one server this is
//! Lindley's recursion. The capacity is an addition: an arrival is lost if it would wait and the waiting room is full.
//!
//! Source: J. Kiefer and J. Wolfowitz, On the theory of queues with many servers, Transactions of the American
//! Mathematical Society, 1955.

use crate::trace::rate_of;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

/// The queue that arrivals are replayed through.
#[derive(Debug, Clone, Copy)]
pub struct ReplayQueue {
    /// The offered load on each server, which sets the mean service time.
    pub load: f64,
    pub servers: usize,
    /// The most that can be present, including those in service.
    pub capacity: usize,
}

#[derive(Debug, Clone, Copy)]
pub struct Replayed {
    pub loss: f64,
    /// The number of periods with all servers busy in which something was lost. Losses come in clusters, so this and
    /// not their count tells how reliable `loss` is.
    pub episodes: usize,
}

/// Replays the arrivals. Times are in mean service times, as is each wait that `on_wait` gets.
///
/// `sizes` has each arrival's service time, and is empty if all are equal.
pub fn replay(interarrivals: &[f64], sizes: &[f64], queue: ReplayQueue, mut on_wait: impl FnMut(f64)) -> Replayed {
    /// An arrival at the very end of a service finds it over, whatever the rounding.
    const SLACK: f64 = 1e-9;
    let ReplayQueue { load, servers, capacity } = queue;
    let services_per_second = rate_of(interarrivals) / (load * servers as f64);
    // The heap holds the bits of each time, which sort as the time does because it is not negative.
    let mut free_times = BinaryHeap::from(vec![Reverse(0_u64); servers]);
    // These are the times at which those who wait will start service.
    let mut waiting: VecDeque<f64> = VecDeque::new();
    let mut now = 0.0;
    let mut lost = 0_usize;
    let mut episodes = 0;
    let mut is_in_episode = false;
    for (index, interarrival) in [0.0].iter().chain(interarrivals).enumerate() {
        let Some(mut earliest) = free_times.peek_mut() else { break };
        now += interarrival * services_per_second;
        while waiting.front().is_some_and(|&start| start <= now + SLACK) {
            waiting.pop_front();
        }
        let Reverse(free_bits) = *earliest;
        let start = f64::from_bits(free_bits).max(now);
        let must_wait = start > now + SLACK;
        is_in_episode &= must_wait;
        if must_wait && waiting.len() >= capacity - servers {
            lost += 1;
            episodes += usize::from(!is_in_episode);
            is_in_episode = true;
            continue;
        }
        if must_wait {
            waiting.push_back(start);
        }
        on_wait(if must_wait { start - now } else { 0.0 });
        let size = sizes.get(index).unwrap_or(&1.0);
        *earliest = Reverse((start + size).to_bits());
    }
    Replayed { loss: lost as f64 / (interarrivals.len() + 1) as f64, episodes }
}

/// A replay, and the mean wait of those accepted, in mean service times.
pub fn with_mean_wait(interarrivals: &[f64], sizes: &[f64], queue: ReplayQueue) -> (Replayed, f64) {
    let mut total_wait = 0.0;
    let mut accepted = 0.0;
    let replayed = replay(interarrivals, sizes, queue, |wait| {
        total_wait += wait;
        accepted += 1.0;
    });
    (replayed, total_wait / accepted)
}
