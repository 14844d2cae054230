//! A generated trace, for those who have none at hand.

use crate::markov::Matrix;
use crate::traffic::Map;
use crate::traffic::random::Random;

const ARRIVALS: usize = 50_000;

/// Draws `count` successive interarrival times of `process`.
pub fn draw(process: &Map, count: usize, random: &mut Random) -> Vec<f64> {
    let mut sampler = process.sampler(random);
    let next_interarrival = |_| {
        // The phase may change several times before a transition brings an arrival.
        let mut time = sampler.holding_time(random);
        while !sampler.jump(random) {
            time += sampler.holding_time(random);
        }
        time
    };
    (0..count).map(next_interarrival).collect()
}

/// A file drawn from an MMPP with calm spells, busy spells and short bursts, at about 180 arrivals a second.
pub fn text() -> String {
    let d0 = Matrix::from_rows(&[[0.0, 0.5, 2.0], [1.0, 0.0, 5.0], [20.0, 30.0, 0.0]]);
    let d1 = Matrix::identity(3).weighted_rows(&[70.0, 230.0, 900.0]);
    let mut text = String::from("# Generated example: simulated arrivals, not a measurement\ninterarrival\n");
    for interarrival in draw(&Map::new(d0, d1), ARRIVALS, &mut Random::new(1)) {
        text += &format!("{interarrival:.9}\n");
    }
    text
}
