//! The chosen column of a text trace, as gaps. What cannot be told from the file is asked, never guessed silently.

use super::layout::{Delimiter, Layout, cleaned, is_comment, kind_of, unit_of};
use super::stamp::{Form, Habits, Stamp, decimal_evidence, unclear_date};
use super::{Decimal, MOST_ROWS, Options, Reading, TimeUnit, Trace, TraceKind, too_long};
use crate::error::{Error, Result};
use crate::text::{excerpt, short};
use crate::traffic::random::Random;

const EMPTY: &str = "no value in the column";
const UNREADABLE: &str = "not a number or a time";

/// A column's cells, stored end to end.
#[derive(Default)]
struct Cells {
    text: String,
    /// Where each cell ends, and its line.
    marks: Vec<(u32, u32)>,
}

impl Cells {
    fn collect(layout: &Layout, column: usize, reading: &mut Reading) -> Self {
        let mut cells = Self::default();
        let title = &layout.titles[column];
        layout.delimiter.rows(layout.body, |index, row| {
            let (line, cell, first) = (
                layout.first_line + index,
                cleaned(row.get(column).unwrap_or_default()),
                cleaned(row.get(0).unwrap_or_default()),
            );
            if is_comment(first) || (cell.is_empty() && row.iter().all(|cell| cleaned(cell).is_empty())) {
                reading.skip(Reading::BLANK, line);
            } else if ["total", "totals", "sum", "mean", "average"]
                .iter()
                .any(|word| first.trim_end_matches(':').eq_ignore_ascii_case(word))
            {
                reading.skip("a row of totals", line);
            } else if cell.is_empty() {
                reading.skip(EMPTY, line);
            } else if layout.has_header && cell.eq_ignore_ascii_case(title) {
                reading.skip("the header again", line);
            } else {
                cells.text += cell;
                cells.marks.push((cells.text.len() as u32, line as u32));
            }
            true
        });
        cells
    }

    /// Each cell with its line.
    fn iter(&self) -> impl Iterator<Item = (&str, usize)> {
        self.marks.iter().scan(0, |start, &(end, line)| {
            Some((&self.text[std::mem::replace(start, end as usize)..end as usize], line as usize))
        })
    }

    fn decimal(&self, delimiter: Delimiter) -> Result<Decimal> {
        if !self.text.contains(',') && self.iter().all(|(cell, _)| cell.matches('.').nth(1).is_none()) {
            return Ok(Decimal::Point);
        }
        let mut unclear = None;
        for (cell, line) in self.iter() {
            match decimal_evidence(cell) {
                Ok(Some(decimal)) => return Ok(decimal),
                Err(Decimal::Comma) => unclear = unclear.or(Some((cell, line))),
                _ => {}
            }
        }
        match unclear {
            // Spreadsheets switch to semicolons exactly where the comma is the decimal mark.
            Some(_) if delimiter == Delimiter::Byte(b';') => Ok(Decimal::Comma),
            Some((cell, line)) => Err(Error::at(
                "decimal",
                format!(
                    "is unclear: in \"{cell}\" on line {line}, the comma could mark decimals or thousands. Choose point or comma"
                ),
            )),
            None => Ok(Decimal::Point),
        }
    }

    fn is_day_first(&self) -> Result<bool> {
        let mut dates: Vec<&str> = if self.text.contains(':') {
            self.iter().filter_map(|(cell, _)| unclear_date(cell)).collect()
        } else {
            Vec::new()
        };
        dates.dedup();
        let exceeds_12 = |part: usize| {
            dates.iter().any(|date| {
                date.split(['/', '-'])
                    .nth(part)
                    .is_some_and(|number| number.parse::<u8>().is_ok_and(|number| number > 12))
            })
        };
        if dates.len() > 1 && !exceeds_12(0) && !exceeds_12(1) {
            let (first, second) = (excerpt(dates[0]), excerpt(dates[1]));
            return Err(Error::at(
                "column",
                format!(
                    "has dates such as {first} and {second}, in which the day or the month could come first. Write them as year-month-day"
                ),
            ));
        }
        Ok(!exceeds_12(1))
    }
}

/// The values of a column, and their form. Dates and times are in seconds.
fn stamps(layout: &Layout, column: usize, options: &Options, reading: &mut Reading) -> Result<Vec<Stamp>> {
    let cells = Cells::collect(layout, column, reading);
    let habits = Habits {
        decimal: options.decimal.map_or_else(|| cells.decimal(layout.delimiter), Ok)?,
        day_first: cells.is_day_first()?,
    };
    let mut stamps: Vec<Stamp> = Vec::with_capacity(cells.marks.len());
    let mut first_fault = None;
    for (cell, line) in cells.iter() {
        match Stamp::parse(cell, habits) {
            Some(stamp) if stamps.first().is_none_or(|first| first.form == stamp.form) => stamps.push(stamp),
            None if !super::stamp::is_value(cell) => {
                reading.skip(UNREADABLE, line);
                first_fault = first_fault.or(Some((cell, line)));
            }
            _ => {
                return Err(Error::at(
                    "column",
                    format!(
                        "mixes ways of writing values: \"{}\" on line {line} is unlike the rows before it",
                        excerpt(cell)
                    ),
                ));
            }
        }
    }
    let faults = cells.marks.len() - stamps.len();
    match first_fault {
        Some((cell, line)) if faults > 2 + cells.marks.len() / 20 || stamps.is_empty() => Err(Error::at(
            "column",
            format!(
                "\"{}\" has {faults} cells that are not numbers or times, such as \"{}\" on line {line}",
                layout.titles[column],
                excerpt(cell)
            ),
        )),
        _ => Ok(stamps),
    }
}

pub fn falls_and_rises(values: &[f64]) -> (usize, usize) {
    values.windows(2).fold((0, 0), |(falls, rises), pair| {
        (falls + usize::from(pair[1] < pair[0]), rises + usize::from(pair[1] > pair[0]))
    })
}

/// Times from the first one. A time of day that jumps back by half a day has passed midnight.
fn elapsed(stamps: &[Stamp]) -> Vec<f64> {
    const DAY: f64 = 86_400.0;
    let mut last = 0.0;
    let since_first = |stamp: &Stamp| {
        let time = stamp.since(stamps[0]);
        last = if stamp.form == Form::TimeOfDay { time + DAY * ((last - time) / DAY).round() } else { time };
        last
    };
    stamps.iter().map(since_first).collect()
}

/// The unit of a timestamp that counts from 1970 and lies between 1990 and 2100.
fn epoch_unit(first: Stamp) -> Option<TimeUnit> {
    [TimeUnit::S, TimeUnit::Ms, TimeUnit::Us, TimeUnit::Ns]
        .into_iter()
        .find(|unit| (6.3e8..4.1e9).contains(&(first.value() * unit.seconds())))
}

fn guess_kind(stamps: &[Stamp]) -> Result<TraceKind> {
    let (falls, rises) = falls_and_rises(&elapsed(stamps));
    if stamps.first().is_none_or(|first| first.form != Form::Number)
        || (falls.min(rises) * 8 < falls.max(rises) && falls.max(rises) > 1)
    {
        return Ok(TraceKind::Timestamps);
    }
    if stamps.iter().any(|stamp| stamp.value().fract() != 0.0) && epoch_unit(stamps[0]).is_none() {
        return Ok(TraceKind::Gaps);
    }
    Err(Error::at(
        "kind",
        "is unclear: the column has no known title, and its values could be gaps, counts or timestamps. Choose one",
    ))
}

pub fn read(text: &str, options: &Options) -> Result<Trace> {
    let layout = Layout::detect(text, options)?;
    let column = layout.choose_column(options)?;
    let title = &layout.titles[column];
    let mut reading = Reading::new(title, TraceKind::Gaps, TimeUnit::S);
    let stamps = stamps(&layout, column, options, &mut reading)?;
    reading.rows = stamps.len();
    reading.kind = match options.kind.or(kind_of(title)) {
        Some(kind) => kind,
        None => guess_kind(&stamps).inspect(|kind| {
            reading.notes.push(format!(
                "The column has no known title; its values were taken as {}.",
                format!("{kind:?}").to_lowercase()
            ))
        })?,
    };
    if reading.kind == TraceKind::Counts {
        if let Some(hole) = reading.skipped.iter().find(|skipped| [EMPTY, UNREADABLE].contains(&skipped.reason)) {
            let message = format!(
                "\"{title}\" has no count on line {}. Skipping it would shift all later times, so fill it in",
                hole.first_line
            );
            return Err(Error::at("column", message));
        }
        let interval = interval(&layout, options, stamps.len(), &mut reading)?;
        return spread_counts(&stamps, interval, reading);
    }
    reading.unit = unit(&stamps, title, options, reading.kind)?;
    if reading.kind == TraceKind::Timestamps {
        return Trace::from_times(elapsed(&stamps), reading);
    }
    if let Some(row) = stamps.iter().position(|stamp| stamp.value() < 0.0 || stamp.form == Form::DateTime) {
        return Err(Error::at(
            "kind",
            format!("is gaps, but value {} of the column is negative or a date, which no gap can be", row + 1),
        ));
    }
    Ok(Trace { gaps: stamps.iter().map(|stamp| stamp.value() * reading.unit.seconds()).collect(), reading })
}

fn unit(stamps: &[Stamp], title: &str, options: &Options, kind: TraceKind) -> Result<TimeUnit> {
    let Some(&first) = stamps.first().filter(|first| first.form == Form::Number) else { return Ok(TimeUnit::S) };
    if let Some(unit) = options.unit.or(unit_of(title)).or((kind != TraceKind::Timestamps).then_some(TimeUnit::S)) {
        return Ok(unit);
    }
    // Spreadsheets store a date as days since 1900: from 36,526 for the year 2000.
    if stamps.iter().all(|stamp| (36_526.0..55_000.0).contains(&stamp.value()) && stamp.since(first).abs() < 100.0) {
        let message = format!(
            "is unclear: {} could be seconds, or a spreadsheet's date in days. Choose s or d",
            short(first.value())
        );
        return Err(Error::at("unit", message));
    }
    Ok(epoch_unit(first).unwrap_or(TimeUnit::S))
}

/// The seconds in one interval of counts: as given, or the even step of a time column.
fn interval(layout: &Layout, options: &Options, rows: usize, reading: &mut Reading) -> Result<f64> {
    if let Some(interval) = options.interval {
        return if (1e-12..1e12).contains(&interval) {
            Ok(interval)
        } else {
            Err(Error::at("interval", format!("is {}, but must be a number of seconds above 0", short(interval))))
        };
    }
    let Some(&column) = layout.named(TraceKind::Timestamps).first().filter(|_| rows > 1) else {
        reading.notes.push("The length of an interval was not given, and was taken as 1 s.".into());
        return Ok(1.0);
    };
    let title = &layout.titles[column];
    let stamps = stamps(layout, column, options, &mut reading.clone())?;
    let times = elapsed(&stamps);
    let step = times.last().map_or(0.0, |last| last / (times.len() - 1) as f64);
    if times.len() != rows || step <= 0.0 || times.windows(2).any(|pair| (pair[1] - pair[0] - step).abs() > 0.2 * step)
    {
        let message = format!(
            "is unclear: \"{}\" holds counts, but \"{title}\" does not rise in even steps. Choose a column, or give the interval",
            reading.column
        );
        return Err(Error::at("column", message));
    }
    reading.unit = unit(&stamps, title, options, TraceKind::Timestamps)?;
    Ok(step * reading.unit.seconds())
}

fn spread_counts(counts: &[Stamp], interval: f64, mut reading: Reading) -> Result<Trace> {
    if let Some(count) = counts.iter().map(|count| count.value()).find(|count| *count < 0.0 || count.fract() != 0.0) {
        return Err(Error::at(
            "kind",
            format!("is counts, but the column holds {}, which is not a whole number from 0", short(count)),
        ));
    }
    if counts.iter().map(|count| count.value()).sum::<f64>() > MOST_ROWS as f64 {
        return Err(too_long());
    }
    let (mut random, mut times) = (Random::new(1), Vec::new());
    for (index, count) in counts.iter().enumerate() {
        let first = times.len();
        times.extend((0..count.value() as usize).map(|_| (index as f64 + random.uniform()) * interval));
        times[first..].sort_unstable_by(f64::total_cmp);
    }
    reading.notes.push(format!(
        "Arrivals were placed at random within each interval of {} s. Bursts shorter than that are not in the trace.",
        short(interval)
    ));
    Ok(Trace { gaps: times.windows(2).map(|pair| pair[1] - pair[0]).collect(), reading })
}
