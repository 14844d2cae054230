//! Random cases for proptest. A case is built from a list of choices, and proptest shrinks a failure by lowering them:
//! to the first option, the smallest size and the low end of a range.

use proptest::collection::vec;
use proptest::prelude::{Strategy, any};
use proptest::test_runner::{Config, RngSeed, TestError, TestRunner};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
use serde_json::Value;

/// More than any case uses.
const CHOICES: usize = 256;

pub enum Dice {
    /// Endless, for generated data.
    Seeded(Xoshiro256PlusPlus),
    Chosen(std::vec::IntoIter<u16>),
}

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self::Seeded(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    pub fn real(&mut self, low: f64, high: f64) -> f64 {
        match self {
            Self::Seeded(random) => random.random_range(low..high),
            Self::Chosen(choices) => low + (high - low) * f64::from(choices.next().expect("a choice")) / 65_536.0,
        }
    }

    pub fn whole(&mut self, low: usize, high: usize) -> usize {
        match self {
            Self::Seeded(random) => random.random_range(low..=high),
            Self::Chosen(_) => self.real(low as f64, (high + 1) as f64) as usize,
        }
    }

    pub fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.whole(0, options.len() - 1)].clone()
    }
}

/// Why `check` fails, and the simplest case for which it does. `PROPTEST_RNG_SEED` tries other cases.
fn failure(cases: u32, make: impl Fn(&mut Dice) -> Value, check: impl Fn(Value)) -> Option<(String, Value)> {
    let mut config = Config {
        cases,
        failure_persistence: None,
        max_shrink_iters: 5000,
        max_shrink_time: 20_000,
        ..Config::default()
    };
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(1);
    }
    let strategy = vec(any::<u16>(), CHOICES).prop_map(|choices| make(&mut Dice::Chosen(choices.into_iter())));
    let outcome = TestRunner::new(config).run(&strategy, |case| {
        check(case);
        Ok(())
    });
    match outcome.err()? {
        TestError::Fail(reason, case) => Some((reason.to_string(), case)),
        TestError::Abort(reason) => Some((reason.to_string(), Value::Null)),
    }
}

#[track_caller]
pub fn for_any(cases: u32, make: impl Fn(&mut Dice) -> Value, check: impl Fn(Value)) {
    if let Some((reason, case)) = failure(cases, make, check) {
        panic!("{reason}\nThe simplest case that fails is {case}");
    }
}

#[test]
fn a_failure_shrinks() {
    let check = |scenario: Value| assert!(scenario["links"].as_u64() < Some(4));
    let (_, simplest) = failure(50, |dice| dice.scenario("trains"), check).unwrap();
    let found = ["links", "train_length", "load", "buffer"].map(|key| simplest[key].as_f64().unwrap());
    assert_eq!(found, [4.0, 1.0, 0.1, 0.0]);
}
