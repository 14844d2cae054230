//! The two approximations of Elsayed and Perros, TR-94/15 (1994), and the results that describe their arrival process.
//!
//! Each replaces the sources by one Markov renewal process, by `superposition.rs` or by `aggregation.rs`. The queue
//! that this process feeds is then solved exactly, by `embedded_chain.rs`.

use super::aggregation::aggregate;
use super::embedded_chain::joint_distribution;
use super::markov_renewal::{MarkovRenewal, sojourn_distribution};
use super::superposition::{ComponentState, Superposition, superpose};
use super::{Method, Multiplexer, measures};
use crate::error::{Error, Result};
use crate::markov::vector::{normalize, sum, tails};
use crate::queue::report::Listing;
use crate::queue::{Accuracy, Detail, Report};
use serde_json::json;

/// A sojourn distribution is listed until its tail falls to this, but for no more slots than that.
const LISTED_TAIL: f64 = 1e-9;
const MOST_LISTED_SLOTS: usize = 20_000;

pub fn solve(model: &Multiplexer, method: Method, detail: Detail) -> Result<Report> {
    let Superposition { process, states } = if method == Method::Superposition {
        let crossing_slots = model.longest_queue();
        let sources: Vec<_> = model.sources().map(|source| MarkovRenewal::of_source(source, crossing_slots)).collect();
        superpose(&sources, crossing_slots)
    } else {
        // Aggregation forgets the states of the single sources.
        let process = aggregate(model).ok_or_else(|| Error::at("/sources", "is empty"))?;
        Superposition { process, states: Vec::new() }
    };
    let mut report = Report { method: method.name(), accuracy: Accuracy::Approximate, ..Report::default() };
    measures::set_all(&mut report, model, &joint_distribution(model, &process), detail);
    if detail == Detail::Full {
        list_states(&mut report, &process, &states);
        set_chosen_sojourn(&mut report, model, &process)?;
    }
    Ok(report)
}

/// A superposed state in the paper's notation, such as "(0,1) (1,0)".
fn state_name(components: &[ComponentState]) -> String {
    let name = |component: &ComponentState| format!("({},{})", component.state, u8::from(component.has_just_moved));
    components.iter().map(name).collect::<Vec<_>>().join(" ")
}

/// Adds each state's visit probability and mean sojourn to the report, as a table and for the charts.
fn list_states(report: &mut Report, process: &MarkovRenewal, states: &[Vec<ComponentState>]) {
    let visits = process.visit_probabilities();
    let mean_sojourns: Vec<f64> =
        process.kernel.iter().map(|transitions| sum(&tails(&sojourn_distribution(transitions)))).collect();
    let row = |state: usize| {
        let cells = process.cells[state];
        let name = states.get(state).map_or_else(|| format!("{cells} cells"), |components| state_name(components));
        vec![json!(state), json!(name), json!(cells), json!(visits[state]), json!(mean_sojourns[state])]
    };
    report.tables.push(Listing {
        title: "Superposed process",
        columns: vec!["Number", "State", "Cells per slot", "Visit probability", "Mean sojourn (slots)"],
        rows: (0..process.states()).map(row).collect(),
    });
    report.set_distribution("superposed_visits", visits);
    report.series.insert("superposed_mean_sojourns".into(), mean_sojourns);
}

fn check_state(process: &MarkovRenewal, field: &str, state: usize) -> Result<()> {
    let last = process.states() - 1;
    if state > last {
        return Err(Error::at(field, format!("is {state}, but the superposed states are numbered from 0 to {last}")));
    }
    Ok(())
}

/// Adds the distribution of the sojourn that the scenario asks for.
fn set_chosen_sojourn(report: &mut Report, model: &Multiplexer, process: &MarkovRenewal) -> Result<()> {
    let from = model.sojourn_from;
    check_state(process, "/sojourn_from", from)?;
    let mut transitions = process.kernel[from].clone();
    if let Some(to) = model.sojourn_to {
        check_state(process, "/sojourn_to", to)?;
        transitions.retain(|transition| transition.to == to);
    }
    // The report's distributions start at 0 slots, and the kernel starts at 1.
    let mut distribution = [vec![0.0], sojourn_distribution(&transitions)].concat();
    if normalize(&mut distribution) > 0.0 {
        let at_least = tails(&distribution);
        let listed = at_least.partition_point(|&tail| tail > LISTED_TAIL).min(MOST_LISTED_SLOTS);
        distribution.truncate(listed);
        report.set_cut_distribution("superposed_sojourn", (distribution, at_least[listed]));
    } else {
        report.warn(format!(
            "Superposed state {from} never leads straight to state {}, so there is no such sojourn distribution.",
            model.sojourn_to.unwrap_or(0)
        ));
    }
    Ok(())
}
