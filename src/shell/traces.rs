//! What the page can ask of the worker for traces. The command line prints the same results.

use crate::error::Result;
use crate::form::{self, Node};
use crate::scenario::trace_check::TraceCheck;
use crate::scenario::trace_use::TraceUse;
use crate::study::fitting::{self, Fit};
use crate::study::handover::{self, TraceQueue};
use crate::study::replay::{self, Comparison};
use crate::trace::curves::{self, Curves, Figures};
use crate::trace::{self, Column, Options, Reading, Trace, fit};
use crate::traffic::Map;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

/// Each request that has `options` comes with the file's bytes. So the worker keeps no state, and can be cancelled.
#[derive(Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(tag = "op", rename_all = "snake_case")]
pub enum TraceRequest {
    Example,
    Columns {
        options: Options,
    },
    Describe {
        options: Options,
    },
    Fit {
        options: Options,
        /// Without it, the number of phases is chosen by cross-validation.
        #[serde(default)]
        phases: Option<usize>,
        #[serde(default)]
        tune: Option<bool>,
    },
    Replay {
        options: Options,
        load: f64,
        #[serde(default)]
        servers: Option<usize>,
        /// A capacity to replay besides the usual ones.
        #[serde(default)]
        capacity: Option<usize>,
        #[serde(default)]
        arrivals: Option<Value>,
    },
    /// For each target, why its model cannot hold the queue.
    Obstacles {
        targets: Vec<TraceUse>,
        queue: TraceQueue,
        arrival_rate: f64,
        service_scv: f64,
    },
    /// The fields of a scenario that holds the fit and the queue.
    HandOver {
        options: Options,
        target: TraceUse,
        queue: TraceQueue,
        arrivals: Value,
        trace_check: TraceCheck,
    },
    /// A fit for a model whose time unit lasts `seconds`.
    Map {
        arrivals: Value,
        seconds: f64,
    },
    /// A fit for a slotted model whose slot lasts `seconds`.
    Mmbp {
        arrivals: Value,
        seconds: f64,
    },
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(tag = "op", content = "reply", rename_all = "snake_case")]
pub enum TraceReply {
    Example(String),
    Columns(Vec<Column>),
    Describe(TraceDescription),
    Fit(Fitted),
    Replay(Comparison),
    Obstacles(Vec<Option<String>>),
    HandOver(Value),
    Map(Value),
    Mmbp(Value),
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct TraceDescription {
    read: Reading,
    seconds: f64,
    curves: Curves,
    /// Why no process can be fitted.
    unfit: Option<String>,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Fitted {
    method: &'static str,
    phases: usize,
    /// The figures of the trace itself, which `fitted` gives for the fit.
    measures: Figures,
    /// The fitted process, with rates per second.
    arrivals: Value,
    fitted: Figures,
    /// The distribution of a service that lasts 1 on average.
    service: Value,
    /// "agrees", "optimistic", "pessimistic" or "unchecked".
    verdict: &'static str,
    trace_check: TraceCheck,
    read: Reading,
    warnings: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    curves: Option<Curves>,
}

impl Fitted {
    pub(crate) fn new(trace: &Trace, fit: &Fit) -> Self {
        Self {
            method: fit.method,
            measures: trace.written,
            phases: fit.process.phases(),
            service: handover::service_distribution(json!(1), replay::service_scv(trace)),
            verdict: fit.check.verdict().name(),
            trace_check: fit.check,
            arrivals: fit::as_arrivals(&fit.process, 1.0),
            fitted: fit.figures(),
            read: trace.reading.clone(),
            warnings: fit.warnings.clone(),
            curves: None,
        }
    }
}

/// Reads back a fitted process that the page has kept.
fn process(arrivals: &Value) -> Result<Map> {
    form::validate(arrivals, &Map::fields(), "/arrivals", &[])?;
    Map::read(&Node::unchecked(arrivals))
}

pub fn answer(request: TraceRequest, bytes: &[u8]) -> Result<TraceReply> {
    use {TraceReply as Reply, TraceRequest as Request};
    Ok(match request {
        Request::Example => Reply::Example(trace::example::text()),
        Request::Columns { options } => Reply::Columns(trace::columns(bytes, &options)),
        Request::Describe { options } => {
            let trace = Trace::read(bytes, &options)?;
            let unfit = fit::check_fittable(&trace).err().map(|error| error.message);
            let seconds = trace.duration();
            let curves = curves::of_trace(&trace);
            Reply::Describe(TraceDescription { read: trace.reading, seconds, curves, unfit })
        }
        Request::Fit { options, phases, tune } => {
            let trace = Trace::read(bytes, &options)?;
            let fit = fitting::fit(&trace, phases, tune != Some(false))?;
            let curves = Some(curves::of_process(&fit.process, &curves::of_trace(&trace)));
            Reply::Fit(Fitted { curves, ..Fitted::new(&trace, &fit) })
        }
        Request::Replay { options, load, servers, capacity, arrivals } => {
            let fitted = arrivals.as_ref().map(process).transpose()?;
            let servers = servers.unwrap_or(1);
            let capacities = replay::usual_capacities(servers, capacity);
            let trace = Trace::read(bytes, &options)?;
            Reply::Replay(replay::compare(&trace, fitted.as_ref(), load, servers, &capacities)?)
        }
        Request::Obstacles { targets, queue, arrival_rate, service_scv } => Reply::Obstacles(
            targets.iter().map(|target| handover::obstacle(target, queue, arrival_rate, service_scv)).collect(),
        ),
        Request::HandOver { options, target, queue, arrivals, trace_check } => {
            let trace = Trace::read(bytes, &options)?;
            Reply::HandOver(handover::fields(&target, &trace, &process(&arrivals)?, trace_check, queue)?)
        }
        Request::Map { arrivals, seconds } => Reply::Map(fit::as_arrivals(&process(&arrivals)?, seconds)),
        Request::Mmbp { arrivals, seconds } => Reply::Mmbp(fit::as_mmbp(&process(&arrivals)?, seconds)?),
    })
}
