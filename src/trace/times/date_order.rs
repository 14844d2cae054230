//! Decides from a whole column whether a date such as 01/02/03 has its day, its month or its year first.
//!
//! An order is ruled out if some date does not exist in it, or if it makes the log skip months or years where another
//! order makes it run from day to day. If the remaining orders give different interarrival times, the user is asked.

use super::date::{A_LEAP_YEAR, Date, Written, day_number};
use crate::error::{Error, Result};
use crate::text::excerpt;
use crate::trace::{DateOrder, Options, Reading};
use std::collections::BTreeMap;

// Steps from one date to the next, in days.
const ABOUT_A_YEAR: i64 = 360;
const ABOUT_A_MONTH: i64 = 28;
const A_FEW_DAYS: i64 = 3;
/// Fewer distinct dates cannot show that a log skips a month time after time.
const FEWEST_TO_SHOW_SKIPS: usize = 4;

struct Entry {
    /// Dates are numbered in the order in which they first appear.
    index: u32,
    /// The first cell that has the date, for messages.
    cell: String,
}

/// The distinct dates of a column.
#[derive(Default)]
pub struct Dates {
    entries: BTreeMap<Written, Entry>,
}

/// An order in which all dates exist.
struct Candidate {
    order: DateOrder,
    /// The days from each date to the next, sorted by length.
    steps: Vec<i64>,
}

impl Candidate {
    fn median_step(&self) -> i64 {
        self.steps.get(self.steps.len() / 2).copied().unwrap_or(0)
    }
}

fn flag_value(order: DateOrder) -> &'static str {
    match order {
        DateOrder::Dmy => "dmy",
        DateOrder::Mdy => "mdy",
        DateOrder::Ymd => "ymd",
    }
}

fn in_words(order: DateOrder) -> &'static str {
    match order {
        DateOrder::Dmy => "day, month, year",
        DateOrder::Mdy => "month, day, year",
        DateOrder::Ymd => "year, month, day",
    }
}

impl Dates {
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The index of `date`, which is added if it is new.
    pub fn index_of(&mut self, date: Written, cell: &str) -> u32 {
        let index = self.entries.len() as u32;
        self.entries.entry(date).or_insert_with(|| Entry { index, cell: cell.into() }).index
    }

    pub fn written(&self) -> impl Iterator<Item = Written> {
        self.entries.keys().copied()
    }

    /// The dates that exist in this order.
    pub fn in_order(&self, order: DateOrder) -> impl Iterator<Item = Date> {
        self.written().filter_map(move |date| date.in_order(order))
    }

    /// Whether a date with no year is the 29th of February.
    pub fn needs_leap_year(&self, order: DateOrder) -> bool {
        self.in_order(order).any(|date| date == Date { year: None, month: 2, day: 29 })
    }

    /// The days since 1970 of each date, by its index. `None` if one of them does not exist in this order.
    pub fn day_numbers(&self, order: DateOrder) -> Option<Vec<i64>> {
        let assumed_year = if self.needs_leap_year(order) { A_LEAP_YEAR } else { A_LEAP_YEAR + 1 };
        let mut days = vec![0; self.entries.len()];
        for (&written, entry) in &self.entries {
            days[entry.index as usize] = match written {
                Written::Days(count) => count.into(),
                _ => {
                    let Date { year, month, day } = written.in_order(order)?;
                    day_number(year.unwrap_or(assumed_year), month, day)?
                }
            };
        }
        Some(days)
    }

    fn candidate(&self, order: DateOrder) -> Option<Candidate> {
        let mut days = self.day_numbers(order)?;
        days.sort_unstable();
        let mut steps: Vec<i64> = days.windows(2).map(|pair| pair[1] - pair[0]).collect();
        steps.sort_unstable();
        Some(Candidate { order, steps })
    }

    pub fn order(&self, options: &Options, reading: &mut Reading) -> Result<DateOrder> {
        let mut ambiguous = self.entries.iter().filter(|(date, _)| matches!(date, Written::Ambiguous { .. }));
        let Some((first_date, first)) = ambiguous.next() else { return Ok(DateOrder::Ymd) };
        let examples = match ambiguous.next_back() {
            Some((_, last)) => format!("{} and {}", excerpt(&first.cell), excerpt(&last.cell)),
            None => excerpt(&first.cell),
        };
        let orders = [DateOrder::Dmy, DateOrder::Mdy, DateOrder::Ymd].into_iter();
        let allowed = orders.filter(|&order| options.dates.is_none_or(|given| given == order));
        let mut candidates: Vec<Candidate> = allowed.filter_map(|order| self.candidate(order)).collect();
        let Some(shortest_step) = candidates.iter().map(Candidate::median_step).min() else {
            let message = format!("has dates such as {examples}, which no one order of day and month fits");
            return Err(Error::at(if options.dates.is_some() { "dates" } else { "column" }, message));
        };
        let had_choice = candidates.len() > 1;
        candidates.retain(|candidate| {
            let skips_years = candidate.median_step() >= ABOUT_A_YEAR && shortest_step < ABOUT_A_YEAR;
            let skips_months = candidate.median_step() >= ABOUT_A_MONTH
                && shortest_step <= A_FEW_DAYS
                && self.entries.len() >= FEWEST_TO_SHOW_SKIPS;
            !skips_years && !skips_months
        });
        let chosen = &candidates[0];
        // Those who write 01.02.03 with dots put the day first.
        let is_settled_by_dots =
            matches!(first_date, Written::Ambiguous { is_dotted: true, .. }) && chosen.order == DateOrder::Dmy;
        if !is_settled_by_dots && candidates.iter().any(|candidate| candidate.steps != chosen.steps) {
            let message = format!("is unclear: in {examples}, the day or the month could come first. Choose the order");
            let choices = candidates.iter().map(|candidate| flag_value(candidate.order));
            return Err(Error::at("dates", message).offering(choices));
        }
        if had_choice {
            let is_still_open = candidates.len() > 1 && !is_settled_by_dots;
            let effect = if is_still_open { " The interarrival times are the same in another order." } else { "" };
            reading.note(format!("Dates were read as {}.{effect}", in_words(chosen.order)));
        }
        Ok(chosen.order)
    }
}
