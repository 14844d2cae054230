//! Estimates of memory and time, made before anything is allocated. Each is a sum of named parts.

use crate::error::{Error, Result};
use crate::text::significant;

const GIB: f64 = (1_u64 << 30) as f64;
const MOST_SECONDS: f64 = 600.0;
/// Multiply-adds per second in a browser, on the slow side.
const OPERATIONS_PER_SECOND: f64 = 1.5e9;

/// What a product of small blocks costs beyond its multiply-adds. Like every cost coefficient, it is checked with
/// `scripts/bench`, which prints estimated against measured times.
const BLOCK_OVERHEAD: f64 = 20.0;

/// One term of an estimate. A refusal names the largest.
#[derive(Debug, Clone)]
struct Part {
    what: &'static str,
    amount: f64,
}

#[derive(Debug, Clone)]
pub struct Cost {
    /// The `f64` values that are held at once.
    numbers: Vec<Part>,
    /// The multiply-adds, or other work counted as so many of them.
    operations: Vec<Part>,
    /// The JSON pointer of the field to lower.
    field: String,
    /// What else would work.
    advice: &'static str,
    /// The model's own refusal, if it could not even find the size of the problem.
    refusal: Option<Error>,
}

fn total(parts: &[Part]) -> f64 {
    parts.iter().fold(0.0, |total, part| total + part.amount)
}

fn roughly(amount: f64) -> String {
    if amount < 1e15 { format!("about {}", significant(amount, 3)) } else { "over 1e15".into() }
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

    /// Work that is refused in a model's own words. It counts as past the time limit, so that it never fits.
    pub fn refused(refusal: Error) -> Self {
        Self { refusal: Some(refusal), ..Self::of("").does("", 2.0 * MOST_SECONDS * OPERATIONS_PER_SECOND) }
    }

    /// Adds the memory for so many `f64` values.
    pub fn holds(mut self, what: &'static str, numbers: f64) -> Self {
        self.numbers.push(Part { what, amount: numbers });
        self
    }

    /// Adds the time for so many multiply-adds.
    pub fn does(mut self, what: &'static str, operations: f64) -> Self {
        self.operations.push(Part { what, amount: operations });
        self
    }

    /// Changes the field that a refusal says to lower.
    pub fn blaming(self, field: &str) -> Self {
        Self { field: field.into(), ..self }
    }

    /// Changes the alternative that a refusal suggests.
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
        (phases as f64).powi(3) + BLOCK_OVERHEAD
    }

    pub fn bytes(&self) -> f64 {
        size_of::<f64>() as f64 * total(&self.numbers)
    }

    pub fn seconds(&self) -> f64 {
        total(&self.operations) / OPERATIONS_PER_SECOND
    }

    /// The share of the memory limit or of the time limit that is used, whichever is larger.
    fn strain(&self) -> f64 {
        (self.bytes() / GIB).max(self.seconds() / MOST_SECONDS)
    }

    pub fn fits(&self) -> bool {
        self.bytes() <= GIB && self.seconds() <= MOST_SECONDS
    }

    /// Refuses work that would pass the limit on memory or time.
    pub fn check(&self) -> Result<()> {
        if let Some(refusal) = &self.refusal {
            return Err(refusal.clone());
        }
        if self.fits() {
            return Ok(());
        }
        let lacks_memory = self.bytes() > GIB;
        let need = if lacks_memory {
            format!("{} GiB of memory, and the limit is 1 GiB", roughly(self.bytes() / GIB))
        } else {
            format!("{} minutes, and the limit is {}", roughly(self.seconds() / 60.0), MOST_SECONDS / 60.0)
        };
        let parts = if lacks_memory { &self.numbers } else { &self.operations };
        let largest = parts.iter().max_by(|a, b| a.amount.total_cmp(&b.amount)).map_or("", |part| part.what);
        let advice = self.advice;
        Err(Error::at(
            &self.field,
            format!("is too large: this would need {need}. Lower it, or {advice}. The largest part is {largest}"),
        ))
    }
}
