//! Turns a finished search into its answer, and says in words what it can and cannot claim.

use super::search::Search;
use super::{Answer, Goal, Target};
use crate::error::{Error, Result};
use crate::form::Field;
use crate::queue::{Accuracy, Measure};
use crate::scenario::json;
use crate::text::{short, significant};
use serde_json::Value;

pub fn answer(search: Search, rungs: &[f64], field: &Field, measure: &Measure) -> Result<Answer> {
    let Some(best) = search.best_measured() else {
        let reason = if rungs.is_empty() { search.first_invalid } else { search.first_refusal };
        let absent = format!("is {}, which this scenario does not have", measure.label.to_lowercase());
        return Err(reason.unwrap_or(Error::at("measure", absent)));
    };
    let lowest_valid = rungs[0];
    let highest_valid = rungs[rungs.len() - 1];
    let best_valid = if search.goal == Goal::Largest { highest_valid } else { lowest_valid };
    let is_at_end = search.found == Some(best_valid);
    let is_complete = is_at_end || !(search.is_cut_short() || search.may_dip());
    let searched = if is_complete && search.found.is_none() {
        [lowest_valid, highest_valid]
    } else {
        [search.solved[0].value, search.solved[search.solved.len() - 1].value]
    };
    let mut answer = Answer {
        value: Value::Null,
        goal: search.goal,
        achieved: None,
        best: best.measure,
        is_complete,
        accuracy: search.accuracy(),
        searched,
        also_missed_at: search.missed_behind(),
        warnings: Vec::new(),
    };

    let Some(value) = search.found else {
        answer.warnings = why_not_found(&search, &answer, field, measure);
        return Ok(answer);
    };
    let report = search.report_at(value)?;
    answer.value = json::number(value);
    answer.achieved = report.measure(&measure.name);
    answer.warnings = caveats(&search, &answer, report.accuracy, best_valid);
    answer.warnings.extend(report.warnings);
    Ok(answer)
}

fn why_not_found(search: &Search, answer: &Answer, field: &Field, measure: &Measure) -> Vec<String> {
    let varied = field.label.to_lowercase();
    let count = search.solved.len();
    let [from, to] = answer.searched.map(short);
    let stays = format!("{} stays {}", measure.label.to_lowercase(), limit(search.target, answer.best));
    let tried = format!("{stays} at the {count} values of {varied} tried, from {from} to {to}");
    let reason = if answer.is_complete {
        format!("Cannot be reached: {stays} for {varied} from {from} to {to}.")
    } else if search.is_cut_short() {
        format!("The search was cut short by its limits on time and memory: {tried}.")
    } else {
        format!("Not found: {tried}. It need not be monotone, so a narrow dip could have been missed.")
    };
    let mut warnings = vec![reason];
    if answer.accuracy != Accuracy::Exact {
        warnings.push(format!("This rests on {} values.", answer.accuracy));
    }
    warnings
}

/// The warnings about a value that was found. `best_valid` is the end of the valid range on the side of the goal.
fn caveats(search: &Search, answer: &Answer, accuracy_at_value: Accuracy, best_valid: f64) -> Vec<String> {
    let better = if search.goal == Goal::Smallest { "smaller" } else { "larger" };
    let worse = if search.goal == Goal::Smallest { "larger" } else { "smaller" };
    let mut warnings = Vec::new();
    if answer.also_missed_at.is_some() {
        warnings.push(format!("Not every {worse} value meets the target: the measure turns round."));
    }
    if search.goal == Goal::Largest && search.found == Some(best_valid) {
        warnings.push("This is the largest value that was searched, and it still meets the target.".into());
    }
    if !answer.is_complete {
        let count = search.solved.len();
        warnings.push(if search.is_cut_short() {
            format!(
                "The search was cut short by its limits on time and memory, so not every {better} value was ruled out."
            )
        } else {
            format!("The measure need not be monotone. A narrow dip between the {count} values tried would be missed.")
        });
    }
    if answer.accuracy > accuracy_at_value {
        let weakest = answer.accuracy;
        warnings.push(format!(
            "The result at this value is {accuracy_at_value}, but {better} values were ruled out by {weakest} results."
        ));
    }
    warnings
}

/// The limit that the measure never passed, such as "above 1/3", which is easier to recognize than 0.333333.
fn limit(target: Target, best: f64) -> String {
    const LARGEST_DENOMINATOR: i32 = 12;
    /// Rounding to four digits changes a number by at most this share.
    const FOUR_DIGITS: f64 = 5e-4;
    let numerator = |denominator: f64| (best * denominator).round();
    let fits = |&denominator: &f64| best > 0.0 && (numerator(denominator) / denominator - best).abs() < 1e-9 * best;
    // The limit is moved towards the target, so that the claim stays true once it is rounded.
    let cautious = best - target.sign * FOUR_DIGITS * best.abs();
    let number = match (1..=LARGEST_DENOMINATOR).map(f64::from).find(fits) {
        Some(denominator) if denominator > 1.0 => format!("{}/{denominator}", numerator(denominator)),
        _ if best.fract() == 0.0 || target.is_met(cautious) => short(target.bound),
        _ => significant(cautious, 4),
    };
    let side = if target.sign > 0.0 { "above" } else { "below" };
    format!("{side} {number}")
}
