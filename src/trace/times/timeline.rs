//! Turns a column of dates and clocks into seconds.
//!
//! What one row leaves open is settled by the whole column: the order of day and month in [`super::date_order`], and a
//! missing year, date or "PM" in [`super::unwrapping`].

use super::date::Written;
use super::date_order::Dates;
use super::moment::{Clock, Moment};
use super::origin::{DAY, Origin, Style};
use super::zone;
use crate::error::{Error, Result};
use crate::trace::{DateOrder, Options, Reading, TimeUnit};
use jiff::tz::TimeZone;

pub(super) const HOUR: i32 = 3600;
/// If a clock of two parts ever starts with more than this, it counts minutes and not hours.
const MOST_HOURS: i32 = 30;
/// A row this many seconds out of order is a straggler, and does not show that the clocks have gone back.
const STRAGGLER_SECONDS: i64 = 60;

pub(super) struct Row {
    /// The index of its date in [`Dates`].
    pub date: u32,
    /// The whole seconds since midnight.
    pub seconds: i32,
    fraction: f64,
    /// Minutes ahead of UTC.
    pub offset: Option<i32>,
}

#[derive(Default)]
pub struct Timeline {
    pub(super) rows: Vec<Row>,
    pub(super) dates: Dates,
    pub(super) first_clock: Option<Clock>,
    /// The first two zones that give no known offset.
    zone_names: Vec<String>,
}

/// A local time, resolved in a zone of the tz database.
#[derive(Clone, Copy)]
struct Resolved {
    unix_time: i64,
    /// It lies in the hour that comes twice when summer time ends.
    is_ambiguous: bool,
}

/// In an hour that comes twice, the second is meant once the log has gone back from the `previous` row's time.
fn resolve(zone: &TimeZone, local: i64, previous: i64) -> Option<Resolved> {
    let civil = jiff::tz::Offset::UTC.to_datetime(jiff::Timestamp::from_second(local).ok()?);
    let readings = zone.to_ambiguous_timestamp(civil);
    let earlier = readings.compatible().ok()?.as_second();
    let later = readings.later().ok()?.as_second();
    let has_gone_back = earlier + STRAGGLER_SECONDS < previous;
    Some(Resolved { unix_time: if has_gone_back { later } else { earlier }, is_ambiguous: earlier != later })
}

impl Row {
    /// The seconds from 1970 to the start of its day. `days` has the day number of each date.
    fn midnight(&self, days: &[i64]) -> i64 {
        days.get(self.date as usize).unwrap_or(&0) * DAY
    }
}

impl Timeline {
    /// Adds a row. Returns false, and adds nothing, if it has a date and the earlier rows have none, or the reverse.
    pub fn push(&mut self, cell: &str, moment: Moment, zone_name: &str) -> bool {
        if !self.rows.is_empty() && moment.date.is_some() == self.dates.is_empty() {
            return false;
        }
        let date = moment.date.map_or(0, |date| self.dates.index_of(date, cell));
        let is_new_zone = !zone_name.is_empty() && self.zone_names.iter().all(|known| known != zone_name);
        if is_new_zone && self.zone_names.len() < 2 {
            self.zone_names.push(zone_name.into());
        }
        self.first_clock = self.first_clock.or(moment.clock);
        let seconds = moment.clock.map_or(0, |clock| clock.seconds);
        let fraction = moment.clock.map_or(0.0, |clock| clock.fraction);
        self.rows.push(Row { date, seconds, fraction, offset: moment.offset });
        true
    }

    fn has_calendar_dates(&self) -> bool {
        self.dates.written().any(|date| !matches!(date, Written::Days(_)))
    }

    fn has_short_clocks(&self) -> bool {
        self.first_clock.is_some_and(|clock| clock.is_short)
    }

    /// The cells as lengths of time, in seconds.
    pub fn lengths(&self, options: &Options) -> Result<Vec<f64>> {
        if self.has_calendar_dates() {
            let message = "is gaps, but the column holds dates, which no interarrival time can be";
            return Err(Error::at("kind", message).offering(["timestamps"]));
        }
        if self.has_short_clocks() && options.unit.is_none() {
            let message =
                "is unclear: an interarrival time such as 01:30 could end in minutes or in seconds. Choose min or s";
            return Err(Error::at("unit", message).offering(["min", "s"]));
        }
        let days = self.dates.day_numbers(DateOrder::Ymd).unwrap_or_default();
        let scale = self.clock_scale(options);
        let length = |row: &Row| row.midnight(&days) as f64 + f64::from(row.seconds) * scale + row.fraction;
        Ok(self.rows.iter().map(length).collect())
    }

    /// A clock of two parts was parsed as hours and minutes. This factor is 1/60 if it is minutes and seconds, else 1.
    fn clock_scale(&self, options: &Options) -> f64 {
        let ends_in_seconds = match options.unit {
            Some(unit) => unit == TimeUnit::S,
            None => self.rows.iter().any(|row| row.seconds > MOST_HOURS * HOUR),
        };
        if self.has_short_clocks() && ends_in_seconds { 1.0 / 60.0 } else { 1.0 }
    }

    /// The seconds of each row after the origin, and that origin. The column's `title` may name the zone.
    pub fn times(&self, title: &str, options: &Options, reading: &mut Reading) -> Result<(Vec<f64>, Origin)> {
        if let [first, second] = &self.zone_names[..] {
            let message =
                format!("mixes the zones {first} and {second}, whose offsets are not known. Write them like +01:00");
            return Err(Error::at("column", message));
        }
        let order = self.dates.order(options, reading)?;
        let has_calendar_dates = self.has_calendar_dates();
        let lacks_year = self.dates.in_order(order).any(|date| date.year.is_none());
        let named_zone =
            self.zone_names.first().and_then(|name| zone::of_place(name)).or_else(|| zone::of_place(title));
        // Summer time cannot be told without a whole date.
        let zone = named_zone.filter(|_| has_calendar_dates && !lacks_year);
        let with_offset = self.rows.iter().filter(|row| row.offset.is_some()).count();
        let without_offset = self.rows.len() - with_offset;
        if with_offset > 0 && without_offset > 0 && zone.is_none() {
            reading.note(format!("{without_offset} rows name no zone, and were given that of the row before."));
        }
        let days = self.dates.day_numbers(order).unwrap_or_default();
        let scale = self.clock_scale(options);
        let (mut times, start) = self.since_first_row(&days, scale, zone.as_ref(), reading);
        if has_calendar_dates {
            self.add_afternoons(&mut times, reading);
        }
        let style = if self.dates.is_empty() {
            self.unwrap_clock(&mut times, scale, reading)
        } else if !has_calendar_dates {
            Style::Seconds
        } else if lacks_year {
            self.unwrap_years(&mut times, order, reading);
            Style::NoYear
        } else if with_offset > 0 || zone.is_some() {
            Style::Utc
        } else {
            Style::Local
        };
        Ok((times, Origin { seconds: start, fraction: 0.0, style }))
    }

    /// The time of each row after the first row's whole second, and that second as a Unix time.
    fn since_first_row(
        &self,
        days: &[i64],
        scale: f64,
        zone: Option<&TimeZone>,
        reading: &mut Reading,
    ) -> (Vec<f64>, i64) {
        let mut times = Vec::with_capacity(self.rows.len());
        let mut offset = self.rows.iter().find_map(|row| row.offset).unwrap_or(0);
        let mut start = None;
        let mut previous = i64::MIN;
        let mut ambiguous = 0;
        for row in &self.rows {
            let local = row.midnight(days) + (f64::from(row.seconds) * scale).round() as i64;
            offset = row.offset.unwrap_or(offset);
            let resolved = zone.filter(|_| row.offset.is_none()).and_then(|zone| resolve(zone, local, previous));
            ambiguous += usize::from(resolved.is_some_and(|resolved| resolved.is_ambiguous));
            let unix_time = resolved.map_or(local - 60 * i64::from(offset), |resolved| resolved.unix_time);
            times.push((unix_time - *start.get_or_insert(unix_time)) as f64 + row.fraction);
            previous = unix_time;
        }
        if ambiguous > 0 {
            reading.note(format!("{ambiguous} rows lie in an hour that came twice, and were placed by their order."));
        }
        (times, start.unwrap_or(0))
    }
}
