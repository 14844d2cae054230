//! Recognizes and reads a table that has a count of arrivals for each interval, and not a row for each arrival.

use super::Table;
use super::column::{EMPTY, Taken, UNREADABLE, Values};
use super::holds::Holds;
use super::layout::{Layout, SAMPLE};
use super::meaning::Times;
use super::rows;
use super::titles::{is_size, kind_of, words};
use crate::error::{Error, Result};
use crate::text::short;
use crate::trace::arrivals::{Arrivals, sort};
use crate::trace::counts::{self, Intervals};
use crate::trace::times::origin::Origin;
use crate::trace::{Options, Reading, TraceKind};
use std::ops::Range;

/// Evenly spaced times in fewer rows may be a coincidence.
const FEWEST_ROWS_TO_GUESS: usize = 10;
/// In seconds.
const INTERVAL_LENGTHS: Range<f64> = 1e-12..1e12;

/// Why a column is taken to hold counts.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Basis {
    /// Its title or the user says so.
    Stated,
    /// It merely stands beside evenly spaced times.
    Guessed,
}

impl Basis {
    /// The fraction of the rows that must follow the one before with no interval missing.
    fn least_adjacent(self) -> f64 {
        match self {
            Self::Stated => 0.5,
            Self::Guessed => 0.9,
        }
    }
}

/// Counts in the order of their times.
struct Series {
    counts: Vec<f64>,
    intervals: Intervals,
    origin: Origin,
}

impl Table<'_> {
    /// Returns `None` if the table does not hold counts. The main `column` may be that of the counts or of their times.
    pub(super) fn read_as_counts(&self, column: usize, reading: &Reading) -> Result<Option<Arrivals>> {
        let Self { layout, options, .. } = self;
        let by_title = kind_of(&layout.titles[column]);
        let holds = layout.holds[column];
        let stated_kind = options.kind.or(by_title.filter(|_| !holds.is_time()));
        if stated_kind == Some(TraceKind::Counts) {
            return self.stated_counts(column, reading.clone()).map(Some);
        }
        if stated_kind.is_none()
            && holds == Holds::Numbers
            && let [time] = layout.time_columns()[..]
            && let Some(arrivals) = self.timed_counts(time, column, Basis::Guessed, reading.clone())?
        {
            return Ok(Some(arrivals));
        }
        self.counts_beside(column, reading)
    }

    fn stated_counts(&self, column: usize, mut reading: Reading) -> Result<Arrivals> {
        let times = self.layout.time_columns();
        if !times.is_empty() && self.options.interval.is_none() {
            let time = self.layout.arrival_among(&times, &mut reading)?;
            if time != column {
                let arrivals = self.timed_counts(time, column, Basis::Stated, reading)?;
                return arrivals.ok_or_else(|| self.uneven(time, column));
            }
        }
        self.untimed_counts(column, reading)
    }

    /// The columns that could hold the counts for the column `time`.
    fn count_candidates(&self, time: usize) -> (Vec<usize>, Basis) {
        let layout = self.layout;
        let titled = layout.titled(TraceKind::Counts);
        if !titled.is_empty() {
            return (titled, Basis::Stated);
        }
        if layout.sample.len() < FEWEST_ROWS_TO_GUESS {
            return (Vec::new(), Basis::Guessed);
        }
        let mut columns = layout.columns(|title, holds| {
            holds == Holds::Numbers && !is_size(title) && kind_of(title) != Some(TraceKind::Timestamps)
        });
        let is_count = |value: &f64| *value >= 0.0 && value.fract() == 0.0;
        columns.retain(|&column| column != time && layout.numbers(column).iter().all(is_count));
        (columns, Basis::Guessed)
    }

    /// The counts in another column, if the times rise in even steps and the user has not said what to read.
    fn counts_beside(&self, time: usize, reading: &Reading) -> Result<Option<Arrivals>> {
        let Self { layout, options, .. } = self;
        if options.column.is_some() || options.kind.is_some() || !layout.time_columns().contains(&time) {
            return Ok(None);
        }
        let (columns, basis) = self.count_candidates(time);
        let Some(&column) = columns.first() else { return Ok(None) };
        if options.interval.is_some() && basis == Basis::Stated {
            return self.untimed_counts(column, reading.clone()).map(Some);
        }
        let arrivals = if self.starts_unevenly(time, column, basis, reading) {
            None
        } else {
            self.timed_counts(time, column, basis, reading.clone())?
        };
        // A title such as "count" leaves no other reading, but "retry count" may be a detail of each arrival.
        let is_plainly_counts = basis == Basis::Stated && words(&layout.titles[column]).len() == 1;
        if arrivals.is_none() && is_plainly_counts {
            return Err(self.uneven(time, column));
        }
        if arrivals.is_some() && columns.len() > 1 {
            let message = format!(
                "is unclear: \"{}\" rises in even steps, so a column beside it may hold counts. Choose that column",
                layout.titles[time]
            );
            return Err(layout.asking("column", message, &columns));
        }
        Ok(arrivals)
    }

    /// Whether the first rows already show uneven steps, which saves a pass over the whole file.
    fn starts_unevenly(&self, time: usize, column: usize, basis: Basis, reading: &Reading) -> bool {
        let layout = self.layout;
        let head = rows::lines(layout.body).take(SAMPLE).collect::<Vec<_>>().join("\n");
        let head_layout = Layout {
            has_header: layout.has_header,
            ..Layout::new(layout.delimiter, layout.titles.clone(), &head, layout.first_line)
        };
        let head_table = Table { layout: &head_layout, ..*self };
        matches!(head_table.series(time, column, basis, &mut reading.clone()), Ok(None))
    }

    fn uneven(&self, time: usize, counts: usize) -> Error {
        let time_title = &self.layout.titles[time];
        let count_title = &self.layout.titles[counts];
        let message = format!(
            "is unclear: \"{count_title}\" holds counts, but \"{time_title}\" does not rise in even steps. \
             Choose \"{time_title}\" to count each row as one arrival"
        );
        self.layout.asking("column", message, &[time])
    }

    /// Returns `None` if the times do not rise in even steps.
    fn series(&self, time: usize, column: usize, basis: Basis, reading: &mut Reading) -> Result<Option<Series>> {
        let Taken { values, amounts: mut counts, lines } = self.take(time, Some(column), reading)?;
        let Times { mut elapsed, unit, origin } = values.times(&self.layout.titles[time], self.options, reading)?;
        reading.preview = self.preview(&lines, |row| {
            let count = if counts[row].is_nan() { "no count".into() } else { short(counts[row]) };
            format!("{count} from {}", origin.after(elapsed[row] * unit))
        });
        sort(&mut elapsed, &mut counts, reading);
        let Some(mut intervals) = Intervals::starting_at(&elapsed, basis.least_adjacent()) else { return Ok(None) };
        intervals.length *= unit;
        Ok(Some(Series { counts, intervals, origin: origin.after(elapsed[0] * unit) }))
    }

    /// Reads counts whose intervals start at the times in another column.
    fn timed_counts(&self, time: usize, column: usize, basis: Basis, mut reading: Reading) -> Result<Option<Arrivals>> {
        let Some(series) = self.series(time, column, basis, &mut reading)? else { return Ok(None) };
        let title = &self.layout.titles[column];
        if kind_of(title).or(self.options.kind).is_none() {
            reading.note(format!(
                "\"{}\" rises in even steps, so \"{title}\" was taken as counts of arrivals.",
                reading.column
            ));
        }
        reading.column.clone_from(title);
        counts::spread(&series.counts, &series.intervals, series.origin, self.options, reading).map(Some)
    }

    /// Reads counts of successive intervals, whose length the user gives.
    fn untimed_counts(&self, column: usize, mut reading: Reading) -> Result<Arrivals> {
        let as_counts = Options { kind: Some(TraceKind::Counts), ..self.options.clone() };
        let Taken { values, lines, .. } = Table { options: &as_counts, ..*self }.take(column, None, &mut reading)?;
        if let Some(hole) = reading.skipped.iter().find(|skipped| [EMPTY, UNREADABLE].contains(&skipped.reason)) {
            let message = format!(
                "\"{}\" has no count on line {}. Skipping it would shift all later times, so fill it in",
                reading.column, hole.first_line
            );
            return Err(Error::at("column", message));
        }
        let Values::Numbers(numbers) = values else {
            return Err(Error::at("kind", "is counts, but the column holds times").offering(["timestamps"]));
        };
        if self.options.interval.is_none() {
            reading.note("The length of an interval was not given, and was taken as 1 s.");
        }
        let length = self.options.interval.unwrap_or(1.0);
        if !INTERVAL_LENGTHS.contains(&length) {
            let message = format!("is {}, but must be a number of seconds above 0", short(length));
            return Err(Error::at("interval", message));
        }
        let counts: Vec<f64> = numbers.iter().map(|number| number.value()).collect();
        reading.preview =
            self.preview(&lines, |row| format!("{} from {} s", short(counts[row]), short(row as f64 * length)));
        let intervals = Intervals::without_holes(length, counts.len());
        counts::spread(&counts, &intervals, Origin::default(), self.options, reading)
    }
}
