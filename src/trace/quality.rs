//! What makes a trace mislead even when it is read right: a coarse clock, and a rate that is not steady.

use crate::markov::vector::sum;
use crate::text::significant;
use crate::traffic::random::Random;

const DAY: f64 = 86_400.0;
const WINDOWS: usize = 24;

/// Where a clock's tick makes many arrivals seem simultaneous, places each at random within its tick, and says so.
pub fn spread_ties(gaps: &mut [f64]) -> Option<String> {
    let ties = gaps.iter().filter(|&&gap| gap == 0.0).count();
    let tick = gaps.iter().copied().filter(|&gap| gap > 0.0).fold(f64::INFINITY, f64::min);
    let is_on_tick = |gap: &f64| (gap / tick - (gap / tick).round()).abs() < 1e-3;
    // Ties on a clock that is fine beside the mean gap are true batches.
    let is_fine = tick * (gaps.len() as f64) < 0.02 * sum(gaps);
    if ties * 20 < gaps.len() || is_fine || !gaps.iter().all(is_on_tick) {
        return None;
    }
    let (mut random, mut ticks) = (Random::new(1), 0.0);
    let place = |gap: &f64| {
        ticks += (gap / tick).round();
        ticks + random.uniform()
    };
    let mut times: Vec<f64> = [0.0].iter().chain(&*gaps).map(place).collect();
    times.sort_by(f64::total_cmp);
    // The rate stays as it was written.
    let unit = sum(gaps) / (times[gaps.len()] - times[0]);
    gaps.iter_mut().zip(times.windows(2)).for_each(|(gap, pair)| *gap = (pair[1] - pair[0]) * unit);
    Some(format!(
        "The clock is coarse: it ticks every {} s, and {}% of the gaps are 0. For the fit and replay, arrivals were spread at random within their tick.",
        significant(tick, 3),
        100 * ties / gaps.len()
    ))
}

/// Says so if the rate swings or drifts by more than chance explains.
pub fn unsteadiness(gaps: &[f64]) -> Option<String> {
    let duration = sum(gaps);
    let counts_over = |period: f64| {
        let (mut counts, mut time) = ([0.0; WINDOWS], 0.0);
        for gap in gaps {
            counts[((time / period).fract() * WINDOWS as f64) as usize % WINDOWS] += 1.0;
            time += gap;
        }
        counts
    };
    let mean = gaps.len() as f64 / WINDOWS as f64;
    let swings = |mut counts: [f64; WINDOWS]| {
        counts.sort_by(f64::total_cmp);
        let (low, high) = (counts[WINDOWS / 6], counts[WINDOWS - 1 - WINDOWS / 6]);
        high > 2.0 * low && high - low > 5.0 * mean.sqrt()
    };
    let counts = counts_over(duration * (1.0 + 1e-9));
    let (early, late) = (sum(&counts[..WINDOWS / 3]), sum(&counts[2 * WINDOWS / 3..]));
    // The steps between neighbours show the noise, which a drift hardly adds to.
    let variance = counts.windows(2).map(|pair| (pair[1] - pair[0]).powi(2)).sum::<f64>() / (2 * WINDOWS - 2) as f64;
    let drifts = early.max(late) > 1.25 * early.min(late) && (late - early).abs() > 16.0 * variance.max(mean).sqrt();
    let how = match () {
        () if duration > 2.0 * DAY && swings(counts_over(DAY)) => "it follows the time of day".into(),
        () if drifts => {
            let [early, late] = [early, late].map(|count| significant(3.0 * count / duration, 3));
            format!("it drifts from {early} per s in the first third to {late} in the last")
        }
        () if swings(counts) => "some long stretches are over twice as busy as others".into(),
        () => return None,
    };
    Some(format!(
        "The rate is not steady: {how}. A fit treats that as bursts. To size for the busy time, pick that stretch of time."
    ))
}
