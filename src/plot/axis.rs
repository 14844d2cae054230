//! Ranges and ticks. A log axis is a linear axis of log10, since plotters' own has no ticks below 2e-16.

use super::chart::Axis;
use crate::text::significant;
use serde::Serialize;

/// Larger values would overflow when a range is padded.
const LARGEST: f64 = 1e300;
/// A value within this share of a step from a round number counts as that number.
const ROUNDING: f64 = 1e-9;
const MOST_TICKS: usize = 14;

/// A finite range that is not empty. On a log axis its ends are logarithms.
#[derive(Debug, Clone, Copy, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Scale {
    pub low: f64,
    pub high: f64,
    pub log: bool,
    #[serde(skip)]
    whole: bool,
}

pub struct Tick {
    /// From 0 to 1 along the axis.
    pub at: f64,
    pub text: String,
    /// Drawn small and raised after `text`.
    pub exponent: String,
}

/// The value or its logarithm, if an axis can show it.
fn transformed(value: f64, log: bool) -> Option<f64> {
    Some(if log { value.log10() } else { value }).filter(|value| value.abs() <= LARGEST)
}

/// The smallest of 1, 2 and 5 times a power of ten that is at least `least`.
fn round_step(least: f64) -> f64 {
    let power = 10_f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|digit| digit * power).find(|&step| step >= least).unwrap_or(10.0 * power)
}

/// The multiples of `step` from `low` to `high`.
fn multiples(low: f64, high: f64, step: f64) -> impl Iterator<Item = f64> {
    /// This ends the list even if `step` is too small to change a value.
    const MOST: i32 = 20;
    let first = (low / step - ROUNDING).ceil();
    let values = (0..MOST).map(move |index| (first + f64::from(index)) * step);
    values.take_while(move |&value| value <= high + ROUNDING * step)
}

impl Scale {
    /// The axis's locked range, or else that of `values` widened by `widen`.
    pub fn new(axis: &Axis, values: impl Iterator<Item = f64>, widen: impl FnOnce(&mut Self)) -> Self {
        let log = axis.log;
        let locked = axis.range.and_then(|[low, high]| Some([transformed(low, log)?, transformed(high, log)?]));
        let of_values = || {
            let ranges = values.filter_map(|value| transformed(value, log)).map(|value| [value, value]);
            ranges.reduce(|[low, high], [value, _]| [low.min(value), high.max(value)])
        };
        let [low, high] = locked.or_else(of_values).unwrap_or([0.0, 0.0]);
        let mut scale = Self { low, high, log, whole: axis.whole };
        scale.open_if_empty();
        if locked.is_none() {
            widen(&mut scale);
        }
        scale
    }

    /// Gives a single value some room: a decade each way on a log axis, and otherwise half of its size.
    fn open_if_empty(&mut self) {
        // The floors keep the range clear of subnormal numbers.
        if self.span() > ROUNDING * self.high.abs().max(1e-280) {
            return;
        }
        let value = self.low;
        let margin = if self.log || value == 0.0 { 1.0 } else { value.abs().max(1e-270) / 2.0 };
        self.low = if value == 0.0 && !self.log { 0.0 } else { value - margin };
        self.high = value + margin;
    }

    /// The length of the range, which on a log axis is in decades.
    pub fn span(&self) -> f64 {
        self.high - self.low
    }

    pub fn pad(&mut self, amount: f64) {
        self.low -= amount;
        self.high += amount;
    }

    /// Widens to round ends, and to zero where that wastes little of the axis.
    pub fn round_out(&mut self) {
        if !self.log && self.low > 0.0 && self.low < self.high / 2.0 {
            self.low = 0.0;
        }
        let step = round_step(self.span() / MOST_TICKS as f64);
        let ends_on_decades = self.log && self.span() > 0.6;
        let step = if ends_on_decades { step.max(1.0) } else { step };
        self.low = (self.low / step + ROUNDING).floor() * step;
        self.high = (self.high / step - ROUNDING).ceil() * step;
    }

    /// From 0 to 1 within the range. `None` for a value that the axis cannot show, such as zero on a log axis.
    pub fn position(&self, value: f64) -> Option<f64> {
        transformed(value, self.log).map(|value| ((value - self.low) / (self.high - self.low)).clamp(-1e6, 1e6))
    }

    /// At most about `most` ticks.
    pub fn ticks(&self, most: usize) -> Vec<Tick> {
        let most = most.clamp(2, MOST_TICKS) as f64;
        let span = self.span();
        let least_step = if self.whole { 1.0 } else { 0.0 };
        let decimal = |value: f64| self.decimal_tick(value);
        if !self.log {
            let step = round_step(span / most).max(least_step);
            return multiples(self.low, self.high, step).map(decimal).collect();
        }
        // Less than a decade gets evenly spaced values, and fewer of them, since they crowd at the high end.
        if span < 0.9 {
            let low = 10_f64.powf(self.low);
            let high = 10_f64.powf(self.high);
            let step = round_step((high - low) / most * 1.5).max(least_step);
            return multiples(low, high, step).map(decimal).collect();
        }
        // A few decades of short numbers get 1, 2 and 5 in each.
        if span * 3.0 <= most && self.low >= -2.5 && self.high <= 4.5 {
            let values = (-3..5).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10_f64.powi(power)));
            return values.map(decimal).filter(|tick| (-ROUNDING..=1.0 + ROUNDING).contains(&tick.at)).collect();
        }
        let step = round_step(span / most).max(1.0);
        multiples(self.low, self.high, step).map(|power| self.power_tick(power)).collect()
    }

    /// A tick such as "0.25" or "2×10⁻⁶".
    fn decimal_tick(&self, value: f64) -> Tick {
        let at = self.position(value).unwrap_or(0.0);
        // Adding zero turns -0 into 0.
        let text = significant(value + 0.0, 14).replace('-', "−");
        match text.split_once('e') {
            Some((digits @ ("1" | "−1"), power)) => Tick { at, text: format!("{digits}0"), exponent: power.into() },
            Some((digits, power)) => Tick { at, text: format!("{digits}×10"), exponent: power.into() },
            None => Tick { at, text, exponent: String::new() },
        }
    }

    /// A tick at a power of ten on a log axis.
    fn power_tick(&self, power: f64) -> Tick {
        let exponent = (power + 0.0).to_string().replace('-', "−");
        Tick { at: (power - self.low) / self.span(), text: "10".into(), exponent }
    }
}
