//! The shape of a text trace: its delimiter, its header, and what each column holds.

use super::rows::{Delimiter, NONE, cleaned, is_comment, next_row, pieces};
use super::titles::{is_name, kind_of, unit_of, words};
use crate::error::{Error, Result};
use crate::text::excerpt;
use crate::trace::times::{any_number, compact, is_value, moment};
use crate::trace::{Decimal, Options, TraceKind};

/// The layout is judged from this many lines.
pub const SAMPLE: usize = 300;
const MOST_COLUMNS: usize = 200;
/// What stands for a missing value, and so is no title.
const MISSING: [&str; 9] = ["n/a", "#n/a", "na", "nan", "null", "none", "-", "?", "missing"];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Holds {
    Text,
    Numbers,
    /// Whole numbers that rise by one.
    RowNumbers,
    /// Numbers that count from 1970.
    Epochs,
    /// Numbers that spell a date, such as 20240313090011.
    CompactStamps,
    Clocks,
    Dates,
    DatesAndClocks,
}

impl Holds {
    pub fn is_time(self) -> bool {
        !matches!(self, Self::Text | Self::Numbers | Self::RowNumbers)
    }

    fn of(title: &str, cells: &[&str], has_dates: bool) -> Self {
        // 9.05 and 9h are times of day only beside a date.
        let is_loose =
            |cell: &&&str| compact::loose_clock(cell).is_some() && (has_dates || cell.contains(':') || !is_value(cell));
        let is_titled = |cell: &&str| {
            cell.contains(':')
                || !is_value(cell)
                || (kind_of(title) == Some(TraceKind::Timestamps) && unit_of(title).is_none())
        };
        if 10 * cells.iter().filter(is_loose).count() > 9 * cells.len() && cells.iter().all(is_titled) {
            return Self::Clocks;
        }
        let numbers: Vec<_> = cells.iter().filter_map(|cell| any_number(cell)).collect();
        if 2 * numbers.len() > cells.len() {
            let since_first = || numbers.iter().map(|number| number.since(numbers[0]));
            let is_epoch = |unit: crate::trace::TimeUnit| {
                let alike = numbers.iter().filter(|number| number.epoch_unit() == Some(unit)).count();
                10 * alike >= 9 * numbers.len()
                    && (kind_of(title).is_some() || since_first().all(|since| since.abs() * unit.seconds() < 1e8))
            };
            let steps = numbers.windows(2).filter(|pair| pair[1].since(pair[0]).abs() == 1.0).count();
            return match () {
                () if is_name(title) => Self::RowNumbers,
                () if cells.iter().filter(|cell| compact::is_stamp(cell)).count() == numbers.len()
                    && cells[0].len() > 8 =>
                {
                    Self::CompactStamps
                }
                () if cells.iter().all(|cell| compact::is_stamp(cell)) && kind_of(title).is_some() => Self::Dates,
                () if numbers[numbers.len() / 2].epoch_unit().is_some_and(is_epoch) => Self::Epochs,
                () if kind_of(title).is_none() && numbers.len() > 2 && 10 * steps >= 8 * (numbers.len() - 1) => {
                    Self::RowNumbers
                }
                () => Self::Numbers,
            };
        }
        let moments: Vec<_> = cells.iter().filter_map(|cell| Some(moment::parse(cell)?.0)).collect();
        let is_timed =
            |moment: &moment::Moment| moment.clock.is_some_and(|clock| clock.seconds > 0 || clock.fraction > 0.0);
        match () {
            () if 2 * moments.len() <= cells.len() => {
                if 2 * cells.iter().filter(|cell| is_value(cell)).count() > cells.len() {
                    Self::Numbers
                } else {
                    Self::Text
                }
            }
            () if moments[moments.len() / 2].date.is_none() => Self::Clocks,
            () if moments.iter().any(is_timed) => Self::DatesAndClocks,
            () => Self::Dates,
        }
    }
}

pub struct Layout<'a> {
    pub delimiter: Delimiter,
    /// The header's cells, or "column 1" and so on.
    pub titles: Vec<String>,
    pub has_header: bool,
    /// The text from the first row of data on, and that row's line number.
    pub body: &'a str,
    pub first_line: usize,
    /// The lines before the body that are neither the header nor a comment.
    pub passed: Vec<usize>,
    /// The first rows of the body.
    pub sample: Vec<Vec<String>>,
    pub holds: Vec<Holds>,
}

pub fn has_content(line: &str) -> bool {
    line.chars().any(char::is_alphanumeric) && !is_comment(line) && !cleaned(line).starts_with("sep=")
}

fn detect_delimiter(sample: &[&str], options: &Options) -> Result<Delimiter> {
    // The later lines are data, whatever stands above them.
    let data = &sample[sample.len() / 2..];
    let most = |test: &dyn Fn(&str) -> bool| 2 * data.iter().filter(|line| test(line)).count() > data.len();
    let separates = |byte: u8, line: &str| {
        line.as_bytes().contains(&byte) && Delimiter::Byte(byte).cells(line).iter().any(|cell| is_value(cell))
    };
    if let Some(byte) = [b'\t', b';', b'|'].into_iter().find(|&byte| most(&|line| separates(byte, line))) {
        return Ok(Delimiter::Byte(byte));
    }
    let comma = Delimiter::Byte(b',');
    let whole_lines = most(&|line| is_value(cleaned(line)));
    if !most(&|line| comma.cells(line).len() > 1 || line.trim_end().ends_with(',')) {
        return Ok(if whole_lines { NONE } else { Delimiter::Spaces });
    }
    if !whole_lines {
        let spaced_values = most(&|line| line.split_whitespace().count() > 1 && line.split_whitespace().all(is_value));
        return Ok(if spaced_values && !most(&|line| comma.cells(line).iter().all(|cell| is_value(cell))) {
            Delimiter::Spaces
        } else {
            comma
        });
    }
    // Lines such as "12,5" are one number or two. A header settles it.
    let header = sample.iter().take_while(|line| !is_value(cleaned(line))).last();
    match (options.decimal, header) {
        (Some(Decimal::Comma), _) => Ok(NONE),
        (_, Some(header)) => Ok(if header.contains(',') { comma } else { NONE }),
        (Some(Decimal::Point), None) => Ok(comma),
        // Whether digits after a clock are its fraction is judged as in a log.
        (None, None) if most(&|line| line.contains(':')) => Ok(comma),
        (None, None) if most(&|line| line.trim_end().ends_with(',')) => Ok(comma),
        // No whole number starts with a zero, so "3,05" has a decimal comma.
        (None, None)
            if data.iter().any(|line| {
                line.split_once(",0").is_some_and(|(_, rest)| !rest.trim().is_empty() && !rest.contains('.'))
            }) =>
        {
            Ok(NONE)
        }
        (None, None) => Err(Error::at(
            "decimal",
            format!(
                "is unclear: \"{}\" could be two columns or have a decimal comma. Choose point or comma",
                excerpt(data[0])
            ),
        )
        .offering(["point", "comma"])),
    }
}

impl<'a> Layout<'a> {
    /// A layout whose header is known.
    pub fn new(delimiter: Delimiter, titles: Vec<String>, body: &'a str, first_line: usize) -> Self {
        let mut sample = Vec::new();
        delimiter.rows(body, |_, row| {
            let cells: Vec<String> = row.iter().take(titles.len()).map(|cell| cleaned(cell).to_owned()).collect();
            if cells.iter().any(|cell| !cell.is_empty()) && !is_comment(&cells[0]) {
                sample.push(cells);
            }
            sample.len() < SAMPLE
        });
        let mut layout = Self {
            delimiter,
            titles,
            has_header: true,
            body,
            first_line,
            passed: Vec::new(),
            sample,
            holds: Vec::new(),
        };
        let is_date =
            |cell: &String| cell.len() >= 6 && moment::parse(cell).is_some_and(|found| found.0.date.is_some());
        let has_dates = layout.sample.iter().take(3).flatten().any(is_date);
        let holds = |(column, title): (usize, &String)| {
            let cells: Vec<&str> = layout.cells(column).collect();
            // A column that is mostly empty cannot hold the arrivals.
            if 3 * cells.len() < layout.sample.len() { Holds::Text } else { Holds::of(title, &cells, has_dates) }
        };
        layout.holds = layout.titles.iter().enumerate().map(holds).collect();
        layout
    }

    /// The cells of a column in the sample, those that are empty left out.
    pub fn cells(&self, column: usize) -> impl Iterator<Item = &str> {
        self.sample.iter().filter_map(move |row| row.get(column)).map(String::as_str).filter(|cell| !cell.is_empty())
    }

    /// A column's values in the sample, the commonest first, each with how often it comes.
    pub fn values(&self, column: usize) -> Vec<(&str, usize)> {
        let mut cells: Vec<&str> = self.cells(column).collect();
        cells.sort_unstable();
        let mut counts: Vec<(&str, usize)> = cells.chunk_by(|a, b| a == b).map(|same| (same[0], same.len())).collect();
        counts.sort_by_key(|count| std::cmp::Reverse(count.1));
        counts
    }

    pub fn columns(&self, is_wanted: impl Fn(&str, Holds) -> bool) -> Vec<usize> {
        (0..self.titles.len()).filter(|&column| is_wanted(&self.titles[column], self.holds[column])).collect()
    }

    pub fn detect(text: &'a str, options: &Options) -> Result<Self> {
        let rows = pieces(text, |text| {
            let (row, _, rest) = next_row(text);
            (row, rest)
        });
        let sample: Vec<&str> = rows.filter(|line| has_content(line)).take(SAMPLE).collect();
        if sample.is_empty() {
            return Err(Error::new("The trace is empty"));
        }
        let delimiter = detect_delimiter(&sample, options)?;
        let shape = |line: &str| {
            delimiter.cells(line).iter().take(MOST_COLUMNS).map(|cell| is_value(cell)).collect::<Vec<bool>>()
        };
        let shapes: Vec<Vec<bool>> =
            sample[sample.len() / 2..].iter().map(|line| shape(line)).filter(|shape| shape.contains(&true)).collect();
        let width = shapes.iter().map(Vec::len).max().unwrap_or(0);
        let values_in = |column: usize| shapes.iter().filter(|shape| shape.get(column) == Some(&true)).count();
        let numeric: Vec<bool> = (0..width).map(|column| 2 * values_in(column) > shapes.len()).collect();
        let no_values = || {
            Error::new(format!(
                "No column of numbers or times was found. A line reads \"{}\"",
                excerpt(sample[sample.len() / 2])
            ))
        };
        let leading = numeric.iter().position(|&numeric| numeric).ok_or_else(no_values)?;

        let (mut body, mut first_line, mut passed) = (text, 1, Vec::new());
        let mut header: Option<(Vec<String>, usize)> = None;
        loop {
            let (line, spanned, rest) = next_row(body);
            let own = shape(line);
            let is_known =
                header.as_ref().is_some_and(|(titles, _)| titles.iter().any(|title| kind_of(title).is_some()));
            // Under a header, a row of its width with a value is data. Otherwise a title with a number in it must not pass for data.
            let is_under = is_known || header.as_ref().is_some_and(|(titles, _)| titles.len() >= width && width > 2);
            let fits = if is_under {
                own.contains(&true) && (is_known || 2 * own.len() > width)
            } else {
                own.get(leading) == Some(&true) && numeric.iter().zip(&own).all(|(usual, own)| *own || !usual)
            };
            let is_stamp = |cell: &String| {
                moment::parse(cell).is_some_and(|(moment, _)| moment.date.is_some() && moment.clock.is_some())
            };
            let is_record = width > 3 && own.len() >= width && delimiter.cells(line).iter().skip(2).any(is_stamp);
            if body.is_empty() || (has_content(line) && (fits || is_record)) {
                break;
            }
            let named =
                line.trim_start_matches(['#', '%']).trim_start_matches("Fields:").trim_start_matches("fields\t");
            let mut titles = delimiter.cells(named);
            if delimiter == Delimiter::Spaces && titles.len() > width {
                titles = named
                    .split("  ")
                    .map(|title| cleaned(title).to_owned())
                    .filter(|title| !title.is_empty())
                    .collect();
            }
            let names_a_kind = titles.iter().any(|title| kind_of(title).is_some() && words(title).len() <= 6);
            let is_missing = titles.get(leading).is_some_and(|title| MISSING.contains(&title.to_lowercase().as_str()));
            // Zeek lists the types of its columns under their names.
            let is_types = line.starts_with("#types");
            if titles.len() > leading && !is_missing && !is_types && (names_a_kind || (has_content(line) && !is_known))
            {
                header = Some((titles, first_line));
            }
            passed.extend(has_content(line).then_some(first_line));
            (body, first_line) = (rest, first_line + spanned);
        }
        passed.retain(|&line| header.as_ref().is_none_or(|header| header.1 != line));
        let title = |column: usize| {
            let own = header.as_ref().and_then(|(titles, _)| titles.get(column)).filter(|title| !title.is_empty());
            own.map_or(format!("column {}", column + 1), |title| excerpt(title))
        };
        let titles = (0..width).map(title).collect();
        Ok(Self { has_header: header.is_some(), passed, ..Self::new(delimiter, titles, body, first_line) })
    }
}
