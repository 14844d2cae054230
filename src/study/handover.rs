//! Puts a fit, and the queue that its trace was replayed through, into a model.
//!
//! The model gets the same servers, mean service time and capacity, in real units. One that cannot hold them is
//! refused, and whatever else differs is written into the scenario's `trace_check`, so that it stays with each result.

use super::replay::{self, Queueing};
use crate::error::{Error, Result};
use crate::queue::LARGEST_SIZE;
use crate::scenario::json::number;
use crate::scenario::trace_check::TraceCheck;
use crate::scenario::trace_use::TraceUse;
use crate::text::{short, significant};
use crate::trace::{Trace, fit};
use crate::traffic::Map;
use serde::Deserialize;
use serde_json::{Value, json};

/// A slot holds one arrival at most, so with fewer slots to a service hardly any burst could build a queue.
const FEWEST_SLOTS: f64 = 6.0;

/// The queue that the user has stated for a trace.
#[derive(Debug, Clone, Copy, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct TraceQueue {
    pub servers: usize,
    /// The mean.
    pub service_seconds: f64,
    /// Those in service included. Without it there is no limit.
    #[serde(default)]
    pub capacity: Option<usize>,
}

/// Why the model of `target` cannot hold `queue`, as the rest of a sentence that starts with its title.
pub fn obstacle(target: &TraceUse, queue: TraceQueue, arrival_rate: f64, service_scv: f64) -> Option<String> {
    let load = arrival_rate * queue.service_seconds;
    Some(match () {
        () if queue.servers > 1 && target.servers.is_none() => "takes a trace on one server only".into(),
        () if service_scv > 0.0 && !target.takes_distribution => {
            "has a fixed service time, so Sizes must be \"All alike\"".into()
        }
        () if queue.capacity.is_none() && target.needs_capacity => "needs a capacity".into(),
        () if queue.capacity == Some(queue.servers) && target.counts_only_waiting => "needs a place to wait".into(),
        () if target.count.is_some_and(|count| load >= 0.99 * count as f64) => {
            "cannot take so high a load, since a source sends at most once in a service time".into()
        }
        () => return None,
    })
}

/// The fields of a scenario, without its version and its model.
pub fn fields(target: &TraceUse, trace: &Trace, process: &Map, check: TraceCheck, queue: TraceQueue) -> Result<Value> {
    check_queue(trace, queue)?;
    let service_scv = replay::service_scv(trace);
    if let Some(obstacle) = obstacle(target, queue, trace.rate(), service_scv) {
        return Err(Error::new(format!("This model {obstacle}")));
    }
    let mut fields = target.scenario.clone();
    let mut notes = vec![replay_note(trace, queue)];
    let service = if let Some(arrivals_per_slot) = target.rate {
        let slots = match target.count {
            Some(_) => 1.0,
            None => (trace.rate() * queue.service_seconds / arrivals_per_slot).ceil().max(FEWEST_SLOTS),
        };
        let slot_seconds = queue.service_seconds / slots;
        let mut stream = fit::as_mmbp(process, slot_seconds / target.count.unwrap_or(1) as f64)?;
        if let Some(count) = target.count {
            stream["count"] = json!(count);
            stream = json!([stream]);
            notes.push(format!(
                "The fit became {count} independent sources, each {count} times slower, which keeps its rate but not its bursts."
            ));
        }
        notes.push(format!(
            "Time was cut into slots of {} s with at most one arrival from a source, which flattens faster bursts.",
            significant(slot_seconds, 3)
        ));
        fields[&target.field] = stream;
        fields["units"] = json!({"time": "s", "length": slot_seconds});
        number(slots)
    } else {
        fields[&target.field] = fit::as_arrivals(process, 1.0);
        fields["units"] = json!({"time": "s"});
        let mean = number(queue.service_seconds);
        if target.takes_distribution { service_distribution(mean, service_scv) } else { mean }
    };
    if service_scv > 0.0 {
        notes.push(
            "Service times are drawn independently here, whereas replay keeps each size with its arrival.".into(),
        );
    }
    for pointer in &target.service {
        put(&mut fields, pointer, service.clone());
    }
    if let Some(pointer) = &target.servers {
        put(&mut fields, pointer, json!(queue.servers));
    }
    if let Some(capacity) = queue.capacity {
        let uncounted = if target.counts_only_waiting { queue.servers } else { 0 };
        put(&mut fields, &target.capacity, json!(capacity - uncounted));
    }
    fields["trace_check"] = json!(check);
    fields["trace_check"]["note"] = json!(notes.join(" "));
    Ok(fields)
}

pub fn service_distribution(mean: Value, scv: f64) -> Value {
    let mut distribution = if scv > 0.0 { json!({"scv": scv}) } else { json!({}) };
    distribution[if scv > 0.0 { "mean" } else { "deterministic" }] = mean;
    distribution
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

fn put(fields: &mut Value, pointer: &str, value: Value) {
    if let Some((parent, key)) = pointer.rsplit_once('/')
        && let Some(Value::Object(parent)) = fields.pointer_mut(parent)
    {
        parent.insert(key.into(), value);
    }
}

/// What the trace itself does in this very queue. It names the queue, and so stays true after an edit.
fn replay_note(trace: &Trace, queue: TraceQueue) -> String {
    let capacity = queue.capacity.unwrap_or(usize::MAX);
    let queueing = Queueing { load: load_of(trace, queue), servers: queue.servers, capacity };
    let (replayed, wait_in_services) = replay::with_mean_wait(&trace.gaps, &trace.sizes, queueing);
    let servers = if queue.servers == 1 { "one server".into() } else { format!("{} servers", queue.servers) };
    let limit = queue.capacity.map_or("no limit".into(), |capacity| format!("capacity {capacity}"));
    let loss = queue.capacity.map_or_else(String::new, |_| format!("a loss of {} and ", significant(replayed.loss, 2)));
    format!(
        "With {servers}, a mean service of {} s and {limit}, the trace itself had {loss}a mean wait of {} s in replay. If this model is far from that, check its answers in My trace.",
        short(queue.service_seconds),
        significant(wait_in_services * queue.service_seconds, 2),
    )
}
