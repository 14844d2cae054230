//! Reads the cells that state a time: numbers, lengths of time, clocks and dates.

pub mod compact;
pub mod date;
mod date_order;
pub mod moment;
pub mod number;
pub mod origin;
pub mod timeline;
mod unwrapping;
mod zone;

use super::Decimal;
use number::Number;

/// Whether `cell` is a number, a date, a clock or a length of time.
pub fn is_value(cell: &str) -> bool {
    any_number(cell).is_some() || moment::parse(cell).is_some() || number::length(cell, Decimal::Point).is_some()
}

/// `cell` as a number, with a decimal point or else with a decimal comma.
pub fn any_number(cell: &str) -> Option<Number> {
    Number::parse(cell, Decimal::Point).or_else(|| Number::parse(cell, Decimal::Comma))
}
