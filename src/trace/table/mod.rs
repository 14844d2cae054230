//! Reads a text as arrivals. Delimited columns are read as they are. JSON and free-form logs are first converted into
//! such a table.

mod choice;
mod column;
mod count_columns;
mod delimiter;
mod header;
mod holds;
mod json;
mod keep;
mod layout;
mod log;
mod meaning;
mod rows;
mod spelling;
mod titles;

use super::arrivals::Arrivals;
use super::reading::{Column, PREVIEWED, Previewed};
use super::times::origin::Origin;
use super::{MOST_BYTES, Options, Reading, TraceKind, too_long};
use crate::error::Result;
use crate::text::{excerpt, significant};
use column::{Selection, Taken};
use holds::Holds;
use layout::Layout;
use meaning::Times;
use rows::Delimiter;
use titles::kind_of;

/// A converted table keeps this many characters of each cell.
const LONGEST_CELL: usize = 100;
/// The preview shows this many characters of each line.
const LONGEST_PREVIEW: usize = 160;
/// A column with more distinct values than this is not offered as a filter.
const MOST_CATEGORIES: usize = 20;

/// A table that was made from another form, with a row for each of its lines or records.
struct Converted {
    titles: Vec<String>,
    /// The rows, with tabs between the cells.
    text: String,
    /// Its rows have the line numbers of the original text.
    keeps_lines: bool,
}

impl Converted {
    fn new(titles: Vec<String>) -> Self {
        Self { titles, text: String::new(), keeps_lines: true }
    }

    fn push_row(&mut self, cells: impl Iterator<Item = impl AsRef<str>>) -> Result<()> {
        for cell in cells {
            let plain = |symbol: char| if symbol.is_control() || symbol == '"' { ' ' } else { symbol };
            self.text.extend(cell.as_ref().chars().take(LONGEST_CELL).map(plain));
            self.text.push('\t');
        }
        self.text.push('\n');
        if self.text.len() > MOST_BYTES { Err(too_long()) } else { Ok(()) }
    }
}

/// Calls `work` with the layout of `text`, and with the text whose lines that layout numbers.
fn with_layout<T>(text: &str, options: &Options, work: impl FnOnce(&Layout, &str) -> Result<T>) -> Result<T> {
    let text = &*rows::without_colours(text);
    let converted = match json::convert(text)? {
        Some(converted) => converted,
        None => {
            let detected = Layout::detect(text, options);
            match log_format(text, detected.as_ref().ok(), options)? {
                Some(format) => format.convert(text)?,
                None => return work(&detected?, text),
            }
        }
    };
    let layout = Layout::new(Delimiter::Byte(b'\t'), converted.titles, &converted.text, 1);
    work(&layout, if converted.keeps_lines { text } else { &converted.text })
}

/// The format of `text` as a free-form log, or `None` if it is better read as the table that `layout` describes.
fn log_format(text: &str, layout: Option<&Layout>, options: &Options) -> Result<Option<log::Format>> {
    let Some(layout) = layout else { return log::Format::of(text, options) };
    let has_time = layout.holds.iter().any(|&holds| holds.is_time() && holds != Holds::Dates);
    let has_known_title = layout.has_header
        && !layout.columns(|title, holds| kind_of(title).is_some() && holds != Holds::Text).is_empty();
    // Spaces and commas also stand inside a time, so they need a header to show that they separate columns.
    let is_clearly_table = match layout.delimiter {
        Delimiter::Spaces => {
            let is_rectangular = layout.sample.iter().all(|row| row.len() == layout.titles.len());
            let are_all_titled = layout.titles.iter().all(|title| !title.starts_with("column "));
            has_known_title && is_rectangular && are_all_titled
        }
        Delimiter::Byte(b',') => layout.has_header && (has_known_title || has_time),
        Delimiter::Byte(_) => has_known_title || has_time,
    };
    if is_clearly_table {
        return Ok(None);
    }
    let is_better = |format: &log::Format| {
        if format.counts_seconds() {
            !has_time && layout.holds.contains(&Holds::Text)
        } else {
            layout.delimiter == Delimiter::Spaces || format.cannot_be_table() || !has_time
        }
    };
    Ok(log::Format::of(text, options)?.filter(is_better))
}

fn describe_column(layout: &Layout, column: usize) -> Column {
    let values = layout.values(column);
    let is_category = (2..=MOST_CATEGORIES).contains(&values.len()) && 2 * values.len() < layout.sample.len();
    Column {
        title: layout.titles[column].clone(),
        example: layout.cells(column).next().map(excerpt).unwrap_or_default(),
        is_number: matches!(layout.holds[column], Holds::Numbers | Holds::Clocks),
        values: if is_category { values.into_iter().map(str::to_owned).collect() } else { Vec::new() },
    }
}

pub fn columns(text: &str, options: &Options) -> Result<Vec<Column>> {
    with_layout(text, options, |layout, _| {
        Ok((0..layout.titles.len()).map(|column| describe_column(layout, column)).collect())
    })
}

pub fn read(text: &str, options: &Options) -> Result<Arrivals> {
    with_layout(text, options, |layout, source| Table { layout, source, options }.read())
}

struct Table<'a> {
    layout: &'a Layout<'a>,
    /// The text from which the preview quotes lines.
    source: &'a str,
    options: &'a Options,
}

impl Table<'_> {
    fn read(&self) -> Result<Arrivals> {
        let mut reading = Reading::new("");
        let column = self.layout.main_column(self.options, &mut reading)?;
        for &line in &self.layout.preamble {
            reading.skip("above the data", line);
        }
        match self.read_as_counts(column, &reading)? {
            Some(arrivals) => Ok(arrivals),
            None => self.read_row_per_arrival(column, reading),
        }
    }

    /// Reads a column of timestamps or of interarrival times.
    fn read_row_per_arrival(&self, column: usize, mut reading: Reading) -> Result<Arrivals> {
        let Self { layout, options, .. } = self;
        let title = &layout.titles[column];
        let size_column = layout.size_column(options, column)?;
        let Taken { values, amounts: mut sizes, lines } = self.take(column, size_column, &mut reading)?;
        reading.kind = values.kind(title, options, &mut reading)?;
        let mut arrivals = if reading.kind == TraceKind::Gaps {
            let interarrivals = values.interarrivals(title, options, &mut reading)?;
            let read = |row: usize| format!("an interarrival time of {} s", significant(interarrivals[row], 9));
            reading.preview = self.preview(&lines, read);
            // The arrival that opens the first interarrival time has no row, so it copies the first size.
            if let Some(&first) = sizes.first() {
                sizes.insert(0, first);
            }
            Arrivals { sizes, ..Arrivals::new(interarrivals, Origin::default(), reading) }
        } else {
            let Times { elapsed, unit, origin } = values.times(title, options, &mut reading)?;
            reading.preview = self.preview(&lines, |row| origin.after(elapsed[row] * unit).to_string());
            Arrivals::at_times(elapsed, sizes, unit, origin, reading)
        };
        if let Some(size_column) = size_column {
            arrivals.sizes_unit = layout.unit_of_lengths(size_column);
            arrivals.sizes_title.clone_from(&layout.titles[size_column]);
        }
        arrivals.within(options)
    }

    /// The values of `column` in all rows, with those of a column of sizes or counts.
    fn take(&self, column: usize, amount_column: Option<usize>, reading: &mut Reading) -> Result<Taken> {
        let Self { layout, options, .. } = self;
        let kind = options.kind.filter(|_| amount_column.is_none()).or(kind_of(&layout.titles[column]));
        let is_time = kind.is_none_or(|kind| kind == TraceKind::Timestamps);
        reading.column.clone_from(&layout.titles[column]);
        // A unit from the user means that digits such as 0923 are a number, and not a clock.
        let may_respell = is_time && (options.unit.is_none() || layout.holds[column] == Holds::Clocks);
        let spelling = if may_respell { layout.spelling(column, reading) } else { Default::default() };
        let filter = if is_time || options.keep.is_some() { layout.filter(options, column, reading)? } else { None };
        let taken = column::take(layout, &Selection { column, spelling, amount_column, filter }, options, reading)?;
        reading.rows = taken.lines.len();
        Ok(taken)
    }

    /// The first of these `lines`, each with what `read` says of its row.
    fn preview(&self, lines: &[u32], read: impl Fn(usize) -> String) -> Vec<Previewed> {
        let previewed = |(row, &line): (usize, &u32)| {
            let text = rows::lines(self.source).nth(line as usize - 1).unwrap_or_default();
            Previewed {
                line: line as usize,
                text: text.trim().chars().take(LONGEST_PREVIEW).collect(),
                read: read(row),
            }
        };
        lines.iter().take(PREVIEWED).enumerate().map(previewed).collect()
    }
}
