//! Tables, and their CSV and LaTeX forms. A user's label stays text in both.

use super::Chart;
use crate::text::significant;
use serde::{Deserialize, Serialize};
use serde_json::Value;

/// Cells are numbers, text or null.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Table {
    pub columns: Vec<String>,
    pub rows: Vec<Vec<Value>>,
    /// States the scenario.
    pub caption: Vec<String>,
}

impl Chart {
    /// One row for each x value of any series.
    pub fn table(&self) -> Table {
        let mut xs: Vec<f64> = self.series.iter().flat_map(|series| series.x.iter().copied()).collect();
        xs.sort_by(f64::total_cmp);
        xs.dedup();
        let mut table = Table {
            columns: vec![self.x.title.clone()],
            rows: xs.iter().map(|&x| vec![x.into()]).collect(),
            caption: self.caption.clone(),
        };
        for series in &self.series {
            let mut add = |title: String, value: &dyn Fn(usize) -> Option<f64>| {
                table.rows.iter_mut().for_each(|row| row.push(Value::Null));
                for (index, x) in series.x.iter().enumerate() {
                    table.rows[xs.partition_point(|other| other < x)][table.columns.len()] = value(index).into();
                }
                table.columns.push(title);
            };
            let label = if series.label.is_empty() { &self.y.title } else { &series.label };
            add(label.clone(), &|index| *series.y.get(index)?);
            for (end, name) in ["low", "high"].into_iter().enumerate().filter(|_| !series.band.is_empty()) {
                add(format!("{label}, {name}"), &|index| Some((*series.band.get(index)?)?[end]));
            }
        }
        table
    }
}

impl Table {
    /// The caption fills a last column, so that the file stays one rectangle that any reader takes.
    pub fn csv(&self) -> String {
        let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
        let extra = usize::from(!self.caption.is_empty());
        let titles = self.columns.iter().map(String::as_str).chain(["scenario"].into_iter().take(extra));
        let _ = writer.write_record(titles.map(inert));
        let blank = vec![Value::Null; self.columns.len()];
        for index in 0..self.rows.len().max(self.caption.len()) {
            let cells = self.rows.get(index).unwrap_or(&blank).iter().map(|cell| match cell {
                Value::Number(number) => significant(number.as_f64().unwrap_or_default(), 17),
                other => inert(other.as_str().unwrap_or_default()),
            });
            let note = self.caption.get(index).map_or_else(String::new, |line| inert(line));
            let _ = writer.write_record(cells.chain([note].into_iter().take(extra)));
        }
        String::from_utf8(writer.into_inner().unwrap_or_default()).unwrap_or_default()
    }

    pub fn latex(&self) -> String {
        let cell = |cell: &Value| match cell.as_f64().map(|number| significant(number, 6)) {
            Some(number) => match number.split_once('e') {
                Some((digits, power)) => format!(r"${digits} \times 10^{{{power}}}$"),
                None => format!("${number}$"),
            },
            None => latex_text(cell.as_str().unwrap_or_default()),
        };
        // The empty group keeps a row that starts with `[` or `*` from being read as an argument of the `\\` before it.
        let line = |cells: Vec<String>| format!("{{}}{} \\\\\n", cells.join(" & "));
        let notes: String =
            self.caption.iter().map(|note| format!("% {}\n", note.replace(char::is_control, " "))).collect();
        let head = line(self.columns.iter().map(|title| latex_text(title)).collect());
        let body: String = self.rows.iter().map(|row| line(row.iter().map(cell).collect())).collect();
        format!(
            "{notes}\\begin{{tabular}}{{{}}}\n\\hline\n{head}\\hline\n{body}\\hline\n\\end{{tabular}}\n",
            "r".repeat(self.columns.len())
        )
    }
}

/// Keeps a spreadsheet from running text as a formula, also where it splits cells at semicolons or tabs.
fn inert(text: &str) -> String {
    let guard = |part: &str| {
        if part.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{part}") } else { part.to_owned() }
    };
    text.replace(char::is_control, " ").split(';').map(guard).collect::<Vec<_>>().join(";")
}

fn latex_text(text: &str) -> String {
    let escape = |symbol: char| match symbol {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{symbol}"),
        '\\' => r"\textbackslash{}".into(),
        '~' => r"\textasciitilde{}".into(),
        '^' => r"\textasciicircum{}".into(),
        '<' | '>' | '|' => format!("${symbol}$"),
        '≤' => r"$\le$".into(),
        '−' => "$-$".into(),
        '²' => "$^2$".into(),
        '₁' => "$_1$".into(),
        '₂' => "$_2$".into(),
        'λ' => r"$\lambda$".into(),
        'μ' | 'µ' => r"$\mu$".into(),
        'ρ' => r"$\rho$".into(),
        'ψ' => r"$\psi$".into(),
        'θ' => r"$\theta$".into(),
        _ if symbol.is_control() => " ".into(),
        _ => symbol.into(),
    };
    text.chars().map(escape).collect()
}
