//! Estimates of memory and time, made before anything is allocated. Each is a sum of named parts.

use crate::error::{Error, Result};
use crate::text::significant;

const GIB: f64 = (1_u64 << 30) as f64;
const MOST_SECONDS: f64 = 600.0;
/// Multiply-adds per second in a browser, on the slow side.
const OPERATIONS_PER_SECOND: f64 = 1.5e9;

type Parts = Vec<(&'static str, f64)>;

#[derive(Debug, Clone)]
pub struct Cost {
    /// The `f64` values that are held at once.
    numbers: Parts,
    operations: Parts,
    /// The JSON pointer of the field to lower.
    field: String,
    /// What else would work.
    advice: &'static str,
    /// Where finding the size has already failed.
    refusal: Option<Error>,
}

fn total(parts: &Parts) -> f64 {
    parts.iter().fold(0.0, |total, part| total + part.1)
}

impl Cost {
    /// No work yet. If it grows too large, `field` is the one to lower.
    pub fn of(field: impl Into<String>) -> Self {
        Self {
            numbers: Vec::new(),
            operations: Vec::new(),
            field: field.into(),
            advice: "simulate instead",
            refusal: None,
        }
    }

    /// Work that is refused in a model's own words.
    pub fn refused(refusal: Error) -> Self {
        Self { refusal: Some(refusal), ..Self::of("").does("", 2.0 * MOST_SECONDS * OPERATIONS_PER_SECOND) }
    }

    pub fn holds(mut self, what: &'static str, numbers: f64) -> Self {
        self.numbers.push((what, numbers));
        self
    }

    pub fn does(mut self, what: &'static str, operations: f64) -> Self {
        self.operations.push((what, operations));
        self
    }

    pub fn blaming(self, field: &str) -> Self {
        Self { field: field.into(), ..self }
    }

    pub fn or_else(self, advice: &'static str) -> Self {
        Self { advice, ..self }
    }

    /// Both pieces of work, blaming the field of the one nearer to a limit.
    pub fn and(self, other: Self) -> Self {
        let (mut main, lesser) = if self.strain() >= other.strain() { (self, other) } else { (other, self) };
        main.numbers.extend(lesser.numbers);
        main.operations.extend(lesser.operations);
        main
    }

    /// Operations for one product of square blocks, with the overhead that small ones carry.
    pub fn block_product(phases: usize) -> f64 {
        (phases as f64).powi(3) + 20.0
    }

    pub fn bytes(&self) -> f64 {
        8.0 * total(&self.numbers)
    }

    pub fn seconds(&self) -> f64 {
        total(&self.operations) / OPERATIONS_PER_SECOND
    }

    fn strain(&self) -> f64 {
        (self.bytes() / GIB).max(self.seconds() / MOST_SECONDS)
    }

    pub fn fits(&self) -> bool {
        self.bytes() <= GIB && self.seconds() <= MOST_SECONDS
    }

    pub fn check(&self) -> Result<()> {
        if self.fits() || self.refusal.is_some() {
            return self.refusal.clone().map_or(Ok(()), Err);
        }
        let about =
            |amount: f64| if amount < 1e15 { format!("about {}", significant(amount, 3)) } else { "over 1e15".into() };
        let (need, parts) = if self.bytes() > GIB {
            (format!("{} GiB of memory, and the limit is 1 GiB", about(self.bytes() / GIB)), &self.numbers)
        } else {
            let minutes = about(self.seconds() / 60.0);
            (format!("{minutes} minutes, and the limit is {}", MOST_SECONDS / 60.0), &self.operations)
        };
        let largest = parts.iter().max_by(|a, b| a.1.total_cmp(&b.1)).map_or("", |part| part.0);
        let advice = self.advice;
        Err(Error::at(
            &self.field,
            format!("is too large: this would need {need}. Lower it, or {advice}. The largest part is {largest}"),
        ))
    }
}
