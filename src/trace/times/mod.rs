//! The values that say when: numbers, lengths of time, clocks and dates.

pub mod compact;
pub mod date;
pub mod moment;
pub mod number;
pub mod origin;
pub mod timeline;
mod zone;

use super::Decimal;
use number::Number;

/// Whether `cell` is a value in any spelling.
pub fn is_value(cell: &str) -> bool {
    any_number(cell).is_some() || moment::parse(cell).is_some() || number::length(cell, Decimal::Point).is_some()
}

/// `cell` with whichever decimal mark it can be read.
pub fn any_number(cell: &str) -> Option<Number> {
    Number::parse(cell, Decimal::Point).or_else(|| Number::parse(cell, Decimal::Comma))
}
