//! Inputs that break other calculators.

use crate::common::*;
use burstlab::Scenario;
use serde_json::{Value, json};

#[test]
fn many_servers_do_not_overflow() {
    assert_close(measure(&mm1(143.0, json!({"servers": 144})), "wait_probability"), 0.9012833014, 1e-9);
    assert_close(measure(&mm1(950.0, json!({"servers": 1000})), "wait_probability"), 0.06825341538, 1e-9);
    let erlang_b = (1..=100_000).fold(1.0, |loss, servers| 99_000.0 * loss / (f64::from(servers) + 99_000.0 * loss));
    assert_close(measure(&mm1(99_000.0, json!({"servers": 100_000, "waiting_room": 0})), "loss"), erlang_b, 1e-9);
}

#[test]
fn an_unstable_queue_is_refused_with_its_cure() {
    assert_says(&refusal(&mm1(15.91, json!({"servers": 14}))), &["Unstable", "15.91", "16 servers", "capacity"]);
    assert_says(&refusal(&mm1(0.3, json!({"servers": 3, "service_rate": 0.1}))), &["Unstable", "4 servers"]);
    assert_says(
        &refusal(&scenario("single-server", json!({"arrivals": {"rate": 1}, "service": {"deterministic": 1}}))),
        &["Unstable", "capacity"],
    );
    assert_says(
        &refusal(&scenario("trains", json!({"links": 4, "train_length": 2, "start_probability": 0.2}))),
        &["/start_probability", "Unstable", "0.142857"],
    );
    assert_says(&parse(&mm1(2.0, json!({}))).simulate(1, 1000).unwrap_err().to_string(), &["Unstable"]);
}

#[test]
fn overload_and_loads_at_one_are_solved() {
    assert_close(measure(&mm1(1.5, json!({"capacity": 3})), "loss"), 27.0 / 65.0, 1e-14);
    assert_close(measure(&mm1(2.0, json!({"capacity": 1100})), "loss"), 0.5, 1e-14);
    assert_close(measure(&mm1(0.999999999, json!({"capacity": 10})), "mean_in_system"), 4.99999999, 1e-13);
    assert_close(measure(&mm1(1.0, json!({"capacity": 10})), "mean_in_system"), 5.0, 1e-14);
    let deep = json!({"service_slots": 4, "buffer": 5000, "tagged": {"rate": 0.5}});
    assert_close(measure(&scenario("tagged", deep), "loss"), 0.5, 1e-12);
}

#[test]
fn room_for_five_says_whether_the_server_counts() {
    assert_close(measure(&mm1(0.8, json!({"capacity": 5})), "loss"), 0.0888195, 1e-6);
    assert_close(measure(&mm1(0.8, json!({"waiting_room": 5})), "loss"), 0.0663417, 1e-6);
    assert_says(
        &refusal(&mm1(0.8, json!({"capacity": 5, "waiting_room": 5}))),
        &["/waiting_room", "together with capacity"],
    );
    assert_says(&refusal(&mm1(0.8, json!({"capacity": 2, "servers": 3}))), &["/capacity", "counts those in service"]);
}

#[test]
fn tiny_probabilities_keep_their_digits_or_say_that_they_cannot() {
    assert_close(measure(&mm1(0.5, json!({"capacity": 60})), "loss"), 4.3368e-19, 1e-5);
    let md1 = scenario("single-server", json!({"arrivals": {"rate": 0.5}, "service": {"deterministic": 1}}));
    assert_close(solve(&md1).distribution("in_system").unwrap()[25], 3.79176e-14, 1e-5);
    let tagged = scenario("tagged", json!({"service_slots": 2, "buffer": 2000, "tagged": {"rate": 0.1}}));
    let multiplexer = scenario(
        "multiplexer",
        json!({"servers": 1, "capacity": 2000, "sources": [{"count": 2, "transition": [[1]], "arrival": [0.1]}]}),
    );
    for beyond_range in [mm1(0.5, json!({"capacity": 2000})), with(md1, json!({"capacity": 2000})), tagged, multiplexer]
    {
        assert_says(&solve(&beyond_range).to_json(), &[r#""loss":0.0"#, "below 1e-290"]);
    }
}

#[test]
fn the_classic_measures_keep_their_digits_at_light_and_heavy_load() {
    let (load, of) = (1e-12, |scenario: &Value, names: [&str; 2]| names.map(|name| measure(scenario, name)));
    let waiting = ["wait_probability", "mean_in_queue"];
    let md1 = scenario("single-server", json!({"arrivals": {"rate": load}, "service": {"deterministic": 1}}));
    assert_all_close(&of(&md1, waiting), &[load, load * load / 2.0], 1e-9);
    // To first order, a packet waits only if the other link sends in its slot and goes first.
    let trains = scenario("trains", json!({"links": 2, "train_length": 1, "load": load}));
    assert_all_close(&of(&trains, waiting), &[load / 4.0, load * load / 4.0], 1e-9);
    let sources = json!([{"count": 2, "transition": [[1]], "arrival": [load / 2.0]}]);
    let multiplexer = scenario("multiplexer", json!({"servers": 1, "capacity": 9, "sources": sources}));
    assert_all_close(&of(&multiplexer, waiting), &[load / 4.0, load * load / 4.0], 1e-9);
    // A packet keeps three slots busy, and one that arrives in the first two is still waiting when the next starts.
    let tagged = scenario("tagged", json!({"service_slots": 3, "buffer": 9, "tagged": {"rate": load}}));
    assert_all_close(&of(&tagged, waiting), &[3.0 * load, 3.0 * load * load], 1e-9);
    let mm1k =
        scenario("single-server", json!({"arrivals": {"rate": 10}, "service": {"exponential": 1}, "capacity": 99}));
    for overloaded in [mm1k, mm1(10.0, json!({"capacity": 99}))] {
        assert_close(measure(&overloaded, "empty_probability"), 9e-100, 1e-10);
    }
}

#[test]
fn the_approximations_follow_a_sojourn_across_a_deep_buffer() {
    let loss = |method: &str, (count, servers, capacity): (usize, usize, usize), on: &Value| {
        let sources = json!([{"count": count, "on": on, "off": {"geometric": 20}}]);
        let fields = json!({"servers": servers, "capacity": capacity, "method": method, "sources": sources});
        measure(&scenario("multiplexer", fields), "loss")
    };
    // Geometric periods have no memory to forget, so both approximations are exact.
    let geometric = json!({"geometric": 2});
    assert_close(loss("aggregation", (4, 2, 160), &geometric), 2.6315959484e-91, 1e-9);
    for method in ["aggregation", "superposition"] {
        assert_close(loss(method, (2, 1, 120), &geometric), loss("exact", (2, 1, 120), &geometric), 1e-9);
    }
    // Nor does one source alone lose anything by them, whatever its periods.
    for period in
        [json!({"hypergeometric": {"mean": 2, "scv": 1}}), json!({"truncated_geometric": {"stay": 0.3, "max": 300}})]
    {
        let states = json!([{"cells": 0, "period": {"geometric": 50}}, {"cells": 2, "period": period}]);
        let fields =
            json!({"servers": 1, "capacity": 200, "sources": [{"transition": [[0, 1], [1, 0]], "states": states}]});
        let loss =
            |method: &str| measure(&scenario("multiplexer", with(fields.clone(), json!({"method": method}))), "loss");
        assert!(loss("exact") < 1e-20 && loss("exact") > 0.0);
        assert_all_close(&["aggregation", "superposition"].map(loss), &[loss("exact"); 2], 1e-9);
    }
}

#[test]
fn a_time_given_for_a_rate_or_a_rate_for_a_time_is_to_be_inverted() {
    let (classic, threshold) = (mm1(0.5, json!({})), load("benches/workloads/threshold-100.json"));
    let single = scenario("single-server", json!({"arrivals": {"rate": 0.5}, "service": {"exponential": 1}}));
    let cases = [
        (&classic, json!({"service_time": 0.2}), "\"service_rate\"? That is a rate"),
        (&classic, json!({"meanServiceTime": 0.2}), "\"service_rate\"? That is a rate"),
        (&classic, json!({"interarrival_time": 0.2}), "\"arrival_rate\""),
        (&classic, json!({"patience": 0.2}), "\"patience_rate\""),
        (&classic, json!({"mean_patience": 0.2}), "\"patience_rate\""),
        (&threshold, json!({"service_rate": 0.2}), "\"service\"? That is a time"),
        (&threshold, json!({"congested_rate": 0.2}), "\"congested_service\""),
        (&single, json!({"service_rate": 0.2}), "\"/service/exponential\""),
        (&single, json!({"service": {"mu": 0.2}}), "\"exponential\""),
        (&single, json!({"arrivals": {"mean_gap": 0.2}}), "mean \"rate\"?"),
        (&b3(), json!({"service_rate": 0.2}), "\"service_slots\""),
    ];
    for (base, changes, field) in cases {
        assert_says(&refusal(&with(base.clone(), changes)), &[field, "invert it: 1/0.2 = 5."]);
    }
    let right_way_up = [
        (&classic, "patience_rat", "patience_rate"),
        (&classic, "lambda", "arrival_rate"),
        (&threshold, "service_time", "service"),
        (&single, "arrival_rate", "/arrivals/rate"),
    ];
    for (base, key, field) in right_way_up {
        assert_says(&refusal(&with(base.clone(), json!({key: 0.2}))), &[&format!("\"{field}\"? Known here")]);
    }
}

fn with_stream(transition: Value, arrival: Value) -> Value {
    with(b3(), json!({"tagged": {"transition": transition, "arrival": arrival}}))
}

#[test]
fn separate_classes_are_named() {
    assert_says(
        &refusal(&with_stream(json!([[1, 0], [0, 1]]), json!([0.1, 0.2]))),
        &["/tagged/transition", "separate classes", "{1}, {2}"],
    );
    let frozen = json!({"arrivals": {"generator": [[0, 0], [0, 0]], "rates": [1, 2]}, "service": {"deterministic": 1}, "capacity": 5});
    assert_says(&refusal(&scenario("single-server", frozen)), &["/arrivals/generator", "{1}, {2}"]);
}

#[test]
fn periodic_and_transient_phases_are_solved() {
    let alone = |stream: Value| solve(&with(stream, json!({"background": null})));
    let cycle =
        alone(with_stream(json!([[0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1], [1, 0, 0, 0]]), json!([1, 0, 0, 0])));
    let values =
        ["loss", "utilization", "mean_delay", "departure_scv", "departure_correlation"].map(|name| cycle.measure(name));
    assert_eq!(values, [Some(0.0), Some(0.75), Some(4.0), Some(0.0), None]);
    assert_close(alone(with_stream(json!([[0, 1], [1, 0]]), json!([1, 0]))).measure("loss").unwrap(), 1.0 / 3.0, 1e-14);
    let after_transient = alone(with_stream(json!([[0.5, 0.5], [0, 1]]), json!([1, 0.2])));
    assert_eq!(after_transient.to_json(), alone(with(b3(), json!({"tagged": {"rate": 0.2}}))).to_json());
}

#[test]
fn streams_locked_in_step_are_averaged_over_their_start_with_a_warning() {
    let alternating = json!({"transition": [[0, 1], [1, 0]], "arrival": [1, 0]});
    // In step, the second packet never fits; out of step, it always does.
    let tagged = solve(&scenario(
        "tagged",
        json!({"service_slots": 1, "buffer": 1, "tagged": alternating, "background": alternating}),
    ));
    let multiplexer =
        solve(&scenario("multiplexer", json!({"servers": 1, "capacity": 1, "sources": [alternating, alternating]})));
    assert_eq!((tagged.measure("background_loss"), multiplexer.measure("loss")), (Some(0.5), Some(0.25)));
    [tagged, multiplexer].iter().for_each(|report| assert_says(&report.to_json(), &["locked in step"]));
}

#[test]
fn rows_are_renormalized_or_refused_by_number() {
    let third = [0.333333; 3];
    let rounded = measure(&with_stream(json!([[0.7, 0.2, 0.1], third, third]), json!([0.1, 0.1, 0.1])), "loss");
    assert_close(rounded, measure(&with(b3(), json!({"tagged": {"rate": 0.1}})), "loss"), 1e-12);
    assert_says(
        &refusal(&with_stream(json!([[0.5, 0.5], [0.5, 0.4]]), json!([0.1, 0.1]))),
        &["/tagged/transition", "row 2 sums to 0.9"],
    );
}

#[test]
fn streams_that_never_arrive_or_never_rest() {
    assert_says(&refusal(&with(b3(), json!({"tagged": {"rate": 0}}))), &["/tagged/rate", "never arrives"]);
    assert_says(
        &refusal(&with_stream(json!([[0.5, 0.5], [0, 1]]), json!([1, 0]))),
        &["/tagged/arrival", "never arrives"],
    );
    assert_close(measure(&with(b3(), json!({"background": {"rate": 1}})), "utilization"), 1.0, 1e-14);
    assert_eq!(solve(&with(b3(), json!({"background": {"rate": 0}}))).measure("background_loss"), None);
    // A load of exactly 1 could stay at any level; from empty it stays at one packet.
    assert_eq!(
        measure(&scenario("tagged", json!({"service_slots": 1, "buffer": 9, "tagged": {"rate": 1}})), "mean_in_system"),
        1.0
    );
}

#[test]
fn an_infeasible_fit_says_what_can_be_reached() {
    assert_says(
        &refusal(&with(b3(), json!({"tagged": {"rate": 0.2, "scv": 20, "correlation": 0.6}}))),
        &["/tagged/correlation", "0.6", "just under 0.48"],
    );
    assert_says(&refusal(&with(b3(), json!({"tagged": {"rate": 0.2, "scv": 0.1}}))), &["/tagged/scv", "0.48"]);
    let source = json!({"on": {"hypergeometric": {"mean": 10, "scv": 0.5}}, "off": {"geometric": 5}});
    assert_says(
        &refusal(&scenario("multiplexer", json!({"servers": 1, "capacity": 5, "sources": [source]}))),
        &["/sources/0/on/hypergeometric/scv", "at least 0.9"],
    );
}

#[test]
fn a_wrong_field_is_named_with_its_value_and_what_is_allowed() {
    let cases = [
        (json!({"bufer": 16, "buffer": null}), vec!["/bufer", "Did you mean \"buffer\""]),
        (json!({"tagged": {"rate": 0.1, "svc": 2}}), vec!["/tagged/svc", "Did you mean \"scv\""]),
        (json!({"buffer": -1}), vec!["/buffer", "-1", "whole number from 1 to 100000"]),
        (json!({"buffer": 2.5}), vec!["/buffer", "2.5"]),
        (json!({"buffer": "16"}), vec!["/buffer", "\"16\""]),
        (json!({"buffer": null}), vec!["/buffer", "missing"]),
        (json!({"tagged": {"rate": 0.1, "correlation": 0.2}}), vec!["/tagged/scv", "missing"]),
        (json!({"batch": {"pmf": {"0": 1}}}), vec!["/batch/pmf", "from 1"]),
        (json!({"model": "taged"}), vec!["/model", "Did you mean \"tagged\""]),
        (json!({"version": 2, "novel": 1}), vec!["/version", "newer release"]),
    ];
    cases.into_iter().for_each(|(changes, parts)| assert_says(&refusal(&with(b3(), changes)), &parts));
}

#[test]
fn files_with_marks_other_encodings_and_line_ends_give_the_same_result() {
    let text = format!("{:#}", b3()).replace('\n', "\r\n");
    let utf16: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let clean = burstlab(&["solve", "-"], b3().to_string()).json();
    for bytes in [text.as_bytes(), format!("\u{feff}{text}").as_bytes(), &utf16] {
        assert_eq!(burstlab(&["solve", "-"], bytes).json(), clean);
    }
}

#[test]
fn links_survive_chat_messages_and_say_when_they_are_cut() {
    let compressed = burstlab(&["link", "-"], b3().to_string()).out.trim().to_owned();
    let plain = format!(
        "https://example.org/#json={}",
        percent_encoding::utf8_percent_encode(&b3().to_string(), percent_encoding::NON_ALPHANUMERIC)
    );
    for link in [compressed, plain] {
        for end in ["", ".", ")", ").", "]", "%29", ">,"] {
            assert_eq!(
                Scenario::parse(&format!("{link}{end}")).unwrap().solve().unwrap().to_json(),
                solve(&b3()).to_json()
            );
        }
        for cut in link.find('=').unwrap() + 1..link.len() {
            assert_says(&Scenario::parse(&link[..cut]).err().unwrap().to_string(), &["cut short"]);
        }
    }
    assert_says(&Scenario::parse("https://example.org/#v2=abc").err().unwrap().to_string(), &["newer release"]);
}
