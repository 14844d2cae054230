//! The shape of a text trace: its delimiter, its header, and the column that holds the arrivals.

use super::stamp::is_value;
use super::{Decimal, Options, TimeUnit, TraceKind};
use crate::error::{Error, Result};
use crate::text::excerpt;

/// The layout is judged from this many lines.
const SAMPLE: usize = 300;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Delimiter {
    Byte(u8),
    Spaces,
}

/// A byte that no text holds, for a file of one column.
const NONE: Delimiter = Delimiter::Byte(0x1f);

pub struct Layout<'a> {
    pub delimiter: Delimiter,
    /// The header's cells, or "column 1" and so on.
    pub titles: Vec<String>,
    pub has_header: bool,
    /// The text from the first row of data on, and that row's line number.
    pub body: &'a str,
    pub first_line: usize,
    /// Whether each column holds values.
    numeric: Vec<bool>,
}

pub fn is_comment(line: &str) -> bool {
    let starts_with = |marks: &[&str]| marks.iter().any(|mark| line.trim_start().starts_with(mark));
    // A spreadsheet's error marks a value that is missing, which must be reported.
    starts_with(&["#", "%", "//"]) && !starts_with(&["#N/A", "#DIV/0", "#VALUE", "#REF", "#NAME", "#NUM", "#NULL"])
}

/// A cell without its padding, its quotes, or the marks that keep a spreadsheet from reformatting it.
pub fn cleaned(cell: &str) -> &str {
    cell.trim_matches(|symbol: char| {
        symbol.is_whitespace() || matches!(symbol, '"' | '\'' | '=' | '\u{feff}' | '\u{200b}' | '\u{1a}' | '\0')
    })
}

impl Delimiter {
    /// Calls `visit` with the line number (from 0) and the cells of each row, until it returns false.
    pub fn rows(self, text: &str, mut visit: impl FnMut(usize, &csv::StringRecord) -> bool) {
        let mut record = csv::StringRecord::new();
        let Self::Byte(byte) = self else {
            for (index, line) in pieces(text, split_line).enumerate() {
                record.clear();
                line.split_whitespace().for_each(|cell| record.push_field(cell));
                if !visit(index, &record) {
                    break;
                }
            }
            return;
        };
        // Lines are split here, so that a stray quote spoils one row and not all that follow.
        let mut reader = csv::ReaderBuilder::new()
            .delimiter(byte)
            .has_headers(false)
            .flexible(true)
            .from_reader(std::io::Cursor::new(&b""[..]));
        let mut rest = text;
        let mut index = 0;
        while !rest.is_empty() {
            let (row, spanned, after) = next_row(rest);
            record.clear();
            if row.contains('"') {
                *reader.get_mut() = std::io::Cursor::new(row.as_bytes());
                let _ = reader
                    .seek_raw(std::io::SeekFrom::Start(0), csv::Position::new())
                    .and_then(|()| reader.read_record(&mut record));
            } else {
                row.split(char::from(byte)).for_each(|cell| record.push_field(cell));
            }
            if !visit(index, &record) {
                break;
            }
            (rest, index) = (after, index + spanned);
        }
    }

    fn cells(self, line: &str) -> Vec<String> {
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

/// What `split` takes off the front of `text`, again and again.
fn pieces(mut text: &str, split: fn(&str) -> (&str, &str)) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let piece;
        (piece, text) = (!text.is_empty()).then(|| split(text))?;
        Some(piece)
    })
}

/// The first row, the lines it spans and the rest. A quoted cell may hold a few line breaks.
fn next_row(text: &str) -> (&str, usize, &str) {
    let quotes = |line: &str| line.bytes().filter(|&byte| byte == b'"').count();
    let (first, after_first) = split_line(text);
    let opens_cell =
        |line: &str| line.starts_with('"') || [",\"", ";\"", "\t\""].iter().any(|opening| line.contains(opening));
    if quotes(first) % 2 == 1 && opens_cell(first) {
        let mut rest = after_first;
        for spanned in 2..8 {
            let (line, after) = split_line(rest);
            if quotes(line) % 2 == 1 {
                return (&text[..text.len() - rest.len() + line.len()], spanned, after);
            }
            rest = after;
        }
    }
    (first, 1, after_first)
}

/// The words of a title, in lower case.
fn words(title: &str) -> Vec<String> {
    let mut spaced = String::new();
    for (before, symbol) in " ".chars().chain(title.chars()).zip(title.chars()) {
        spaced.extend((before.is_lowercase() && symbol.is_uppercase()).then_some(' '));
        spaced.extend(symbol.to_lowercase());
    }
    spaced.split(|symbol: char| !symbol.is_alphanumeric()).filter(|word| !word.is_empty()).map(String::from).collect()
}

/// What a title says that its column holds.
pub fn kind_of(title: &str) -> Option<TraceKind> {
    let words = words(title);
    let has = |known: &[&str]| words.iter().any(|word| known.contains(&word.as_str()));
    if has(&["response", "service", "elapsed", "duration", "latency", "ttl", "live", "zone", "wait", "rtt"]) {
        None
    } else if has(&["interarrival", "interarrivals", "inter", "gap", "gaps", "delta", "iat", "dt"]) {
        Some(TraceKind::Gaps)
    } else if has(&["count", "counts", "arrivals", "packets", "requests"]) {
        Some(TraceKind::Counts)
    } else {
        has(&["time", "times", "timestamp", "timestamps", "ts", "t", "datetime", "date", "epoch", "arrival"])
            .then_some(TraceKind::Timestamps)
    }
}

pub fn unit_of(title: &str) -> Option<TimeUnit> {
    words(title).iter().rev().find_map(|word| match word.as_str() {
        "s" | "sec" | "secs" | "seconds" => Some(TimeUnit::S),
        "ms" | "msec" | "millis" | "milliseconds" => Some(TimeUnit::Ms),
        "us" | "µs" | "μs" | "usec" | "micros" | "microseconds" => Some(TimeUnit::Us),
        "ns" | "nsec" | "nanos" | "nanoseconds" => Some(TimeUnit::Ns),
        "min" | "minutes" => Some(TimeUnit::Min),
        "h" | "hours" => Some(TimeUnit::H),
        "days" => Some(TimeUnit::D),
        _ => None,
    })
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
        )),
    }
}

impl<'a> Layout<'a> {
    pub fn detect(text: &'a str, options: &Options) -> Result<Self> {
        let has_content = |line: &&str| {
            line.chars().any(char::is_alphanumeric) && !is_comment(line) && !cleaned(line).starts_with("sep=")
        };
        let sample: Vec<&str> = pieces(text, |text| {
            let (row, _, rest) = next_row(text);
            (row, rest)
        })
        .filter(has_content)
        .take(SAMPLE)
        .collect();
        if sample.is_empty() {
            return Err(Error::new("The trace is empty"));
        }
        let delimiter = detect_delimiter(&sample, options)?;
        let shape = |line: &str| delimiter.cells(line).iter().map(|cell| is_value(cell)).collect::<Vec<bool>>();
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

        let (mut body, mut first_line, mut header) = (text, 1, None);
        loop {
            let (line, rest) = split_line(body);
            let (own, is_known) = (
                shape(line),
                header.as_ref().is_some_and(|titles: &Vec<String>| titles.iter().any(|title| kind_of(title).is_some())),
            );
            // Under a known header, data starts at once. Otherwise a title with a number in it must not pass for data.
            let fits = if is_known {
                own.contains(&true)
            } else {
                own.get(leading) == Some(&true) && numeric.iter().zip(&own).all(|(usual, own)| *own || !usual)
            };
            if body.is_empty() || (has_content(&line) && fits) {
                break;
            }
            let mut titles = delimiter.cells(line.trim_start_matches(['#', '%']));
            if delimiter == Delimiter::Spaces && titles.len() > width {
                titles = line
                    .trim_start_matches(['#', '%'])
                    .split("  ")
                    .map(|title| cleaned(title).to_owned())
                    .filter(|title| !title.is_empty())
                    .collect();
            }
            let names_a_kind = titles.iter().any(|title| kind_of(title).is_some() && words(title).len() <= 6);
            if titles.len() > leading && (names_a_kind || (has_content(&line) && !is_known)) {
                header = Some(titles);
            }
            (body, first_line) = (rest, first_line + 1);
        }
        let title = |column: usize| {
            header
                .as_ref()
                .and_then(|titles| titles.get(column))
                .filter(|title| !title.is_empty())
                .map_or(format!("column {}", column + 1), |title| excerpt(title))
        };
        Ok(Self {
            delimiter,
            titles: (0..width).map(title).collect(),
            has_header: header.is_some(),
            body,
            first_line,
            numeric,
        })
    }

    /// The columns of values whose titles say that they hold `kind`.
    pub fn named(&self, kind: TraceKind) -> Vec<usize> {
        (0..self.titles.len())
            .filter(|&column| self.numeric[column] && kind_of(&self.titles[column]) == Some(kind))
            .collect()
    }

    pub fn choose_column(&self, options: &Options) -> Result<usize> {
        let listed = |columns: &[usize]| {
            columns.iter().take(12).map(|&column| format!("\"{}\"", self.titles[column])).collect::<Vec<_>>().join(", ")
        };
        let all: Vec<usize> = (0..self.titles.len()).collect();
        if let Some(wanted) = &options.column {
            let by_number = wanted
                .parse::<usize>()
                .ok()
                .and_then(|number| number.checked_sub(1))
                .filter(|column| all.contains(column));
            let by_title = self.titles.iter().position(|title| title.to_lowercase() == wanted.trim().to_lowercase());
            return by_title.or(by_number).ok_or_else(|| {
                Error::at("column", format!("is \"{}\", but the columns are {}", excerpt(wanted), listed(&all)))
            });
        }
        let kinds =
            options.kind.map_or(vec![TraceKind::Counts, TraceKind::Timestamps, TraceKind::Gaps], |kind| vec![kind]);
        let named = kinds.into_iter().map(|kind| self.named(kind)).find(|columns| !columns.is_empty());
        let candidates = named.unwrap_or_else(|| all.into_iter().filter(|&column| self.numeric[column]).collect());
        let is_plain = |&column: &usize| {
            ["time", "timestamp", "interarrival"].contains(&self.titles[column].to_lowercase().as_str())
        };
        match (&candidates[..], &candidates.iter().copied().filter(is_plain).collect::<Vec<_>>()[..]) {
            (&[column], _) | (_, &[column]) => Ok(column),
            _ => Err(Error::at(
                "column",
                format!("is unclear: the arrivals could be in {}. Choose one", listed(&candidates)),
            )),
        }
    }
}
