//! What the page can ask of a worker that solves.

use crate::error::{Error, Result};
use crate::models;
use crate::queue::simulation::DEFAULT_ARRIVALS;
use crate::queue::{About, Description, Detail, Model, Onward, Outline, Report, Results, Transient};
use crate::scenario::{self, Scenario};
use crate::study::find_measure;
use crate::study::size::{self, Answer, Question};
use crate::study::sweep::{Plan, Point, Sweep};
use crate::study::watch::{Glimpse, Watch};
use crate::traffic::distribution::Picture;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::collections::BTreeMap;

/// The measures are sent ahead only if they take less than this share of the time of the whole result.
const PREVIEW_SHARE: f64 = 0.7;

#[derive(Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(tag = "op", rename_all = "snake_case")]
pub enum WorkerRequest {
    /// The description of every model in this program.
    Describe,
    /// What can be said of a scenario without solving it.
    Outline {
        scenario: Value,
    },
    Solve {
        scenario: Value,
        #[serde(default)]
        measures_only: bool,
    },
    /// The measures alone, if they come much sooner than the whole result.
    Preview {
        scenario: Value,
    },
    Simulate {
        scenario: Value,
        #[serde(default)]
        seed: Option<u32>,
        #[serde(default)]
        arrivals: Option<u64>,
    },
    Transient {
        scenario: Value,
        until: f64,
    },
    Size {
        scenario: Value,
        size: Question,
    },
    /// The grid of a sweep, whose points the page then shares out among workers.
    Plan {
        scenario: Value,
        sweep: Sweep,
    },
    /// Some points of a sweep, simulated if there is a seed.
    Points {
        scenario: Value,
        sweep: Sweep,
        indices: Vec<usize>,
        #[serde(default)]
        seed: Option<u32>,
    },
    /// How long it would take to compute all that a view shows.
    Estimate(Showing),
    /// Steps one of two simulations. A scenario with a seed starts it, and one without changes it on the way.
    Watch {
        steps: u32,
        #[serde(default)]
        is_second: bool,
        #[serde(default)]
        scenario: Option<Value>,
        #[serde(default)]
        seed: Option<u32>,
    },
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(tag = "op", content = "reply", rename_all = "snake_case")]
pub enum WorkerReply {
    Describe(Vec<Described>),
    Outline(Outlined),
    Solve(Box<Solution>),
    Preview(Option<Box<Solution>>),
    Simulate(Report),
    Transient(Transient),
    Size(Answer),
    Plan(Plan),
    Points(Vec<Point>),
    /// The estimated time, in seconds.
    Estimate(f64),
    /// `None` from a worker that has not been given a scenario.
    Watch(Option<Glimpse>),
}

/// A scenario with whichever study is to be shown.
#[derive(Default, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(default)]
pub struct Showing {
    scenario: Value,
    sweep: Option<Sweep>,
    size: Option<Question>,
    arrivals: Option<u64>,
    until: Option<f64>,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Described {
    name: &'static str,
    about: About,
    /// Whether the user writes the model's rules, so numbers may stand inside expressions.
    has_rules: bool,
    #[serde(flatten)]
    description: Description,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Outlined {
    #[serde(flatten)]
    outline: Outline,
    /// What this scenario adds to its model's description.
    #[serde(rename = "own")]
    scenario_results: Results,
    onward: Option<Onward>,
    /// The measure that a sweep starts with.
    swept_first: Option<String>,
    /// A picture of each distribution, by its JSON pointer.
    pictures: BTreeMap<String, Option<Picture>>,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Solution {
    outline: Outlined,
    report: Report,
}

/// The little that a worker remembers between requests.
#[derive(Default)]
pub struct Worker {
    watches: [Option<Watch>; 2],
}

impl Worker {
    pub fn answer(&mut self, request: WorkerRequest) -> Result<WorkerReply> {
        use {WorkerReply as Reply, WorkerRequest as Request};
        let read = Scenario::from_value;
        Ok(match request {
            Request::Describe => Reply::Describe(models::offered().map(describe).collect::<Result<_>>()?),
            Request::Outline { scenario } => Reply::Outline(outline(&read(scenario)?)),
            Request::Solve { scenario, measures_only } => {
                let detail = if measures_only { Detail::Measures } else { Detail::Full };
                Reply::Solve(solve(&read(scenario)?, detail)?)
            }
            Request::Preview { scenario } => {
                let scenario = read(scenario)?;
                let is_sooner = scenario.seconds(Detail::Measures)? < PREVIEW_SHARE * scenario.seconds(Detail::Full)?;
                Reply::Preview(is_sooner.then(|| solve(&scenario, Detail::Measures)).transpose()?)
            }
            Request::Simulate { scenario, seed, arrivals } => {
                Reply::Simulate(read(scenario)?.simulate(seed.unwrap_or(1), arrivals.unwrap_or(DEFAULT_ARRIVALS))?)
            }
            Request::Transient { scenario, until } => Reply::Transient(read(scenario)?.solve_transient(until)?),
            Request::Size { scenario, size } => Reply::Size(size::size(&read(scenario)?, &size)?),
            Request::Plan { scenario, sweep } => Reply::Plan(sweep.plan(&read(scenario)?)?),
            Request::Points { scenario, sweep, indices, seed } => {
                let scenario = read(scenario)?;
                let plan = sweep.plan(&scenario)?;
                Reply::Points(indices.into_iter().map(|index| sweep.point(&scenario, &plan, index, seed)).collect())
            }
            Request::Estimate(showing) => Reply::Estimate(estimate(showing)?),
            Request::Watch { steps, is_second, scenario, seed } => {
                let watch = &mut self.watches[usize::from(is_second)];
                match (watch.as_mut(), scenario.map(read).transpose()?, seed) {
                    (Some(watch), Some(scenario), None) => watch.retune(&scenario),
                    (_, Some(scenario), _) => *watch = Some(Watch::new(&scenario, seed.unwrap_or(1))?),
                    _ => {}
                }
                Reply::Watch(watch.as_mut().map(|watch| watch.advance(steps as usize)).transpose()?)
            }
        })
    }
}

fn describe(model: &Model) -> Result<Described> {
    let description = scenario::describe(model);
    let about = serde_json::from_str(description.about).map_err(|error| Error::at(model.name, error.to_string()))?;
    let has_rules = description.fields.iter().any(|field| field.is_rule);
    Ok(Described { name: model.name, about, has_rules, description })
}

fn solve(scenario: &Scenario, detail: Detail) -> Result<Box<Solution>> {
    Ok(Box::new(Solution { report: scenario.solve_in(detail)?, outline: outline(scenario) }))
}

fn outline(scenario: &Scenario) -> Outlined {
    let queue = &scenario.queue;
    let mut outline = queue.outline();
    crate::scenario::equivalents::complete(&mut outline, scenario);
    Outlined {
        swept_first: crate::queue::headlines::swept_first(&outline.headlines),
        outline,
        scenario_results: queue.scenario_results(),
        onward: queue.onward(&scenario.value),
        pictures: queue.pictures().into_iter().collect(),
    }
}

/// The estimated seconds for a scenario and its studies. A part that would be refused counts as 0.
fn estimate(Showing { scenario, sweep, size, arrivals, until }: Showing) -> Result<f64> {
    /// A typical number of solves for one sizing question and its curve.
    const SIZING_SOLVES: f64 = 50.0;
    let scenario = Scenario::from_value(scenario)?;
    let sizing = |size: Question| {
        let detail = find_measure(&scenario, &size.measure)?.detail();
        Ok(SIZING_SOLVES * scenario.seconds(detail)?)
    };
    let parts = [
        Some(scenario.seconds(Detail::Full)),
        sweep.map(|sweep| sweep.seconds(&scenario)),
        size.map(sizing),
        arrivals.map(|arrivals| scenario.simulation_seconds(arrivals)),
        until.map(|until| scenario.transient_seconds(until)),
    ];
    Ok(parts.into_iter().flatten().filter_map(Result::ok).sum())
}
