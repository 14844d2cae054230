//! Dates and clocks that are written as bare digits: 20240313090011, 20240313T090011Z, 081109 203615, 0923.

use super::date::day_number;

/// The value of each pair of digits.
fn pairs(digits: &str) -> impl Iterator<Item = i32> {
    digits.as_bytes().chunks(2).map(|pair| pair.iter().fold(0, |sum, digit| 10 * sum + i32::from(digit - b'0')))
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether six or eight digits are a date as yymmdd or yyyymmdd.
fn is_date(digits: &str) -> bool {
    let (year, rest) = digits.split_at(digits.len() - 4);
    let year = year.parse().map_or(0, |year: i32| if digits.len() == 6 { 2000 + year } else { year });
    let [month, day] = pairs(rest).collect::<Vec<i32>>()[..] else { return false };
    (1970..2100).contains(&year) && day_number(year, month, day).is_some()
}

/// Puts colons into a clock of `width` digits, which may have lost its leading zeros: 923 becomes 09:23.
pub fn clock(digits: &str, width: usize) -> Option<String> {
    let padded = Some(format!("{digits:0>width$}")).filter(|padded| is_digits(digits) && padded.len() == width)?;
    let parts: Vec<i32> = pairs(&padded).collect();
    let is_valid = parts[0] <= 24 && parts[1..].iter().all(|&part| part < 60);
    is_valid.then(|| parts.iter().map(|part| format!("{part:02}")).collect::<Vec<_>>().join(":"))
}

/// Respells a time of day such as 9h05, 9h or 09.05 with a colon. Of a range such as 08:00-08:15 it gives the start.
pub fn loose_clock(cell: &str) -> Option<String> {
    if let Some((start, end)) = cell.split_once(['-', '–']) {
        let is_clock =
            |part: &str| part.trim().split_once(':').is_some_and(|(hours, _)| is_digits(hours) && part.len() <= 10);
        // With seconds before it and none after, the second part is a zone.
        return (is_clock(start) && is_clock(end) && start.matches(':').count() == end.matches(':').count())
            .then(|| start.trim().into());
    }
    let (hours, minutes) = cell.split_once(['h', 'H', '.'])?;
    let minutes = if cell.ends_with(['h', 'H']) && minutes.is_empty() { "00" } else { minutes.trim() };
    clock(&format!("{}{minutes}", hours.trim()), 4).filter(|_| minutes.len() == 2 && !hours.is_empty())
}

/// The compact date and time that `text` starts with, with its separators put in, and the length that it had.
pub fn starting(text: &str) -> Option<(String, usize)> {
    let digits_in = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let leading = digits_in(text);
    let (date_digits, clock_start, clock_digits) = match (leading, text.as_bytes().get(leading)) {
        // 202403130900
        (12, _) => (8, 8, 4),
        // 20240313090011, with or without milliseconds
        (14 | 17, _) => (8, 8, 6),
        // 20240313T090011 or 081109 203615, with or without milliseconds
        (6 | 8, Some(b'T' | b' ' | b'_' | b'-')) if matches!(digits_in(&text[leading + 1..]), 6 | 9) => {
            (leading, leading + 1, 6)
        }
        // 20240313T0900
        (8, Some(b'T')) if digits_in(&text[9..]) == 4 => (8, 9, 4),
        _ => return None,
    };
    let date = &text[..date_digits];
    let clock_end = clock_start + clock_digits;
    let clock = clock(&text[clock_start..clock_end], clock_digits).filter(|_| is_date(date))?;
    let millis = &text[clock_end..clock_end + digits_in(&text[clock_end..])];
    let point = if millis.is_empty() { "" } else { "." };
    Some((format!("{date} {clock}{point}{millis}"), clock_end + millis.len()))
}

/// Whether a cell that is also a number can be a date, with or without a time.
pub fn is_stamp(cell: &str) -> bool {
    starting(cell).is_some() || (cell.len() == 8 && is_digits(cell) && is_date(cell))
}
