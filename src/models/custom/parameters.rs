//! Makes a form field for each of the user's parameters, with a range and a slider guessed from its value and its use.

use super::expression::Scope;
use super::read::LARGEST_VALUE;
use crate::form::{Field, Kind, Number, Unit};
use std::collections::BTreeMap;

const LARGEST_REAL: f64 = 1e15;
/// The slider of a count reaches at least this far.
const SHORTEST_COUNT_SLIDER: f64 = 10.0;

/// The first number of the series 1, 2, 5, 10, 20, … (or of its decimal fractions) that is at least twice `value`.
fn slider_end(value: f64) -> f64 {
    let doubled = 2.0 * value.abs();
    let decade = 10_f64.powf(doubled.log10().floor());
    let round = [1.0, 2.0, 5.0, 10.0].into_iter().map(|digit| digit * decade).find(|&round| round >= doubled);
    round.filter(|&round| round > 0.0).unwrap_or(1.0)
}

/// Only a negative parameter may take either sign. One below 1 may be a probability, so its slider stops at 1.
fn range_of(value: f64, is_count: bool) -> Number {
    let end = slider_end(value);
    let is_whole = is_count && value.fract() == 0.0;
    if value < 0.0 {
        Number { whole: is_whole, ..Number::SIGNED.slider(-end, end) }
    } else if is_whole {
        Number::whole(0, LARGEST_VALUE as usize).slider(value.min(1.0), end.max(SHORTEST_COUNT_SLIDER))
    } else {
        Number::real(0.0, LARGEST_REAL).slider(0.0, if value < 1.0 { end.min(1.0) } else { end })
    }
}

/// The fields by their JSON pointers. `units` has an entry for each of the scope's parameters.
pub fn fields(scope: &Scope, units: &[Unit]) -> BTreeMap<String, Field> {
    let mut fields = BTreeMap::new();
    for (parameter, &unit) in scope.parameters.iter().zip(units) {
        let is_count = unit == Unit::None && scope.used_as_counts.contains(&parameter.name);
        let range = range_of(parameter.value, is_count);
        let field = Field::new("parameters", "Parameters", Kind::Number(range)).unit(unit);
        fields.insert(format!("/parameters/{}", parameter.name), Field { resource: range.whole, ..field });
    }
    fields
}
