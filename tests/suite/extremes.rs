//! Extreme but valid scenarios: each gives finite, sane results or a clear refusal, and never panics.

use crate::common::*;
use crate::dice::{Dice, for_any};
use crate::random_course::POLICIES;
use crate::random_scenarios::MODELS;
use serde_json::{Value, json};
use std::cell::Cell;

fn rate(dice: &mut Dice) -> f64 {
    10_f64.powi(dice.pick(&[-12, -9, -6, -3, -1, 0, 0, 0, 1, 3, 6, 9, 12]))
}

fn chance(dice: &mut Dice) -> f64 {
    dice.pick(&[0.0, 1.0, 1e-12, 1.0 - 1e-12, 0.5, 1e-3])
}

fn load(dice: &mut Dice) -> f64 {
    dice.pick(&[1e-12, 1e-3, 0.5, 0.999, 1.0 - 1e-9, 1.0, 1.0 + 1e-9, 2.0, 1e3, 1e12])
}

fn size(dice: &mut Dice) -> usize {
    dice.pick(&[1, 1, 2, 3, 7, 40, 300])
}

fn mmbp(dice: &mut Dice) -> Value {
    let (a, b) = (chance(dice), chance(dice));
    let forms = [
        json!({"rate": chance(dice)}),
        json!({"rate": chance(dice), "scv": dice.pick(&[0.0, 1.0, 1e9]), "correlation": dice.pick(&[0.0, 0.4])}),
        json!({"transition": [[1.0 - a, a], [b, 1.0 - b]], "arrival": [chance(dice), chance(dice)]}),
    ];
    dice.pick(&forms)
}

fn map(dice: &mut Dice, mean: f64) -> Value {
    let (a, b, mean) = (rate(dice), rate(dice), mean.clamp(1e-15, 1e14));
    let forms = [
        json!({"rate": mean}),
        json!({"rate": mean, "scv": dice.pick(&[1.0, 1.0 + 1e-9, 1e9]), "correlation": dice.pick(&[0.0, 0.49])}),
        json!({"generator": [[-a, a], [b, -b]], "rates": [mean, mean * chance(dice)]}),
        json!({"d0": [[-a, a], [0, -b]], "d1": [[0, 0], [b, 0]]}),
    ];
    dice.pick(&forms)
}

fn period(dice: &mut Dice) -> Value {
    let mean = rate(dice).max(1.0);
    let forms = [
        json!({"geometric": mean}),
        json!({"deterministic": dice.pick(&[1, 2, 6])}),
        json!({"hypergeometric": {"mean": mean, "scv": dice.pick(&[1.0, 1e6])}}),
        json!({"binomial": {"max": dice.pick(&[1, 5]), "p": chance(dice)}}),
        json!({"truncated_geometric": {"max": dice.pick(&[1, 5]), "stay": chance(dice)}}),
    ];
    dice.pick(&forms)
}

fn distribution(dice: &mut Dice, time: f64) -> Value {
    let (first, scv) = (chance(dice), dice.pick(&[1e-4, 0.3, 7.0, 1e6]));
    let distributions = [
        json!({"deterministic": time}),
        json!({"exponential": time}),
        json!({"exponential": time}),
        json!({"mean": time, "scv": scv}),
        json!({"phase_type": {"start": [first, 1.0 - first], "generator": [[-1.0 / time, 0.5 / time], [0, -rate(dice)]]}}),
        json!({"uniform": {"min": time * first, "max": time}}),
        json!({"gamma": {"mean": time, "scv": scv}}),
        json!({"lognormal": {"mean": time, "scv": scv}}),
        json!({"pareto": {"shape": dice.pick(&[0.01, 1.0, 1.05, 2.0, 3.0, 100.0]), "min": time, "max": dice.pick(&[None, Some(1e15)])}}),
        json!({"pmf": {"0": first, time.to_string(): 1.0 - first}}),
    ];
    dice.pick(&distributions)
}

fn extreme_network(dice: &mut Dice, time: f64, load: f64) -> Value {
    let kinds = [json!({}), json!({"servers": 300}), json!({"kind": "shared", "servers": 2}), json!({"kind": "delay"})];
    let (stations, service) = ([(); 2].map(|()| dice.pick(&kinds)), [time, rate(dice) * chance(dice)]);
    let class = |_| {
        let (visits, back, rate) = ([1.0, rate(dice) * chance(dice)], chance(dice), (load / time).min(1e15));
        let forms = [
            json!({"population": size(dice), "visits": visits}),
            json!({"population": size(dice), "routing": [[1.0 - back, back], [1, 0]]}),
            json!({"arrival_rate": rate, "visits": visits, "arrival_scv": dice.pick(&[1.0, 1.0, 0.0, 1e6])}),
            json!({"arrivals": [rate, 0], "routing": [[0, chance(dice)], [back, 0]]}),
        ];
        with(dice.pick(&forms), json!({"service": service}))
    };
    let classes = [0, 1].map(class);
    json!({"stations": stations, "classes": classes[..dice.whole(1, 2)], "method": dice.pick(&[None, None, Some("approximate")])})
}

fn extreme(model: &str, dice: &mut Dice) -> Value {
    let (time, load) = (rate(dice), load(dice));
    let wait_at = dice.pick(&[json!(null), json!(null), json!([0, 1e-12, 1e12, 1])]);
    let fields = match model {
        "tagged" => {
            let batch = dice.pick(&[
                json!(null),
                json!({"geometric": 1e6}),
                json!({"geometric": 1.0 + 1e-12}),
                json!({"pmf": {"1": 1, "100000": 1e-12}}),
            ]);
            json!({"service_slots": dice.pick(&[1, 2, 9]), "buffer": size(dice), "tagged": mmbp(dice), "background": mmbp(dice), "batch": batch})
        }
        "path" => {
            let mut hop = || {
                let batch =
                    dice.pick(&[json!(null), json!({"geometric": 1e6}), json!({"pmf": {"1": 1, "100000": 1e-12}})]);
                json!({"service_slots": dice.pick(&[1, 2, 3]), "buffer": dice.pick(&[1, 2, 7]), "background": mmbp(dice), "batch": batch})
            };
            json!({"hops": [hop(), hop()], "tagged": mmbp(dice), "method": dice.pick(&["exact", "reduced", "refit"])})
        }
        "general" => {
            let (servers, room) = (dice.pick(&[1, 1, 1, 1, 1, 2, 40]), size(dice) - 1);
            let rate = (dice.pick(&[load, load, 0.5]) * servers as f64 / time).clamp(1e-14, 1e14);
            let arrivals = [map(dice, rate), json!({"rate": rate}), json!({"gaps": distribution(dice, 1.0 / rate)})];
            let batch = dice.pick(&[
                json!(null),
                json!(null),
                json!(null),
                json!({"geometric": 1e6}),
                json!({"pmf": {"1": 1, "300": 1e-12}}),
            ]);
            json!({"arrivals": dice.pick(&arrivals), "service": distribution(dice, time), "servers": servers, "batch": batch, "method": "exact",
                   "capacity": dice.pick(&[None, Some(servers + room), Some(servers + room)]), "wait_at": wait_at})
        }
        "scheduling" => {
            let load = dice.pick(&[load, 1e-12, 0.3, 0.499]);
            let classes = [time, rate(dice)]
                .map(|time| json!({"rate": (load / time).clamp(1e-15, 1e15), "service": distribution(dice, time)}));
            let pauses = [
                json!({}),
                json!({}),
                json!({"vacation": distribution(dice, time)}),
                json!({"setup": distribution(dice, time)}),
            ];
            let fields = json!({"classes": classes[..dice.whole(1, 2)], "policy": dice.pick(&POLICIES), "wait_at": wait_at, "servers": dice.pick(&[1, 1, 1, 100_000])});
            return scenario(model, with(fields, dice.pick(&pauses)));
        }
        "network" => extreme_network(dice, time, load),
        "threshold" => {
            json!({"arrivals": map(dice, load / time), "service": time, "congested_service": time * dice.pick(&[1e-3, 0.5, 1.0, 1e3]),
                              "threshold": size(dice), "capacity": size(dice), "wait_at": wait_at})
        }
        "trains" => {
            json!({"links": dice.pick(&[1, 2, 3, 256, 100_000]), "train_length": dice.pick(&[1, 2, 7, 30]), "load": load, "buffer": size(dice)})
        }
        "multiplexer" => {
            let on_off = json!({"count": dice.pick(&[1, 2, 3]), "on": period(dice), "off": period(dice)});
            let other = Some(mmbp(dice)).filter(|stream| stream["arrival"].is_array());
            json!({"servers": dice.pick(&[1, 1, 2]), "capacity": size(dice), "sources": Some(on_off).into_iter().chain(other).collect::<Vec<_>>(),
                   "method": dice.pick(&[None, Some("exact"), Some("superposition"), Some("aggregation")])})
        }
        "multi-server" => {
            let (servers, room, population, patience) =
                (dice.pick(&[1, 7, 100_000]), size(dice) - 1, size(dice), rate(dice));
            json!({"servers": servers, "service_rate": time, "arrival_rate": (load * time * f64::from(servers)).clamp(1e-15, 1e15), "wait_at": wait_at,
                   "waiting_room": dice.pick(&[None, Some(room)]), "population": dice.pick(&[None, Some(population)]), "patience_rate": dice.pick(&[None, Some(patience)])})
        }
        _ => {
            let (first, capacity) = (chance(dice), size(dice));
            let services = [
                json!({"deterministic": time}),
                json!({"erlang": {"stages": 3, "mean": time}}),
                json!({"hyperexponential": {"probabilities": [first, 1.0 - first], "rates": [1.0 / time, rate(dice)]}}),
            ];
            json!({"arrivals": map(dice, load / time), "service": dice.pick(&services), "capacity": dice.pick(&[None, Some(capacity)]), "wait_at": wait_at})
        }
    };
    let deadlines = [None, None, Some(0.0), Some(1e-300), Some(time), Some(30.5 * time), Some(1e15)];
    let deadline = fields.get("wait_at").and_then(|_| dice.pick(&deadlines));
    with(scenario(model, fields), json!({"answer_within": deadline}))
}

fn assert_sane(solved: &Value) {
    let report = &solved["report"];
    let of = |name: &str| report["measures"][name].as_f64();
    for (name, value) in report["measures"].as_object().unwrap() {
        let most = if ["loss", "utilization", "share", "probability", "level"].iter().any(|word| name.contains(word)) {
            1.0 + 1e-9
        } else {
            f64::MAX
        };
        assert!(
            value.as_f64().is_some_and(
                |value| value <= most && value >= if name.contains("correlation") { -1.0 - 1e-6 } else { 0.0 }
            ),
            "{name} is {value}"
        );
    }
    for (name, values) in report["distributions"].as_object().unwrap() {
        let values = numbers(values);
        assert!(values.iter().all(|value| (0.0..=1.0 + 1e-9).contains(value)), "{name}");
        if !name.ends_with("wait_cdf") && name != "overflow" && report["accuracy"] == "exact" {
            assert_close(values.iter().sum::<f64>() + report["beyond"][name].as_f64().unwrap_or(0.0), 1.0, 1e-8);
        }
    }
    let is_one_stream = solved["outline"]["stations"][0]["threshold"].is_null()
        && of("background_loss").is_none()
        && of("accepted_rate").is_none();
    if let (Some(loss), Some(busy)) =
        (of("loss").filter(|&loss| loss < 0.99 && is_one_stream && report["accuracy"] == "exact"), of("utilization"))
    {
        assert_close(busy, solved["outline"]["load"].as_f64().unwrap() * (1.0 - loss), 1e-8);
    }
}

/// `BURSTLAB_CASES=20000 cargo test extremes` searches further.
#[test]
fn every_model_answers_or_refuses() {
    let cases = std::env::var("BURSTLAB_CASES").map_or(400, |cases| cases.parse().unwrap());
    for model in MODELS {
        let answered = Cell::new(0);
        let check = |scenario: Value| {
            // Slow cases would say nothing more, and the test must stay quick.
            if ask_with(json!({"op": "estimate", "scenario": scenario}), &[])
                .is_ok_and(|seconds| seconds.as_f64() > Some(0.15))
            {
                return;
            }
            match ask_with(json!({"op": "solve", "scenario": scenario}), &[]) {
                Ok(solved) => {
                    assert_sane(&solved);
                    let watched = ask_with(json!({"op": "watch", "scenario": scenario, "seed": 1, "steps": 50}), &[]);
                    answered.set(answered.get() + u32::from(watched.is_ok()));
                }
                Err(refusal) => assert!(refusal.starts_with('/') && !refusal.contains("NaN"), "{refusal}"),
            }
        };
        for_any(cases, |dice| extreme(model, dice), check);
        assert!(3 * answered.get() > cases, "{model} answered only {} of {cases}", answered.get());
    }
}
