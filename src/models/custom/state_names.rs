//! The names of a chain's states, and the value that each gives to the chain's one variable.
//!
//! A name that is a whole number is that value, so `state == 4` is the state named 4 in whichever row it stands.
//! Other names continue the count of the rows, so `broke, 1, 2, rich` are 0 to 3. Where the whole names do not count
//! the rows, leading words come before them all and other words after.
//! Where all names are numbers but some are not whole, expressions see the names' numbers and never these values.

use crate::error::Result;
use crate::form::Node;
use crate::text::{excerpt, short};

/// As far as a variable's range may reach, less room for the other names to follow.
const LARGEST_NAME: u32 = 900_000_000;
/// A message lists this many states.
const MOST_LISTED: usize = 8;

#[derive(Clone)]
pub struct StateNames {
    /// In the order of the rows.
    pub names: Vec<String>,
    pub values: Vec<i32>,
    /// Every name is a whole number, so the states lie on a number line and have a mean.
    pub are_numbers: bool,
    /// Each value with its row, sorted by value.
    rows: Vec<(i32, usize)>,
}

/// A state that a field gives by its name or its row alone.
pub struct Mention {
    pub value: i32,
    /// Set where a number had to be read as a row, although other numbers are names.
    pub warning: Option<String>,
}

fn whole_number(name: &str) -> Option<i32> {
    let number: f64 = name.replace('−', "-").parse().ok()?;
    let is_plain = name.chars().all(|letter| !letter.is_alphabetic());
    (is_plain && number.fract() == 0.0 && number.abs() <= f64::from(LARGEST_NAME)).then_some(number as i32)
}

/// The number that a name such as "3", "0.5" or "1/2" stands for.
fn number_named(name: &str) -> Option<f64> {
    let read = |text: &str| text.trim().replace('−', "-").parse::<f64>().ok();
    let number = match name.split_once('/') {
        Some((numerator, denominator)) => read(numerator)? / read(denominator)?,
        None => read(name)?,
    };
    (number.is_finite() && !name.chars().any(char::is_alphabetic)).then_some(number)
}

/// Each state's value, given the names that are whole numbers.
fn values_of(numbers: &[Option<i32>]) -> Vec<i32> {
    let mut offsets = numbers.iter().zip(0..).filter_map(|(number, row)| Some((*number)? - row));
    let offset = offsets.next().unwrap_or(1);
    if offsets.all(|other| other == offset) {
        return (offset..).take(numbers.len()).collect();
    }
    let leading_words = numbers.iter().take_while(|number| number.is_none()).count();
    let least = numbers.iter().flatten().copied().min().unwrap_or(0);
    let mut values: Vec<i32> = (least - leading_words as i32..least).collect();
    let mut greatest = numbers.iter().flatten().copied().max().unwrap_or(0);
    for number in &numbers[leading_words..] {
        greatest += i32::from(number.is_none());
        values.push(number.unwrap_or(greatest));
    }
    values
}

pub fn text_of(node: &Node) -> String {
    if node.is_number() { short(node.number()) } else { node.word().trim().into() }
}

impl StateNames {
    /// The states 1 to `count`.
    pub fn numbered(count: usize) -> Self {
        Self::new((1..=count).map(|state| state.to_string()).collect())
    }

    pub fn read(node: &Node) -> Result<Self> {
        let names: Vec<String> = node.items().iter().map(text_of).collect();
        match names.iter().enumerate().find(|(row, name)| names[..*row].contains(name)) {
            Some((_, twice)) => Err(node.error(format!("has \"{twice}\" twice"))),
            None => Ok(Self::new(names)),
        }
    }

    fn new(names: Vec<String>) -> Self {
        let mut numbers: Vec<Option<i32>> = Vec::new();
        for name in &names {
            // Of "1" and "01", only the first can be the number.
            numbers.push(whole_number(name).filter(|number| !numbers.contains(&Some(*number))));
        }
        let values = values_of(&numbers);
        let mut rows: Vec<(i32, usize)> = values.iter().copied().zip(0..).collect();
        rows.sort_unstable();
        Self { names, values, are_numbers: numbers.iter().all(Option::is_some), rows }
    }

    /// For each state whose name is a number, the variable's value and that number.
    pub fn numbers(&self) -> Vec<(f64, f64)> {
        let pair = |(name, &value): (&String, &i32)| Some((f64::from(value), number_named(name)?));
        self.names.iter().zip(&self.values).filter_map(pair).collect()
    }

    /// Every name is a number of its own, but not every one is whole, as in 0, 0.5 and 1.
    pub fn are_fractional(&self) -> bool {
        let mut numbers: Vec<f64> = self.numbers().iter().map(|pair| pair.1).collect();
        numbers.sort_by(f64::total_cmp);
        numbers.dedup();
        !self.are_numbers && numbers.len() == self.names.len()
    }

    /// The row, from 0, of the state with this value.
    pub fn row(&self, value: i32) -> Option<usize> {
        self.rows.binary_search_by_key(&value, |entry| entry.0).ok().map(|place| self.rows[place].1)
    }

    pub fn least(&self) -> i32 {
        self.rows[0].0
    }

    pub fn greatest(&self) -> i32 {
        self.rows[self.rows.len() - 1].0
    }

    /// The state that `node` gives by its name, or else by its row from 1. `role` says what it is, as in "the start".
    pub fn mentioned(&self, node: &Node, role: &str) -> Option<Mention> {
        let text = text_of(node);
        let by_number = || {
            self.names.iter().position(|name| whole_number(name).is_some_and(|own| Some(own) == whole_number(&text)))
        };
        if let Some(row) = self.names.iter().position(|name| *name == text).or_else(by_number) {
            return Some(Mention { value: self.values[row], warning: None });
        }
        let row = text.parse::<usize>().ok()?.checked_sub(1).filter(|&row| row < self.names.len())?;
        let has_numbers = self.names.iter().any(|name| name.parse::<f64>().is_ok());
        let warning = has_numbers.then(|| {
            format!(
                "No state is named {text}, so {role} is read as row {text}, which is the state {}.",
                self.names[row]
            )
        });
        Some(Mention { value: self.values[row], warning })
    }

    /// Such as "Sun, Cloud, Rain".
    pub fn listed(&self) -> String {
        self.list(|row| excerpt(&self.names[row]))
    }

    /// Such as "Sun = 1, Cloud = 2, Rain = 3".
    pub fn listed_with_values(&self) -> String {
        self.list(|row| format!("{} = {}", excerpt(&self.names[row]), self.values[row]))
    }

    fn list(&self, item: impl Fn(usize) -> String) -> String {
        let items: Vec<String> = (0..self.names.len().min(MOST_LISTED)).map(item).collect();
        items.join(", ") + if self.names.len() > MOST_LISTED { " and so on" } else { "" }
    }
}
