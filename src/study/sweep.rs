//! A measure over a grid of one or two fields.

use super::{check_given, find_measure, with_number};
use crate::error::{Error, Result};
use crate::queue::{Accuracy, Report};
use crate::scenario::Scenario;
use crate::text::{rounded, short};
use serde::{Deserialize, Serialize};

const MOST_POINTS: usize = 10_000;
/// The length of the run at each simulated point.
const ARRIVALS: u64 = 200_000;

/// The values of one field: listed, or spread evenly on a linear or log scale.
#[derive(Debug, Clone, Default, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(default)]
pub struct Grid {
    pub field: String,
    pub values: Vec<f64>,
    pub from: f64,
    pub to: f64,
    pub points: f64,
    pub log: bool,
    /// Fields that keep their ratio to this one, as a load does to the service time if its bit rate is to stay.
    pub in_proportion: Vec<String>,
}

#[derive(Debug, Clone, Default, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Sweep {
    pub x: Grid,
    /// A second field, for a family of curves or a heat map.
    #[serde(default)]
    pub by: Option<Grid>,
    pub measure: String,
    /// Whether each point is also simulated.
    #[serde(default)]
    pub simulate: bool,
}

/// The grid of a sweep. Point `i` has the value `x[i % x.len()]` and, if there is a second field, `by[i / x.len()]`.
#[derive(Debug, Clone, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Plan {
    pub x: Vec<f64>,
    pub by: Vec<f64>,
}

/// A value, or the reason for a gap.
#[derive(Debug, Clone, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Point {
    pub value: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub interval: Option<[f64; 2]>,
    /// `None` where the scenario is refused.
    pub accuracy: Option<Accuracy>,
    /// Why there is no value, or the solver's first warning.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
    /// Whether the value is distorted by the truncation of a chain that stands for an unlimited system.
    pub is_past_cut_off: bool,
}

impl Grid {
    fn count(&self) -> f64 {
        if self.values.is_empty() { self.points } else { self.values.len() as f64 }
    }

    /// The listed values, or else those of the range.
    fn spread(&self, scenario: &Scenario) -> Result<Vec<f64>> {
        let is_whole = scenario.number_field(&self.field)?.range.whole;
        if !self.values.is_empty() {
            return Ok(self.values.clone());
        }
        self.check_range()?;
        let value = |index: usize| {
            let share = index as f64 / (self.points - 1.0);
            let value = if self.log {
                self.from.powf(1.0 - share) * self.to.powf(share)
            } else {
                self.from * (1.0 - share) + self.to * share
            };
            // Twelve digits turn 0.30000000000000004 back into what was meant.
            if is_whole { value.round() } else { rounded(value, 12) }
        };
        let mut values: Vec<f64> = (0..self.points as usize).map(value).collect();
        values.dedup();
        Ok(values)
    }

    fn check_range(&self) -> Result<()> {
        if self.points < 2.0 || self.points.fract() != 0.0 {
            let message = format!("is {}, but must be a whole number from 2 to {MOST_POINTS}", short(self.points));
            return Err(Error::at("points", message));
        }
        for (name, end) in [("from", self.from), ("to", self.to)] {
            if end.is_nan() || end.abs() > 1e100 || (self.log && end < 1e-300) {
                let allowed = if self.log { "above 0 on a log grid" } else { "of ordinary size" };
                return Err(Error::at(name, format!("is {}, but must be a number {allowed}", short(end))));
            }
        }
        Ok(())
    }
}

impl Plan {
    pub fn points(&self) -> usize {
        self.x.len() * self.by.len().max(1)
    }
}

impl Sweep {
    /// Checks the sweep against `scenario`, and lists the values of its fields.
    pub fn plan(&self, scenario: &Scenario) -> Result<Plan> {
        let varied = [self.x.field.as_str(), self.by.as_ref().map_or("", |by| &by.field)];
        check_given(scenario, find_measure(scenario, &self.measure)?, &varied)?;
        let points = self.x.count() * self.by.as_ref().map_or(1.0, |by| by.count().max(1.0));
        if points > MOST_POINTS as f64 {
            return Err(Error::at(
                "points",
                format!("come to {}, but a sweep can have at most {MOST_POINTS}", short(points)),
            ));
        }
        if self.by.as_ref().is_some_and(|by| by.field == self.x.field) {
            return Err(Error::at(
                "by",
                format!("is {}, which the sweep already varies. Choose another field", self.x.field),
            ));
        }
        let x = self.x.spread(scenario)?;
        let by = match &self.by {
            Some(grid) => grid.spread(scenario)?,
            None => Vec::new(),
        };
        Ok(Plan { x, by })
    }

    fn scenario_at(&self, scenario: &Scenario, plan: &Plan, index: usize) -> Result<Scenario> {
        let x = plan.x[index % plan.x.len()];
        let mut draft = with_number(scenario.value.clone(), &self.x.field, x, &self.x.in_proportion);
        if let Some((grid, &by)) = self.by.as_ref().zip(plan.by.get(index / plan.x.len())) {
            draft = with_number(draft, &grid.field, by, &grid.in_proportion);
        }
        Scenario::from_value(draft)
    }

    /// Solves point `index`, or simulates it if there is a seed.
    pub fn report_at(&self, scenario: &Scenario, plan: &Plan, index: usize, seed: Option<u32>) -> Result<Report> {
        let varied = self.scenario_at(scenario, plan, index)?;
        match seed {
            Some(seed) => varied.simulate(seed.wrapping_add(index as u32), ARRIVALS),
            None => varied.solve_in(find_measure(scenario, &self.measure)?.detail()),
        }
    }

    /// What a chart or a table needs of [`Self::report_at`].
    pub fn point(&self, scenario: &Scenario, plan: &Plan, index: usize, seed: Option<u32>) -> Point {
        let report = match self.report_at(scenario, plan, index, seed) {
            Ok(report) => report,
            Err(error) => return Point { note: Some(error.to_string()), ..Point::default() },
        };
        let value = report.measure(&self.measure);
        let note = if value.is_some() {
            report.warnings.first().cloned()
        } else {
            let label = find_measure(scenario, &self.measure).map_or(&self.measure, |measure| &measure.label);
            Some(format!("{label} does not exist here"))
        };
        Point {
            value,
            interval: report.interval(&self.measure),
            accuracy: Some(report.accuracy),
            note,
            is_past_cut_off: report.is_past_cut_off,
        }
    }

    /// The estimated time of the whole sweep, from an evenly spread sample of its points.
    pub fn seconds(&self, scenario: &Scenario) -> Result<f64> {
        /// The time to make a point's scenario and read it.
        const READING_SECONDS: f64 = 4.5e-5;
        const MOST_SAMPLES: usize = 13;
        let plan = self.plan(scenario)?;
        let detail = find_measure(scenario, &self.measure)?.detail();
        let samples = plan.points().min(MOST_SAMPLES);
        let seconds = |sample: usize| {
            let index = sample * (plan.points() - 1) / (samples - 1).max(1);
            let varied = self.scenario_at(scenario, &plan, index).ok()?;
            let solving = varied.seconds(detail).unwrap_or(0.0);
            let simulating = if self.simulate { varied.simulation_seconds(ARRIVALS).unwrap_or(0.0) } else { 0.0 };
            Some(READING_SECONDS + solving + simulating)
        };
        let sampled: f64 = (0..samples).filter_map(seconds).sum();
        Ok(sampled * plan.points() as f64 / samples as f64)
    }
}
