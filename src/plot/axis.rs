//! Ranges and ticks. A log axis is a linear axis of log10, since plotters' own has no ticks below 2e-16.

use super::chart::Axis;
use crate::text::significant;
use serde::Serialize;

/// Larger values would overflow when a range is padded.
const LARGEST: f64 = 1e300;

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

fn transformed(value: f64, log: bool) -> Option<f64> {
    Some(if log { value.log10() } else { value }).filter(|value| value.abs() <= LARGEST)
}

/// The smallest of 1, 2 and 5 times a power of ten that is at least `least`.
fn round_step(least: f64) -> f64 {
    let power = 10_f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|digit| digit * power).find(|&step| step >= least).unwrap_or(10.0 * power)
}

impl Scale {
    /// The axis's locked range, or else that of `values` widened by `widen`.
    pub fn new(axis: &Axis, values: impl Iterator<Item = f64>, widen: impl FnOnce(&mut Self)) -> Self {
        let (log, whole) = (axis.log, axis.whole);
        let locked = axis.range.and_then(|[low, high]| Some((transformed(low, log)?, transformed(high, log)?)));
        let ends = values.filter_map(|value| transformed(value, log)).map(|value| (value, value));
        let (low, high) = locked.or_else(|| ends.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))).unwrap_or((0.0, 0.0));
        let mut scale = Self { low, high, log, whole };
        if high - low <= 1e-9 * high.abs().max(1e-280) {
            let margin = if log || low == 0.0 { 1.0 } else { low.abs().max(1e-270) / 2.0 };
            (scale.low, scale.high) = (if low == 0.0 && !log { 0.0 } else { low - margin }, low + margin);
        }
        if locked.is_none() {
            widen(&mut scale);
        }
        scale
    }

    pub fn pad(&mut self, amount: f64) {
        (self.low, self.high) = (self.low - amount, self.high + amount);
    }

    /// Widens to round ends, and to zero where that wastes little of the axis.
    pub fn round_out(&mut self) {
        if !self.log && self.low > 0.0 && self.low < self.high / 2.0 {
            self.low = 0.0;
        }
        let step = round_step((self.high - self.low) / 14.0);
        let step = if self.log && self.high - self.low > 0.6 { step.max(1.0) } else { step };
        (self.low, self.high) = ((self.low / step + 1e-9).floor() * step, (self.high / step - 1e-9).ceil() * step);
    }

    /// From 0 to 1 within the range. `None` for a value that the axis cannot show, such as zero on a log axis.
    pub fn position(&self, value: f64) -> Option<f64> {
        transformed(value, self.log).map(|value| ((value - self.low) / (self.high - self.low)).clamp(-1e6, 1e6))
    }

    /// At most about `most` ticks.
    pub fn ticks(&self, most: usize) -> Vec<Tick> {
        let (span, most) = (self.high - self.low, most.clamp(2, 14) as f64);
        let multiples = |low: f64, high: f64, step: f64| {
            let first = (low / step - 1e-9).ceil();
            (0..20)
                .map(move |index| (first + f64::from(index)) * step)
                .take_while(move |&value| value <= high + 1e-9 * step)
        };
        let plain = |value: f64| {
            let text = significant(value + 0.0, 14).replace('-', "−");
            let (text, exponent) =
                text.split_once('e').map_or((text.clone(), ""), |(digits, power)| (format!("{digits}×10"), power));
            Tick {
                at: self.position(value).unwrap_or(0.0),
                text: text.replace("1×10", "10"),
                exponent: exponent.into(),
            }
        };
        if !self.log {
            let step = round_step(span / most).max(f64::from(self.whole));
            return multiples(self.low, self.high, step).map(plain).collect();
        }
        if span < 0.9 {
            let (low, high) = (10_f64.powf(self.low), 10_f64.powf(self.high));
            return multiples(low, high, round_step((high - low) / most * 1.5).max(f64::from(self.whole)))
                .map(plain)
                .collect();
        }
        if span * 3.0 <= most && self.low >= -2.5 && self.high <= 4.5 {
            let values = (-3..5).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10_f64.powi(power)));
            return values.map(plain).filter(|tick| (-1e-9..=1.0 + 1e-9).contains(&tick.at)).collect();
        }
        let power = |power: f64| Tick {
            at: (power - self.low) / span,
            text: "10".into(),
            exponent: (power + 0.0).to_string().replace('-', "−"),
        };
        multiples(self.low, self.high, round_step(span / most).max(1.0)).map(power).collect()
    }
}
