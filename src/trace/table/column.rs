//! The cells of the chosen column, as values. What is not a value is skipped and counted, or else refused.

use super::layout::{Holds, Layout};
use super::rows::{Delimiter, cleaned, is_comment};
use super::spelling::Spelling;
use crate::error::{Error, Result};
use crate::text::excerpt;
use crate::trace::times::number::{self, Number, decimal_evidence};
use crate::trace::times::timeline::Timeline;
use crate::trace::times::{is_value, moment};
use crate::trace::{Decimal, Options, Reading};

pub const EMPTY: &str = "no value in the column";
pub const UNREADABLE: &str = "not a number or a time";

/// What is taken from each row.
pub struct Selection {
    pub column: usize,
    pub spelling: Spelling,
    /// A column of sizes or counts.
    pub beside: Option<usize>,
    pub filter: Option<(usize, String)>,
}

pub enum Values {
    Numbers(Vec<Number>),
    /// In seconds, from cells with a unit.
    Lengths(Vec<f64>),
    Moments(Timeline),
}

/// The rows that hold a value.
pub struct Taken {
    pub values: Values,
    /// From the column beside it, with NaN for no number.
    pub beside: Vec<f64>,
    pub lines: Vec<u32>,
}

/// A column's cells, stored end to end.
#[derive(Default)]
struct Cells {
    text: String,
    /// Where each cell ends, and its line.
    marks: Vec<(u32, u32)>,
    beside: Vec<f64>,
}

impl Cells {
    fn collect(layout: &Layout, selection: &Selection, reading: &mut Reading) -> Self {
        const TOTALS: [&str; 6] = ["total", "totals", "grand total", "sum", "mean", "average"];
        let (mut cells, title) = (Self::default(), &layout.titles[selection.column]);
        let marks = if layout.delimiter == Delimiter::Byte(b';') {
            [Decimal::Comma, Decimal::Point]
        } else {
            [Decimal::Point, Decimal::Comma]
        };
        let mut spelling = selection.spelling.clone();
        layout.delimiter.rows(layout.body, |index, row| {
            let cell_at = |column: usize| cleaned(row.get(column).unwrap_or_default());
            let (line, cell, first) = (layout.first_line + index, cell_at(selection.column), cell_at(0));
            if is_comment(first) || (cell.is_empty() && row.iter().all(|cell| cleaned(cell).is_empty())) {
                reading.skip(Reading::BLANK, line);
            } else if first.as_bytes().first().is_some_and(u8::is_ascii_alphabetic)
                && TOTALS.iter().any(|word| first.trim_end_matches(':').eq_ignore_ascii_case(word))
            {
                reading.skip("a row of totals", line);
            } else if selection.filter.as_ref().is_some_and(|(column, value)| cell_at(*column) != value) {
                reading.skip("not among those kept", line);
            } else if cell.is_empty() {
                reading.skip(EMPTY, line);
            } else if layout.has_header && cell.eq_ignore_ascii_case(title) {
                reading.skip("the header again", line);
            } else {
                spelling.write(cell, cell_at, &mut cells.text);
                cells.marks.push((cells.text.len() as u32, line as u32));
                cells.beside.extend(selection.beside.map(cell_at).map(|cell| amount(cell, marks)));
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
        let has_one_point = |cell: &str| cell.bytes().filter(|&byte| byte == b'.').count() < 2;
        if !self.text.contains(',') && self.iter().all(|(cell, _)| has_one_point(cell)) {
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
            ).offering(["point", "comma"])),
            None => Ok(Decimal::Point),
        }
    }
}

/// A size or a count. A length of time is in seconds.
fn amount(cell: &str, marks: [Decimal; 2]) -> f64 {
    if let Ok(whole) = cell.parse::<u32>() {
        return whole.into();
    }
    let number = |mark| Number::parse(cell, mark).map(Number::value).or_else(|| number::length(cell, mark));
    let clock = || moment::parse(cell).filter(|found| found.0.date.is_none())?.0.clock;
    let length = || clock().map(|clock| f64::from(clock.seconds) + clock.fraction);
    marks.into_iter().find_map(number).or_else(length).unwrap_or(f64::NAN)
}

pub fn take(layout: &Layout, selection: &Selection, options: &Options, reading: &mut Reading) -> Result<Taken> {
    let cells = Cells::collect(layout, selection, reading);
    let (title, holds) = (&layout.titles[selection.column], layout.holds[selection.column]);
    if let (Some((column, value)), []) = (&selection.filter, &cells.marks[..]) {
        let choices =
            layout.values(*column).into_iter().take(12).map(|(own, _)| format!("{}={own}", layout.titles[*column]));
        let message = format!("leaves no row: none has \"{}\" in \"{}\"", excerpt(value), layout.titles[*column]);
        return Err(Error::at("keep", message).offering(choices));
    }
    let is_spelled = matches!(holds, Holds::CompactStamps | Holds::Dates) && options.unit.is_none();
    let first = cells.iter().map(|(cell, _)| cell).find(|cell| is_value(cell)).unwrap_or_default();
    let has_unit = |cell| [Decimal::Point, Decimal::Comma].into_iter().any(|mark| number::length(cell, mark).is_some());
    let mut values = match crate::trace::times::any_number(first) {
        Some(_) if !is_spelled => Values::Numbers(Vec::with_capacity(cells.marks.len())),
        _ if has_unit(first) => Values::Lengths(Vec::new()),
        _ => Values::Moments(Timeline::default()),
    };
    let decimal = match (&values, options.decimal) {
        (_, Some(decimal)) => decimal,
        (Values::Moments(_), _) => Decimal::Point,
        _ => cells.decimal(layout.delimiter)?,
    };
    let (mut beside, mut lines, mut first_fault) = (Vec::new(), Vec::new(), None);
    for (index, (cell, line)) in cells.iter().enumerate() {
        let is_taken = match &mut values {
            Values::Numbers(numbers) => Number::parse(cell, decimal).map(|number| numbers.push(number)).is_some(),
            Values::Lengths(lengths) => number::length(cell, decimal).map(|length| lengths.push(length)).is_some(),
            Values::Moments(timeline) => {
                moment::parse(cell).is_some_and(|(moment, zone)| timeline.push(cell, moment, zone))
            }
        };
        if is_taken {
            beside.extend(cells.beside.get(index));
            lines.push(line as u32);
        } else if is_value(cell) {
            let message = format!(
                "mixes ways of writing values: \"{}\" on line {line} is unlike the rows before it",
                excerpt(cell)
            );
            return Err(Error::at("column", message));
        } else {
            reading.skip(UNREADABLE, line);
            first_fault = first_fault.or(Some((cell, line)));
        }
    }
    let faults = cells.marks.len() - lines.len();
    match first_fault {
        Some((cell, line)) if faults > 2 + cells.marks.len() / 20 || lines.is_empty() => Err(Error::at(
            "column",
            format!(
                "\"{title}\" has {faults} cells that are not numbers or times, such as \"{}\" on line {line}",
                excerpt(cell)
            ),
        )),
        _ => Ok(Taken { values, beside, lines }),
    }
}
