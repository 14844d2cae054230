//! Estimates of the memory and time that the trains model needs.
//!
//! Memory is counted in numbers and time in multiply-adds. The coefficients are rough, and `scripts/bench` prints the
//! estimates beside measured times.

use super::dominant_pole::decay_rate;
use super::queue_length::UNDERFLOW_DEPTH;
use super::{Trains, direct_sum, pgf_inversion, transient};
use crate::queue::{Cost, Detail};

/// The distributions that are listed up to the horizon.
const LISTS: f64 = 4.0;
/// The closed forms: a fixed part, and each term of their sums.
const CLOSED_FORM_WORK: f64 = 1000.0;
const WORK_PER_CLOSED_FORM_TERM: f64 = 30.0;
/// The numbers for each of the first samples, with room for an inversion that is refined.
const NUMBERS_PER_SAMPLE: f64 = 32.0;
/// Half the samples are conjugates of the others, and four are found at once.
const SAMPLES_PER_EVALUATION: f64 = 8.0;
/// The rounds of m terms until a sample's series is geometric. With fewer links it takes longer, as 1 / N².
const BASE_ROUNDS: f64 = 5.0;
const ROUNDS_FOR_FEW_LINKS: f64 = 80.0;
/// Raising a complex number to the power N: each bit of N, and a fixed part.
const WORK_PER_BIT: f64 = 12.0;
const WORK_PER_POWER: f64 = 20.0;
/// Below this load the inversion is likely to need the direct sum in its place.
const LIGHT_LOAD: f64 = 0.03;
/// In the transient: the FFT for each sample, and the frames for each slot and queue length.
const FFT_WORK_PER_SAMPLE: f64 = 60.0;
const FRAME_WORK_PER_LENGTH: f64 = 50.0;

fn power_work(model: &Trains) -> f64 {
    WORK_PER_BIT * (model.links as f64).log2() + WORK_PER_POWER
}

fn direct_sum_work(model: &Trains) -> f64 {
    if model.load >= LIGHT_LOAD {
        return 0.0;
    }
    let length = (model.longest_asked() as f64).min(UNDERFLOW_DEPTH / decay_rate(model)) + 2.0 * model.length as f64;
    // There are about `length` terms, and each takes log N products of polynomials of that length.
    (length.powi(3) * (model.links as f64).log2() / 4.0).min(direct_sum::MOST_WORK)
}

pub fn steady_state(model: &Trains, detail: Detail) -> Cost {
    let listed = LISTS * model.horizon as f64;
    if model.links == 1 || (detail == Detail::Measures && model.buffer.is_none()) {
        let terms = (model.links + model.length) as f64;
        return Cost::of("/horizon")
            .holds("the listed distributions", listed)
            .does("the closed forms", CLOSED_FORM_WORK + WORK_PER_CLOSED_FORM_TERM * terms);
    }
    let samples = pgf_inversion::initial_samples(model) as f64;
    let rounds = BASE_ROUNDS + ROUNDS_FOR_FEW_LINKS / (model.links as f64).powi(2);
    let powers = samples / SAMPLES_PER_EVALUATION * rounds * model.length as f64;
    Cost::of("/train_length")
        .holds("the samples of the generating function", NUMBERS_PER_SAMPLE * samples)
        .holds("the listed distributions", listed)
        .does("sampling the generating function", powers * power_work(model))
        .does("the series for light load", direct_sum_work(model))
}

pub fn transient(model: &Trains, until: f64) -> Cost {
    let longest = transient::longest_queue(model, until);
    let samples = 2.0 * (until + longest);
    Cost::of("until")
        .holds("the excess of arrivals in each slot", until * longest)
        .holds("the links' series", samples * model.length as f64)
        .does("a transform for each slot", until * samples * (power_work(model) + FFT_WORK_PER_SAMPLE) / 2.0)
        .does("summing over the last empty slot", until * (FRAME_WORK_PER_LENGTH * longest + until))
}
