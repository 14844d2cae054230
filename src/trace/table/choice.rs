//! Which columns hold the times, the counts and the sizes, and which rows are kept. A real doubt is a question.

use super::layout::{Holds, Layout};
use super::titles::{arrival_rank, has, is_size, kind_of, unit_of};
use crate::error::{Error, Result};
use crate::text::excerpt;
use crate::trace::arrivals::falls_and_rises;
use crate::trace::times::any_number;
use crate::trace::{Options, Reading, TraceKind};

const MOST_CHOICES: usize = 12;

impl Layout<'_> {
    fn listed(&self, columns: &[usize]) -> String {
        let quoted = columns.iter().take(MOST_CHOICES).map(|&column| format!("\"{}\"", self.titles[column]));
        quoted.collect::<Vec<_>>().join(", ")
    }

    pub fn asking(&self, flag: &str, message: String, columns: &[usize]) -> Error {
        Error::at(flag, message).offering(columns.iter().take(MOST_CHOICES).map(|&column| &self.titles[column]))
    }

    fn one_of(&self, columns: &[usize]) -> Result<usize> {
        let message = || format!("is unclear: the arrivals could be in {}. Choose one", self.listed(columns));
        if let [only] = columns { Ok(*only) } else { Err(self.asking("column", message(), columns)) }
    }

    /// The column that the user names for `flag`, by its title or its number from 1.
    pub fn named(&self, flag: &str, wanted: &str) -> Result<usize> {
        let all = self.columns(|_, _| true);
        let by_number = wanted.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
        let by_title = self.titles.iter().position(|title| title.to_lowercase() == wanted.trim().to_lowercase());
        by_title.or(by_number.filter(|column| all.contains(column))).ok_or_else(|| {
            self.asking(flag, format!("is \"{}\", but the columns are {}", excerpt(wanted), self.listed(&all)), &all)
        })
    }

    pub fn numbers(&self, column: usize) -> Vec<f64> {
        self.cells(column).filter_map(any_number).map(|number| number.value()).collect()
    }

    fn is_sorted(&self, column: usize) -> bool {
        let (falls, rises) = falls_and_rises(&self.numbers(column));
        falls.min(rises) * 8 < falls.max(rises)
    }

    /// The columns that their title or their values mark as the times of the rows.
    pub fn time_columns(&self) -> Vec<usize> {
        let is_timed = |title: &str| kind_of(title) == Some(TraceKind::Timestamps);
        // "Wait time" may be written as a clock too.
        let is_length = |title: &str| {
            kind_of(title).is_none()
                && has(
                    title,
                    "time duration elapsed length wait* talk aht asa acw att avg average hold wrap* dauer durée",
                )
        };
        let mut found = self.columns(|title, holds| match holds {
            Holds::Numbers => is_timed(title),
            Holds::Clocks => !is_length(title) && kind_of(title) != Some(TraceKind::Gaps),
            _ => holds.is_time(),
        });
        // Beside a true time, a title alone is not enough, and a date alone is only a part.
        let is_sure = |&column: &usize| match self.holds[column] {
            Holds::Numbers => {
                self.clock_width(column).is_some() || (self.is_sorted(column) && !has(&self.titles[column], "date"))
            }
            holds => holds != Holds::Dates,
        };
        if found.iter().any(is_sure) {
            found.retain(is_sure);
        } else if let Some(&hours) = self.clock_parts().first() {
            return vec![hours];
        }
        let is_true = |&column: &usize| self.holds[column] != Holds::Numbers || arrival_rank(&self.titles[column]) > 1;
        if found.iter().any(|&column| matches!(self.holds[column], Holds::Epochs | Holds::DatesAndClocks)) {
            found.retain(is_true);
        }
        // A record's own time is not buried among the details of something else.
        let depth = |&column: &usize| self.titles[column].split('.').filter(|part| part.len() > 2).count();
        let least = found.iter().map(depth).min().unwrap_or(0);
        found.retain(|column| depth(column) <= least.max(1));
        found
    }

    /// The one of several times that is the arrival.
    pub fn arrival_among(&self, columns: &[usize], reading: &mut Reading) -> Result<usize> {
        let rank = |column: usize| arrival_rank(&self.titles[column]);
        let best = columns.iter().map(|&column| rank(column)).max().unwrap_or(0);
        // A flight's arrival is the end of its row.
        let has_departure = columns.iter().any(|&column| has(&self.titles[column], "dep"));
        let leading: Vec<usize> =
            columns.iter().copied().filter(|&column| rank(column) == best || has_departure).collect();
        let column = self.one_of(&leading).or_else(|_| self.one_of(columns))?;
        let others: Vec<usize> = columns.iter().copied().filter(|&other| other != column).collect();
        if !others.is_empty() {
            reading.note(format!(
                "\"{}\" was taken as the arrival, and not {}.",
                self.titles[column],
                self.listed(&others)
            ));
        }
        Ok(column)
    }

    pub fn titled(&self, kind: TraceKind) -> Vec<usize> {
        self.columns(|title, holds| kind_of(title) == Some(kind) && matches!(holds, Holds::Numbers | Holds::Clocks))
    }

    /// The column of times, gaps or counts. It is never one of row numbers.
    pub fn main_column(&self, options: &Options, reading: &mut Reading) -> Result<usize> {
        if let Some(wanted) = &options.column {
            return self.named("column", wanted);
        }
        let kinds =
            options.kind.map_or(vec![TraceKind::Timestamps, TraceKind::Gaps, TraceKind::Counts], |kind| vec![kind]);
        for kind in kinds {
            let columns = if kind == TraceKind::Timestamps { self.time_columns() } else { self.titled(kind) };
            if !columns.is_empty() {
                let column = self.arrival_among(&columns, reading)?;
                return self.check_whole(column, options).map(|()| column);
            }
        }
        let unread = self.columns(|title, holds| holds == Holds::Text && kind_of(title) == Some(TraceKind::Timestamps));
        let plain = self.columns(|_, holds| {
            holds == Holds::Numbers || (options.kind.is_some() && holds != Holds::Text && self.titles.len() == 1)
        });
        if let Some((column, cell)) = unread.first().and_then(|&column| Some((column, self.cells(column).last()?))) {
            let message = format!(
                "is unclear: \"{}\" holds \"{}\", which is no known form of a time. Write it like 2024-03-13 09:00:00, or choose another column",
                self.titles[column],
                excerpt(cell)
            );
            return Err(self.asking("column", message, &plain));
        }
        let has_fractions = |column: usize| self.numbers(column).iter().any(|value| value.fract() != 0.0);
        let rising: Vec<usize> =
            plain.iter().copied().filter(|&column| self.is_sorted(column) && has_fractions(column)).collect();
        // One untitled number among words may be anything: a price, a status or a size.
        let has_words = self.holds.iter().filter(|&&holds| holds == Holds::Text).count() > 1;
        match (&plain[..], &rising[..]) {
            ([], _) => {
                let all = self.columns(|_, holds| holds != Holds::Text);
                let message = format!(
                    "is unclear: no column holds times, and {} only numbers the rows. Choose a column",
                    self.listed(&all)
                );
                Err(self.asking("column", message, &all))
            }
            (_, &[column]) => Ok(column),
            (&[column], _) if !has_words || options.kind.is_some() => Ok(column),
            _ => {
                let message = format!("is unclear: the arrivals could be in {}. Choose one", self.listed(&plain));
                Err(self.asking("column", message, &plain))
            }
        }
    }

    /// Refuses to take a date without its time of day, or a time of day for seconds, because the other part was not understood.
    fn check_whole(&self, column: usize, options: &Options) -> Result<()> {
        let is_timed = |title: &str| {
            has(title, "time hour interval slot zeit uhrzeit heure hora") && !has(title, "zone wait* talk service")
        };
        let (dates, clocks) = match self.holds[column] {
            Holds::Dates => {
                let clocks =
                    self.columns(|title, holds| matches!(holds, Holds::Text | Holds::Numbers) && is_timed(title));
                (
                    Some(column),
                    clocks.into_iter().find(|&other| {
                        self.cells(other).any(|cell| cell.starts_with(|symbol: char| symbol.is_ascii_digit()))
                    }),
                )
            }
            Holds::Numbers
                if options.unit.or(unit_of(&self.titles[column])).is_none() && self.clock_width(column).is_none() =>
            {
                let dates = self
                    .columns(|_, holds| holds == Holds::Dates)
                    .into_iter()
                    .find(|&other| self.values(other).len() > 1);
                let is_part = self.clock_parts().contains(&column);
                (dates, Some(column).filter(|_| !is_part && is_timed(&self.titles[column])))
            }
            _ => (None, None),
        };
        let Some((date, clock)) = dates.zip(clocks) else { return Ok(()) };
        let message = format!(
            "is unclear: \"{}\" has dates, but \"{}\" in \"{}\" is no known form of a time of day. Write it like 09:05, or choose one column alone",
            self.titles[date],
            excerpt(self.cells(clock).next().unwrap_or_default()),
            self.titles[clock]
        );
        Err(self.asking("column", message, &[date, clock]))
    }

    pub fn size_column(&self, options: &Options, main: usize) -> Result<Option<usize>> {
        match options.sizes.as_deref() {
            Some("none") => Ok(None),
            Some(wanted) => {
                let column = self.named("sizes", wanted)?;
                let numeric = self.columns(|_, holds| holds == Holds::Numbers);
                let message = || format!("is \"{}\", which holds no numbers", self.titles[column]);
                if self.holds[column] == Holds::Text {
                    Err(self.asking("sizes", message(), &numeric))
                } else {
                    Ok(Some(column))
                }
            }
            None => {
                let sized = self.columns(|title, holds| holds == Holds::Numbers && is_size(title));
                Ok(sized.first().copied().filter(|&column| sized.len() == 1 && column != main))
            }
        }
    }

    /// The seconds in a value of 1, if a column holds lengths of time. 3:20 alone could end in minutes or in seconds.
    pub fn unit_of_lengths(&self, column: usize) -> Option<f64> {
        let is_plain =
            |cell: &str| cell.matches(':').count() == 2 || (!cell.contains(':') && cell.ends_with(char::is_alphabetic));
        let is_whole = self.cells(column).all(is_plain);
        let titled = unit_of(&self.titles[column]).filter(|_| self.holds[column] == Holds::Numbers);
        is_whole.then_some(1.0).or(titled.map(|unit| unit.seconds()))
    }

    /// The column and the value of the rows that are kept.
    pub fn filter(&self, options: &Options, time: usize, reading: &mut Reading) -> Result<Option<(usize, String)>> {
        let (column, value) = match options.keep.as_deref() {
            Some("all") => return Ok(None),
            Some(keep) => {
                let malformed =
                    || Error::at("keep", format!("is \"{}\", but must be COLUMN=VALUE or all", excerpt(keep)));
                let (title, value) = keep.split_once('=').ok_or_else(malformed)?;
                (self.named("keep", title)?, value.trim())
            }
            None => {
                let is_k6 = |&column: &usize| self.cells(column).any(|cell| cell == "http_reqs");
                let Some(column) = self.columns(|title, _| has(title, "metric")).into_iter().find(is_k6) else {
                    return self.check_one_row_each(time).map(|()| None);
                };
                reading.note("k6 writes a row for each metric of a request, so only those of http_reqs were kept.");
                (column, "http_reqs")
            }
        };
        reading.keep = Some(format!("{}={value}", self.titles[column]));
        Ok(Some((column, value.into())))
    }

    /// Asks where each time has a row for each of the same few values, as one arrival has for each thing measured.
    fn check_one_row_each(&self, time: usize) -> Result<()> {
        let groups: Vec<&[Vec<String>]> = self.sample.chunk_by(|a, b| a.get(time) == b.get(time)).collect();
        if groups.len() < 4 || 20 * groups.len() > 11 * self.sample.len() || !self.has_header {
            return Ok(());
        }
        for column in self.columns(|_, holds| holds == Holds::Text) {
            let values = self.values(column);
            let [(first, _), (second, _), ..] = values[..] else { continue };
            let count = |group: &[Vec<String>], value: &str| {
                group.iter().filter(|row| row.get(column).is_some_and(|cell| cell == value)).count()
            };
            let paired =
                groups.iter().filter(|group| count(group, first) > 0 && count(group, first) == count(group, second));
            if 10 * paired.count() >= 8 * groups.len() {
                let title = &self.titles[column];
                let message = format!(
                    "is unclear: each time has a row for several values of \"{title}\", so one arrival may be counted many times. Keep one, such as {title}={first}, or all"
                );
                let choices = values.iter().take(MOST_CHOICES).map(|(value, _)| format!("{title}={value}"));
                return Err(Error::at("keep", message).offering(choices.chain(["all".into()])));
            }
        }
        Ok(())
    }
}
