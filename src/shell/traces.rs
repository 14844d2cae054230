//! Trace results as the worker and the command line give them.

use super::{message, to_json};
use crate::error::{Error, Result};
use crate::form::{self, Node};
use crate::study::replay::{self, CAPACITIES};
use crate::study::tuning::{self, Fit};
use crate::traffic::Map;
use crate::traffic::trace::{self, Trace, curves, fit};
use serde_json::{Value, json};

/// The trace's own figures, and the fitted process with rates per second.
pub fn fit_result(trace: &Trace, fit: &Fit) -> Value {
    let moments = fit.process.gap_moments(1);
    json!({
        "method": fit.method,
        "measures": curves::figures(trace),
        "arrivals": fit::as_arrivals(&fit.process, 1.0),
        "fitted": curves::Figures { rate: fit.process.rate(), scv: moments.scv, correlation: moments.correlation() },
        "read": trace.reading,
        "warnings": fit.warnings,
    })
}

fn process(arrivals: &Value) -> Result<Map> {
    form::validate(arrivals, &Map::fields(), "/arrivals", &[])?;
    Map::read(&Node::root(arrivals))
}

/// Answers the worker's `trace_` requests. Each brings the file's bytes, so a cancelled worker loses nothing.
pub fn answer(op: &str, request: &Value, bytes: &[u8]) -> Result<String> {
    let read = || Trace::read(bytes, &message(request["options"].clone())?);
    let number = |key: &str| request[key].as_f64().unwrap_or_default();
    Ok(match op {
        "example" => to_json(&trace::generate(&trace::example_process(), 50_000, 1)),
        "columns" => to_json(&trace::column_titles(bytes)),
        "describe" => {
            let trace = read()?;
            let unfit = fit::check_fittable(&trace).err().map(|error| error.message);
            json!({"read": trace.reading, "seconds": trace.duration(), "curves": curves::of_trace(&trace), "unfit": unfit}).to_string()
        }
        "fit" => {
            let trace = read()?;
            let fit = tuning::fit(&trace, number("phases") as usize, request["tune"] != false)?;
            let mut result = fit_result(&trace, &fit);
            result["curves"] = json!(curves::of_process(&fit.process, &curves::of_trace(&trace)));
            result.to_string()
        }
        "replay" => {
            let fitted = request.get("arrivals").map(process).transpose()?;
            to_json(&replay::compare(&read()?, fitted.as_ref(), number("load"), &CAPACITIES)?)
        }
        "map" => fit::as_arrivals(&process(&request["arrivals"])?, number("seconds")).to_string(),
        "mmbp" => fit::as_mmbp(&process(&request["arrivals"])?, number("seconds"))?.to_string(),
        other => return Err(Error::new(format!("There is no trace request called \"{other}\""))),
    })
}
