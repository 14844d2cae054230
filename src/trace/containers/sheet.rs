//! Converts one sheet of an xlsx workbook into tab-separated text with its dates written out.

use crate::error::{Error, Result};
use crate::trace::{MOST_BYTES, MOST_CHOICES, MOST_ROWS, Options, too_long};
use calamine::{DataRef, ExcelDateTime, Reader, Xlsx, XlsxError};
use std::fmt::{self, Write};
use std::io::Cursor;

const MOST_COLUMNS: u32 = 200;
const MOST_CHARACTERS: usize = 100;
/// A sheet with fewer rows is a cover or a legend, if another has more.
const FEWEST_ROWS: u32 = 12;
/// A date is stored as days since 1900. This many are past the year 9999.
const MOST_DAYS: f64 = 3e6;
const MILLIS_PER_DAY: u64 = 86_400_000;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

fn damaged(error: XlsxError) -> Error {
    Error::new(format!("The workbook cannot be read: {error}"))
}

/// The sheet that the user names, or else the only one that is filled.
fn choose_sheet(workbook: &mut Workbook, names: &[String], options: &Options) -> Result<String> {
    let mut filled: Vec<&String> = names.iter().filter(|name| is_filled(workbook, name)).collect();
    if filled.is_empty() {
        filled.extend(names.first());
    }
    let chosen = match (&options.sheet, &filled[..]) {
        (Some(wanted), _) => names.iter().find(|name| name.to_lowercase() == wanted.to_lowercase()),
        (None, [only]) => Some(*only),
        (None, _) => None,
    };
    chosen.cloned().ok_or_else(|| {
        filled.truncate(MOST_CHOICES);
        let listed: Vec<String> = filled.iter().map(|name| format!("\"{name}\"")).collect();
        let message = format!("is unclear: the arrivals could be on the sheet {}. Choose one", listed.join(", "));
        Error::at("sheet", message).offering(filled)
    })
}

pub fn as_text(bytes: &[u8], options: &Options, notes: &mut Vec<String>) -> Result<String> {
    let mut workbook: Workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let names = workbook.sheet_names();
    let name = choose_sheet(&mut workbook, &names, options)?;
    if names.len() > 1 {
        notes.push(format!("The sheet \"{name}\" was read."));
    }
    let mut cells = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
    let mut text = String::new();
    let mut last_row = 0;
    let mut last_column = 0;
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        let (row, column) = cell.get_position();
        if row as usize > MOST_ROWS || text.len() > MOST_BYTES {
            return Err(too_long());
        }
        if column >= MOST_COLUMNS || *cell.get_value() == DataRef::Empty {
            continue;
        }
        // Empty rows become empty lines, so that line numbers in messages are the sheet's row numbers.
        if row != last_row {
            text.extend(std::iter::repeat_n('\n', row.saturating_sub(last_row).max(1) as usize));
            last_row = row;
            last_column = 0;
        }
        text.extend(std::iter::repeat_n('\t', column.saturating_sub(last_column) as usize));
        last_column = column;
        write_cell(&mut text, cell.get_value());
    }
    Ok(text)
}

fn is_filled(workbook: &mut Workbook, name: &str) -> bool {
    let Ok(mut cells) = workbook.worksheet_cells_reader(name) else { return false };
    let mut last_row = None;
    let mut rows = 0;
    while rows < FEWEST_ROWS
        && let Ok(Some(cell)) = cells.next_cell()
    {
        let (row, _) = cell.get_position();
        if *cell.get_value() != DataRef::Empty && last_row != Some(row) {
            last_row = Some(row);
            rows += 1;
        }
    }
    rows >= FEWEST_ROWS
}

/// Writes hh:mm:ss.mmm. The hours may exceed a day.
fn write_clock(text: &mut String, millis: u64) -> fmt::Result {
    let seconds = millis / 1000;
    write!(text, "{:02}:{:02}:{:02}.{:03}", seconds / 3600, seconds / 60 % 60, seconds % 60, millis % 1000)
}

/// Writes a date with its time, or a time alone. A workbook's times are exact to a millisecond.
fn write_moment(text: &mut String, moment: &ExcelDateTime) -> fmt::Result {
    let days = moment.as_f64();
    let millis = (days * MILLIS_PER_DAY as f64).round() as u64;
    if moment.is_duration() || days < 2.0 {
        return write_clock(text, millis);
    }
    let (year, month, day, hour, ..) = moment.to_ymd_hms_milli();
    let mut date = jiff::civil::Date::new(year as i16, month as i8, day as i8).unwrap_or_default();
    // Rounding up to midnight must take the date along.
    if millis.is_multiple_of(MILLIS_PER_DAY) && days.fract() > 0.5 && hour == 23 {
        date = date.tomorrow().unwrap_or(date);
    }
    write!(text, "{date} ")?;
    write_clock(text, millis % MILLIS_PER_DAY)
}

fn write_cell(text: &mut String, cell: &DataRef) {
    let plain = |words: &str| -> String {
        let space = |symbol: char| if symbol.is_control() || symbol == '"' { ' ' } else { symbol };
        words.chars().take(MOST_CHARACTERS).map(space).collect()
    };
    // Writing to a string cannot fail.
    let _ = match cell {
        DataRef::Int(number) => write!(text, "{number}"),
        DataRef::Float(number) if number.abs() < 1e20 && number.abs() > 1e-20 => write!(text, "{number}"),
        DataRef::Float(number) => write!(text, "{number:e}"),
        DataRef::Bool(truth) => write!(text, "{truth}"),
        DataRef::SharedString(words) => write!(text, "{}", plain(words)),
        DataRef::String(words) | DataRef::DateTimeIso(words) | DataRef::DurationIso(words) => {
            write!(text, "{}", plain(words))
        }
        DataRef::DateTime(moment) if (0.0..MOST_DAYS).contains(&moment.as_f64()) => write_moment(text, moment),
        DataRef::DateTime(_) | DataRef::Error(_) | DataRef::Empty => write!(text, "#N/A"),
    };
}
