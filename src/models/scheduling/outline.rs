//! What the page shows of a scenario without solving it: its notation, headline measures and formulas.

use super::cobham::NonPreemptive;
use super::policy::Policy;
use super::{Class, Scheduling, rate_times_moment, total_rate};
use crate::queue::description::item_name;
use crate::queue::names;
use crate::queue::{Outline, Station};

/// The most headline measures, apart from the utilization.
const MOST_HEADLINES: usize = 5;

pub fn of(model: &Scheduling) -> Outline {
    let station = Station { is_shared: model.policy == Policy::Ps, ..Station::new(model.servers, None) };
    let class_names = model.classes.iter().map(|class| class.name.clone()).collect();
    Outline {
        notation: kendall_notation(model),
        load: model.load(),
        service_time: model.mean_size(),
        counted: "jobs",
        headlines: headlines(model),
        equivalents: model.distributions().flat_map(|field| field.distribution.equivalents(&field.pointer)).collect(),
        figures: figures(model).into_iter().filter(|(_, value)| value.is_finite()).collect(),
        ..Outline::of_station(station, class_names)
    }
}

fn kendall_notation(model: &Scheduling) -> String {
    let first = &model.classes[0].size;
    let is_like_first = |class: &Class| class.size.letters == first.letters && class.size.moments == first.moments;
    let service = if model.classes.iter().all(is_like_first) { &first.letters } else { "G" };
    format!("M/{service}/{}, {}", model.servers, model.policy.label())
}

fn headlines(model: &Scheduling) -> Vec<String> {
    let has_several_classes = model.classes.len() > 1;
    let has_finite_variances = model.distributions().all(|field| field.distribution.variance.is_finite());
    let overall: &[&str] = if !model.is_all_stable() {
        &[]
    } else if model.policy == Policy::Fcfs && !has_finite_variances {
        // The means are infinite, but the percentiles are not.
        &["wait_median", "wait_p99"]
    } else if has_several_classes {
        &[names::MEAN_SOJOURN, names::MEAN_WAIT]
    } else {
        &[names::MEAN_SOJOURN, names::MEAN_WAIT, names::MEAN_IN_SYSTEM, names::MEAN_BUSY_PERIOD]
    };
    let mut headlines: Vec<String> = overall.iter().map(|&name| name.into()).collect();
    if has_several_classes {
        headlines.extend((0..model.stable_classes()).map(|class| item_name("class", class, names::MEAN_SOJOURN)));
    }
    headlines.truncate(MOST_HEADLINES);
    headlines.push(names::UTILIZATION.into());
    headlines
}

/// The numbers that the formulas in `about.json` quote. A formula is shown only if the figure that it `needs` is here.
fn figures(model: &Scheduling) -> Vec<(&'static str, f64)> {
    let policy = model.policy;
    let rate = total_rate(&model.classes);
    let mut figures = vec![("rate", rate)];
    if !model.has_formula(policy) || model.stable_classes() == 0 {
        return figures;
    }
    if model.servers == 1 || !policy.preempts() {
        // This figure's value is not used. Its name selects the policy's formulas.
        let family = match policy {
            _ if policy.is_blind() => "blind",
            Policy::PreemptiveLcfs => "ps",
            _ => policy.name(),
        };
        figures.push((family, 1.0));
        figures.push(("load_1", model.load_of_first(1)));
        figures.push(("residual_1", rate_times_moment(&model.classes[..1], 2) / 2.0));
    }
    if !policy.preempts() {
        figures.push(("residual", NonPreemptive::new(model).residual_moment(1)));
        if policy == Policy::Priority && model.stable_classes() > 1 {
            figures.push(("load_2", model.load_of_first(2)));
        }
        let is_plain_mg1 = model.servers == 1 && model.pause.is_none() && model.is_all_stable();
        if is_plain_mg1 {
            figures.push(("square", rate_times_moment(&model.classes, 2) / rate));
        }
    }
    figures
}
