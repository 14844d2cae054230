//! Networks: what they reduce to, what they conserve, how near the approximations come, and how faults are named.

use crate::common::*;
use crate::dice::{Dice, for_any};
use crate::random_scenarios::for_scenarios;
use burstlab::Report;
use serde_json::{Value, json};

fn network(stations: Value, classes: Value) -> Value {
    scenario("network", json!({"stations": stations, "classes": classes}))
}

fn classes(network: &Value) -> &[Value] {
    network["classes"].as_array().unwrap()
}

fn stations(network: &Value) -> &[Value] {
    network["stations"].as_array().unwrap()
}

fn of_class(report: &Report, index: usize, measure: &str) -> f64 {
    report.measure(&format!("class_{}_{measure}", index + 1)).unwrap()
}

fn of_station(report: &Report, index: usize, measure: &str) -> f64 {
    report.measure(&format!("station_{}_{measure}", index + 1)).unwrap()
}

/// The rate at which an open class visits each station. It comes from iterating the traffic equations.
fn visit_rates(class: &Value) -> Vec<f64> {
    if let Some(arrival_rate) = class["arrival_rate"].as_f64() {
        return numbers(&class["visits"]).iter().map(|visits| arrival_rate * visits).collect();
    }
    let external = numbers(&class["arrivals"]);
    let routing: Vec<Vec<f64>> = class["routing"].as_array().unwrap().iter().map(numbers).collect();
    let mut rates = external.clone();
    // In the random networks half of the jobs leave after each visit, so each round halves the error.
    for _ in 0..100 {
        let routed_to = |to: usize| rates.iter().zip(&routing).map(|(rate, row)| rate * row[to]).sum::<f64>();
        rates = external.iter().enumerate().map(|(to, rate)| rate + routed_to(to)).collect();
    }
    rates
}

/// The mean number of an open class's jobs by the arrival theorem, where every queue has one server.
///
/// An open job finds a station as it is on average, so its visit takes its mean service times one more than the mean
/// number there. The convolution makes no use of that.
fn open_jobs_by_arrival_theorem(network: &Value, class: &Value, report: &Report) -> f64 {
    let rates = visit_rates(class);
    let services = numbers(&class["service"]);
    let mut jobs = 0.0;
    for (index, station) in stations(network).iter().enumerate() {
        let found = if station["kind"] == "delay" { 0.0 } else { of_station(report, index, "mean_number") };
        jobs += rates[index] * services[index] * (1.0 + found);
    }
    jobs
}

#[test]
fn closed_jobs_are_conserved_and_the_stations_hold_all_jobs() {
    for_scenarios(&["network"], 150, |network| {
        let report = solve(&network);
        let mut in_classes = 0.0;
        for (index, class) in classes(&network).iter().enumerate() {
            let jobs = of_class(&report, index, "throughput") * of_class(&report, index, "mean_sojourn");
            if let Some(population) = class["population"].as_f64() {
                assert_close(jobs, population, 1e-12);
            }
            in_classes += jobs;
        }
        let indices = || 0..stations(&network).len();
        let jobs_at =
            |station| of_station(&report, station, "throughput") * of_station(&report, station, "mean_sojourn");
        assert_close(indices().map(jobs_at).sum(), in_classes, 1e-12);

        let utilization = |station: usize| report.measure(&format!("station_{}_utilization", station + 1));
        let bottleneck = indices().find(|&station| utilization(station) == report.measure("bottleneck_utilization"));
        assert_eq!(as_json(&report)["bottleneck"], format!("Station {}", bottleneck.unwrap() + 1));
        let pmf = report.distribution("at_bottleneck").unwrap();
        let pmf_mean: f64 = pmf.iter().enumerate().map(|(n, probability)| n as f64 * probability).sum();
        assert!(indices().any(|station| (of_station(&report, station, "mean_number") / pmf_mean - 1.0).abs() < 1e-9));
    });
}

#[test]
fn open_classes_obey_littles_law_and_the_arrival_theorem() {
    for_scenarios(&["network"], 150, |mut network| {
        for station in network["stations"].as_array_mut().unwrap() {
            station["servers"] = json!(1);
        }
        let report = solve(&network);
        for (index, class) in classes(&network).iter().enumerate().filter(|(_, class)| class["population"].is_null()) {
            let jobs = of_class(&report, index, "throughput") * of_class(&report, index, "mean_sojourn");
            assert_close(jobs, open_jobs_by_arrival_theorem(&network, class, &report), 1e-12);
        }
    });
}

/// Mean value analysis would lose every digit here.
#[test]
fn a_delay_and_one_station_are_machine_repair() {
    let random_shop = |dice: &mut Dice| {
        let servers = dice.pick(&[1, 3, 64, 900]);
        let population = dice.pick(&[1, 5, 200, 3000]);
        let failure_rate = dice.real(0.1, 3.0) * f64::from(servers) / f64::from(population);
        json!({"servers": servers, "population": population, "arrival_rate": failure_rate, "service_rate": 1})
    };
    for_any(40, random_shop, |shop| {
        let time_to_failure = 1.0 / shop["arrival_rate"].as_f64().unwrap();
        let class = json!({"population": shop["population"], "visits": [1, 1], "service": [time_to_failure, 1]});
        let as_network = solve(&network(json!([{"kind": "delay"}, {"servers": shop["servers"]}]), json!([class])));
        let birth_death = solve(&scenario("multi-server", shop));
        for (name, birth_death_name) in [
            ("throughput", "accepted_rate"),
            ("mean_response", "mean_sojourn"),
            ("station_2_utilization", "utilization"),
        ] {
            assert_close(as_network.measure(name).unwrap(), birth_death.measure(birth_death_name).unwrap(), 1e-10);
        }
        let pmf = as_network.distribution("at_bottleneck").unwrap();
        for (&found, &expected) in pmf.iter().zip(birth_death.distribution("in_system").unwrap()) {
            if expected > 1e-280 {
                assert_close(found, expected, 1e-9);
            }
        }
    });
}

#[test]
fn a_class_is_the_same_by_routing_and_by_visits() {
    for_scenarios(&["network"], 60, |network| {
        let equivalents = ask(json!({"op": "outline", "scenario": network}))["equivalents"].take();
        let mut converted = network.clone();
        for (index, class) in converted["classes"].as_array_mut().unwrap().iter_mut().enumerate() {
            let is_by_routing = class["visits"].is_null();
            let is_open = class["population"].is_null();
            let new_fields: &[&str] = match (is_by_routing, is_open) {
                (true, true) => &["visits", "arrival_rate"],
                (true, false) => &["visits"],
                (false, true) => &["routing", "arrivals"],
                (false, false) => &["routing"],
            };
            *class =
                with(class.take(), json!({"visits": null, "routing": null, "arrivals": null, "arrival_rate": null}));
            for field in new_fields {
                class[field] = equivalents[format!("/classes/{index}/{field}")].clone();
            }
        }
        for name in ["station_1_throughput", "station_1_mean_number", "bottleneck_utilization"] {
            assert_close(measure(&converted, name), measure(&network, name), 1e-8);
        }
    });
}

#[test]
fn the_curves_pass_through_the_result_and_stay_within_their_bounds() {
    for_scenarios(&["network"], 60, |network| {
        let Some(class) = classes(&network).iter().position(|class| class["population"].is_number()) else { return };
        let population = &classes(&network)[class]["population"];
        let report = solve(&network);
        let all_series = as_json(&report)["series"].take();
        let series = |name: &str| numbers(&all_series[name]);
        let throughputs = series("throughput_by_population");
        let responses = series("response_by_population");

        let point = series("population").iter().position(|&listed| *population == listed).unwrap();
        assert_close(throughputs[point], of_class(&report, class, "throughput"), 1e-10);
        assert_close(responses[point], of_class(&report, class, "mean_response"), 1e-10);
        for (throughput, upper_bound) in throughputs.iter().zip(series("throughput_by_population_bound")) {
            assert!(upper_bound / throughput > 1.0 - 1e-10);
        }
        for (response, lower_bound) in responses.iter().zip(series("response_by_population_bound")) {
            assert!(response / lower_bound > 1.0 - 1e-10);
        }
    });
}

#[test]
fn the_approximations_are_exact_for_open_product_forms_and_near_for_closed_ones() {
    for_scenarios(&["network"], 100, |network| {
        let approximate = solve(&with(network.clone(), json!({"method": "approximate"})));
        assert_eq!(as_json(&approximate)["accuracy"], "approximate");
        let is_open = as_json(&approximate)["method"] == "whitt";
        let tolerance = if is_open { 1e-12 } else { 0.3 };
        assert_close(approximate.measure("mean_sojourn").unwrap(), measure(&network, "mean_sojourn"), tolerance);
    });
}

#[test]
fn variability_gives_whitts_approximation() {
    let tandem = |scv: Value| {
        let class = json!({"arrival_rate": 0.7, "visits": [1, 1], "service": [1, 1.1], "service_scv": scv});
        network(json!([{}, {}]), json!([class]))
    };
    let variable = tandem(json!([3, 0.5]));
    let report = solve(&variable);
    assert_eq!(as_json(&report)["method"], "whitt");
    // The first station is M/G/1, and the second sees arrivals with an scv of 1 + 0.49 × 2.
    assert_close(of_station(&report, 0, "mean_sojourn"), 1.0 + 0.7 / 0.3 * 2.0, 1e-12);
    assert_close(of_station(&report, 1, "mean_sojourn"), 1.1 * (1.0 + 0.77 / 0.23 * (1.98 + 0.5) / 2.0), 1e-12);
    let simulated = parse(&variable).simulate(1, 1_000_000).unwrap();
    assert_close(of_station(&simulated, 0, "mean_sojourn"), of_station(&report, 0, "mean_sojourn"), 0.05);
    assert_close(simulated.measure("mean_sojourn").unwrap(), report.measure("mean_sojourn").unwrap(), 0.15);
    assert_eq!(as_json(&solve(&tandem(json!(1))))["accuracy"], "exact");
}

#[test]
fn different_mean_services_at_an_fcfs_station_are_simulated() {
    let class = |rate: f64, mean: f64| json!({"arrival_rate": rate, "visits": [1], "service": [mean]});
    let report = solve(&network(json!([{"name": "Desk"}]), json!([class(0.3, 0.5), class(0.2, 2.0)])));
    assert_says(&report.to_json(), &[r#""accuracy":"simulated""#, "different mean services at Desk"]);
    let pollaczek_khinchine_wait = (0.3 * 0.25 + 0.2 * 4.0) / 0.45;
    assert_close(of_class(&report, 0, "mean_sojourn"), 0.5 + pollaczek_khinchine_wait, 0.03);
}

#[test]
fn the_largest_network_falls_back_to_schweitzer_and_a_larger_is_refused() {
    let large = |stations: usize, classes: usize| {
        let class = |index: usize| {
            let services: Vec<usize> = (0..stations).map(|station| 1 + (station + index) % 7).collect();
            json!({"population": 30, "visits": vec![1; stations], "service": services})
        };
        network(json!(vec![json!({"kind": "shared"}); stations]), (0..classes).map(class).collect())
    };
    let report = solve(&large(200, 50));
    assert_says(
        &report.to_json(),
        &[r#""method":"schweitzer","accuracy":"approximate""#, "Schweitzer's approximation"],
    );
    assert_close(report.measure("mean_in_system").unwrap(), 1500.0, 1e-12);
    let forced_exact = with(large(200, 50), json!({"method": "exact"}));
    assert_says(&refusal(&forced_exact), &["/population", "too large", "Schweitzer"]);
    assert_says(&refusal(&large(201, 1)), &["/stations", "201", "200"]);
    assert_says(&refusal(&large(2, 51)), &["/classes", "51", "50"]);
}

#[test]
fn faults_are_named_by_their_station() {
    let with_class = |class: Value| network(json!([{"name": "CPU"}, {"name": "Disk"}, {}]), json!([class]));
    let says = |class: Value, parts: &[&str]| {
        let class = with(json!({"service": [0.1, 0.5, 0.1]}), class);
        assert_says(&refusal(&with_class(class)), parts);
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
    let trap = json!({"population": 2, "service": [1, 1, 1], "routing": [[0, 1, 0], [0, 1, 0], [0, 0, 0]]});
    assert_says(&solve(&with_class(trap)).to_json(), &["never leads back to CPU"]);
    let unused = json!({"population": 2, "service": [1, 1, 1], "routing": [[1, 0, 0], [0, 0, 1], [0, 1, 0]]});
    assert_close(measure(&with_class(unused), "throughput"), 2.0 / 3.0, 1e-14);
}
