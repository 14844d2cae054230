//! A point in time on a trace's clock: how it is shown, and how the options `from` and `to` are measured from it.

use super::date::{Date, Written, day_number};
use super::moment;
use crate::error::{Error, Result};
use crate::form::quantity::{self, Clock, Dimension, Outcome};
use crate::text::{excerpt, significant};
use crate::trace::{DateOrder, Options};
use std::fmt;
use std::ops::Range;

pub const DAY: i64 = 86_400;
const MICROSECONDS: i64 = 1_000_000;

/// How much the file says about its times, which decides how they are shown.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Style {
    /// Seconds from some start.
    #[default]
    Seconds,
    /// A clock with no date.
    TimeOfDay,
    /// A date with no year.
    NoYear,
    /// A date with no zone.
    Local,
    Utc,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Origin {
    /// Whole seconds, which count from 1970 in a style with a date.
    pub seconds: i64,
    /// Further seconds, which may be many.
    pub fraction: f64,
    pub style: Style,
}

impl Origin {
    pub fn utc(seconds: i64, fraction: f64) -> Self {
        Self { seconds, fraction, style: Style::Utc }
    }

    pub fn after(self, seconds: f64) -> Self {
        Self { fraction: self.fraction + seconds, ..self }
    }

    /// The span between the options `from` and `to`, in seconds after this point. `None` if neither is given.
    pub fn chosen_span(self, options: &Options) -> Result<Option<Range<f64>>> {
        let from = self.bound("from", options.from.as_deref())?;
        let to = self.bound("to", options.to.as_deref())?;
        Ok(from.or(to).map(|_| from.unwrap_or(0.0)..to.unwrap_or(f64::INFINITY)))
    }

    fn bound(self, flag: &str, text: Option<&str>) -> Result<Option<f64>> {
        let Some(text) = text else { return Ok(None) };
        let seconds = self.seconds_until(text.trim()).ok_or_else(|| {
            let text = excerpt(text);
            Error::at(
                flag,
                format!("is \"{text}\", but must be a time such as {self}, or a length such as 2 h after that"),
            )
        })?;
        Ok(Some(seconds))
    }

    /// The seconds from here to `text`, which is a moment or a length of time.
    fn seconds_until(self, text: &str) -> Option<f64> {
        let Some(moment) = moment::parse(text).filter(|_| text.parse::<f64>().is_err()) else {
            return match quantity::read(text, Dimension::Time, &Clock { seconds: Some(1.0), ..Clock::default() }) {
                Ok(Outcome::Read(length)) if !length.is_inverse => Some(length.value),
                _ => None,
            };
        };
        let first_day = self.seconds.saturating_add(self.fraction as i64).div_euclid(DAY);
        let day = match (moment.date, self.style) {
            (_, Style::Seconds) | (Some(_), Style::TimeOfDay) => return None,
            (None, _) => first_day,
            (Some(date @ Written::Known { .. }), _) => {
                let Date { year, month, day } = date.in_order(DateOrder::Ymd)?;
                let (here, _) = self.civil()?;
                let year = year.filter(|_| self.style != Style::NoYear).unwrap_or(here.year().into());
                day_number(year, month, day)?
            }
            (Some(_), _) => return None,
        };
        let seconds = moment.clock.map_or(0, |clock| clock.seconds);
        let fraction = moment.clock.map_or(0.0, |clock| clock.fraction);
        let offset = moment.offset.filter(|_| self.style == Style::Utc).unwrap_or(0);
        let whole = i128::from(day) * i128::from(DAY) + i128::from(seconds - 60 * offset) - i128::from(self.seconds);
        Some(whole as f64 + fraction - self.fraction)
    }

    /// The date and time to the second, and the microseconds after that.
    fn civil(self) -> Option<(jiff::civil::DateTime, i64)> {
        let micros = (self.fraction * 1e6).round() as i64;
        let time = jiff::Timestamp::from_second(self.seconds.checked_add(micros.div_euclid(MICROSECONDS))?).ok()?;
        Some((jiff::tz::Offset::UTC.to_datetime(time), micros.rem_euclid(MICROSECONDS)))
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let seconds = self.seconds as f64 + self.fraction;
        let Some((time, micros)) = self.civil().filter(|_| self.style != Style::Seconds) else {
            return write!(out, "{} s", significant(seconds, 11));
        };
        let fraction = format!(".{micros:06}");
        let clock = format!("{}{}", time.time(), fraction.trim_end_matches('0').trim_end_matches('.'));
        match (self.style, (seconds / DAY as f64).floor()) {
            (Style::TimeOfDay, 0.0) => write!(out, "{clock}"),
            (Style::TimeOfDay, days) => write!(out, "{clock} ({days:+} d)"),
            (Style::NoYear, _) => write!(out, "{} {clock}", time.strftime("%b %-d")),
            (Style::Utc, _) => write!(out, "{} {clock} UTC", time.date()),
            _ => write!(out, "{} {clock}", time.date()),
        }
    }
}
