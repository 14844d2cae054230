//! What a finished search can claim, in words.

use super::search::Search;
use super::{Answer, Goal, Target};
use crate::error::{Error, Result};
use crate::form::Field;
use crate::queue::Accuracy;
use crate::queue::Measure;
use crate::scenario::json;
use crate::text::{short, significant};
use serde_json::Value;

pub fn answer(search: Search, rungs: &[f64], field: &Field, measure: &Measure) -> Result<Answer> {
    let (name, knob) = (measure.label.to_lowercase(), field.label.to_lowercase());
    let Some((_, best)) = search.closest() else {
        let absent = Error::at("measure", format!("is {name}, which this scenario does not have"));
        return Err(search.refusal(!rungs.is_empty()).unwrap_or(absent));
    };
    let (goal, count, is_cut) = (search.goal, search.solved.len(), search.is_cut());
    let valid = [rungs[0], rungs[rungs.len() - 1]];
    let is_last = search.found == Some(valid[usize::from(goal == Goal::Largest)]);
    let is_complete = is_last || !(is_cut || search.may_dip());
    let solved = [search.solved[0].0, search.solved[count - 1].0];
    let searched = if is_complete && search.found.is_none() { valid } else { solved };
    let accuracy = search.accuracy();
    let answer = Answer {
        value: Value::Null,
        goal,
        achieved: None,
        best,
        is_complete,
        accuracy,
        searched,
        also_missed_at: search.missed_behind(),
        warnings: vec![],
    };

    let Some(value) = search.found else {
        let (stays, [from, to]) = (format!("{name} stays {}", limit(search.target, best)), searched.map(short));
        let tried = format!("{stays} at the {count} values of {knob} tried, from {from} to {to}");
        let warning = match () {
            () if is_complete => format!("Cannot be reached: {stays} for {knob} from {from} to {to}."),
            () if is_cut => format!("The search was cut short by its limits on time and memory: {tried}."),
            () => format!("Not found: {tried}. It need not be monotone, so a narrow dip could have been missed."),
        };
        let basis = (accuracy != Accuracy::Exact).then(|| format!("This rests on {accuracy} values."));
        return Ok(Answer { warnings: [warning].into_iter().chain(basis).collect(), ..answer });
    };
    let better = if goal == Goal::Smallest { "smaller" } else { "larger" };
    let caveat = match () {
        () if is_last && goal == Goal::Largest => {
            Some("This is the largest value that was searched, and it still meets the target.".into())
        }
        () if is_complete => None,
        () if is_cut => Some(format!(
            "The search was cut short by its limits on time and memory, so not every {better} value was ruled out."
        )),
        () => Some(format!(
            "The measure need not be monotone. A narrow dip between the {count} values tried would be missed."
        )),
    };
    let report = search.report_at(value)?;
    let achieved = report.measure(&measure.name);
    let basis = (accuracy > report.accuracy).then(|| {
        format!(
            "The result at this value is {}, but {better} values were ruled out by {accuracy} results.",
            report.accuracy
        )
    });
    let worse = if goal == Goal::Smallest { "larger" } else { "smaller" };
    let turn =
        answer.also_missed_at.map(|_| format!("Not every {worse} value meets the target: the measure turns round."));
    let warnings = turn.into_iter().chain(caveat).chain(basis).chain(report.warnings).collect();
    Ok(Answer { value: json::number(value), achieved, warnings, ..answer })
}

/// Such as "above 1/3", which is easier to recognize than 0.333333.
fn limit(target: Target, best: f64) -> String {
    let fits = |&below: &f64| best > 0.0 && ((best * below).round() / below - best).abs() < 1e-9 * best;
    // Rounded towards the target, so that the claim stays true.
    let rounded = best - target.sign * 5e-4 * best.abs();
    let number = match (1..=12).map(f64::from).find(fits) {
        Some(below) if below > 1.0 => format!("{}/{below}", (best * below).round()),
        _ if best.fract() == 0.0 || target.is_met(rounded) => short(target.bound),
        _ => significant(rounded, 4),
    };
    format!("{} {number}", if target.sign > 0.0 { "above" } else { "below" })
}
