//! The system between two steps, for the animation.

use serde::Serialize;

/// A scene lists at most this many sources, and this many packets at a station.
pub const SCENE_SIZE: usize = 120;

#[derive(Debug, Clone, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Scene {
    pub time: f64,
    /// Each source's stream, and how busy it is from 0 to 1.
    pub sources: Vec<(usize, f64)>,
    /// In the order of the outline's stations.
    pub stations: Vec<Held>,
    /// The variables of a chain that has no stations.
    pub state: Vec<i32>,
}

/// What one station holds.
#[derive(Debug, Clone, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Held {
    pub present: usize,
    /// The stream of each of the first packets, those in service first.
    pub packets: Vec<usize>,
    /// Whether the queue has passed its threshold, so that the present service is the shortened one.
    pub is_congested: bool,
    /// The size and the progress of each of `packets`, in models where those matter.
    pub jobs: Option<Vec<JobState>>,
    /// What keeps the servers from their work, such as "On vacation".
    pub pause: &'static str,
}

#[derive(Debug, Clone, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct JobState {
    /// In mean service times.
    pub size: f64,
    /// The share of it that is done.
    pub done: f64,
    pub is_served: bool,
}

impl Held {
    pub fn new(packets: impl ExactSizeIterator<Item = usize>) -> Self {
        Self { present: packets.len(), packets: packets.take(SCENE_SIZE).collect(), ..Self::default() }
    }
}

impl Scene {
    pub fn new(time: f64, sources: impl IntoIterator<Item = (usize, f64)>, stations: Vec<Held>) -> Self {
        Self { time, sources: sources.into_iter().take(SCENE_SIZE).collect(), stations, state: Vec::new() }
    }

    /// The number present at all stations together.
    pub fn present(&self) -> usize {
        self.stations.iter().map(|held| held.present).sum()
    }

    /// The streams of as many of a station's packets as fit into `capacity`.
    ///
    /// A scene lists only the first packets, so their streams are repeated for the rest.
    pub fn packets_within(&self, station: usize, capacity: usize) -> impl Iterator<Item = usize> {
        let held = self.stations.get(station).into_iter();
        held.flat_map(move |held| held.packets.iter().copied().cycle().take(held.present.min(capacity)))
    }
}
