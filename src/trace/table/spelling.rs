//! How a row's time is put together: from bare digits, and with a date that stands in other columns.

use super::layout::{Holds, Layout};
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
    clock: Vec<usize>,
    /// The columns whose cells make the date.
    date: Vec<usize>,
    /// People write a date only on its first row.
    last_date: String,
}

impl Spelling {
    /// Adds the whole time of a row to `text`. `cell_at` gives the row's other cells.
    pub fn write<'a>(&mut self, cell: &str, cell_at: impl Fn(usize) -> &'a str, text: &mut String) {
        if self.date.iter().any(|&column| !cell_at(column).is_empty()) {
            self.last_date.clear();
            for (place, part) in self.date.iter().map(|&column| cell_at(column)).enumerate() {
                // A date may come with a clock that says midnight.
                let clock = part.find(':').and_then(|colon| part[..colon].rfind([' ', 'T']));
                self.last_date += clock.map_or(part, |clock| &part[..clock]);
                self.last_date.push(if place + 1 < self.date.len() { '-' } else { ' ' });
            }
        }
        *text += &self.last_date;
        let respelled = self.clock_width.and_then(|width| compact::clock(cell, width));
        *text += respelled.or_else(|| self.is_loose.then(|| compact::loose_clock(cell))?).as_deref().unwrap_or(cell);
        self.clock.iter().for_each(|&column| *text += &format!(":{:0>2}", cell_at(column)));
    }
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
        // Of other numbers, four in ten would end in 60 to 99.
        let (values, numbers) = (self.values(column), self.numbers(column));
        let mut endings: Vec<u32> = numbers.iter().map(|number| *number as u32 % 100).collect();
        endings.sort_unstable();
        endings.dedup();
        let spans_hours = numbers.iter().any(|number| (number / 100.0).floor() != (numbers[0] / 100.0).floor());
        let is_padded = cells.iter().any(|cell| cell.len() == width && cell.starts_with('0'));
        let is_unlikely = spans_hours && values.len() >= 20 && endings.len() >= 4 && endings[endings.len() - 1] >= 30;
        (is_padded || is_unlikely).then_some(width)
    }

    fn titled_only(&self, name: &str) -> Option<usize> {
        self.columns(|title, _| words(title).len() == 1 && has(title, name)).first().copied()
    }

    /// The columns of a clock that is spread over several, the hours first.
    pub fn clock_parts(&self) -> Vec<usize> {
        let parts: Vec<usize> =
            ["hour hr", "minute min", "second sec"].into_iter().map_while(|name| self.titled_only(name)).collect();
        if parts.len() > 1 { parts } else { Vec::new() }
    }

    pub fn spelling(&self, column: usize, reading: &mut Reading) -> Spelling {
        let clock = self.clock_parts().strip_prefix(&[column]).unwrap_or_default().to_vec();
        let clock_width = self.clock_width(column).filter(|_| self.holds[column] == Holds::Numbers);
        let is_loose = self.holds[column] == Holds::Clocks;
        let plain = Spelling { clock_width, is_loose, clock, ..Spelling::default() };
        if let Some(width) = clock_width {
            let form = if width == 4 { "hhmm" } else { "hhmmss" };
            reading.note(format!("The numbers were read as times of day, {form}. If they are not, give their unit."));
        } else if !is_loose && plain.clock.is_empty() {
            return Spelling::default();
        }
        let parts = ["year yr", "month mon", "day date"].map(|name| self.titled_only(name));
        // The date that shares a word with the clock goes first, and then the nearest.
        let mut dates =
            self.columns(|title, holds| holds == Holds::Dates || (has(title, "date day datum") && !holds.is_time()));
        let shared = |other: usize| {
            words(&self.titles[other]).iter().filter(|word| words(&self.titles[column]).contains(word)).count()
        };
        dates.sort_by_key(|&other| (std::cmp::Reverse(shared(other)), other.abs_diff(column), other));
        let tried = [parts.iter().copied().collect::<Option<Vec<usize>>>()].into_iter().flatten();
        let neighbours = (2..=column.min(3)).rev().map(|count| (column - count..column).collect());
        let is_date_part = |date: &Vec<usize>| {
            date.iter().all(|&part| !self.has_header || has(&self.titles[part], "year yr month mon day date"))
        };
        let others = parts[1].zip(parts[2]).map(|(month, day)| vec![month, day]);
        let joins = |spelling: &Spelling| {
            let mut spelling = spelling.clone();
            let is_dated = |row: &&Vec<String>| {
                let (cell_at, mut text) = (|at: usize| row.get(at).map_or("", String::as_str), String::new());
                spelling.write(cell_at(column), cell_at, &mut text);
                moment::parse(&text)
                    .is_some_and(|(moment, _)| moment.date.is_some_and(|date| !matches!(date, Written::Days(_))))
            };
            10 * self.sample.iter().filter(is_dated).count() > 8 * self.cells(column).count()
        };
        let candidates = tried
            .chain(dates.into_iter().map(|date| vec![date]))
            .chain(neighbours.filter(|date| self.has_header && is_date_part(date)))
            .chain(others);
        let joined = candidates
            .filter(|date| !date.contains(&column))
            .map(|date| Spelling { date, ..plain.clone() })
            .find(joins);
        if let Some(Spelling { date, .. }) = &joined {
            let titles: Vec<&str> =
                date.iter().chain([&column]).chain(&plain.clock).map(|&part| self.titles[part].as_str()).collect();
            reading.column = titles.join(" + ");
        }
        joined.unwrap_or(plain)
    }
}
