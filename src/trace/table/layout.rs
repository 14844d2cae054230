//! The shape of a text trace: its delimiter, its header, and what each column holds.

use super::delimiter::{self, data_lines};
use super::header::{DataShape, Split};
use super::holds::Holds;
use super::rows::{Delimiter, cleaned, is_comment, raw_rows};
use crate::error::{Error, Result};
use crate::trace::Options;
use crate::trace::times::moment;

/// The layout is judged from this many lines.
pub const SAMPLE: usize = 300;
/// A shorter cell, such as 1/2, is too likely to be something other than a date.
const SHORTEST_DATE: usize = 6;

pub struct Layout<'a> {
    pub delimiter: Delimiter,
    /// The header's cells, or "column 1" and so on.
    pub titles: Vec<String>,
    pub has_header: bool,
    /// The text from the first row of data on, and that row's line number.
    pub body: &'a str,
    pub first_line: usize,
    /// The numbers of the lines above the body that are neither the header, a comment nor blank.
    pub preamble: Vec<usize>,
    /// The first rows of the body.
    pub sample: Vec<Vec<String>>,
    pub holds: Vec<Holds>,
}

/// Whether a line is more than blank, a rule, a comment or Excel's "sep=" hint.
pub fn has_content(line: &str) -> bool {
    line.chars().any(char::is_alphanumeric) && !is_comment(line) && !cleaned(line).starts_with("sep=")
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
            preamble: Vec::new(),
            sample,
            holds: Vec::new(),
        };
        let is_date = |cell: &String| {
            cell.len() >= SHORTEST_DATE && moment::parse(cell).is_some_and(|moment| moment.date.is_some())
        };
        let has_dates = layout.sample.iter().take(3).flatten().any(is_date);
        let holds = |(column, title): (usize, &String)| {
            let cells: Vec<&str> = layout.cells(column).collect();
            // A column that is mostly empty cannot hold the arrivals.
            if 3 * cells.len() < layout.sample.len() { Holds::Text } else { Holds::of(title, &cells, has_dates) }
        };
        layout.holds = layout.titles.iter().enumerate().map(holds).collect();
        layout
    }

    /// The cells of a column in the sample, without the empty ones.
    pub fn cells(&self, column: usize) -> impl Iterator<Item = &str> {
        self.sample.iter().filter_map(move |row| row.get(column)).map(String::as_str).filter(|cell| !cell.is_empty())
    }

    /// A column's distinct values in the sample, the commonest first.
    pub fn values(&self, column: usize) -> Vec<&str> {
        let mut cells: Vec<&str> = self.cells(column).collect();
        cells.sort_unstable();
        let mut runs: Vec<&[&str]> = cells.chunk_by(|a, b| a == b).collect();
        runs.sort_by_key(|run| std::cmp::Reverse(run.len()));
        runs.iter().map(|run| run[0]).collect()
    }

    /// The indices of the columns whose title and type are wanted.
    pub fn columns(&self, is_wanted: impl Fn(&str, Holds) -> bool) -> Vec<usize> {
        (0..self.titles.len()).filter(|&column| is_wanted(&self.titles[column], self.holds[column])).collect()
    }

    pub fn detect(text: &'a str, options: &Options) -> Result<Self> {
        let sample: Vec<&str> = raw_rows(text).filter(|row| has_content(row)).take(SAMPLE).collect();
        if sample.is_empty() {
            return Err(Error::new("The trace is empty"));
        }
        let delimiter = delimiter::detect(&sample, options)?;
        let shape = DataShape::of(delimiter, data_lines(&sample))?;
        let Split { titles, has_header, preamble, body, first_line } = shape.split(text);
        Ok(Self { has_header, preamble, ..Self::new(delimiter, titles, body, first_line) })
    }
}
