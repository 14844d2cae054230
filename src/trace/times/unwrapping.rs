//! Unwraps times that start again because the file leaves something out: "PM", the date, the hour or the year.
//!
//! As in phase unwrapping, each time is moved by the whole number of periods that makes it follow the one before.

use super::origin::{DAY, Style};
use super::timeline::{HOUR, Row, Timeline};
use crate::trace::trend::Trend;
use crate::trace::{DateOrder, Reading};

const HALF_DAY: i32 = 12 * HOUR;
/// A row may be late by one in this many parts of the clock's period, which is half an hour in a day.
const PERIOD_PER_SLACK: f64 = 48.0;
/// The rows are roughly in order if the steps one way are this many times those the other way.
const ROUGHLY_IN_ORDER: usize = 4;

/// Whether the clock falls by over six hours within one date, as it does from 12:55 to 1:05.
fn wraps_at_noon(before: &Row, after: &Row) -> bool {
    before.date == after.date && before.seconds - after.seconds > 6 * HOUR
}

impl Timeline {
    fn hours(&self) -> impl Iterator<Item = i32> {
        self.rows.iter().map(|row| row.seconds / HOUR)
    }

    /// Whether the clock could be one of twelve hours with no AM or PM.
    fn may_lack_pm(&self) -> bool {
        self.first_clock.is_some_and(|clock| !clock.has_am_or_pm) && self.hours().all(|hour| (1..=12).contains(&hour))
    }

    /// Adds twelve hours to the afternoons of a sheet of office hours that has dates but no "PM".
    pub(super) fn add_afternoons(&self, times: &mut [f64], reading: &mut Reading) {
        let spans_noon = || self.hours().any(|hour| hour <= 3) && self.hours().any(|hour| hour >= 10);
        if !self.may_lack_pm() || !spans_noon() {
            return;
        }
        let trend = Trend::of(times);
        let runs_forward = ROUGHLY_IN_ORDER * trend.falls < trend.rises;
        let is_closed_at_dawn = !self.hours().any(|hour| hour == 7) || !self.hours().any(|hour| hour == 6);
        let wraps = self.rows.windows(2).any(|pair| wraps_at_noon(&pair[0], &pair[1]));
        let has_zones = self.rows.iter().any(|row| row.offset.is_some());
        if !wraps || has_zones || !(is_closed_at_dawn || runs_forward) {
            return;
        }
        let mut has_wrapped = false;
        let mut previous = &self.rows[0];
        for (row, time) in self.rows.iter().zip(times) {
            has_wrapped = (has_wrapped && previous.date == row.date) || wraps_at_noon(previous, row);
            // Sorted rows show the afternoon by their order. If nobody comes at dawn, an early hour shows it too.
            let is_afternoon = (has_wrapped && runs_forward) || (is_closed_at_dawn && row.seconds < 6 * HOUR);
            if is_afternoon && row.seconds < HALF_DAY {
                *time += f64::from(HALF_DAY);
            }
            previous = row;
        }
        reading.note(
            "The clock has twelve hours and no AM or PM. Early hours that follow noon were taken as the afternoon.",
        );
    }

    /// Lets dates with no year pass New Year.
    pub(super) fn unwrap_years(&self, times: &mut [f64], order: DateOrder, reading: &mut Reading) {
        let is_leap = self.dates.needs_leap_year(order);
        let year = (365 + i64::from(is_leap)) as f64 * DAY as f64;
        let trend = Trend::of(times);
        if trend.is_in_order() {
            // A row may lie up to a tenth of a year against the flow of the log, and nine tenths with it.
            let most_back = if trend.is_backward() { 0.9 * year } else { 0.1 * year };
            let most_ahead = if trend.is_backward() { 0.1 * year } else { 0.9 * year };
            let mut previous = 0.0;
            for time in times {
                let fewest_years = ((previous - most_back - *time) / year).ceil();
                let most_years = ((previous + most_ahead - *time) / year).floor();
                *time += year * fewest_years.max(most_years);
                previous = *time;
            }
        }
        let has_month = |month: i32| self.dates.in_order(order).any(|date| date.month == month);
        if !is_leap && has_month(2) && has_month(3) {
            reading.note("The dates have no year, and February was taken to have 28 days.");
        }
    }

    /// Lets a clock with no date pass midnight, or the full hour if it has no hours.
    /// `scale` is below 1 for a clock of two parts that counts minutes and seconds.
    pub(super) fn unwrap_clock(&self, times: &mut [f64], scale: f64, reading: &mut Reading) -> Style {
        let Some(clock) = self.first_clock else { return Style::Seconds };
        let lacks_hours = clock.lacks_hours || scale < 1.0;
        if lacks_hours {
            reading.note("The times were read as minutes and seconds.");
        } else if clock.is_short {
            reading.note("The times were read as hours and minutes.");
        }
        let trend = Trend::of(times);
        if trend.against_flow() * ROUGHLY_IN_ORDER > trend.with_flow() && trend.against_flow() > 1 {
            reading.note("The times have no date and no order, so they were taken to be of one day.");
            return Style::TimeOfDay;
        }
        let is_twelve_hour = self.may_lack_pm() && self.hours().zip(self.hours().skip(1)).any(|pair| pair == (12, 1));
        let (period, period_name) = if lacks_hours {
            (HOUR, "hour")
        } else if is_twelve_hour {
            (HALF_DAY, "half day")
        } else {
            (2 * HALF_DAY, "day")
        };
        // A clock that runs past its period counts elapsed time, and never wraps. One of twelve hours runs to 12:59.
        let limit = if is_twelve_hour { HALF_DAY + HOUR } else { period };
        if self.rows.iter().all(|row| f64::from(row.seconds) * scale < f64::from(limit)) {
            let wraps = unwrap(times, period.into(), trend);
            if wraps > 0 {
                reading.note(format!(
                    "The times have no date. Where the clock starts again ({wraps} in all), \
                     the next {period_name} was taken to begin."
                ));
            }
        }
        if lacks_hours { Style::Seconds } else { Style::TimeOfDay }
    }
}

/// Takes any step against the `trend`, beyond a little lateness, as the clock starting again. Returns how often it did.
fn unwrap(times: &mut [f64], period: f64, trend: Trend) -> usize {
    let direction = if trend.is_backward() { -1.0 } else { 1.0 };
    let slack = period / PERIOD_PER_SLACK;
    let mut previous = times[0];
    let mut most_periods = 0.0;
    let mut wraps = 0;
    for time in times {
        let periods = ((direction * (previous - *time) - slack) / period).ceil();
        if periods > most_periods {
            most_periods = periods;
            wraps += 1;
        }
        *time += period * (direction * periods);
        previous = *time;
    }
    wraps
}
