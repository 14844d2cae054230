//! A text as arrivals. Delimited columns are read as they are; JSON and free-form logs are first made into such a table.

mod choice;
mod column;
mod json;
mod layout;
mod log;
mod meaning;
mod rows;
mod spelling;
mod titles;

use super::arrivals::{Arrivals, sort};
use super::counts::{self, Steps};
use super::reading::{Column, PREVIEWED, Previewed};
use super::times::origin::Origin;
use super::{MOST_BYTES, Options, Reading, TraceKind, too_long};
use crate::error::{Error, Result};
use crate::text::{short, significant};
use column::{EMPTY, Selection, Taken, UNREADABLE, Values};
use layout::{Holds, Layout};
use meaning::Times;
use rows::Delimiter;
use titles::{is_size, kind_of, words};

/// A table that was made from another form, with a row for each of its lines or records.
struct Converted {
    titles: Vec<String>,
    text: String,
    keeps_lines: bool,
}

impl Converted {
    fn new(titles: Vec<String>) -> Self {
        Self { titles, text: String::new(), keeps_lines: true }
    }

    fn push_row(&mut self, cells: impl Iterator<Item = impl AsRef<str>>) -> Result<()> {
        for cell in cells {
            let plain = |symbol: char| if symbol.is_control() || symbol == '"' { ' ' } else { symbol };
            self.text.extend(cell.as_ref().chars().take(100).map(plain));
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
            match log_habits(text, detected.as_ref().ok(), options)? {
                Some(habits) => habits.convert(text)?,
                None => return work(&detected?, text),
            }
        }
    };
    let layout = Layout::new(Delimiter::Byte(b'\t'), converted.titles, &converted.text, 1);
    work(&layout, if converted.keeps_lines { text } else { &converted.text })
}

/// `None` where the text is better read as the table that `layout` describes.
fn log_habits(text: &str, layout: Option<&Layout>, options: &Options) -> Result<Option<log::Habits>> {
    let Some(layout) = layout else { return log::Habits::of(text, options) };
    let has_time = layout.holds.iter().any(|&holds| holds.is_time() && holds != Holds::Dates);
    let is_titled = layout.has_header
        && !layout.columns(|title, holds| kind_of(title).is_some() && holds != Holds::Text).is_empty();
    // Spaces and commas also stand inside a time, unless the header says that they part columns.
    let has_width = layout.sample.iter().all(|row| row.len() == layout.titles.len());
    let is_sound = match layout.delimiter {
        Delimiter::Spaces => is_titled && has_width && layout.titles.iter().all(|title| !title.starts_with("column ")),
        Delimiter::Byte(b',') => layout.has_header && (is_titled || has_time),
        Delimiter::Byte(_) => is_titled || has_time,
    };
    if is_sound {
        return Ok(None);
    }
    let is_better = |habits: &log::Habits| match () {
        () if habits.is_counted() => !has_time && layout.holds.contains(&Holds::Text),
        () => layout.delimiter == Delimiter::Spaces || habits.needs_lines() || !has_time,
    };
    Ok(log::Habits::of(text, options)?.filter(is_better))
}

pub fn columns(text: &str, options: &Options) -> Result<Vec<Column>> {
    with_layout(text, options, |layout, _| {
        let column = |(index, title): (usize, &String)| {
            let values = layout.values(index);
            let is_category = (2..=20).contains(&values.len()) && 2 * values.len() < layout.sample.len();
            let values = values.iter().filter(|_| is_category).map(|value| value.0.to_owned()).collect();
            Column {
                title: title.clone(),
                example: layout.cells(index).next().map(crate::text::excerpt).unwrap_or_default(),
                is_number: matches!(layout.holds[index], Holds::Numbers | Holds::Clocks),
                values,
            }
        };
        Ok(layout.titles.iter().enumerate().map(column).collect())
    })
}

pub fn read(text: &str, options: &Options) -> Result<Arrivals> {
    with_layout(text, options, |layout, source| Table { layout, source, options }.read())
}

struct Table<'a> {
    layout: &'a Layout<'a>,
    source: &'a str,
    options: &'a Options,
}

impl Table<'_> {
    fn read(&self) -> Result<Arrivals> {
        let (Self { layout, options, .. }, mut reading) = (self, Reading::new(""));
        let column = layout.main_column(options, &mut reading)?;
        let title = &layout.titles[column];
        layout.passed.iter().for_each(|&line| reading.skip("above the data", line));
        if options.kind.or(kind_of(title).filter(|_| !layout.holds[column].is_time())) == Some(TraceKind::Counts) {
            let times = Some(layout.time_columns()).filter(|times| !times.is_empty() && options.interval.is_none());
            return match times.map(|times| layout.arrival_among(&times, &mut reading)).transpose()? {
                Some(time) if time != column => {
                    self.timed_counts(time, column, 0.5, reading)?.ok_or_else(|| self.uneven(time, column))
                }
                _ => self.untimed_counts(column, reading),
            };
        }
        if let (None, None, Holds::Numbers, &[time]) =
            (options.kind, kind_of(title), layout.holds[column], &layout.time_columns()[..])
            && let Some(counts) = self.timed_counts(time, column, 0.9, reading.clone())?
        {
            return Ok(counts);
        }
        if let Some(counts) = self.counts_beside(column, &reading)? {
            return Ok(counts);
        }
        let sizes = layout.size_column(options, column)?;
        let Taken { values, mut beside, lines } = self.take(column, sizes, &mut reading)?;
        reading.kind = values.kind(title, options, &mut reading)?;
        let arrivals = if reading.kind == TraceKind::Gaps {
            let gaps = values.gaps(title, options, &mut reading)?;
            reading.preview = self.preview(&lines, |row| format!("a gap of {} s", significant(gaps[row], 9)));
            // The arrival before the first gap has no row.
            beside.splice(0..0, beside.first().copied());
            Arrivals { sizes: beside, ..Arrivals::new(gaps, Origin::default(), reading) }
        } else {
            let Times { elapsed, unit, origin } = values.times(title, options, &mut reading)?;
            reading.preview = self.preview(&lines, |row| origin.after(elapsed[row] * unit).to_string());
            Arrivals::at_times(elapsed, beside, unit, origin, reading)
        };
        Arrivals {
            sizes_unit: sizes.and_then(|sizes| layout.unit_of_lengths(sizes)),
            sizes_title: sizes.map_or_else(String::new, |sizes| layout.titles[sizes].clone()),
            ..arrivals
        }
        .within(options)
    }

    fn take(&self, column: usize, beside: Option<usize>, reading: &mut Reading) -> Result<Taken> {
        let Self { layout, options, .. } = self;
        let kind = options.kind.filter(|_| beside.is_none()).or(kind_of(&layout.titles[column]));
        let is_time = kind.is_none_or(|kind| kind == TraceKind::Timestamps);
        reading.column.clone_from(&layout.titles[column]);
        let is_spelled = is_time && (options.unit.is_none() || layout.holds[column] == Holds::Clocks);
        let spelling = if is_spelled { layout.spelling(column, reading) } else { Default::default() };
        let filter = if is_time || options.keep.is_some() { layout.filter(options, column, reading)? } else { None };
        let taken = column::take(layout, &Selection { column, spelling, beside, filter }, options, reading)?;
        reading.rows = taken.lines.len();
        Ok(taken)
    }

    fn preview(&self, lines: &[u32], read: impl Fn(usize) -> String) -> Vec<Previewed> {
        let row = |(row, &line): (usize, &u32)| {
            let text = rows::lines(self.source).nth(line as usize - 1).unwrap_or_default();
            Previewed { line: line as usize, text: text.trim().chars().take(160).collect(), read: read(row) }
        };
        lines.iter().take(PREVIEWED).enumerate().map(row).collect()
    }

    /// The counts in another column, if the times rise in even steps and the user has not said what to read.
    fn counts_beside(&self, time: usize, reading: &Reading) -> Result<Option<Arrivals>> {
        let Self { layout, options, .. } = self;
        if options.column.is_some() || options.kind.is_some() || !layout.time_columns().contains(&time) {
            return Ok(None);
        }
        let is_whole = |&column: &usize| {
            column != time && layout.numbers(column).iter().all(|value| *value >= 0.0 && value.fract() == 0.0)
        };
        let titled: Vec<usize> = layout.titled(TraceKind::Counts);
        let mut whole = layout.columns(|title, holds| {
            holds == Holds::Numbers && !is_size(title) && kind_of(title) != Some(TraceKind::Timestamps)
        });
        whole.retain(is_whole);
        let (columns, share) = if titled.is_empty() { (whole, 0.9) } else { (titled, 0.5) };
        let Some(&first) = columns.first().filter(|_| share < 0.9 || layout.sample.len() >= 10) else {
            return Ok(None);
        };
        if options.interval.is_some() && share < 0.9 {
            return self.untimed_counts(first, reading.clone()).map(Some);
        }
        // The first rows tell whether the whole file is worth a second pass.
        let head = rows::pieces(layout.body, rows::split_line).take(layout::SAMPLE).collect::<Vec<_>>().join("\n");
        let start = Layout {
            has_header: layout.has_header,
            ..Layout::new(layout.delimiter, layout.titles.clone(), &head, layout.first_line)
        };
        let is_even = Table { layout: &start, ..*self }
            .steps(time, first, share, &mut reading.clone())
            .map_or(true, |steps| steps.is_some());
        let counts = if is_even { self.timed_counts(time, first, share, reading.clone()) } else { Ok(None) };
        match counts {
            Ok(None) if share < 0.9 && words(&layout.titles[first]).len() == 1 => Err(self.uneven(time, first)),
            Ok(Some(_)) if columns.len() > 1 => {
                let message = format!(
                    "is unclear: \"{}\" rises in even steps, so a column beside it may hold counts. Choose that column",
                    layout.titles[time]
                );
                Err(layout.asking("column", message, &columns))
            }
            other => other,
        }
    }

    fn uneven(&self, time: usize, counts: usize) -> Error {
        let [time_title, count_title] = [time, counts].map(|column| &self.layout.titles[column]);
        let message = format!(
            "is unclear: \"{count_title}\" holds counts, but \"{time_title}\" does not rise in even steps. Choose \"{time_title}\" to count each row as one arrival"
        );
        self.layout.asking("column", message, &[time])
    }

    /// The counts in the order of their times, if those rise in even steps.
    fn steps(
        &self,
        time: usize,
        column: usize,
        share: f64,
        reading: &mut Reading,
    ) -> Result<Option<(Vec<f64>, Steps, Origin)>> {
        let Taken { values, mut beside, lines } = self.take(time, Some(column), reading)?;
        let Times { mut elapsed, unit, origin } = values.times(&self.layout.titles[time], self.options, reading)?;
        reading.preview = self.preview(&lines, |row| {
            format!("{} from {}", short(beside[row]).replace("NaN", "no count"), origin.after(elapsed[row] * unit))
        });
        sort(&mut elapsed, &mut beside, reading);
        let steps = Steps::of(&elapsed, share).map(|steps| Steps { length: steps.length * unit, ..steps });
        Ok(steps.map(|steps| (beside, steps, origin.after(elapsed[0] * unit))))
    }

    fn timed_counts(&self, time: usize, column: usize, share: f64, mut reading: Reading) -> Result<Option<Arrivals>> {
        let Some((counts, steps, origin)) = self.steps(time, column, share, &mut reading)? else { return Ok(None) };
        let title = &self.layout.titles[column];
        if kind_of(title).or(self.options.kind).is_none() {
            reading.note(format!(
                "\"{}\" rises in even steps, so \"{title}\" was taken as counts of arrivals.",
                reading.column
            ));
        }
        reading.column.clone_from(title);
        counts::spread(&counts, &steps, origin, self.options, reading).map(Some)
    }

    fn untimed_counts(&self, column: usize, mut reading: Reading) -> Result<Arrivals> {
        let counted = Options { kind: Some(TraceKind::Counts), ..self.options.clone() };
        let Taken { values, lines, .. } = Table { options: &counted, ..*self }.take(column, None, &mut reading)?;
        if let Some(hole) = reading.skipped.iter().find(|skipped| [EMPTY, UNREADABLE].contains(&skipped.reason)) {
            let (title, line) = (&reading.column, hole.first_line);
            let message = format!(
                "\"{title}\" has no count on line {line}. Skipping it would shift all later times, so fill it in"
            );
            return Err(Error::at("column", message));
        }
        let Values::Numbers(numbers) = values else {
            return Err(Error::at("kind", "is counts, but the column holds times").offering(["timestamps"]));
        };
        let interval = self.options.interval.unwrap_or_else(|| {
            reading.note("The length of an interval was not given, and was taken as 1 s.");
            1.0
        });
        if !(1e-12..1e12).contains(&interval) {
            return Err(Error::at(
                "interval",
                format!("is {}, but must be a number of seconds above 0", short(interval)),
            ));
        }
        let counts: Vec<f64> = numbers.iter().map(|number| number.value()).collect();
        reading.preview =
            self.preview(&lines, |row| format!("{} from {} s", short(counts[row]), short(row as f64 * interval)));
        counts::spread(&counts, &Steps::without_holes(interval, counts.len()), Origin::default(), self.options, reading)
    }
}
