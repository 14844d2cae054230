//! Respells a row's time into one text that the reader of moments understands. The clock may be bare digits or be
//! spread over several columns, and the date may stand in others.

use super::holds::Holds;
use super::layout::Layout;
use super::titles::{has, unit_of, words};
use crate::trace::Reading;
use crate::trace::times::date::Written;
use crate::trace::times::{compact, moment};

#[derive(Default, Clone)]
pub struct Spelling {
    /// The clock is written as this many digits, such as 0923.
    clock_width: Option<usize>,
    /// The clock is a time of day that may be written like 9h05.
    is_loose: bool,
    /// The columns of minutes and seconds that follow one of hours.
    minutes_and_seconds: Vec<usize>,
    /// The columns whose cells make the date.
    date_columns: Vec<usize>,
    /// The latest date, since people write a date only on the first of its rows.
    last_date: String,
}

impl Spelling {
    /// Adds the whole time of a row to `text`. `cell_at` gives the row's other cells.
    pub fn write<'a>(&mut self, cell: &str, cell_at: impl Fn(usize) -> &'a str, text: &mut String) {
        if self.date_columns.iter().any(|&column| !cell_at(column).is_empty()) {
            self.last_date.clear();
            for (index, &column) in self.date_columns.iter().enumerate() {
                self.last_date += without_clock(cell_at(column));
                self.last_date.push(if index + 1 < self.date_columns.len() { '-' } else { ' ' });
            }
        }
        *text += &self.last_date;
        let respelled = match self.clock_width {
            Some(width) => compact::clock(cell, width),
            None if self.is_loose => compact::loose_clock(cell),
            None => None,
        };
        *text += respelled.as_deref().unwrap_or(cell);
        for &column in &self.minutes_and_seconds {
            *text += &format!(":{:0>2}", cell_at(column));
        }
    }
}

/// A date may come with a clock that only says midnight.
fn without_clock(date: &str) -> &str {
    let clock_start = date.find(':').and_then(|colon| date[..colon].rfind([' ', 'T']));
    clock_start.map_or(date, |start| &date[..start])
}

impl Layout<'_> {
    /// The digits of a clock such as 0923 or 203615, if a column of numbers can hardly be anything else.
    pub fn clock_width(&self, column: usize) -> Option<usize> {
        let cells: Vec<&str> =
            self.cells(column).filter(|cell| cell.starts_with(|symbol: char| symbol.is_ascii_digit())).collect();
        let width =
            cells.iter().map(|cell| cell.len()).max().filter(|length| (3..=6).contains(length))?.next_multiple_of(2);
        if unit_of(&self.titles[column]).is_some() || !cells.iter().all(|cell| compact::clock(cell, width).is_some()) {
            return None;
        }
        let is_padded = cells.iter().any(|cell| cell.len() == width && cell.starts_with('0'));
        (is_padded || self.avoids_sixty_to_ninety_nine(column)).then_some(width)
    }

    /// Of ordinary numbers, four in ten end in 60 to 99. This says whether a column in which none does is varied
    /// enough for that to be no accident.
    fn avoids_sixty_to_ninety_nine(&self, column: usize) -> bool {
        const FEWEST_VALUES: usize = 20;
        const FEWEST_ENDINGS: usize = 4;
        let numbers = self.numbers(column);
        let mut endings: Vec<u32> = numbers.iter().map(|number| *number as u32 % 100).collect();
        endings.sort_unstable();
        endings.dedup();
        let spans_hundreds = numbers.iter().any(|number| (number / 100.0).floor() != (numbers[0] / 100.0).floor());
        let reaches_half_hour = endings.last().is_some_and(|&ending| ending >= 30);
        spans_hundreds
            && reaches_half_hour
            && endings.len() >= FEWEST_ENDINGS
            && self.values(column).len() >= FEWEST_VALUES
    }

    /// The first column whose whole title is one of the words in `name`.
    fn titled_only(&self, name: &str) -> Option<usize> {
        self.columns(|title, _| words(title).len() == 1 && has(title, name)).first().copied()
    }

    /// The columns of a clock that is spread over several, the hours first.
    pub fn clock_parts(&self) -> Vec<usize> {
        let parts: Vec<usize> =
            ["hour hr", "minute min", "second sec"].into_iter().map_while(|name| self.titled_only(name)).collect();
        if parts.len() > 1 { parts } else { Vec::new() }
    }

    /// The sets of columns that could give a date to the clock in `column`, the likeliest first.
    fn date_candidates(&self, column: usize) -> Vec<Vec<usize>> {
        let year = self.titled_only("year yr");
        let month_and_day = self.titled_only("month mon").zip(self.titled_only("day date"));
        let mut candidates = Vec::new();
        if let Some((year, (month, day))) = year.zip(month_and_day) {
            candidates.push(vec![year, month, day]);
        }
        // Of whole dates, one whose title shares a word with the clock's goes first, and then the nearest.
        let mut dates =
            self.columns(|title, holds| holds == Holds::Dates || (has(title, "date day datum") && !holds.is_time()));
        let clock_words = words(&self.titles[column]);
        let shared_words =
            |date: usize| words(&self.titles[date]).iter().filter(|word| clock_words.contains(word)).count();
        dates.sort_by_key(|&date| (std::cmp::Reverse(shared_words(date)), date.abs_diff(column), date));
        candidates.extend(dates.into_iter().map(|date| vec![date]));
        // The three or two columns before the clock may be parts of a date, with longer titles.
        let is_date_part = |part: usize| has(&self.titles[part], "year yr month mon day date");
        for count in (2..=column.min(3)).rev() {
            if self.has_header && (column - count..column).all(is_date_part) {
                candidates.push((column - count..column).collect());
            }
        }
        candidates.extend(month_and_day.map(|(month, day)| vec![month, day]));
        candidates.retain(|date| !date.contains(&column));
        candidates
    }

    /// Whether `spelling` gives a calendar date to over eight in ten of the sample's cells in `column`.
    fn gives_dates(&self, spelling: &Spelling, column: usize) -> bool {
        let mut spelling = spelling.clone();
        let mut dated = 0;
        for row in &self.sample {
            let cell_at = |at: usize| row.get(at).map_or("", String::as_str);
            let mut text = String::new();
            spelling.write(cell_at(column), cell_at, &mut text);
            let date = moment::parse(&text).and_then(|moment| moment.date);
            dated += usize::from(date.is_some_and(|date| !matches!(date, Written::Days(_))));
        }
        10 * dated > 8 * self.cells(column).count()
    }

    /// How to respell the times in `column`. The default leaves them as they are.
    pub fn spelling(&self, column: usize, reading: &mut Reading) -> Spelling {
        let undated = Spelling {
            clock_width: self.clock_width(column).filter(|_| self.holds[column] == Holds::Numbers),
            is_loose: self.holds[column] == Holds::Clocks,
            minutes_and_seconds: self.clock_parts().strip_prefix(&[column]).unwrap_or_default().to_vec(),
            ..Spelling::default()
        };
        if let Some(width) = undated.clock_width {
            let form = if width == 4 { "hhmm" } else { "hhmmss" };
            reading.note(format!("The numbers were read as times of day, {form}. If they are not, give their unit."));
        } else if !undated.is_loose && undated.minutes_and_seconds.is_empty() {
            return Spelling::default();
        }
        for date_columns in self.date_candidates(column) {
            let dated = Spelling { date_columns, ..undated.clone() };
            if self.gives_dates(&dated, column) {
                let parts = dated.date_columns.iter().chain([&column]).chain(&dated.minutes_and_seconds);
                reading.column = parts.map(|&part| self.titles[part].as_str()).collect::<Vec<_>>().join(" + ");
                return dated;
            }
        }
        undated
    }
}
