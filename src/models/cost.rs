//! Estimates of memory and time, made before anything is allocated.

use crate::error::{Error, Result};
use crate::text::significant;

const GIB: f64 = (1_u64 << 30) as f64;
const MOST_SECONDS: f64 = 600.0;
/// Multiply-adds per second in a browser, on the slow side.
const OPERATIONS_PER_SECOND: f64 = 1.5e9;

#[derive(Debug, Clone)]
pub struct Cost {
    pub bytes: f64,
    pub operations: f64,
    /// The JSON pointer of the field to lower.
    pub field: String,
    /// What else would work.
    pub advice: &'static str,
}

impl Cost {
    /// `numbers` is the count of `f64` values held at once.
    pub fn new(field: impl Into<String>, numbers: f64, operations: f64) -> Self {
        Self { bytes: 8.0 * numbers, operations, field: field.into(), advice: "simulate instead" }
    }

    pub fn or_else(self, advice: &'static str) -> Self {
        Self { advice, ..self }
    }

    /// Both pieces of work, blaming the field of the one nearer to a limit.
    pub fn and(self, other: Self) -> Self {
        let (bytes, operations) = (self.bytes + other.bytes, self.operations + other.operations);
        Self { bytes, operations, ..if self.strain() >= other.strain() { self } else { other } }
    }

    /// Operations for one product of square blocks, with the overhead that small ones carry.
    pub fn block_product(phases: usize) -> f64 {
        (phases as f64).powi(3) + 20.0
    }

    pub fn seconds(&self) -> f64 {
        self.operations / OPERATIONS_PER_SECOND
    }

    fn strain(&self) -> f64 {
        (self.bytes / GIB).max(self.seconds() / MOST_SECONDS)
    }

    pub fn fits(&self) -> bool {
        self.bytes <= GIB && self.seconds() <= MOST_SECONDS
    }

    pub fn check(&self) -> Result<()> {
        if self.fits() {
            return Ok(());
        }
        let about =
            |amount: f64| if amount < 1e15 { format!("about {}", significant(amount, 3)) } else { "over 1e15".into() };
        let need = if self.bytes > GIB {
            format!("{} GiB of memory, and the limit is 1 GiB", about(self.bytes / GIB))
        } else {
            format!("{} minutes, and the limit is {}", about(self.seconds() / 60.0), MOST_SECONDS / 60.0)
        };
        Err(Error::at(&self.field, format!("is too large: this would need {need}. Lower it, or {}", self.advice)))
    }
}
