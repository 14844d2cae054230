//! The guide and the models' pages are true: every example in them is solved, and gives the numbers that they print.
//!
//! A page is read from the top, and each part applies to the last `json` block above it:
//! - In a table whose headings end in a name, as in "Loss (`loss`)", a JSON pointer sets that field and any other name is a measure.
//! - A `burstlab` command must succeed. One that ends in `# value 32` must give that value, and one that writes a picture must
//!   draw the scenario of the picture that is kept.
//! - A link must hold the scenario.
//! - A number in bold must be one that a table or a command on the page has confirmed.

use crate::common::*;
use burstlab::Scenario;
use serde_json::{Value, json};
use std::fs;

#[derive(Default)]
struct Page {
    scenario: Value,
    /// The name in each heading of the table being read. Empty if its headings have none.
    columns: Vec<String>,
    confirmed: Vec<String>,
    links: usize,
}

fn between<'a>(text: &'a str, start: &str, end: &str) -> Option<&'a str> {
    Some(text.split_once(start)?.1.split_once(end)?.0)
}

fn cells(row: &str) -> Vec<&str> {
    row.trim_matches('|').split('|').map(str::trim).collect()
}

/// Printed numbers have four significant digits, and may be percentages.
fn is_printed_as(value: f64, text: &str) -> bool {
    let (digits, scale) = text.strip_suffix('%').map_or((text, 1.0), |digits| (digits, 100.0));
    let rounded: f64 = format!("{:.3e}", scale * value).parse().unwrap();
    digits.parse() == Ok(rounded)
}

impl Page {
    fn check_row(&mut self, row: &str) {
        let mut scenario = self.scenario.clone();
        let entries = || self.columns.iter().zip(cells(row));
        for (pointer, cell) in entries().filter(|(name, _)| name.starts_with('/')) {
            let (parent, key) = pointer.rsplit_once('/').unwrap();
            let value = serde_json::from_str(cell).unwrap_or_else(|_| json!(cell.trim_matches('`')));
            scenario.pointer_mut(parent).unwrap()[key] = value;
        }
        let report = solve(&scenario);
        for (name, cell) in entries().filter(|(name, _)| !name.starts_with('/')) {
            let value = report.measure(name).unwrap_or_else(|| panic!("there is no {name} for {row}"));
            assert!(is_printed_as(value, cell), "{name} is {value} in {row}");
            self.confirmed.push(cell.into());
        }
    }

    fn check_command(&mut self, line: &str) {
        let (command, value) = line.split_once("# value ").unzip();
        let (command, picture) = line.split_once(" > ").map_or((command.unwrap_or(line), None), |(a, b)| (a, Some(b)));
        let mut arguments: Vec<&str> = command.split_whitespace().skip(1).collect();
        arguments[1] = "-";
        let printed = burstlab(&arguments, self.scenario.to_string()).out;
        assert!(!printed.is_empty(), "{line}");
        if let Some(value) = value {
            assert_eq!(serde_json::from_str::<Value>(&printed).unwrap()["value"].to_string(), value, "{line}");
            self.confirmed.push(value.into());
        }
        if let Some(picture) = picture {
            let kept = fs::read_to_string(format!("docs/guide/{picture}")).unwrap();
            let source = |svg: &str| between(svg, "<metadata>", "</metadata>").unwrap().to_owned();
            assert_eq!(source(&kept), source(&printed), "draw docs/guide/{picture} again with: {line}");
        }
    }

    fn check_link(&mut self, link: &str) {
        assert_eq!(
            Scenario::parse(link).unwrap().solve().unwrap().to_json(),
            solve(&self.scenario).to_json(),
            "{link}"
        );
        self.links += 1;
    }
}

fn check_page(path: &str) -> Page {
    let text = fs::read_to_string(path).unwrap();
    let mut page = Page::default();
    let mut lines = text.lines().peekable();
    while let Some(line) = lines.next() {
        if line.starts_with("```json") {
            let block: String = lines.by_ref().take_while(|line| *line != "```").collect();
            page.scenario = serde_json::from_str(&block).unwrap();
        } else if lines.next_if(|next| next.starts_with("|--")).is_some() {
            let names = cells(line).into_iter().map(|heading| between(heading, "(`", "`)").map(String::from));
            page.columns = names.collect::<Option<_>>().unwrap_or_default();
        } else if line.starts_with('|') && !page.columns.is_empty() {
            page.check_row(line);
        } else if line.starts_with("burstlab ") {
            page.check_command(line);
        } else if let Some(fragment) = between(line, "](http://localhost:8080/", ")") {
            page.check_link(fragment);
        }
    }
    let in_bold = text.split("**").skip(1).step_by(2);
    for number in in_bold.filter(|words| words.trim_end_matches('%').parse::<f64>().is_ok()) {
        assert!(page.confirmed.iter().any(|confirmed| confirmed == number), "nothing confirms {number} in {path}");
    }
    page
}

#[test]
fn the_guide_gives_the_numbers_that_it_prints() {
    let guide = check_page("docs/guide.md");
    assert_eq!(guide.links, 7);
    assert!(guide.confirmed.len() > 40);
}

#[test]
fn every_model_has_a_page_that_opens_on_a_true_example() {
    for folder in fs::read_dir("src/models").unwrap().map(Result::unwrap).filter(|entry| entry.path().is_dir()) {
        let model = folder.file_name().to_string_lossy().replace('_', "-");
        let page = check_page(&format!("docs/models/{model}.md"));
        assert_eq!(page.scenario["model"], model);
        assert!(page.links == 1 && page.confirmed.len() >= 3, "{model}");
    }
}

#[test]
fn a_number_that_is_off_in_its_last_digit_is_caught() {
    assert!(is_printed_as(0.852_631, "0.8526") && is_printed_as(0.9, "90%") && is_printed_as(4.950_3e-5, "4.95e-5"));
    assert!(!is_printed_as(0.852_631, "0.8527") && !is_printed_as(0.91, "90%"));
}
