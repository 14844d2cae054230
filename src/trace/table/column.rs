//! Reads the cells of the chosen column as values. A few unreadable cells are skipped and counted, and many are refused.

use super::holds::Holds;
use super::keep::Filter;
use super::layout::Layout;
use super::rows::{Delimiter, cleaned, is_comment};
use super::spelling::Spelling;
use crate::error::{Error, Result};
use crate::text::excerpt;
use crate::trace::times::number::{self, Evidence, Number, decimal_evidence};
use crate::trace::times::timeline::Timeline;
use crate::trace::times::{any_number, is_value, moment};
use crate::trace::{Decimal, MOST_CHOICES, Options, Reading};

pub const EMPTY: &str = "no value in the column";
pub const UNREADABLE: &str = "not a number or a time";
/// A column may have this many unreadable cells,
const FAULTS_ALLOWED: usize = 2;
/// and one more for each this many cells.
const CELLS_PER_FAULT: usize = 20;

/// What is taken from each row.
pub struct Selection {
    pub column: usize,
    pub spelling: Spelling,
    /// A column of sizes or counts.
    pub amount_column: Option<usize>,
    pub filter: Option<Filter>,
}

pub enum Values {
    Numbers(Vec<Number>),
    /// Seconds, from cells with a unit such as "93 ms".
    Lengths(Vec<f64>),
    Moments(Timeline),
}

/// The rows that hold a value.
pub struct Taken {
    pub values: Values,
    /// Each row's size or count, with NaN where it has none. It is empty if no such column was selected.
    pub amounts: Vec<f64>,
    pub lines: Vec<u32>,
}

struct Mark {
    /// Where the cell ends in the text.
    end: u32,
    line: u32,
}

/// A column's cells, stored end to end so that millions of them need few allocations.
#[derive(Default)]
struct Cells {
    text: String,
    marks: Vec<Mark>,
    amounts: Vec<f64>,
}

fn is_total(cell: &str) -> bool {
    const TOTALS: [&str; 6] = ["total", "totals", "grand total", "sum", "mean", "average"];
    cell.as_bytes().first().is_some_and(u8::is_ascii_alphabetic)
        && TOTALS.iter().any(|word| cell.trim_end_matches(':').eq_ignore_ascii_case(word))
}

/// Spreadsheets switch to semicolons exactly where the comma is the decimal mark.
fn suggests_decimal_comma(delimiter: Delimiter) -> bool {
    delimiter == Delimiter::Byte(b';')
}

impl Cells {
    fn collect(layout: &Layout, selection: &Selection, reading: &mut Reading) -> Self {
        let title = &layout.titles[selection.column];
        let decimal_marks = if suggests_decimal_comma(layout.delimiter) {
            [Decimal::Comma, Decimal::Point]
        } else {
            [Decimal::Point, Decimal::Comma]
        };
        let mut cells = Self::default();
        let mut spelling = selection.spelling.clone();
        layout.delimiter.rows(layout.body, |index, row| {
            let cell_at = |column: usize| cleaned(row.get(column).unwrap_or_default());
            let line = layout.first_line + index;
            let cell = cell_at(selection.column);
            let first = cell_at(0);
            if is_comment(first) || (cell.is_empty() && row.iter().all(|cell| cleaned(cell).is_empty())) {
                reading.skip(Reading::BLANK, line);
            } else if is_total(first) {
                reading.skip("a row of totals", line);
            } else if selection.filter.as_ref().is_some_and(|filter| cell_at(filter.column) != filter.value) {
                reading.skip("not among those kept", line);
            } else if cell.is_empty() {
                reading.skip(EMPTY, line);
            } else if layout.has_header && cell.eq_ignore_ascii_case(title) {
                reading.skip("the header again", line);
            } else {
                spelling.write(cell, cell_at, &mut cells.text);
                cells.marks.push(Mark { end: cells.text.len() as u32, line: line as u32 });
                if let Some(column) = selection.amount_column {
                    cells.amounts.push(amount(cell_at(column), decimal_marks));
                }
            }
            true
        });
        cells
    }

    /// Each cell with its line.
    fn iter(&self) -> impl Iterator<Item = (&str, usize)> {
        let mut start = 0;
        self.marks.iter().map(move |mark| {
            let cell = &self.text[start..mark.end as usize];
            start = mark.end as usize;
            (cell, mark.line as usize)
        })
    }

    /// The decimal mark that the first unambiguous cell proves.
    fn decimal_mark(&self, delimiter: Delimiter) -> Result<Decimal> {
        let has_several_points = |cell: &str| cell.bytes().filter(|&byte| byte == b'.').count() > 1;
        if !self.text.contains(',') && !self.iter().any(|(cell, _)| has_several_points(cell)) {
            return Ok(Decimal::Point);
        }
        let mut first_ambiguous = None;
        for (cell, line) in self.iter() {
            match decimal_evidence(cell) {
                Evidence::Proves(decimal) => return Ok(decimal),
                Evidence::AmbiguousComma => first_ambiguous = first_ambiguous.or(Some((cell, line))),
                Evidence::Nothing => {}
            }
        }
        let Some((cell, line)) = first_ambiguous else { return Ok(Decimal::Point) };
        if suggests_decimal_comma(delimiter) {
            return Ok(Decimal::Comma);
        }
        let message = format!(
            "is unclear: in \"{cell}\" on line {line}, the comma could mark decimals or thousands. Choose point or comma"
        );
        Err(Error::at("decimal", message).offering(["point", "comma"]))
    }
}

/// A size or a count, or NaN. A length of time is given in seconds. The decimal `marks` are tried in turn.
fn amount(cell: &str, marks: [Decimal; 2]) -> f64 {
    if let Ok(whole) = cell.parse::<u32>() {
        return whole.into();
    }
    let as_number = |mark| Number::parse(cell, mark).map(Number::value).or_else(|| number::length(cell, mark));
    let as_clock = || {
        let clock = moment::parse(cell).filter(|moment| moment.date.is_none())?.clock?;
        Some(f64::from(clock.seconds) + clock.fraction)
    };
    marks.into_iter().find_map(as_number).or_else(as_clock).unwrap_or(f64::NAN)
}

impl Values {
    /// An empty list of the kind that the first readable cell has.
    fn of_kind_in(cells: &Cells, digits_are_dates: bool) -> Self {
        let first = cells.iter().map(|(cell, _)| cell).find(|cell| is_value(cell)).unwrap_or_default();
        let has_unit = [Decimal::Point, Decimal::Comma].into_iter().any(|mark| number::length(first, mark).is_some());
        if any_number(first).is_some() && !digits_are_dates {
            Self::Numbers(Vec::with_capacity(cells.marks.len()))
        } else if has_unit {
            Self::Lengths(Vec::new())
        } else {
            Self::Moments(Timeline::default())
        }
    }

    /// Adds the value in `cell`. Returns false if it holds none of this kind.
    #[inline]
    fn push(&mut self, cell: &str, decimal: Decimal) -> bool {
        match self {
            Self::Numbers(numbers) => Number::parse(cell, decimal).map(|number| numbers.push(number)).is_some(),
            Self::Lengths(lengths) => number::length(cell, decimal).map(|length| lengths.push(length)).is_some(),
            Self::Moments(timeline) => {
                moment::parse_with_zone_name(cell).is_some_and(|(moment, zone)| timeline.push(cell, moment, zone))
            }
        }
    }
}

fn nothing_kept(layout: &Layout, filter: &Filter) -> Error {
    let title = &layout.titles[filter.column];
    let message = format!("leaves no row: none has \"{}\" in \"{title}\"", excerpt(&filter.value));
    let choices = layout.values(filter.column).into_iter().take(MOST_CHOICES);
    Error::at("keep", message).offering(choices.map(|value| format!("{title}={value}")))
}

pub fn take(layout: &Layout, selection: &Selection, options: &Options, reading: &mut Reading) -> Result<Taken> {
    let cells = Cells::collect(layout, selection, reading);
    if let Some(filter) = &selection.filter
        && cells.marks.is_empty()
    {
        return Err(nothing_kept(layout, filter));
    }
    let holds = layout.holds[selection.column];
    let digits_are_dates = matches!(holds, Holds::CompactStamps | Holds::Dates) && options.unit.is_none();
    let mut values = Values::of_kind_in(&cells, digits_are_dates);
    let decimal = match (&values, options.decimal) {
        (_, Some(decimal)) => decimal,
        (Values::Moments(_), _) => Decimal::Point,
        _ => cells.decimal_mark(layout.delimiter)?,
    };
    let mut amounts = Vec::new();
    let mut lines = Vec::new();
    let mut first_fault = None;
    for (index, (cell, line)) in cells.iter().enumerate() {
        if values.push(cell, decimal) {
            amounts.extend(cells.amounts.get(index));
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
    if let Some((cell, line)) = first_fault
        && (faults > FAULTS_ALLOWED + cells.marks.len() / CELLS_PER_FAULT || lines.is_empty())
    {
        let message = format!(
            "\"{}\" has {faults} cells that are not numbers or times, such as \"{}\" on line {line}",
            layout.titles[selection.column],
            excerpt(cell)
        );
        return Err(Error::at("column", message));
    }
    Ok(Taken { values, amounts, lines })
}
