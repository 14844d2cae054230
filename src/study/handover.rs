//! Puts a fit, and the queue that its trace was replayed through, into a model.
//!
//! The model gets the same servers, mean service time and capacity, in real units. One that cannot hold them is
//! refused, and whatever else differs is written into the scenario's `trace_check`, so that it stays with each result.

use super::replay::{self, ReplayQueue};
use crate::error::{Error, Result};
use crate::queue::LARGEST_SIZE;
use crate::scenario::json::{insert, number};
use crate::scenario::trace_check::TraceCheck;
use crate::scenario::trace_use::TraceUse;
use crate::text::{short, significant};
use crate::trace::{Trace, fit};
use crate::traffic::Map;
use serde::Deserialize;
use serde_json::{Value, json};

/// A slot holds one arrival at most, so with fewer slots to a service hardly any burst could build a queue.
const FEWEST_SLOTS: f64 = 6.0;
/// The highest probability with which a slotted source may send in a slot.
const MOST_SOURCE_LOAD: f64 = 0.99;

/// The queue that the user has stated for a trace.
#[derive(Debug, Clone, Copy, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct TraceQueue {
    pub servers: usize,
    /// The mean service time.
    pub service_seconds: f64,
    /// The most that can be present, including those in service. Without it there is no limit.
    #[serde(default)]
    pub capacity: Option<usize>,
}

/// Why the model of `target` cannot hold `queue`, as the rest of a sentence that starts with its title.
pub fn obstacle(target: &TraceUse, queue: TraceQueue, arrival_rate: f64, service_scv: f64) -> Option<String> {
    let load = arrival_rate * queue.service_seconds;
    let reason = if queue.servers > 1 && target.servers.is_none() {
        "takes a trace on one server only"
    } else if service_scv > 0.0 && !target.takes_distribution {
        "has a fixed service time, so Sizes must be \"All alike\""
    } else if queue.capacity.is_none() && target.needs_capacity {
        "needs a capacity"
    } else if queue.capacity == Some(queue.servers) && target.counts_only_waiting {
        "needs a place to wait"
    } else if target.count.is_some_and(|count| load >= MOST_SOURCE_LOAD * count as f64) {
        "cannot take so high a load, since a source sends at most once in a service time"
    } else {
        return None;
    };
    Some(reason.into())
}

/// The fields of a scenario, without its version and its model.
pub fn fields(target: &TraceUse, trace: &Trace, process: &Map, check: TraceCheck, queue: TraceQueue) -> Result<Value> {
    check_queue(trace, queue)?;
    let service_scv = replay::service_scv(trace);
    if let Some(obstacle) = obstacle(target, queue, trace.rate(), service_scv) {
        return Err(Error::new(format!("This model {obstacle}")));
    }
    let mut notes = vec![replay_note(trace, queue)];
    let Timed { arrivals, service, units } = match target.rate {
        Some(arrivals_per_slot) => in_slots(target, trace, process, queue, arrivals_per_slot, &mut notes)?,
        None => in_seconds(target, process, queue, service_scv),
    };
    let mut fields = target.scenario.clone();
    fields[&target.field] = arrivals;
    fields["units"] = units;
    if service_scv > 0.0 {
        notes.push(
            "Service times are drawn independently here, whereas replay keeps each size with its arrival.".into(),
        );
    }
    for pointer in &target.service {
        insert(&mut fields, pointer, service.clone());
    }
    if let Some(pointer) = &target.servers {
        insert(&mut fields, pointer, json!(queue.servers));
    }
    if let Some(capacity) = queue.capacity {
        let uncounted = if target.counts_only_waiting { queue.servers } else { 0 };
        insert(&mut fields, &target.capacity, json!(capacity - uncounted));
    }
    fields["trace_check"] = json!(check);
    fields["trace_check"]["note"] = json!(notes.join(" "));
    Ok(fields)
}

/// A whole scenario in the continuous-time model that suits the number of servers. On the page, the user picks a model.
#[cfg(not(target_arch = "wasm32"))]
pub fn scenario(trace: &Trace, fit: &super::fitting::Fit, queue: TraceQueue) -> Result<Value> {
    use crate::queue::About;
    let name = if queue.servers == 1 { "single-server" } else { "general" };
    let model = crate::models::offered().find(|model| model.name == name);
    let about = model.and_then(|model| serde_json::from_str::<About>((model.describe)().about).ok());
    let target = about.and_then(|about| about.trace).ok_or_else(|| Error::new("This model takes no trace"))?;
    let mut scenario = fields(&target, trace, &fit.process, fit.check, queue)?;
    scenario["version"] = json!(1);
    scenario["model"] = json!(name);
    Ok(scenario)
}

/// The values that depend on the model's unit of time.
struct Timed {
    arrivals: Value,
    service: Value,
    units: Value,
}

/// For a model in continuous time, the fit stays a MAP and the time unit is the second.
fn in_seconds(target: &TraceUse, process: &Map, queue: TraceQueue, service_scv: f64) -> Timed {
    let mean = number(queue.service_seconds);
    Timed {
        arrivals: fit::as_arrivals(process, 1.0),
        service: if target.takes_distribution { service_distribution(mean, service_scv) } else { mean },
        units: json!({"time": "s"}),
    }
}

/// For a slotted model, the fit becomes an MMBP and a service takes a whole number of slots. `notes` gets the caveats.
fn in_slots(
    target: &TraceUse,
    trace: &Trace,
    process: &Map,
    queue: TraceQueue,
    arrivals_per_slot: f64,
    notes: &mut Vec<String>,
) -> Result<Timed> {
    let service_slots = match target.count {
        Some(_) => 1.0,
        None => (trace.rate() * queue.service_seconds / arrivals_per_slot).ceil().max(FEWEST_SLOTS),
    };
    let slot_seconds = queue.service_seconds / service_slots;
    let mut arrivals = fit::as_mmbp(process, slot_seconds / target.count.unwrap_or(1) as f64)?;
    if let Some(count) = target.count {
        arrivals["count"] = json!(count);
        arrivals = json!([arrivals]);
        notes.push(format!(
            "The fit became {count} independent sources, each {count} times slower, which keeps its rate but not its bursts."
        ));
    }
    notes.push(format!(
        "Time was cut into slots of {} s with at most one arrival from a source, which flattens faster bursts.",
        significant(slot_seconds, 3)
    ));
    Ok(Timed { arrivals, service: number(service_slots), units: json!({"time": "s", "length": slot_seconds}) })
}

/// The `service` field of a scenario.
pub fn service_distribution(mean: Value, scv: f64) -> Value {
    if scv > 0.0 { json!({"mean": mean, "scv": scv}) } else { json!({"deterministic": mean}) }
}

pub fn check_queue(trace: &Trace, queue: TraceQueue) -> Result<()> {
    replay::check_servers_and_load(queue.servers, load_of(trace, queue))?;
    match queue.capacity.filter(|capacity| !(queue.servers..=LARGEST_SIZE).contains(capacity)) {
        Some(capacity) => Err(Error::at(
            "capacity",
            format!(
                "is {capacity}, but it counts those in service, so it must be from {} to {LARGEST_SIZE}",
                queue.servers
            ),
        )),
        None => Ok(()),
    }
}

fn load_of(trace: &Trace, queue: TraceQueue) -> f64 {
    trace.rate() * queue.service_seconds / queue.servers as f64
}

/// What the trace itself does in this very queue. The note names the queue, and so stays true after an edit.
fn replay_note(trace: &Trace, queue: TraceQueue) -> String {
    let capacity = queue.capacity.unwrap_or(usize::MAX);
    let replayed_queue = ReplayQueue { load: load_of(trace, queue), servers: queue.servers, capacity };
    let (replayed, wait_in_services) = replay::with_mean_wait(&trace.interarrivals, &trace.sizes, replayed_queue);
    let servers = if queue.servers == 1 { "one server".into() } else { format!("{} servers", queue.servers) };
    let limit = queue.capacity.map_or("no limit".into(), |capacity| format!("capacity {capacity}"));
    let loss = queue.capacity.map_or_else(String::new, |_| format!("a loss of {} and ", significant(replayed.loss, 2)));
    format!(
        "With {servers}, a mean service of {} s and {limit}, the trace itself had {loss}a mean wait of {} s in replay. If this model is far from that, check its answers in My trace.",
        short(queue.service_seconds),
        significant(wait_in_services * queue.service_seconds, 2),
    )
}
