//! Networks: what they reduce to, what they conserve, how near the approximations come, and how faults are named.

use crate::common::*;
use crate::dice::{Dice, for_any};
use crate::random_scenarios::for_scenarios;
use serde_json::{Value, json};

fn network(stations: Value, classes: Value) -> Value {
    scenario("network", json!({"stations": stations, "classes": classes}))
}

#[test]
fn jobs_are_conserved_and_stations_obey_littles_law() {
    for_scenarios(&["network"], 150, |network| {
        let report = solve(&network);
        let of =
            |kind: &str, index: usize, what: &str| report.measure(&format!("{kind}_{}_{what}", index + 1)).unwrap();
        let mut present = 0.0;
        for (index, class) in network["classes"].as_array().unwrap().iter().enumerate() {
            let own = of("class", index, "throughput") * of("class", index, "mean_sojourn");
            assert_close(own, class["population"].as_f64().unwrap_or(own), 1e-12);
            present += own;
        }
        let stations = 0..network["stations"].as_array().unwrap().len();
        assert_close(
            stations.clone().map(|own| of("station", own, "throughput") * of("station", own, "mean_sojourn")).sum(),
            present,
            1e-12,
        );
        let busiest = stations.clone().find(|own| {
            report.measure(&format!("station_{}_utilization", own + 1)) == report.measure("bottleneck_utilization")
        });
        assert_eq!(as_json(&report)["bottleneck"], format!("Station {}", busiest.unwrap() + 1));
        let listed: f64 =
            report.distribution("at_bottleneck").unwrap().iter().enumerate().map(|(n, share)| n as f64 * share).sum();
        assert!(stations.into_iter().any(|own| (of("station", own, "mean_number") / listed - 1.0).abs() < 1e-9));
    });
}

/// Mean value analysis would lose every digit here.
#[test]
fn a_delay_and_one_station_are_machine_repair() {
    let make = |dice: &mut Dice| {
        let (servers, population) = (dice.pick(&[1, 3, 64, 900]), dice.pick(&[1, 5, 200, 3000]));
        json!({"servers": servers, "population": population, "arrival_rate": dice.real(0.1, 3.0) * f64::from(servers) / f64::from(population), "service_rate": 1})
    };
    for_any(40, make, |repair| {
        let class = json!({"population": repair["population"], "visits": [1, 1], "service": [1.0 / repair["arrival_rate"].as_f64().unwrap(), 1]});
        let own = solve(&network(json!([{"kind": "delay"}, {"servers": repair["servers"]}]), json!([class])));
        let expected = solve(&scenario("multi-server", repair));
        for (name, same) in [
            ("throughput", "accepted_rate"),
            ("mean_response", "mean_sojourn"),
            ("station_2_utilization", "utilization"),
        ] {
            assert_close(own.measure(name).unwrap(), expected.measure(same).unwrap(), 1e-10);
        }
        let pairs = own.distribution("at_bottleneck").unwrap().iter().zip(expected.distribution("in_system").unwrap());
        pairs.filter(|pair| *pair.1 > 1e-280).for_each(|(&own, &value)| assert_close(own, value, 1e-9));
    });
}

#[test]
fn a_class_is_the_same_by_routing_and_by_visits() {
    for_scenarios(&["network"], 60, |network| {
        let (known, mut other) =
            (ask(json!({"op": "outline", "scenario": network}))["equivalents"].take(), network.clone());
        for (index, class) in other["classes"].as_array_mut().unwrap().iter_mut().enumerate() {
            let keys: &[&str] = match (class["visits"].is_null(), class["population"].is_null()) {
                (true, true) => &["visits", "arrival_rate"],
                (true, false) => &["visits"],
                (false, true) => &["routing", "arrivals"],
                (false, false) => &["routing"],
            };
            *class =
                with(class.take(), json!({"visits": null, "routing": null, "arrivals": null, "arrival_rate": null}));
            keys.iter().for_each(|key| class[key] = known[format!("/classes/{index}/{key}")].clone());
        }
        for name in ["station_1_throughput", "station_1_mean_number", "bottleneck_utilization"] {
            assert_close(measure(&other, name), measure(&network, name), 1e-8);
        }
    });
}

#[test]
fn the_curves_pass_through_the_result_and_stay_within_their_bounds() {
    for_scenarios(&["network"], 60, |network| {
        let Some(index) =
            network["classes"].as_array().unwrap().iter().position(|class| class["population"].is_number())
        else {
            return;
        };
        let report = as_json(&solve(&network));
        let series = |name: &str| numbers(&report["series"][name]);
        let at = series("population").iter().position(|&own| network["classes"][index]["population"] == own).unwrap();
        for (what, measure) in [("throughput", "throughput"), ("response", "mean_response")] {
            let (curve, bound) =
                (series(&format!("{what}_by_population")), series(&format!("{what}_by_population_bound")));
            assert_close(
                curve[at],
                report["measures"][format!("class_{}_{measure}", index + 1)].as_f64().unwrap(),
                1e-10,
            );
            assert!(curve.iter().zip(bound).all(|(own, bound)| if what == "response" {
                own / bound
            } else {
                bound / own
            } > 1.0 - 1e-10));
        }
    });
}

#[test]
fn the_approximations_are_exact_for_open_product_forms_and_near_for_closed_ones() {
    for_scenarios(&["network"], 100, |network| {
        let (approximate, exact) = (solve(&with(network.clone(), json!({"method": "approximate"}))), solve(&network));
        let is_open = as_json(&approximate)["method"] == "whitt";
        assert_eq!(as_json(&approximate)["accuracy"], "approximate");
        assert_close(
            approximate.measure("mean_sojourn").unwrap(),
            exact.measure("mean_sojourn").unwrap(),
            if is_open { 1e-12 } else { 0.3 },
        );
    });
}

#[test]
fn variability_gives_whitts_approximation() {
    let line = |scv: Value| {
        network(
            json!([{}, {}]),
            json!([{"arrival_rate": 0.7, "visits": [1, 1], "service": [1, 1.1], "service_scv": scv}]),
        )
    };
    let report = solve(&line(json!([3, 0.5])));
    assert_eq!(as_json(&report)["method"], "whitt");
    // The first station is M/G/1, and the second sees an scv of 1 + 0.49 × 2.
    assert_close(report.measure("station_1_mean_sojourn").unwrap(), 1.0 + 0.7 / 0.3 * 2.0, 1e-12);
    assert_close(
        report.measure("station_2_mean_sojourn").unwrap(),
        1.1 * (1.0 + 0.77 / 0.23 * (1.98 + 0.5) / 2.0),
        1e-12,
    );
    let simulated = parse(&line(json!([3, 0.5]))).simulate(1, 1_000_000).unwrap();
    assert_close(
        simulated.measure("station_1_mean_sojourn").unwrap(),
        report.measure("station_1_mean_sojourn").unwrap(),
        0.05,
    );
    assert_close(simulated.measure("mean_sojourn").unwrap(), report.measure("mean_sojourn").unwrap(), 0.15);
    assert_eq!(as_json(&solve(&line(json!(1))))["accuracy"], "exact");
}

#[test]
fn unlike_means_at_a_first_come_station_are_simulated() {
    let classes =
        [(0.3, 0.5), (0.2, 2.0)].map(|(rate, mean)| json!({"arrival_rate": rate, "visits": [1], "service": [mean]}));
    let report = solve(&network(json!([{"name": "Desk"}]), json!(classes)));
    assert_says(&report.to_json(), &[r#""accuracy":"simulated""#, "different mean services at Desk"]);
    assert_close(report.measure("class_1_mean_sojourn").unwrap(), 0.5 + (0.3 * 0.25 + 0.2 * 4.0) / 0.45, 0.03);
}

#[test]
fn the_largest_network_falls_back_to_schweitzer_and_a_larger_is_refused() {
    let large = |stations: usize, classes: usize| {
        let class = |own: usize| json!({"population": 30, "visits": vec![1; stations], "service": (0..stations).map(|at| 1 + (at + own) % 7).collect::<Vec<_>>()});
        network(json!(vec![json!({"kind": "shared"}); stations]), (0..classes).map(class).collect())
    };
    let report = solve(&large(200, 50));
    assert_says(
        &report.to_json(),
        &[r#""method":"schweitzer","accuracy":"approximate""#, "Schweitzer's approximation"],
    );
    assert_close(report.measure("mean_in_system").unwrap(), 1500.0, 1e-12);
    assert_says(
        &refusal(&with(large(200, 50), json!({"method": "exact"}))),
        &["/population", "too large", "Schweitzer"],
    );
    assert_says(&refusal(&large(201, 1)), &["/stations", "201", "200"]);
    assert_says(&refusal(&large(2, 51)), &["/classes", "51", "50"]);
}

#[test]
fn faults_are_named_by_their_station() {
    let stations = json!([{"name": "CPU"}, {"name": "Disk"}, {}]);
    let says = |class: Value, parts: &[&str]| {
        assert_says(
            &refusal(&network(stations.clone(), json!([with(json!({"service": [0.1, 0.5, 0.1]}), class)]))),
            parts,
        );
    };
    let open = |routing: Value| json!({"arrivals": [1, 0, 0], "routing": routing});
    says(open(json!([[0, 0.7, 0.5], [0, 0, 0], [0, 0, 0]])), &["/classes/0/routing", "from CPU sums to 1.2"]);
    says(open(json!([[0, 0.5, 0], [0, 0, 1], [0, 1, 0]])), &["/classes/0/routing", "never lets a job leave", "Disk"]);
    says(
        open(json!([[0, 1, 0], [0.6, 0, 0], [0, 0, 0]])),
        &["/stations/1", "load on Disk is 1.25", "at least 2 servers"],
    );
    says(open(json!([[0, 1], [0, 0]])), &["/classes/0/routing", "3 stations"]);
    says(
        json!({"population": 2, "routing": [[0, 1, 0], [0.5, 0, 0], [0, 0, 0]]}),
        &["from Disk sums to 0.5", "closed"],
    );
    says(json!({"population": 2, "visits": [1, 1]}), &["/classes/0/visits", "3 stations"]);
    says(json!({"population": 2, "visits": [0, 0, 0]}), &["/classes/0/visits", "all 0"]);
    says(json!({"population": 2, "visits": [1, 1, 1], "arrival_rate": 1}), &["together"]);
    let trap = json!([{"population": 2, "service": [1, 1, 1], "routing": [[0, 1, 0], [0, 1, 0], [0, 0, 0]]}]);
    assert_says(&solve(&network(stations.clone(), trap)).to_json(), &["never leads back to CPU"]);
    let unused = json!([{"population": 2, "service": [1, 1, 1], "routing": [[1, 0, 0], [0, 0, 1], [0, 1, 0]]}]);
    assert_close(measure(&network(stations.clone(), unused), "throughput"), 2.0 / 3.0, 1e-14);
}
