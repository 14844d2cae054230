//! A generated trace, for those who have none at hand.

use crate::markov::Matrix;
use crate::traffic::Map;
use crate::traffic::random::Random;

/// Gaps drawn from `process`.
pub fn draw(process: &Map, count: usize, random: &mut Random) -> Vec<f64> {
    let mut sampler = process.sampler(random);
    let next = |_| {
        let mut gap = sampler.stay(random);
        while !sampler.jump(random) {
            gap += sampler.stay(random);
        }
        gap
    };
    (0..count).map(next).collect()
}

/// From an MMPP with quiet spells, busy spells and short bursts, at about 180 arrivals a second.
pub fn text() -> String {
    let switching = Matrix::from_rows(&[[0.0, 0.5, 2.0], [1.0, 0.0, 5.0], [20.0, 30.0, 0.0]]);
    let process = Map::new(switching, Matrix::identity(3).weighted_rows(&[70.0, 230.0, 900.0]));
    let head = String::from("# Generated example: simulated arrivals, not a measurement\ninterarrival\n");
    draw(&process, 50_000, &mut Random::new(1)).iter().fold(head, |text, gap| text + &format!("{gap:.9}\n"))
}
