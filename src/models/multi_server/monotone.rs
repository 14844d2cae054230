//! Which measures never turn round as a field grows.
//!
//! Birth-death chains are ordered, in likelihood ratio, by the ratios of their rates. So is the number that an arrival
//! finds, also given that it is accepted. A measure is monotone if it is the mean of a monotone function of either.

use super::MultiServer;

pub fn holds(model: &MultiServer, key: &str, measure: &str) -> bool {
    // With more servers it is the number less the servers that falls, and the number itself only if a server is no
    // slower than giving up and brings no place with it.
    let orders_number = key != "servers" || (model.patience_rate <= model.service_rate && !model.has_room);
    let orders_blocking = orders_number || model.has_room || model.capacity.is_none();
    let is_limit = ["capacity", "waiting_room"].contains(&key);
    match measure {
        _ if ["horizon", "answer_within"].contains(&key) => true,
        "wait_variance" => false,
        "loss" => orders_blocking,
        // More room, or more patience, serves more customers but serves them later.
        "service_level" => orders_blocking && !is_limit && key != "patience_rate",
        // Those who are blocked cannot give up, so it falls again in overload.
        "abandonment" if key == "patience_rate" => model.limit().is_none(),
        "abandonment" => is_limit || model.capacity.is_none(),
        "utilization" => key != "servers" || model.is_geometric(),
        "mean_in_system" | "mean_sojourn" | "empty_probability" | "accepted_rate" => orders_number,
        "mean_in_queue" | "mean_wait" | "late_probability" => true,
        _ => measure.starts_with("wait_"),
    }
}

#[cfg(test)]
mod tests {
    use crate::form::Node;
    use crate::models::multi_server::{describe::describe, read};
    use crate::queue::Detail;
    use serde_json::{Value, json};

    /// Checks each claim about the field `key`, and returns how many measures do turn round as it grows.
    fn turning(base: &Value, key: &str) -> usize {
        let solve = |step: i32| {
            let mut scenario = base.clone();
            scenario[key] = json!(if base[key].is_u64() { f64::from(step) } else { 1.7_f64.powi(step - 7) });
            read(&Node::root(&scenario)).ok().filter(|queue| queue.check_stable().is_ok())?.solve(Detail::Full).ok()
        };
        let (queue, reports) = (read(&Node::root(base)).unwrap(), (1..=13).filter_map(solve).collect::<Vec<_>>());
        let turns = |name: &String| {
            let values: Vec<f64> = reports.iter().filter_map(|report| report.measure(name)).collect();
            let moves = |sign: f64| values.windows(2).any(|pair| sign * (pair[1] - pair[0]) > 1e-9 * pair[0]);
            let turns = moves(1.0) && moves(-1.0);
            assert!(!(turns && queue.is_monotone(key, name)), "{name} by {key} is {values:?} for {base}");
            turns
        };
        describe().measures.into_iter().map(|measure| measure.name).filter(turns).count()
    }

    #[test]
    fn no_measure_that_is_claimed_turns_round() {
        let mut turned = 0;
        for (limit, places) in [("capacity", Some(9)), ("waiting_room", Some(4)), ("capacity", None)] {
            for (patience, population) in [0.0, 0.3, 6.0].into_iter().flat_map(|rate| [(rate, None), (rate, Some(11))])
            {
                for rate in [0.4, 5.0] {
                    let base = json!({"arrival_rate": rate, "service_rate": 1.0, "servers": 3, limit: places,
                        "patience_rate": patience, "population": population, "answer_within": 0.4, "wait_at": [0]});
                    let set = base.as_object().unwrap().iter().filter(|field| field.1.is_number());
                    turned += set.map(|(key, _)| turning(&base, key)).sum::<usize>();
                }
            }
        }
        assert!(turned > 50, "only {turned} measures turn round, so the grids are too narrow to tell");
    }
}
