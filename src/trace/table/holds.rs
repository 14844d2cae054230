//! Infers the type of a column from its title and its first cells. Majorities decide, so a few bad cells do no harm.

use super::titles::{is_identifier, kind_of, unit_of};
use crate::trace::TraceKind;
use crate::trace::times::moment::{self, Moment};
use crate::trace::times::number::Number;
use crate::trace::times::{any_number, compact, is_value};

/// Without a telling title, Unix times that lie further apart than these three years are other large numbers.
const LONGEST_UNTITLED_SPAN: f64 = 1e8;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Holds {
    Text,
    Numbers,
    /// Identifiers, or whole numbers that rise by one.
    RowNumbers,
    /// Unix times, which count from 1970.
    Epochs,
    /// Numbers that spell a date, such as 20240313090011.
    CompactStamps,
    Clocks,
    Dates,
    DatesAndClocks,
}

impl Holds {
    pub fn is_time(self) -> bool {
        !matches!(self, Self::Text | Self::Numbers | Self::RowNumbers)
    }

    /// `has_dates` says whether some column of the table holds dates.
    pub fn of(title: &str, cells: &[&str], has_dates: bool) -> Self {
        if are_loose_clocks(title, cells, has_dates) {
            return Self::Clocks;
        }
        let is_majority = |count: usize| 2 * count > cells.len();
        let numbers: Vec<Number> = cells.iter().filter_map(|cell| any_number(cell)).collect();
        if is_majority(numbers.len()) {
            return Self::of_numbers(title, cells, &numbers);
        }
        let moments: Vec<Moment> = cells.iter().filter_map(|cell| moment::parse(cell)).collect();
        if is_majority(moments.len()) {
            return Self::of_moments(&moments);
        }
        // What is left of values is numbers with units, such as "93 ms".
        if is_majority(cells.iter().filter(|cell| is_value(cell)).count()) { Self::Numbers } else { Self::Text }
    }

    fn of_numbers(title: &str, cells: &[&str], numbers: &[Number]) -> Self {
        let has_known_title = kind_of(title).is_some();
        let stamps = cells.iter().filter(|cell| compact::is_stamp(cell)).count();
        if is_identifier(title) {
            Self::RowNumbers
        } else if stamps == numbers.len() && cells[0].len() > "yyyymmdd".len() {
            Self::CompactStamps
        } else if stamps == cells.len() && has_known_title {
            Self::Dates
        } else if are_unix_times(numbers, has_known_title) {
            Self::Epochs
        } else if !has_known_title && step_by_one(numbers) {
            Self::RowNumbers
        } else {
            Self::Numbers
        }
    }

    fn of_moments(moments: &[Moment]) -> Self {
        let is_past_midnight =
            |moment: &Moment| moment.clock.is_some_and(|clock| clock.seconds > 0 || clock.fraction > 0.0);
        if moments[moments.len() / 2].date.is_none() {
            Self::Clocks
        } else if moments.iter().any(is_past_midnight) {
            Self::DatesAndClocks
        } else {
            Self::Dates
        }
    }
}

/// Whether over nine cells in ten are times of day such as 9h05. A cell such as 9.05 or 9h also reads as a number or a
/// length, so it counts only beside a date and under the title of a timestamp.
fn are_loose_clocks(title: &str, cells: &[&str], has_dates: bool) -> bool {
    let has_no_other_reading = |cell: &str| cell.contains(':') || !is_value(cell);
    let is_clock = |cell: &str| compact::loose_clock(cell).is_some() && (has_dates || has_no_other_reading(cell));
    let clocks = cells.iter().filter(|cell| is_clock(cell)).count();
    let is_titled_as_time = kind_of(title) == Some(TraceKind::Timestamps) && unit_of(title).is_none();
    10 * clocks > 9 * cells.len() && (is_titled_as_time || cells.iter().all(|cell| has_no_other_reading(cell)))
}

/// Whether nine numbers in ten are Unix times in the same unit.
fn are_unix_times(numbers: &[Number], has_known_title: bool) -> bool {
    let Some(unit) = numbers[numbers.len() / 2].epoch_unit() else { return false };
    let alike = numbers.iter().filter(|number| number.epoch_unit() == Some(unit)).count();
    let is_near_first = |number: &Number| number.since(numbers[0]).abs() * unit.seconds() < LONGEST_UNTITLED_SPAN;
    10 * alike >= 9 * numbers.len() && (has_known_title || numbers.iter().all(is_near_first))
}

/// Whether eight steps in ten go up or down by exactly 1.
fn step_by_one(numbers: &[Number]) -> bool {
    let unit_steps = numbers.windows(2).filter(|pair| pair[1].since(pair[0]).abs() == 1.0).count();
    numbers.len() > 2 && 10 * unit_steps >= 8 * (numbers.len() - 1)
}
