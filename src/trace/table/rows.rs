//! Splits a text into rows and cells. Quoting follows RFC 4180, but a stray quote spoils only its own row.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io::{Cursor, SeekFrom};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Delimiter {
    Byte(u8),
    Spaces,
}

/// The delimiter of a file of one column: a byte that no text holds.
pub const SINGLE_COLUMN: Delimiter = Delimiter::Byte(0x1f);

/// A quoted cell may span this many lines.
const MOST_SPANNED: usize = 2000;
/// A spreadsheet's errors look like comments, but mark missing values, which must be reported.
const SPREADSHEET_ERRORS: [&str; 7] = ["#N/A", "#DIV/0", "#VALUE", "#REF", "#NAME", "#NUM", "#NULL"];

/// The first row of a text, before it is split into cells.
pub struct RawRow<'a> {
    pub text: &'a str,
    /// The number of lines that it spans.
    pub lines: usize,
    /// The text after it.
    pub rest: &'a str,
}

pub fn is_comment(line: &str) -> bool {
    if line.as_bytes().first().is_some_and(u8::is_ascii_alphanumeric) {
        return false;
    }
    let line = line.trim_start();
    let starts_with = |marks: &[&str]| marks.iter().any(|mark| line.starts_with(mark));
    // "#12" is the number of a ticket.
    let is_ticket = || {
        let word = line.split([',', ';', '\t', '|']).next().unwrap_or_default();
        line.starts_with('#')
            && !word.contains([' ', ':', '='])
            && word.contains(|symbol: char| symbol.is_ascii_digit())
    };
    starts_with(&["#", "%", "//"]) && !starts_with(&SPREADSHEET_ERRORS) && !is_ticket()
}

/// A cell without its padding, its quotes, or the marks that keep a spreadsheet from reformatting it.
pub fn cleaned(cell: &str) -> &str {
    // Nearly every cell of a long file is clean, and bytes are far quicker to judge than characters.
    if [cell.as_bytes().first(), cell.as_bytes().last()].iter().all(|end| end.is_some_and(u8::is_ascii_alphanumeric)) {
        return cell;
    }
    cell.trim_matches(|symbol: char| {
        symbol.is_whitespace() || matches!(symbol, '"' | '\'' | '=' | '\u{feff}' | '\u{200b}' | '\u{1a}' | '\0')
    })
}

/// Splits a row that has quotes. Building a CSV reader takes far longer than reading a row, so one is kept for each
/// delimiter.
fn read_quoted(row: &str, delimiter: u8, record: &mut csv::StringRecord) {
    thread_local! {
        static READERS: RefCell<BTreeMap<u8, csv::Reader<Cursor<Vec<u8>>>>> = const { RefCell::new(BTreeMap::new()) };
    }
    READERS.with_borrow_mut(|readers| {
        let build = || {
            csv::ReaderBuilder::new()
                .delimiter(delimiter)
                .has_headers(false)
                .flexible(true)
                .from_reader(Cursor::default())
        };
        let reader = readers.entry(delimiter).or_insert_with(build);
        row.as_bytes().clone_into(reader.get_mut().get_mut());
        let _ = reader.seek_raw(SeekFrom::Start(0), csv::Position::new()).and_then(|()| reader.read_record(record));
    });
}

impl Delimiter {
    /// Calls `visit` with the line number (from 0) and the cells of each row, until it returns false.
    pub fn rows(self, text: &str, mut visit: impl FnMut(usize, &csv::StringRecord) -> bool) {
        let mut record = csv::StringRecord::new();
        let Self::Byte(byte) = self else {
            for (index, line) in lines(text).enumerate() {
                record.clear();
                line.split_whitespace().for_each(|cell| record.push_field(cell));
                if !visit(index, &record) {
                    break;
                }
            }
            return;
        };
        // Lines are split here, so that a stray quote spoils one row and not all that follow.
        let mut rest = text;
        let mut index = 0;
        while !rest.is_empty() {
            let RawRow { text: row, lines: spanned, rest: after } = next_row(rest);
            record.clear();
            if memchr::memchr(b'"', row.as_bytes()).is_some() {
                read_quoted(row, byte, &mut record);
            } else {
                let mut start = 0;
                for end in memchr::memchr_iter(byte, row.as_bytes()).chain([row.len()]) {
                    record.push_field(&row[start..end]);
                    start = end + 1;
                }
            }
            if !visit(index, &record) {
                break;
            }
            rest = after;
            index += spanned;
        }
    }

    /// The cleaned cells of one line, without the empty ones at its end.
    pub fn cells(self, line: &str) -> Vec<String> {
        let mut cells = Vec::new();
        self.rows(line, |_, record| {
            cells = record.iter().map(|cell| cleaned(cell).to_owned()).collect();
            false
        });
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        cells
    }
}

/// The first line and the rest, for any of the three line endings.
fn split_line(text: &str) -> (&str, &str) {
    let (line, rest) = text.split_at(memchr::memchr2(b'\n', b'\r', text.as_bytes()).unwrap_or(text.len()));
    (line, rest.strip_prefix("\r\n").or(rest.get(1..)).unwrap_or_default())
}

/// The pieces that `split` takes off the front of `text`, one after another.
fn pieces(mut text: &str, split: fn(&str) -> (&str, &str)) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        if text.is_empty() {
            return None;
        }
        let (piece, rest) = split(text);
        text = rest;
        Some(piece)
    })
}

/// `text` without the ANSI escape codes that colour it in a terminal.
pub fn without_colours(text: &str) -> Cow<'_, str> {
    if !text.contains('\u{1b}') {
        return Cow::Borrowed(text);
    }
    let parts = text.split("\u{1b}[").enumerate().map(|(index, part)| {
        let rest = part.trim_start_matches(|symbol: char| symbol.is_ascii_digit() || symbol == ';');
        rest.strip_prefix(['m', 'K']).filter(|_| index > 0).unwrap_or(part)
    });
    Cow::Owned(parts.collect())
}

pub fn lines(text: &str) -> impl Iterator<Item = &str> {
    pieces(text, split_line)
}

pub fn raw_rows(text: &str) -> impl Iterator<Item = &str> {
    pieces(text, |text| {
        let row = next_row(text);
        (row.text, row.rest)
    })
}

/// The first row of `text`. It spans several lines if a quoted cell holds line breaks.
pub fn next_row(text: &str) -> RawRow<'_> {
    let has_odd_quotes = |line: &str| memchr::memchr_iter(b'"', line.as_bytes()).count() % 2 == 1;
    let (first, after_first) = split_line(text);
    let opens_cell =
        |line: &str| line.starts_with('"') || [",\"", ";\"", "\t\""].iter().any(|opening| line.contains(opening));
    // Two stray quotes must not swallow the rows between them.
    let closes_cell = |line: &str| {
        let unescaped = line.replace("\"\"", "");
        unescaped
            .split_once('"')
            .is_some_and(|(_, after)| after.trim_end().is_empty() || after.starts_with([',', ';', '\t', '|']))
    };
    if has_odd_quotes(first) && opens_cell(first) {
        let mut rest = after_first;
        for spanned in 2..MOST_SPANNED {
            let (line, after) = split_line(rest);
            if has_odd_quotes(line) && closes_cell(line) {
                let end = text.len() - rest.len() + line.len();
                return RawRow { text: &text[..end], lines: spanned, rest: after };
            }
            if has_odd_quotes(line) || after.is_empty() {
                break;
            }
            rest = after;
        }
    }
    RawRow { text: first, lines: 1, rest: after_first }
}
