//! Chooses the columns that hold the times, the counts and the sizes. Where that is ambiguous, the user is asked.

use super::holds::Holds;
use super::layout::Layout;
use super::titles::{ArrivalRank, arrival_rank, has, is_size, kind_of, unit_of};
use crate::error::{Error, Result};
use crate::text::excerpt;
use crate::trace::times::any_number;
use crate::trace::trend::Trend;
use crate::trace::{MOST_CHOICES, Options, Reading, TraceKind};

/// Whether a column of clocks holds lengths of time, as "Wait time" does.
fn names_a_length(title: &str) -> bool {
    const LENGTHS: &str = "time duration elapsed length wait* talk aht asa acw att avg average hold wrap* dauer durée";
    kind_of(title).is_none() && has(title, LENGTHS)
}

fn names_a_time_of_day(title: &str) -> bool {
    has(title, "time hour interval slot zeit uhrzeit heure hora") && !has(title, "zone wait* talk service")
}

/// How deeply a JSON key such as "request.headers.date" is nested. Short parts do not count.
fn nesting_depth(title: &str) -> usize {
    title.split('.').filter(|part| part.len() > 2).count()
}

impl Layout<'_> {
    fn listed(&self, columns: &[usize]) -> String {
        let quoted = columns.iter().take(MOST_CHOICES).map(|&column| format!("\"{}\"", self.titles[column]));
        quoted.collect::<Vec<_>>().join(", ")
    }

    /// An error at `flag` that offers the titles of `columns` as answers.
    pub fn asking(&self, flag: &str, message: String, columns: &[usize]) -> Error {
        Error::at(flag, message).offering(columns.iter().take(MOST_CHOICES).map(|&column| &self.titles[column]))
    }

    fn ask_which(&self, columns: &[usize]) -> Error {
        let message = format!("is unclear: the arrivals could be in {}. Choose one", self.listed(columns));
        self.asking("column", message, columns)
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
        Trend::of(&self.numbers(column)).is_in_order()
    }

    /// Whether a column's values bear out that it holds times. A title alone does not, and a date alone is only a part.
    fn is_surely_time(&self, column: usize) -> bool {
        match self.holds[column] {
            Holds::Numbers => {
                self.clock_width(column).is_some() || (self.is_sorted(column) && !has(&self.titles[column], "date"))
            }
            holds => holds != Holds::Dates,
        }
    }

    /// The columns that their title or their values mark as the times of the rows.
    pub fn time_columns(&self) -> Vec<usize> {
        let mut found = self.columns(|title, holds| match holds {
            Holds::Numbers => kind_of(title) == Some(TraceKind::Timestamps),
            Holds::Clocks => !names_a_length(title) && kind_of(title) != Some(TraceKind::Gaps),
            _ => holds.is_time(),
        });
        if found.iter().any(|&column| self.is_surely_time(column)) {
            found.retain(|&column| self.is_surely_time(column));
        } else if let Some(&hours) = self.clock_parts().first() {
            return vec![hours];
        }
        // Beside a full timestamp, plain numbers need a title that names a start or an arrival.
        if found.iter().any(|&column| matches!(self.holds[column], Holds::Epochs | Holds::DatesAndClocks)) {
            found.retain(|&column| {
                self.holds[column] != Holds::Numbers || arrival_rank(&self.titles[column]) >= ArrivalRank::Start
            });
        }
        // The time of a record is not nested among the details of something else.
        let depth = |&column: &usize| nesting_depth(&self.titles[column]);
        let shallowest = found.iter().map(depth).min().unwrap_or(0);
        found.retain(|column| depth(column) <= shallowest.max(1));
        found
    }

    /// The one of several times that is the arrival.
    pub fn arrival_among(&self, columns: &[usize], reading: &mut Reading) -> Result<usize> {
        let rank = |column: usize| arrival_rank(&self.titles[column]);
        let best = columns.iter().map(|&column| rank(column)).max().unwrap_or(ArrivalRank::Unlikely);
        // Beside a departure, as in a table of flights, "arrival" may be the end of a journey, so no title wins.
        let has_departure = columns.iter().any(|&column| has(&self.titles[column], "dep"));
        let leading: Vec<usize> =
            columns.iter().copied().filter(|&column| rank(column) == best || has_departure).collect();
        let [column] = leading[..] else { return Err(self.ask_which(columns)) };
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

    /// The columns of numbers or clocks whose title says that they are of this `kind`.
    pub fn titled(&self, kind: TraceKind) -> Vec<usize> {
        self.columns(|title, holds| kind_of(title) == Some(kind) && matches!(holds, Holds::Numbers | Holds::Clocks))
    }

    /// The column of timestamps, interarrival times or counts. It is never one of row numbers.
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
                self.check_date_and_clock_joined(column, options)?;
                return Ok(column);
            }
        }
        self.untitled_column(options)
    }

    /// The main column of a table in which no title and no form of a time points to one.
    fn untitled_column(&self, options: &Options) -> Result<usize> {
        let is_only_column_of_stated_kind = options.kind.is_some() && self.titles.len() == 1;
        let candidates =
            self.columns(|_, holds| holds == Holds::Numbers || (is_only_column_of_stated_kind && holds != Holds::Text));
        let unreadable =
            self.columns(|title, holds| holds == Holds::Text && kind_of(title) == Some(TraceKind::Timestamps));
        if let Some(&column) = unreadable.first()
            && let Some(cell) = self.cells(column).last()
        {
            let message = format!(
                "is unclear: \"{}\" holds \"{}\", which is no known form of a time. \
                 Write it like 2024-03-13 09:00:00, or choose another column",
                self.titles[column],
                excerpt(cell)
            );
            return Err(self.asking("column", message, &candidates));
        }
        if candidates.is_empty() {
            let others = self.columns(|_, holds| holds != Holds::Text);
            let message = format!(
                "is unclear: no column holds times, and {} only numbers the rows. Choose a column",
                self.listed(&others)
            );
            return Err(self.asking("column", message, &others));
        }
        let has_fractions = |column: usize| self.numbers(column).iter().any(|value| value.fract() != 0.0);
        let like_times: Vec<usize> =
            candidates.iter().copied().filter(|&column| self.is_sorted(column) && has_fractions(column)).collect();
        if let [column] = like_times[..] {
            return Ok(column);
        }
        // One untitled number among words may be anything: a price, a status or a size.
        let is_among_words = self.holds.iter().filter(|&&holds| holds == Holds::Text).count() > 1;
        match candidates[..] {
            [column] if !is_among_words || options.kind.is_some() => Ok(column),
            _ => Err(self.ask_which(&candidates)),
        }
    }

    /// A column whose title promises a time of day, but whose cells were not understood as one.
    fn unreadable_clock_column(&self) -> Option<usize> {
        let titled =
            self.columns(|title, holds| matches!(holds, Holds::Text | Holds::Numbers) && names_a_time_of_day(title));
        let starts_with_digit = |cell: &str| cell.starts_with(|symbol: char| symbol.is_ascii_digit());
        titled.into_iter().find(|&column| self.cells(column).any(starts_with_digit))
    }

    /// Whether a column of plain numbers has the title of a time of day, and nothing says how to read them.
    fn is_unexplained_clock(&self, column: usize, options: &Options) -> bool {
        let title = &self.titles[column];
        names_a_time_of_day(title)
            && options.unit.or(unit_of(title)).is_none()
            && self.clock_width(column).is_none()
            && !self.clock_parts().contains(&column)
    }

    /// Refuses a table with dates in one column and unreadable times of day in another. Either alone would mislead.
    fn check_date_and_clock_joined(&self, column: usize, options: &Options) -> Result<()> {
        let date_and_clock = match self.holds[column] {
            Holds::Dates => self.unreadable_clock_column().map(|clock| (column, clock)),
            Holds::Numbers if self.is_unexplained_clock(column, options) => {
                let dates = self.columns(|_, holds| holds == Holds::Dates);
                dates.into_iter().find(|&date| self.values(date).len() > 1).map(|date| (date, column))
            }
            _ => None,
        };
        let Some((date, clock)) = date_and_clock else { return Ok(()) };
        let message = format!(
            "is unclear: \"{}\" has dates, but \"{}\" in \"{}\" is no known form of a time of day. \
             Write it like 09:05, or choose one column alone",
            self.titles[date],
            excerpt(self.cells(clock).next().unwrap_or_default()),
            self.titles[clock]
        );
        Err(self.asking("column", message, &[date, clock]))
    }

    /// The column of sizes that the user names, or else the only one with the title of a size.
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

    /// The seconds in a value of 1, if a column holds lengths of time.
    pub fn unit_of_lengths(&self, column: usize) -> Option<f64> {
        // 0:03:20 and "200 s" are read as seconds, but 3:20 could end in minutes or in seconds.
        let states_its_unit =
            |cell: &str| cell.matches(':').count() == 2 || (!cell.contains(':') && cell.ends_with(char::is_alphabetic));
        if self.cells(column).all(states_its_unit) {
            return Some(1.0);
        }
        let unit = unit_of(&self.titles[column]).filter(|_| self.holds[column] == Holds::Numbers)?;
        Some(unit.seconds())
    }
}
