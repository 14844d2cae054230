//! What the page can ask of a worker: JSON in, JSON out.

use super::{message, reply, to_json};
use crate::error::{Error, Result};
use crate::models::simulation::DEFAULT_ARRIVALS;
use crate::models::{Detail, MODELS};
use crate::scenario::{self, Scenario};
use crate::study::find_measure;
use crate::study::size::{self, Question};
use crate::study::sweep::Sweep;
use crate::study::watch::Watch;
use serde_json::Value;

pub use crate::progress::listen as listen_to_progress;

/// The little that a worker remembers between requests.
#[derive(Default)]
pub struct Worker {
    watches: [Option<Watch>; 2],
}

impl Worker {
    /// Answers `{"op": name, ...}`. `bytes` is the file of a trace request.
    pub fn handle(&mut self, request: &str, bytes: &[u8]) -> String {
        reply(
            serde_json::from_str(request)
                .map_err(|error| Error::new(error.to_string()))
                .and_then(|request| self.answer(&request, bytes)),
        )
    }

    fn answer(&mut self, request: &Value, bytes: &[u8]) -> Result<String> {
        let scenario = || Scenario::from_value(request["scenario"].clone());
        let whole = |key: &str| request[key].as_u64();
        let seed = whole("seed").map(|seed| seed as u32);
        let arrivals = whole("arrivals").unwrap_or(DEFAULT_ARRIVALS);
        Ok(match request["op"].as_str().unwrap_or_default() {
            "describe" => describe(),
            "outline" => outline(&scenario()?),
            "solve" => {
                let scenario = scenario()?;
                let report = scenario.solve_in(if request["measures_only"] == true {
                    Detail::Measures
                } else {
                    Detail::Full
                })?;
                format!(r#"{{"outline":{},"report":{}}}"#, outline(&scenario), report.to_json())
            }
            "simulate" => scenario()?.simulate(seed.unwrap_or(1), arrivals)?.to_json(),
            "transient" => to_json(&scenario()?.transient(request["until"].as_f64().unwrap_or_default())?),
            "size" => to_json(&size::size(&scenario()?, &message(request["size"].clone())?)?),
            "plan" => to_json(&message::<Sweep>(request["sweep"].clone())?.plan(&scenario()?)?),
            "points" => {
                let (scenario, sweep) = (scenario()?, message::<Sweep>(request["sweep"].clone())?);
                let (plan, indices) = (sweep.plan(&scenario)?, message::<Vec<usize>>(request["indices"].clone())?);
                to_json(
                    &indices.into_iter().map(|index| sweep.point(&scenario, &plan, index, seed)).collect::<Vec<_>>(),
                )
            }
            "estimate" => to_json(&estimate(&scenario()?, request, arrivals)),
            "watch" => {
                let watch = &mut self.watches[usize::from(request["lane"] == 1)];
                match watch {
                    Some(watch) if request["scenario"].is_object() && seed.is_none() => watch.retune(&scenario()?),
                    _ if request["scenario"].is_object() => *watch = Some(Watch::new(&scenario()?, seed.unwrap_or(1))?),
                    _ => {}
                }
                to_json(&watch.as_mut().map(|watch| watch.advance(whole("steps").unwrap_or(0).min(1 << 30) as usize)))
            }
            op if op.starts_with("trace_") => super::traces::answer(&op["trace_".len()..], request, bytes)?,
            other => return Err(Error::new(format!("There is no request called \"{other}\""))),
        })
    }
}

fn describe() -> String {
    let describe = |model| {
        let description = scenario::describe(model);
        format!(r#"{{"name":"{}","about":{},{}"#, model.name, description.about, &to_json(&description)[1..])
    };
    format!("[{}]", MODELS.iter().map(describe).collect::<Vec<_>>().join(","))
}

fn outline(scenario: &Scenario) -> String {
    format!(
        r#"{{"seconds":{},{}"#,
        to_json(&scenario.seconds_per_time_unit()),
        &to_json(&scenario.queue.outline())[1..]
    )
}

/// The seconds that showing a scenario would take, with whatever study the request names. What would be refused takes none.
fn estimate(scenario: &Scenario, request: &Value, arrivals: u64) -> f64 {
    /// A typical number of solves for one sizing question and its curve.
    const SIZING_SOLVES: f64 = 50.0;
    let sweep = message::<Sweep>(request["sweep"].clone())
        .and_then(|sweep| sweep.seconds(scenario, request["sweep"]["simulate"] == true));
    let size = message::<Question>(request["size"].clone())
        .and_then(|question| Ok(SIZING_SOLVES * scenario.seconds(find_measure(scenario, &question.measure)?.1)?));
    let simulation = if request["arrivals"].is_number() { scenario.simulation_seconds(arrivals) } else { Ok(0.0) };
    let transient = scenario.transient_seconds(request["until"].as_f64().unwrap_or_default());
    [scenario.seconds(Detail::Full), sweep, size, simulation, transient].into_iter().flatten().sum()
}
