//! A column of dates and clocks as seconds. What one row leaves open, such as the order of day and month, all settle.

use super::date::{Written, day_number};
use super::moment::{Clock, Moment};
use super::origin::{DAY, Origin, Style};
use super::zone;
use crate::error::{Error, Result};
use crate::text::excerpt;
use crate::trace::arrivals::falls_and_rises;
use crate::trace::{DateOrder, Options, Reading, TimeUnit};
use std::collections::BTreeMap;

const HOUR: f64 = 3600.0;

struct Row {
    /// Its place among the distinct dates.
    date: u32,
    seconds: i32,
    fraction: f64,
    offset: Option<i32>,
}

#[derive(Default)]
pub struct Timeline {
    rows: Vec<Row>,
    /// Each distinct date with its place, and the first cell that has it.
    dates: BTreeMap<Written, (u32, String)>,
    first_clock: Option<Clock>,
    /// Zones that are no known offset.
    zone_names: Vec<String>,
}

impl Timeline {
    /// Refuses a moment with a date among those with none, and the reverse.
    pub fn push(&mut self, cell: &str, moment: Moment, zone_name: &str) -> bool {
        if !self.rows.is_empty() && moment.date.is_some() == self.dates.is_empty() {
            return false;
        }
        let place = self.dates.len() as u32;
        let date = moment.date.map_or(0, |date| self.dates.entry(date).or_insert_with(|| (place, cell.into())).0);
        if !zone_name.is_empty() && self.zone_names.len() < 2 && self.zone_names.iter().all(|own| own != zone_name) {
            self.zone_names.push(zone_name.into());
        }
        self.first_clock = self.first_clock.or(moment.clock);
        let (seconds, fraction) = moment.clock.map_or((0, 0.0), |clock| (clock.seconds, clock.fraction));
        self.rows.push(Row { date, seconds, fraction, offset: moment.offset });
        true
    }

    fn is_elapsed(&self) -> bool {
        self.dates.keys().all(|date| matches!(date, Written::Days(_)))
    }

    /// The cells as lengths of time.
    pub fn lengths(&self, options: &Options) -> Result<Vec<f64>> {
        if !self.is_elapsed() {
            return Err(
                Error::at("kind", "is gaps, but the column holds dates, which no gap can be").offering(["timestamps"])
            );
        }
        if self.first_clock.is_some_and(|clock| clock.is_short) && options.unit.is_none() {
            let message = "is unclear: a gap such as 01:30 could end in minutes or in seconds. Choose min or s";
            return Err(Error::at("unit", message).offering(["min", "s"]));
        }
        let (days, scale) = (self.days(DateOrder::Ymd).unwrap_or_default(), self.scale(options));
        let length = |row: &Row| {
            (days.get(row.date as usize).unwrap_or(&0) * DAY) as f64 + f64::from(row.seconds) * scale + row.fraction
        };
        Ok(self.rows.iter().map(length).collect())
    }

    /// A clock of two parts is parsed as hours and minutes. This is 1/60 where it is minutes and seconds.
    fn scale(&self, options: &Options) -> f64 {
        let has_minutes = options
            .unit
            .map_or_else(|| self.rows.iter().any(|row| row.seconds > 30 * 3600), |unit| unit == TimeUnit::S);
        if self.first_clock.is_some_and(|clock| clock.is_short) && has_minutes { 1.0 / 60.0 } else { 1.0 }
    }

    /// The seconds of each row after the origin. `title` may name the zone.
    pub fn times(&self, title: &str, options: &Options, reading: &mut Reading) -> Result<(Vec<f64>, Origin)> {
        if let [first, second] = &self.zone_names[..] {
            let message =
                format!("mixes the zones {first} and {second}, whose offsets are not known. Write them like +01:00");
            return Err(Error::at("column", message));
        }
        let order = self.order(options, reading)?;
        let days = self.days(order).unwrap_or_default();
        let lacks_year = self.dates.keys().any(|date| date.in_order(order).is_some_and(|date| date.0.is_none()));
        let place = self.zone_names.first().and_then(|name| zone::of_place(name)).or_else(|| zone::of_place(title));
        let place = place.filter(|_| !self.is_elapsed() && !lacks_year);
        let offsets = self.rows.iter().filter(|row| row.offset.is_some()).count();
        if offsets > 0 && offsets < self.rows.len() && place.is_none() {
            reading.note(format!(
                "{} rows name no zone, and were given that of the row before.",
                self.rows.len() - offsets
            ));
        }
        let (scale, mut offset) = (self.scale(options), self.rows.iter().find_map(|row| row.offset).unwrap_or(0));
        let (mut start, mut last, mut times) = (None, i64::MIN, Vec::with_capacity(self.rows.len()));
        let mut in_doubt = 0;
        for row in &self.rows {
            let local =
                days.get(row.date as usize).unwrap_or(&0) * DAY + (f64::from(row.seconds) * scale).round() as i64;
            offset = row.offset.unwrap_or(offset);
            let placed = place.as_ref().filter(|_| row.offset.is_none()).and_then(|place| in_place(place, local, last));
            in_doubt += usize::from(placed.is_some_and(|placed| placed.1));
            last = placed.map(|placed| placed.0).unwrap_or(local - 60 * i64::from(offset));
            times.push((last - *start.get_or_insert(last)) as f64 + row.fraction);
        }
        if in_doubt > 0 {
            reading.note(format!("{in_doubt} rows lie in an hour that came twice, and were placed by their order."));
        }
        if !self.is_elapsed() {
            self.add_afternoons(&mut times, reading);
        }
        let style = match () {
            () if self.dates.is_empty() => self.unwrap_clock(&mut times, scale, reading),
            () if self.is_elapsed() => Style::Seconds,
            () if lacks_year => {
                self.unwrap_years(&mut times, order, reading);
                Style::NoYear
            }
            () if offsets > 0 || place.is_some() => Style::Utc,
            () => Style::Local,
        };
        Ok((times, Origin { seconds: start.unwrap_or(0), fraction: 0.0, style }))
    }

    /// A sheet of office hours may go from 12:55 to 1:05 with no "PM".
    fn add_afternoons(&self, times: &mut [f64], reading: &mut Reading) {
        let hours = || self.rows.iter().map(|row| row.seconds / 3600);
        let spans_noon = hours().any(|hour| hour <= 3) && hours().any(|hour| hour >= 10);
        if self.first_clock.is_none_or(|clock| clock.has_half)
            || !hours().all(|hour| (1..=12).contains(&hour))
            || !spans_noon
        {
            return;
        }
        let falls_at_noon = |pair: &[Row]| pair[0].date == pair[1].date && pair[0].seconds - pair[1].seconds > 6 * 3600;
        let (falls, rises) = falls_and_rises(times);
        let has_lull = !hours().any(|hour| hour == 7) || !hours().any(|hour| hour == 6);
        if !self.rows.windows(2).any(falls_at_noon)
            || !(has_lull || 4 * falls < rises)
            || self.rows.iter().any(|row| row.offset.is_some())
        {
            return;
        }
        let mut is_late = false;
        for (index, row) in self.rows.iter().enumerate() {
            let before = &self.rows[index.saturating_sub(1)..=index];
            is_late = (is_late && before[0].date == row.date) || (index > 0 && falls_at_noon(before));
            // Rows in order tell by their turn, and where nobody comes at dawn the hour tells too.
            let is_afternoon = (is_late && 4 * falls < rises) || (has_lull && row.seconds < 6 * 3600);
            times[index] += 12.0 * HOUR * f64::from(is_afternoon && row.seconds < 12 * 3600);
        }
        reading.note(
            "The clock has twelve hours and no AM or PM. Early hours that follow noon were taken as the afternoon.",
        );
    }

    /// The year that stands in for a missing one.
    fn stand_in(&self, order: DateOrder) -> i32 {
        2001 - i32::from(self.dates.keys().any(|date| date.in_order(order) == Some((None, 2, 29))))
    }

    /// The number of each distinct date, by its place. `None` if one of them does not exist in this order.
    fn days(&self, order: DateOrder) -> Option<Vec<i64>> {
        let (mut days, stand_in) = (vec![0; self.dates.len()], self.stand_in(order));
        for (date, (place, _)) in &self.dates {
            days[*place as usize] = match date {
                Written::Days(count) => (*count).into(),
                _ => date
                    .in_order(order)
                    .and_then(|(year, month, day)| day_number(year.unwrap_or(stand_in), month, day))?,
            };
        }
        Some(days)
    }

    fn order(&self, options: &Options, reading: &mut Reading) -> Result<DateOrder> {
        const NAMES: [(DateOrder, &str, &str); 3] = [
            (DateOrder::Dmy, "dmy", "day, month, year"),
            (DateOrder::Mdy, "mdy", "month, day, year"),
            (DateOrder::Ymd, "ymd", "year, month, day"),
        ];
        let mut unclear = self.dates.iter().filter(|(date, _)| matches!(date, Written::Unclear { .. }));
        let Some((first, (_, cell))) = unclear.next() else { return Ok(DateOrder::Ymd) };
        let examples = [Some(cell), unclear.next_back().map(|entry| &entry.1.1)];
        let examples = examples.into_iter().flatten().map(|cell| excerpt(cell)).collect::<Vec<_>>().join(" and ");
        // Each possible order, with the usual step in days from one date to the next.
        let step_of = |entry: (DateOrder, &'static str, &'static str)| {
            let mut days = self.days(entry.0).filter(|_| options.dates.is_none_or(|order| order == entry.0))?;
            days.sort_unstable();
            let mut steps: Vec<i64> = days.windows(2).map(|pair| pair[1] - pair[0]).collect();
            steps.sort_unstable();
            Some((entry, steps.get(steps.len() / 2).copied().unwrap_or(0), steps))
        };
        let mut possible: Vec<_> = NAMES.into_iter().filter_map(step_of).collect();
        let Some(least) = possible.iter().map(|order| order.1).min() else {
            let message = format!("has dates such as {examples}, which no one order of day and month fits");
            return Err(Error::at(if options.dates.is_some() { "dates" } else { "column" }, message));
        };
        let was_open = possible.len() > 1;
        // A log does not skip a year from each day to the next, nor a month time after time.
        possible
            .retain(|order| !(order.1 >= 360 && least < 360 || order.1 >= 28 && least <= 3 && self.dates.len() > 3));
        let is_dotted = matches!(first, Written::Unclear { is_dotted: true, .. }) && possible[0].0.0 == DateOrder::Dmy;
        if !is_dotted && possible.iter().any(|order| order.2 != possible[0].2) {
            let message = format!("is unclear: in {examples}, the day or the month could come first. Choose the order");
            return Err(Error::at("dates", message).offering(possible.iter().map(|order| order.0.1)));
        }
        if was_open {
            let effect = if possible.len() > 1 && !is_dotted { " The gaps are the same in another order." } else { "" };
            reading.note(format!("Dates were read as {}.{effect}", possible[0].0.2));
        }
        Ok(possible[0].0.0)
    }

    fn unwrap_years(&self, times: &mut [f64], order: DateOrder, reading: &mut Reading) {
        let is_leap = self.stand_in(order) == 2000;
        let (year, mut last) = ((365 + i64::from(is_leap)) as f64 * DAY as f64, 0.0);
        let (falls, rises) = falls_and_rises(times);
        // In a log that runs forward, a step back of months is a new year, and a step ahead of a year less a day is a straggler.
        let (back, ahead) = if falls > rises { (0.9 * year, 0.1 * year) } else { (0.1 * year, 0.9 * year) };
        for time in times.iter_mut().filter(|_| falls.min(rises) * 8 < falls.max(rises)) {
            *time += year * ((last - back - *time) / year).ceil().max(((last + ahead - *time) / year).floor());
            last = *time;
        }
        let has_month =
            |wanted: i32| self.dates.keys().any(|date| date.in_order(order).is_some_and(|date| date.1 == wanted));
        if !is_leap && has_month(2) && has_month(3) {
            reading.note("The dates have no year, and February was taken to have 28 days.");
        }
    }

    /// Lets a clock with no date pass midnight, or the full hour if it has no hours.
    fn unwrap_clock(&self, times: &mut [f64], scale: f64, reading: &mut Reading) -> Style {
        let Some(clock) = self.first_clock else { return Style::Seconds };
        let lacks_hours = clock.lacks_hours || scale < 1.0;
        if lacks_hours || clock.is_short {
            reading.note(format!(
                "The times were read as {}.",
                if lacks_hours { "minutes and seconds" } else { "hours and minutes" }
            ));
        }
        let hours = || self.rows.iter().map(|row| row.seconds / 3600);
        let is_twelve_hour = !clock.has_half
            && hours().all(|hour| (1..=12).contains(&hour))
            && hours().zip(hours().skip(1)).any(|pair| pair == (12, 1));
        let period = if lacks_hours { HOUR } else { HOUR * if is_twelve_hour { 12.0 } else { 24.0 } };
        let (falls, rises) = falls_and_rises(times);
        if falls.min(rises) * 4 > falls.max(rises) && falls.min(rises) > 1 {
            reading.note("The times have no date and no order, so they were taken to be of one day.");
            return Style::TimeOfDay;
        }
        // A row may come a little late. Any longer step against the flow is the clock starting again.
        let (sign, slack) = (if falls > rises { -1.0 } else { 1.0 }, period / 48.0);
        let (mut last, mut turns, mut restarts) = (times[0], 0.0, 0);
        let is_bounded = self
            .rows
            .iter()
            .all(|row| f64::from(row.seconds) * scale < period.max(13.0 * HOUR * f64::from(is_twelve_hour)));
        for time in times.iter_mut().filter(|_| is_bounded) {
            let own = sign * ((sign * (last - *time) - slack) / period).ceil();
            restarts += usize::from(own * sign > turns * sign);
            *time += period * own;
            (last, turns) = (*time, if own * sign > turns * sign { own } else { turns });
        }
        if restarts > 0 {
            reading.note(format!(
                "The times have no date. Where the clock starts again ({restarts} in all), the next {} was taken to begin.",
                if lacks_hours {
                    "hour"
                } else if is_twelve_hour {
                    "half day"
                } else {
                    "day"
                }
            ));
        }
        if lacks_hours { Style::Seconds } else { Style::TimeOfDay }
    }
}

/// A local time in UTC, and whether its hour came twice. The second is meant once the log has gone back in it.
fn in_place(place: &jiff::tz::TimeZone, local: i64, last: i64) -> Option<(i64, bool)> {
    let civil = jiff::tz::Offset::UTC.to_datetime(jiff::Timestamp::from_second(local).ok()?);
    let readings = place.to_ambiguous_timestamp(civil);
    let (earlier, later) = (readings.compatible().ok()?.as_second(), readings.later().ok()?.as_second());
    Some((if earlier + 60 < last { later } else { earlier }, earlier != later))
}
