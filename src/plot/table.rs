//! Tables, and their CSV and LaTeX forms. A user's label stays text in both.

use super::chart::Chart;
use super::latex;
use crate::text::{readable, significant};
use serde::{Deserialize, Serialize};
use serde_json::Value;

/// A tabular cannot break across pages, and one of thousands of rows exhausts TeX, so a longer table becomes several.
const PAGE_ROWS: usize = 42;

/// Cells are numbers, text or null.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(default)]
pub struct Table {
    pub columns: Vec<String>,
    pub rows: Vec<Vec<Value>>,
    /// Lines that state the scenario.
    pub caption: Vec<String>,
}

impl Chart {
    /// One row for each x value of any series.
    pub fn table(&self) -> Table {
        let mut xs: Vec<f64> = self.series.iter().flat_map(|series| series.x.iter().copied()).collect();
        xs.sort_unstable_by(f64::total_cmp);
        xs.dedup();
        let first_cell = |x: f64| self.x.name_at(x).map_or(x.into(), |name| Value::from(name.as_str()));
        let notes = [&self.scenario_json].into_iter().chain(&self.caption);
        let mut table = Table {
            columns: vec![self.x.title.clone()],
            rows: xs.iter().map(|&x| vec![first_cell(x)]).collect(),
            caption: notes.filter(|note| !note.is_empty()).cloned().collect(),
        };
        for series in &self.series {
            let mut add_column = |title: String, value: &dyn Fn(usize) -> Option<f64>| {
                table.rows.iter_mut().for_each(|row| row.push(Value::Null));
                for (index, x) in series.x.iter().enumerate() {
                    let row = xs.partition_point(|other| other < x);
                    table.rows[row][table.columns.len()] = value(index).into();
                }
                table.columns.push(title);
            };
            let values = self.heat.as_ref().unwrap_or(&self.y);
            let label = match series.label.as_str() {
                "" => values.title.clone(),
                label => format!("{label}{}", values.unit_suffix()),
            };
            add_column(label.clone(), &|index| *series.y.get(index)?);
            if !series.band.is_empty() {
                let interval = |index: usize| *series.band.get(index)?;
                add_column(format!("{label}, low"), &|index| interval(index).map(|[low, _]| low));
                add_column(format!("{label}, high"), &|index| interval(index).map(|[_, high]| high));
            }
        }
        table
    }
}

impl Table {
    /// The caption fills a last column, so that the file stays one rectangle that any reader takes.
    pub fn csv(&self) -> String {
        let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
        let has_caption = !self.caption.is_empty();
        let titles = self.columns.iter().map(String::as_str).chain(has_caption.then_some("scenario"));
        let _ = writer.write_record(titles.map(inert));
        let blank = vec![Value::Null; self.columns.len()];
        for index in 0..self.rows.len().max(self.caption.len()) {
            let cells = self.rows.get(index).unwrap_or(&blank).iter().map(|cell| match cell {
                Value::Number(number) => significant(number.as_f64().unwrap_or_default(), 17),
                other => inert(other.as_str().unwrap_or_default()),
            });
            let note = self.caption.get(index).map_or_else(String::new, |line| inert(line));
            let _ = writer.write_record(cells.chain(has_caption.then_some(note)));
        }
        String::from_utf8(writer.into_inner().unwrap_or_default()).unwrap_or_default()
    }

    /// One or more `tabular` environments, after the caption as comments.
    pub fn latex(&self) -> String {
        // The empty group keeps a row that starts with `[` or `*` from being read as an argument of the `\\` before it.
        let line = |cells: Vec<String>| format!("{{}}{} \\\\\n", cells.join(" & "));
        let notes: String = self.caption.iter().map(|note| latex::comment(note)).collect();
        let head = line(self.columns.iter().map(|title| latex::text(title)).collect());
        let tabular = |rows: &[Vec<Value>]| {
            let body: String = rows.iter().map(|row| line(row.iter().map(latex_cell).collect())).collect();
            let columns = "r".repeat(self.columns.len().max(1));
            format!("\\begin{{tabular}}{{{columns}}}\n\\hline\n{head}\\hline\n{body}\\hline\n\\end{{tabular}}\n")
        };
        let pages: Vec<String> = self.rows.chunks(PAGE_ROWS).map(tabular).collect();
        notes + &if pages.is_empty() { tabular(&[]) } else { pages.join("\n") }
    }
}

fn latex_cell(cell: &Value) -> String {
    let Some(number) = cell.as_f64() else { return latex::text(cell.as_str().unwrap_or_default()) };
    let number = readable(number, 6);
    match number.split_once('e') {
        Some((digits, power)) => format!(r"${digits} \times 10^{{{power}}}$"),
        None => format!("${number}$"),
    }
}

/// Keeps a spreadsheet from running text as a formula, also where it splits cells at semicolons or tabs.
fn inert(text: &str) -> String {
    let guard = |part: &str| {
        // A spreadsheet takes the quotes off a cell before it looks at the first character.
        let bare = part.trim_start_matches(|letter: char| letter.is_whitespace() || letter == '"');
        if bare.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']) {
            format!("'{part}")
        } else {
            part.to_owned()
        }
    };
    text.replace(char::is_control, " ").split(';').map(guard).collect::<Vec<_>>().join(";")
}
