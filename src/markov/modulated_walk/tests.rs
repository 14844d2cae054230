//! Compares the direct and the iterative solver with dense GTH elimination and with each other.

use super::weighted_gmres::Iterated;
use super::*;
use crate::markov::vector::normalize;
use crate::markov::{Matrix, stationary};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

fn random_pmf(count: usize, random: &mut Xoshiro256PlusPlus) -> Vec<f64> {
    let mut pmf: Vec<f64> = (0..count).map(|_| random.random::<f64>().powi(3) + 1e-3).collect();
    normalize(&mut pmf);
    pmf
}

#[test]
fn both_solvers_match_dense_elimination() {
    for seed in 0..300 {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let phases = random.random_range(2..7_usize);
        let fall = random.random_range(1..4_usize);
        let top = random.random_range(0..12_usize);
        let moves = Matrix::from_rows(&(0..phases).map(|_| random_pmf(phases, &mut random)).collect::<Vec<_>>());
        let rise = |phase| Rise {
            least: if phase == 0 && seed % 7 > 0 { 0 } else { random.random_range(0..7) },
            pmf: random_pmf(random.random_range(1..4), &mut random),
        };
        let rises: Vec<Rise> = (0..phases).map(rise).collect();
        let walk =
            Walk { moves: &Sparse::from_dense(&moves), stationary: &stationary(&moves), rises: &rises, fall, top };

        let dense = Matrix::from_fn((top + 1) * phases, (top + 1) * phases, |from, to| {
            let lands =
                rises[from % phases].outcomes().filter(|&(rise, _)| walk.landing(from / phases, rise) == to / phases);
            lands.map(|(_, probability)| probability).sum::<f64>() * moves[(from % phases, to % phases)]
        });
        let (direct, _) = walk.solve_directly();
        let Iterated { mass: iterated, error, .. } = walk.solve_iteratively(0.0, 1e-16).unwrap();
        for ((expected, direct), iterated) in stationary(&dense).iter().zip(direct.entries()).zip(iterated.entries()) {
            assert!((direct - expected).abs() <= 1e-12 * expected, "seed {seed}: {direct} should be {expected}");
            assert!(
                (iterated - expected).abs() <= error && error < 1e-8,
                "seed {seed}: {iterated} ± {error} should be {expected}"
            );
        }
    }
}

#[test]
fn iteration_resolves_a_deep_tail_with_or_without_a_guess_at_its_decay() {
    let moves = Matrix::from_rows(&[[0.9, 0.1, 0.0], [0.3, 0.6, 0.1], [0.1, 0.4, 0.5]]);
    let rises = [0, 2, 3].map(Rise::fixed);
    let walk =
        Walk { moves: &Sparse::from_dense(&moves), stationary: &stationary(&moves), rises: &rises, fall: 1, top: 300 };
    let (mass, _) = walk.solve_directly();
    let direct = mass.row_sums();
    assert!(direct[300] < 1e-15, "{}", direct[300]);
    for decay in [0.0, (direct[100] / direct[101]).ln()] {
        let iterated = walk.solve_iteratively(decay, 1e-60).unwrap();
        assert!(iterated.resolves_tail, "{decay}");
        for (found, expected) in iterated.mass.row_sums().iter().zip(&direct) {
            assert!((found / expected - 1.0).abs() < 1e-8, "{decay}: {found} should be {expected}");
        }
    }
}
