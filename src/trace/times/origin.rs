//! A point on a trace's own clock, as it is shown and as the user names one.

use super::date::{Written, day_number};
use super::moment;
use crate::error::{Error, Result};
use crate::form::quantity::{self, Clock, Dimension, Outcome};
use crate::text::{excerpt, significant};
use crate::trace::{DateOrder, Options};
use std::fmt;

pub const DAY: i64 = 86_400;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Style {
    #[default]
    Seconds,
    TimeOfDay,
    /// The file has no year, and one stands in.
    NoYear,
    Local,
    Utc,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Origin {
    /// Since 1970, for a style with a date.
    pub seconds: i64,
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

    /// The seconds after this at which the stretch that `options` name starts and ends.
    pub fn stretch(self, options: &Options) -> Result<Option<[f64; 2]>> {
        let bound = |flag: &str, text: &Option<String>| {
            let unread = |text: &str| {
                let message = format!(
                    "is \"{}\", but must be a time such as {self}, or a length such as 2 h after that",
                    excerpt(text)
                );
                Error::at(flag, message)
            };
            text.as_deref().map(|text| self.until(text.trim()).ok_or_else(|| unread(text))).transpose()
        };
        let (from, to) = (bound("from", &options.from)?, bound("to", &options.to)?);
        Ok(from.or(to).map(|_| [from.unwrap_or(0.0), to.unwrap_or(f64::INFINITY)]))
    }

    fn until(self, text: &str) -> Option<f64> {
        let Some((moment, _)) = moment::parse(text).filter(|_| text.parse::<f64>().is_err()) else {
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
                let (year, month, day) = date.in_order(DateOrder::Ymd)?;
                let own = self.civil()?.0.year().into();
                day_number(year.filter(|_| self.style != Style::NoYear).unwrap_or(own), month, day)?
            }
            (Some(_), _) => return None,
        };
        let (seconds, fraction) = moment.clock.map_or((0, 0.0), |clock| (clock.seconds, clock.fraction));
        let offset = moment.offset.filter(|_| self.style == Style::Utc).unwrap_or(0);
        let whole = i128::from(day) * i128::from(DAY) + i128::from(seconds - 60 * offset) - i128::from(self.seconds);
        Some(whole as f64 + fraction - self.fraction)
    }

    /// To the second, and the microseconds after it.
    fn civil(self) -> Option<(jiff::civil::DateTime, i64)> {
        let micros = (self.fraction * 1e6).round() as i64;
        let time = jiff::Timestamp::from_second(self.seconds.checked_add(micros.div_euclid(1_000_000))?).ok()?;
        Some((jiff::tz::Offset::UTC.to_datetime(time), micros.rem_euclid(1_000_000)))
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
