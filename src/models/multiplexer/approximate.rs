//! The paper's two approximations, and its queue: a chain embedded where the superposed process changes state.

use super::superposition::{Renewal, split_states, superpose, total};
use super::{Method, Multiplexer, measures};
use crate::error::{Error, Result};
use crate::markov::vector::{normalize, sum, tails};
use crate::markov::{Matrix, stationary};
use crate::progress;
use crate::queue::report::Listing;
use crate::queue::{Accuracy, Cost, Detail, Report};
use serde_json::json;

pub fn cost(model: &Multiplexer, method: Method) -> Cost {
    let (mut own_states, mut own_moves, mut slots, mut most_states) = (1.0_f64, 1.0_f64, 0.0_f64, 0.0_f64);
    let mut shortest = f64::INFINITY;
    let mut tables = 0.0;
    for (source, count) in &model.groups {
        let states = split_states(source).len() as f64;
        let branches = (0..source.states.len())
            .map(|state| source.transition.row(state).iter().filter(|&&chance| chance > 0.0).count())
            .max()
            .unwrap_or(1);
        let branches = branches as f64 * (states / source.states.len() as f64).ceil();
        let longest = source.states.iter().map(|state| state.period.longest(model.top())).fold(1.0, f64::max);
        (own_states, own_moves) =
            (own_states * states.powi(*count as i32), own_moves * (branches + 1.0).powi(*count as i32));
        (slots, shortest, most_states) =
            (slots.max(longest), shortest.min(longest), most_states.max(states * (branches + 1.0)));
        tables += 4.0 * states * (branches + 1.0) * longest;
    }
    let count = model.count() as f64;
    // The more sources there are, the sooner one of them moves. But no distribution is cut before it has crossed the buffer.
    let kept = |slots: f64, sources: f64| (slots / sources + model.top() as f64).min(slots) + 8.0;
    let (states, numbers, building) = if method == Method::Superposition {
        let states = own_states * (count.exp2() - 1.0);
        (states, states * own_moves * kept(shortest, count) + count * tables, 4.0 * states * own_moves * shortest)
    } else {
        let states = (model.peak() as f64 + 1.0).min(own_states);
        let kernel = 3.0 * most_states * states * states * kept(slots, count.max(2.0)) + tables;
        (states, kernel, count * (2.0 * kernel + (1.5 * most_states * states).powi(3) / 24.0))
    };
    let levels = (model.top() + 1) as f64;
    let field = if model.groups[0].1 > 1 { "/sources/0/count" } else { "/sources" };
    // A sojourn can cross the whole buffer, so the chain is dense.
    let queue = Cost::of(if levels > states { "/capacity" } else { field })
        .holds("the embedded chain and its factors", 2.0 * (levels * states).powi(2))
        .does("eliminating the embedded chain", (levels * states).powi(3) / 12.0);
    Cost::of(field)
        .holds("the distributions of the sojourns", numbers)
        .does("superposing the sources", building)
        .and(queue)
}

pub fn solve(model: &Multiplexer, method: Method, detail: Detail) -> Result<Report> {
    let renewal = |source| Renewal::of_source(source, model.top());
    let (name, (process, states)) = if method == Method::Superposition {
        ("superposition", superpose(&model.sources().map(renewal).collect::<Vec<_>>(), model.top()))
    } else {
        let add = |(_, all): (usize, Renewal), (index, source)| {
            progress::report(0.5 * index as f64 / model.count() as f64);
            (index, superpose(&[all, source], model.top()).0.lumped())
        };
        let process =
            model.sources().map(renewal).enumerate().reduce(add).ok_or_else(|| Error::at("/sources", "is empty"))?.1;
        ("aggregation", (process, Vec::new()))
    };
    let blank = Report { method: name, accuracy: Accuracy::Approximate, ..Report::default() };
    let mut report = measures::report(model, &joint(model, &process), detail, blank);
    if detail == Detail::Full {
        describe_process(model, &process, &states, &mut report)?;
    }
    Ok(report)
}

/// The queue in each slot of a sojourn that starts at `level`, until it stops changing.
fn path(model: &Multiplexer, level: usize, cells: usize) -> impl Iterator<Item = usize> {
    let next = move |&level: &usize| {
        Some((level + cells).min(model.capacity).saturating_sub(model.servers)).filter(|&next| next != level)
    };
    std::iter::successors(Some(level), next)
}

/// The distribution of the queue and of the cells that arrive at it, at any slot (the paper's Figures 6 and 7).
fn joint(model: &Multiplexer, process: &Renewal) -> Matrix {
    let (size, levels) = (process.cells.len(), model.top() + 1);
    let mut chain = Matrix::zeros(levels * size, levels * size);
    // Spreads `distribution`, whose entry `k` belongs to the queue after `k + skip` slots, along the path from each level.
    let spread = |state: usize, distribution: &[f64], skip: usize, add: &mut dyn FnMut(usize, usize, f64)| {
        let rest = tails(distribution);
        for level in 0..levels {
            let path: Vec<usize> = path(model, level, process.cells[state]).take(distribution.len() + skip).collect();
            let changing = &path[skip.min(path.len() - 1)..path.len() - 1];
            changing.iter().zip(distribution).for_each(|(&queue, &weight)| add(level, queue, weight));
            add(level, path[path.len() - 1], rest[changing.len()]);
        }
    };
    for (state, moves) in process.moves.iter().enumerate() {
        for (next, distribution) in moves {
            spread(state, distribution, 1, &mut |level, queue, chance| {
                chain[(level * size + state, queue * size + next)] += chance
            });
        }
    }
    let embedded = stationary(&chain);
    let mut joint = Matrix::zeros(levels, model.peak() + 1);
    for (state, moves) in process.moves.iter().enumerate() {
        let lasting = tails(&total(moves));
        spread(state, &lasting, 0, &mut |level, queue, weight| {
            joint[(queue, process.cells[state])] += embedded[level * size + state] * weight
        });
    }
    normalize(joint.entries_mut());
    joint
}

fn describe_process(
    model: &Multiplexer,
    process: &Renewal,
    states: &[Vec<(usize, bool)>],
    report: &mut Report,
) -> Result<()> {
    let visits = process.visits();
    let means: Vec<f64> = process.moves.iter().map(|moves| sum(&tails(&total(moves)))).collect();
    let name = |state: usize| match states.get(state) {
        Some(sources) => {
            sources.iter().map(|&(state, moved)| format!("({state},{})", u8::from(moved))).collect::<Vec<_>>().join(" ")
        }
        None => format!("{} cells", process.cells[state]),
    };
    let row = |state: usize| {
        vec![json!(state), json!(name(state)), json!(process.cells[state]), json!(visits[state]), json!(means[state])]
    };
    report.tables.push(Listing {
        title: "Superposed process",
        columns: vec!["Number", "State", "Cells per slot", "Visit probability", "Mean sojourn (slots)"],
        rows: (0..visits.len()).map(row).collect(),
    });

    let (from, to) = model.sojourn;
    for (field, state) in [("/sojourn_from", from), ("/sojourn_to", to.unwrap_or(0))] {
        if state >= visits.len() {
            return Err(Error::at(
                field,
                format!("is {state}, but the superposed states are numbered from 0 to {}", visits.len() - 1),
            ));
        }
    }
    let chosen: Vec<_> =
        process.moves[from].iter().filter(|(next, _)| to.is_none_or(|to| to == *next)).cloned().collect();
    let mut distribution = [vec![0.0], total(&chosen)].concat();
    if normalize(&mut distribution) > 0.0 {
        let rest = tails(&distribution);
        let listed = rest.partition_point(|&tail| tail > 1e-9).min(20_000);
        distribution.truncate(listed);
        report.set_cut_distribution("superposed_sojourn", (distribution, rest[listed]));
    } else {
        report.warn(format!(
            "Superposed state {from} never leads straight to state {}, so there is no such sojourn distribution.",
            to.unwrap_or(0)
        ));
    }
    report.set_distribution("superposed_visits", visits);
    report.series.insert("superposed_mean_sojourns".into(), means);
    Ok(())
}
