//! One sheet of an xlsx workbook, as tab-separated text with its dates written out.

use crate::error::{Error, Result};
use crate::trace::{MOST_BYTES, MOST_ROWS, Options, too_long};
use calamine::{DataRef, Reader, Xlsx, XlsxError};
use std::fmt::Write;
use std::io::Cursor;

const MOST_COLUMNS: u32 = 200;
const MOST_CHARACTERS: usize = 100;
/// A sheet with fewer rows is a cover or a legend, if another has more.
const FEWEST_ROWS: u32 = 12;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

fn damaged(error: XlsxError) -> Error {
    Error::new(format!("The workbook cannot be read: {error}"))
}

pub fn as_text(bytes: &[u8], options: &Options, notes: &mut Vec<String>) -> Result<String> {
    let mut workbook: Workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let names = workbook.sheet_names();
    let mut filled: Vec<&String> = names.iter().filter(|name| is_filled(&mut workbook, name)).collect();
    if filled.is_empty() {
        filled.extend(names.first());
    }
    let name = match (&options.sheet, &filled[..]) {
        (Some(wanted), _) => names.iter().find(|name| name.to_lowercase() == wanted.to_lowercase()),
        (None, [only]) => Some(*only),
        (None, _) => None,
    };
    let Some(name) = name else {
        let listed: Vec<String> = filled.iter().take(12).map(|name| format!("\"{name}\"")).collect();
        let message = format!("is unclear: the arrivals could be on the sheet {}. Choose one", listed.join(", "));
        return Err(Error::at("sheet", message).offering(filled.into_iter().take(12)));
    };
    if names.len() > 1 {
        notes.push(format!("The sheet \"{name}\" was read."));
    }
    let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let (mut text, mut row, mut column) = (String::new(), 0, 0);
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        let (own_row, own_column) = cell.get_position();
        if own_row as usize > MOST_ROWS || text.len() > MOST_BYTES {
            return Err(too_long());
        }
        if own_column >= MOST_COLUMNS || *cell.get_value() == DataRef::Empty {
            continue;
        }
        if own_row != row {
            text.extend(std::iter::repeat_n('\n', own_row.saturating_sub(row).max(1) as usize));
            (row, column) = (own_row, 0);
        }
        text.extend(std::iter::repeat_n('\t', own_column.saturating_sub(column) as usize));
        column = own_column;
        write_cell(&mut text, cell.get_value());
    }
    Ok(text)
}

fn is_filled(workbook: &mut Workbook, name: &str) -> bool {
    let Ok(mut cells) = workbook.worksheet_cells_reader(name) else { return false };
    let values = std::iter::from_fn(|| cells.next_cell().ok()?).filter(|cell| *cell.get_value() != DataRef::Empty);
    let (mut last, mut rows) = (None, 0);
    values.map(|cell| Some(cell.get_position().0)).any(|row| {
        rows += u32::from(std::mem::replace(&mut last, row) != row);
        rows >= FEWEST_ROWS
    })
}

fn write_cell(text: &mut String, cell: &DataRef) {
    let plain = |words: &str| -> String {
        let space = |symbol: char| if symbol.is_control() || symbol == '"' { ' ' } else { symbol };
        words.chars().take(MOST_CHARACTERS).map(space).collect()
    };
    let _ = match cell {
        DataRef::Int(number) => write!(text, "{number}"),
        DataRef::Float(number) if number.abs() < 1e20 && number.abs() > 1e-20 => write!(text, "{number}"),
        DataRef::Float(number) => write!(text, "{number:e}"),
        DataRef::Bool(truth) => write!(text, "{truth}"),
        DataRef::SharedString(words) => write!(text, "{}", plain(words)),
        DataRef::String(words) | DataRef::DateTimeIso(words) | DataRef::DurationIso(words) => {
            write!(text, "{}", plain(words))
        }
        DataRef::DateTime(moment) if (0.0..3e6).contains(&moment.as_f64()) => {
            // A workbook's times are exact to a millisecond.
            let (days, millis) = (moment.as_f64(), (moment.as_f64() * 864e5).round() as u64);
            if moment.is_duration() || days < 2.0 {
                let (hours, minutes, seconds) = (millis / 3_600_000, millis / 60_000 % 60, millis / 1000 % 60);
                write!(text, "{hours:02}:{minutes:02}:{seconds:02}.{:03}", millis % 1000)
            } else {
                // Rounding up to midnight must take the date along.
                let (year, month, day, ..) = moment.to_ymd_hms_milli();
                let own = jiff::civil::Date::new(year as i16, month as i8, day as i8).unwrap_or_default();
                let is_behind = millis % 86_400_000 == 0 && days.fract() > 0.5 && moment.to_ymd_hms_milli().3 == 23;
                let date = if is_behind { own.tomorrow().unwrap_or(own) } else { own };
                let (hours, minutes, seconds) = (millis / 3_600_000 % 24, millis / 60_000 % 60, millis / 1000 % 60);
                write!(text, "{date} {hours:02}:{minutes:02}:{seconds:02}.{:03}", millis % 1000)
            }
        }
        DataRef::DateTime(_) | DataRef::Error(_) | DataRef::Empty => write!(text, "#N/A"),
    };
}
