//! A measure over a grid of one or two fields.

use super::{check_given, find_measure, with_number};
use crate::error::{Error, Result};
use crate::queue::Accuracy;
use crate::scenario::Scenario;
use crate::text::{short, significant};
use serde::{Deserialize, Serialize};

const MOST_POINTS: usize = 10_000;
/// Arrivals for each simulated point.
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
    /// Each point is also simulated.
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
    /// The value is that of a chain's cut-off, and not of the unlimited system that it stands for.
    pub is_past_cut_off: bool,
}

impl Grid {
    fn count(&self) -> f64 {
        if self.values.is_empty() { self.points } else { self.values.len() as f64 }
    }

    fn spread(&self, scenario: &Scenario) -> Result<Vec<f64>> {
        let (_, number) = scenario.number_field(&self.field)?;
        if !self.values.is_empty() {
            return Ok(self.values.clone());
        }
        if self.points < 2.0 || self.points.fract() != 0.0 {
            return Err(Error::at(
                "points",
                format!("is {}, but must be a whole number from 2 to {MOST_POINTS}", short(self.points)),
            ));
        }
        for (name, end) in [("from", self.from), ("to", self.to)] {
            if end.is_nan() || end.abs() > 1e100 || (self.log && end < 1e-300) {
                let allowed = if self.log { "above 0 on a log grid" } else { "of ordinary size" };
                return Err(Error::at(name, format!("is {}, but must be a number {allowed}", short(end))));
            }
        }
        let value = |index: usize| {
            let share = index as f64 / (self.points - 1.0);
            let value = if self.log {
                self.from.powf(1.0 - share) * self.to.powf(share)
            } else {
                self.from * (1.0 - share) + self.to * share
            };
            // Twelve digits turn 0.30000000000000004 back into what was meant.
            if number.whole { value.round() } else { significant(value, 12).parse().unwrap_or(value) }
        };
        let mut values: Vec<f64> = (0..self.points as usize).map(value).collect();
        values.dedup();
        Ok(values)
    }
}

impl Plan {
    pub fn points(&self) -> usize {
        self.x.len() * self.by.len().max(1)
    }
}

impl Sweep {
    pub fn plan(&self, scenario: &Scenario) -> Result<Plan> {
        let varied = [self.x.field.as_str(), self.by.as_ref().map_or("", |by| &by.field)];
        check_given(scenario, find_measure(scenario, &self.measure)?.0, &varied)?;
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
        Ok(Plan { x, by: self.by.as_ref().map_or(Ok(Vec::new()), |by| by.spread(scenario))? })
    }

    fn scenario_at(&self, scenario: &Scenario, plan: &Plan, index: usize) -> Result<Scenario> {
        let mut value =
            with_number(scenario.value.clone(), &self.x.field, plan.x[index % plan.x.len()], &self.x.in_proportion);
        if let Some((grid, &by)) = self.by.as_ref().zip(plan.by.get(index / plan.x.len())) {
            value = with_number(value, &grid.field, by, &grid.in_proportion);
        }
        Scenario::from_value(value)
    }

    /// Solves point `index`, or simulates it if there is a seed.
    pub fn point(&self, scenario: &Scenario, plan: &Plan, index: usize, seed: Option<u32>) -> Point {
        let report = self.scenario_at(scenario, plan, index).and_then(|at| match seed {
            Some(seed) => at.simulate(seed.wrapping_add(index as u32), ARRIVALS),
            None => at.solve_in(find_measure(scenario, &self.measure)?.1),
        });
        match report {
            Ok(report) => {
                let value = report.measure(&self.measure);
                let label = || find_measure(scenario, &self.measure).map_or(&self.measure, |found| &found.0.label);
                let absent = value.is_none().then(|| format!("{} does not exist here", label()));
                let note = absent.or_else(|| report.warnings.first().cloned());
                Point {
                    value,
                    interval: report.interval(&self.measure),
                    accuracy: Some(report.accuracy),
                    note,
                    is_past_cut_off: report.is_past_cut_off,
                }
            }
            Err(error) => Point { note: Some(error.to_string()), ..Point::default() },
        }
    }

    /// The estimated time of the whole sweep, from a sample of its points.
    pub fn seconds(&self, scenario: &Scenario) -> Result<f64> {
        /// To make a point's scenario and read it.
        const READING: f64 = 4.5e-5;
        let (plan, (_, detail)) = (self.plan(scenario)?, find_measure(scenario, &self.measure)?);
        let samples = plan.points().min(13);
        let seconds = |sample: usize| {
            let at = self.scenario_at(scenario, &plan, sample * (plan.points() - 1) / (samples - 1).max(1)).ok()?;
            Some(
                READING
                    + at.seconds(detail).unwrap_or(0.0)
                    + if self.simulate { at.simulation_seconds(ARRIVALS).unwrap_or(0.0) } else { 0.0 },
            )
        };
        Ok((0..samples).filter_map(seconds).sum::<f64>() * plan.points() as f64 / samples as f64)
    }
}
