//! The names of a chain's states, and the value that the chain's one variable has in each.
//!
//! A name that is a whole number is its own value, so `state == 4` is the state named 4, whichever row it has.
//! If those numbers rise by one with each row, the other names continue the count: `broke, 1, 2, rich` are 0 to 3.
//! Otherwise, words in the first rows get the values below all the numbers, and other words the values above.
//! If all names are numbers but some are not whole, expressions see those numbers and never the variable's values.

use crate::error::Result;
use crate::form::Node;
use crate::text::{excerpt, short};

/// A little less than a variable may reach, which leaves room for the states named by words.
const LARGEST_NAME: u32 = 900_000_000;
/// A message lists this many states.
const MOST_LISTED: usize = 8;

#[derive(Clone)]
pub struct StateNames {
    /// The names, in the order of the rows.
    pub names: Vec<String>,
    /// The variable's value in each row.
    pub values: Vec<i32>,
    /// Every name is a whole number, so the states lie on a number line and have a mean.
    pub are_whole_numbers: bool,
    /// Each value with its row, sorted for binary search.
    rows_by_value: Vec<(i32, usize)>,
}

/// A state whose name is a number, whole or not.
#[derive(Clone, Copy)]
pub struct NumberedState {
    /// The variable's value in the state.
    pub value: f64,
    /// The number that its name stands for.
    pub number: f64,
}

/// The state that a field refers to by its name or its row.
pub struct FoundState {
    pub value: i32,
    /// Set if a number had to be read as a row, although other numbers are names.
    pub warning: Option<String>,
}

fn whole_number(name: &str) -> Option<i32> {
    let number: f64 = name.replace('−', "-").parse().ok()?;
    // "1e3" and "inf" parse, but are taken as words.
    let has_letters = name.chars().any(char::is_alphabetic);
    (!has_letters && number.fract() == 0.0 && number.abs() <= f64::from(LARGEST_NAME)).then_some(number as i32)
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

/// Each row's value, given the whole number that its name is, if any.
fn values_of(numbers: &[Option<i32>]) -> Vec<i32> {
    let mut offsets_from_row = numbers.iter().zip(0..).filter_map(|(number, row)| Some((*number)? - row));
    let offset = offsets_from_row.next().unwrap_or(1);
    if offsets_from_row.all(|other| other == offset) {
        return (offset..).take(numbers.len()).collect();
    }
    let leading_words = numbers.iter().take_while(|number| number.is_none()).count();
    let least = numbers.iter().flatten().copied().min().unwrap_or(0);
    let mut values: Vec<i32> = (least - leading_words as i32..least).collect();
    let mut greatest = numbers.iter().flatten().copied().max().unwrap_or(0);
    for number in &numbers[leading_words..] {
        if number.is_none() {
            greatest += 1;
        }
        values.push(number.unwrap_or(greatest));
    }
    values
}

/// The text or the number at `node`, as a name.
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
            Some((_, repeated)) => Err(node.error(format!("has \"{repeated}\" twice"))),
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
        let mut rows_by_value: Vec<(i32, usize)> = values.iter().copied().zip(0..).collect();
        rows_by_value.sort_unstable();
        Self { names, values, are_whole_numbers: numbers.iter().all(Option::is_some), rows_by_value }
    }

    pub fn numbered_states(&self) -> Vec<NumberedState> {
        let numbered =
            |(name, &value): (&String, &i32)| Some(NumberedState { value: value.into(), number: number_named(name)? });
        self.names.iter().zip(&self.values).filter_map(numbered).collect()
    }

    /// Whether the names are distinct numbers that are not all whole, as 0, 0.5 and 1 are.
    pub fn are_fractional(&self) -> bool {
        let mut numbers: Vec<f64> = self.numbered_states().iter().map(|state| state.number).collect();
        numbers.sort_by(f64::total_cmp);
        numbers.dedup();
        !self.are_whole_numbers && numbers.len() == self.names.len()
    }

    /// The row, counted from 0, of the state with this value.
    pub fn row(&self, value: i32) -> Option<usize> {
        let found = self.rows_by_value.binary_search_by_key(&value, |&(value, _)| value).ok()?;
        let (_, row) = self.rows_by_value[found];
        Some(row)
    }

    pub fn least(&self) -> i32 {
        let (value, _) = self.rows_by_value[0];
        value
    }

    pub fn greatest(&self) -> i32 {
        let (value, _) = self.rows_by_value[self.rows_by_value.len() - 1];
        value
    }

    /// The row of the state with this name. A whole number matches however it is written, so "04" finds "4".
    fn row_named(&self, text: &str) -> Option<usize> {
        self.names.iter().position(|name| name == text).or_else(|| {
            let number = whole_number(text)?;
            self.names.iter().position(|name| whole_number(name) == Some(number))
        })
    }

    /// The state that `node` gives by its name, or else by its row counted from 1.
    /// `role` names the field in a warning, as in "the start".
    pub fn find(&self, node: &Node, role: &str) -> Option<FoundState> {
        let text = text_of(node);
        if let Some(row) = self.row_named(&text) {
            return Some(FoundState { value: self.values[row], warning: None });
        }
        let row = text.parse::<usize>().ok()?.checked_sub(1)?;
        let name = self.names.get(row)?;
        let has_numbers = self.names.iter().any(|name| name.parse::<f64>().is_ok());
        let warning = has_numbers
            .then(|| format!("No state is named {text}, so {role} is read as row {text}, which is the state {name}."));
        Some(FoundState { value: self.values[row], warning })
    }

    /// The names for a message, such as "Sun, Cloud, Rain".
    pub fn listed(&self) -> String {
        self.list(|row| excerpt(&self.names[row]))
    }

    /// The names and values for a message, such as "Sun = 1, Cloud = 2, Rain = 3".
    pub fn listed_with_values(&self) -> String {
        self.list(|row| format!("{} = {}", excerpt(&self.names[row]), self.values[row]))
    }

    fn list(&self, item: impl Fn(usize) -> String) -> String {
        let items: Vec<String> = (0..self.names.len().min(MOST_LISTED)).map(item).collect();
        items.join(", ") + if self.names.len() > MOST_LISTED { " and so on" } else { "" }
    }
}
