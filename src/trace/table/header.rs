//! Finds where the data of a table starts, and which of the lines above it is the header.
//!
//! Rows that are surely data show which columns hold values. The data starts at the first line of that shape.

use super::layout::has_content;
use super::rows::{Delimiter, RawRow, cleaned, next_row};
use super::titles::{kind_of, words};
use crate::error::{Error, Result};
use crate::text::excerpt;
use crate::trace::times::{is_value, moment};

const MOST_COLUMNS: usize = 200;
/// A cell with more words is a sentence and not a title.
const MOST_TITLE_WORDS: usize = 6;
/// These stand for a missing value, and so are not titles.
const MISSING: [&str; 9] = ["n/a", "#n/a", "na", "nan", "null", "none", "-", "?", "missing"];

/// What a row of data looks like.
pub struct DataShape {
    delimiter: Delimiter,
    /// For each column, whether it usually holds a value.
    has_values: Vec<bool>,
    /// The first column that does.
    first_with_values: usize,
}

struct Header {
    titles: Vec<String>,
    line: usize,
}

/// A text, split where its data starts.
pub struct Split<'a> {
    /// The header's cells, or "column 1" and so on.
    pub titles: Vec<String>,
    pub has_header: bool,
    /// The numbers of the lines above the data that are neither the header, a comment nor blank.
    pub preamble: Vec<usize>,
    pub body: &'a str,
    pub first_line: usize,
}

/// For each cell of a line, whether it is a value.
fn shape(delimiter: Delimiter, line: &str) -> Vec<bool> {
    delimiter.cells(line).iter().take(MOST_COLUMNS).map(|cell| is_value(cell)).collect()
}

impl Header {
    fn has_known_title(&self) -> bool {
        self.titles.iter().any(|title| kind_of(title).is_some())
    }
}

impl DataShape {
    pub fn of(delimiter: Delimiter, data: &[&str]) -> Result<Self> {
        let mut shapes: Vec<Vec<bool>> = data.iter().map(|line| shape(delimiter, line)).collect();
        shapes.retain(|shape| shape.contains(&true));
        let width = shapes.iter().map(Vec::len).max().unwrap_or(0);
        let values_in = |column: usize| shapes.iter().filter(|shape| shape.get(column) == Some(&true)).count();
        let has_values: Vec<bool> = (0..width).map(|column| 2 * values_in(column) > shapes.len()).collect();
        let first_with_values = has_values.iter().position(|&has_values| has_values).ok_or_else(|| {
            Error::new(format!("No column of numbers or times was found. A line reads \"{}\"", excerpt(data[0])))
        })?;
        Ok(Self { delimiter, has_values, first_with_values })
    }

    fn width(&self) -> usize {
        self.has_values.len()
    }

    /// Under a convincing header, one value makes a line data. Otherwise it needs a value wherever the data has one,
    /// so that a title with a number in it does not pass.
    fn is_data(&self, line: &str, header: Option<&Header>) -> bool {
        let width = self.width();
        let is_value = shape(self.delimiter, line);
        let fits = match header {
            Some(header) if header.has_known_title() => is_value.contains(&true),
            Some(header) if header.titles.len() >= width && width > 2 => {
                is_value.contains(&true) && 2 * is_value.len() > width
            }
            _ => {
                is_value.get(self.first_with_values) == Some(&true)
                    && self.has_values.iter().zip(&is_value).all(|(&usually, &here)| here || !usually)
            }
        };
        // A full row with a timestamp past its second cell is a record too. A line such as "Exported, <date>" is not.
        let is_timestamp =
            |cell: &String| moment::parse(cell).is_some_and(|moment| moment.date.is_some() && moment.clock.is_some());
        let is_record =
            width > 3 && is_value.len() >= width && self.delimiter.cells(line).iter().skip(2).any(is_timestamp);
        has_content(line) && (fits || is_record)
    }

    /// The cells of a line as titles. W3C and Zeek logs put their header in a comment.
    fn titles_in(&self, line: &str) -> Vec<String> {
        let line = line.trim_start_matches(['#', '%']).trim_start_matches("Fields:").trim_start_matches("fields\t");
        let titles = self.delimiter.cells(line);
        if self.delimiter != Delimiter::Spaces || titles.len() <= self.width() {
            return titles;
        }
        // Some titles have several words, so it takes two spaces to separate them.
        line.split("  ").map(cleaned).filter(|title| !title.is_empty()).map(str::to_owned).collect()
    }

    /// The titles in `line`, if it makes a better header than the one so far.
    fn as_header(&self, line: &str, so_far: Option<&Header>) -> Option<Vec<String>> {
        let titles = self.titles_in(line);
        let first_title = titles.get(self.first_with_values)?;
        // Zeek lists the types of its columns under their names.
        if MISSING.contains(&first_title.to_lowercase().as_str()) || line.starts_with("#types") {
            return None;
        }
        let has_known_title =
            titles.iter().any(|title| kind_of(title).is_some() && words(title).len() <= MOST_TITLE_WORDS);
        let is_better = has_known_title || (has_content(line) && !so_far.is_some_and(Header::has_known_title));
        is_better.then_some(titles)
    }

    pub fn split<'a>(&self, text: &'a str) -> Split<'a> {
        let mut body = text;
        let mut line = 1;
        let mut preamble = Vec::new();
        let mut header: Option<Header> = None;
        while !body.is_empty() {
            let RawRow { text: row, lines, rest } = next_row(body);
            if self.is_data(row, header.as_ref()) {
                break;
            }
            if let Some(titles) = self.as_header(row, header.as_ref()) {
                header = Some(Header { titles, line });
            }
            if has_content(row) {
                preamble.push(line);
            }
            body = rest;
            line += lines;
        }
        if let Some(header) = &header {
            preamble.retain(|&line| line != header.line);
        }
        let title = |column: usize| match header.as_ref().and_then(|header| header.titles.get(column)) {
            Some(title) if !title.is_empty() => excerpt(title),
            _ => format!("column {}", column + 1),
        };
        let titles = (0..self.width()).map(title).collect();
        Split { titles, has_header: header.is_some(), preamble, body, first_line: line }
    }
}
