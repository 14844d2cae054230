//! Detects the delimiter of a table. The hard case is the comma, which may also be a decimal mark.

use super::rows::{Delimiter, SINGLE_COLUMN, cleaned};
use crate::error::{Error, Result};
use crate::text::excerpt;
use crate::trace::times::is_value;
use crate::trace::{Decimal, Options};

const COMMA: Delimiter = Delimiter::Byte(b',');

/// The later half of the first lines, which is data whatever stands above it.
pub fn data_lines<'a>(sample: &'a [&'a str]) -> &'a [&'a str] {
    &sample[sample.len() / 2..]
}

fn most(lines: &[&str], test: &dyn Fn(&str) -> bool) -> bool {
    2 * lines.iter().filter(|line| test(line)).count() > lines.len()
}

fn ends_with_comma(line: &str) -> bool {
    line.trim_end().ends_with(',')
}

/// `sample` holds the first lines that have content.
pub fn detect(sample: &[&str], options: &Options) -> Result<Delimiter> {
    let data = data_lines(sample);
    for byte in [b'\t', b';', b'|'] {
        let delimiter = Delimiter::Byte(byte);
        let separates =
            |line: &str| line.as_bytes().contains(&byte) && delimiter.cells(line).iter().any(|cell| is_value(cell));
        if most(data, &separates) {
            return Ok(delimiter);
        }
    }
    let are_single_values = most(data, &|line| is_value(cleaned(line)));
    let have_commas = most(data, &|line| COMMA.cells(line).len() > 1 || ends_with_comma(line));
    if !have_commas {
        return Ok(if are_single_values { SINGLE_COLUMN } else { Delimiter::Spaces });
    }
    if are_single_values {
        return comma_or_decimal_mark(sample, options);
    }
    let split_at_spaces = |line: &str| line.split_whitespace().count() > 1 && line.split_whitespace().all(is_value);
    let split_at_commas = |line: &str| COMMA.cells(line).iter().all(|cell| is_value(cell));
    Ok(if most(data, &split_at_spaces) && !most(data, &split_at_commas) { Delimiter::Spaces } else { COMMA })
}

/// Decides whether lines such as "12,5" are one number or two.
fn comma_or_decimal_mark(sample: &[&str], options: &Options) -> Result<Delimiter> {
    if options.decimal == Some(Decimal::Comma) {
        return Ok(SINGLE_COLUMN);
    }
    if let Some(header) = sample.iter().take_while(|line| !is_value(cleaned(line))).last() {
        return Ok(if header.contains(',') { COMMA } else { SINGLE_COLUMN });
    }
    let data = data_lines(sample);
    // Whether the digits after a clock are its fraction is judged later, by the reader of logs.
    let have_clocks = most(data, &|line| line.contains(':'));
    if options.decimal == Some(Decimal::Point) || have_clocks || most(data, &ends_with_comma) {
        return Ok(COMMA);
    }
    // No whole number starts with a zero, so "3,05" has a decimal comma.
    let has_zero_after_comma =
        |line: &&str| line.split_once(",0").is_some_and(|(_, rest)| !rest.trim().is_empty() && !rest.contains('.'));
    if data.iter().any(has_zero_after_comma) {
        return Ok(SINGLE_COLUMN);
    }
    let message = format!(
        "is unclear: \"{}\" could be two columns or have a decimal comma. Choose point or comma",
        excerpt(data[0])
    );
    Err(Error::at("decimal", message).offering(["point", "comma"]))
}
