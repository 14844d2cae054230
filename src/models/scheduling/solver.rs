//! The mean waits of each class under any policy, and the report.

use super::by_size::Sizes;
use super::describe::{CURVES, set_class_series, under};
use super::non_preemptive::NonPreemptive;
use super::policy::{POLICIES, Policy};
use super::{Pause, Scheduling, moment_of, rate_of};
use crate::markov::laplace::Inversion;
use crate::markov::vector::{dot, sum};
use crate::queue::description::item_name;
use crate::queue::names;
use crate::queue::wait::{self, WaitDistribution};
use crate::queue::{Cost, Detail, Report, erlang};

/// Distributions of the wait that would take longer are left out.
const MOST_WAIT_SECONDS: f64 = 30.0;

struct Solver<'a> {
    model: &'a Scheduling,
    unbroken: NonPreemptive,
    /// Only where all classes are stable, and something asks for it.
    sizes: Option<Sizes<'a>>,
}

impl Solver<'_> {
    /// The wait of a job of a class as a line in its size, `[at 0, slope]`, under a policy that does not look at sizes.
    fn line(&self, policy: Policy, class: usize) -> [f64; 2] {
        let (model, classes) = (self.model, &self.model.classes);
        let per_size = |count: usize| erlang::mean_wait(model.servers, moment_of(&classes[..count], 1));
        match policy {
            Policy::Priority => [self.unbroken.moments(class, class + 1).0, 0.0],
            Policy::Ps | Policy::PreemptiveLcfs => [0.0, per_size(classes.len())],
            Policy::PreemptivePriority if model.servers == 1 => {
                let slacks = (1.0 - model.load_of(class)) * (1.0 - model.load_of(class + 1));
                [moment_of(&classes[..=class], 2) / 2.0 / slacks, per_size(class)]
            }
            // The first classes together are an M/M/c queue of their own.
            Policy::PreemptivePriority => {
                let waiting = |count: usize| per_size(count) * moment_of(&classes[..count], 1);
                [(waiting(class + 1) - waiting(class)) / classes[class].rate, 0.0]
            }
            _ => [self.unbroken.moments(0, classes.len()).0, 0.0],
        }
    }

    /// Of each stable class.
    fn waits(&self, policy: Policy) -> Vec<f64> {
        let (classes, residual) = (&self.model.classes[..self.model.stable()], self.unbroken.residual(1));
        let Some(sizes) = self.sizes.as_ref().filter(|_| policy.is_by_size()) else {
            return (0..classes.len())
                .map(|class| dot(&self.line(policy, class), &[1.0, classes[class].size.mean()]))
                .collect();
        };
        let mut waits = vec![0.0; classes.len()];
        for size in &sizes.all {
            let wait = size.wait(policy, residual);
            waits
                .iter_mut()
                .zip(&size.shares)
                .filter(|(_, share)| **share > 0.0)
                .for_each(|(sum, share)| *sum += share * wait);
        }
        waits
    }

    fn overall(&self, waits: &[f64]) -> f64 {
        self.model.classes.iter().zip(waits).map(|(class, wait)| class.rate * wait).sum::<f64>()
            / rate_of(&self.model.classes)
    }

    /// `None` where it is infinite, or depends on the size in a way that has no formula.
    fn sojourn_by_size(&self, policy: Policy, asked: &[f64]) -> Option<Vec<f64>> {
        let sizes = self.sizes.as_ref().filter(|_| policy != Policy::PreemptivePriority || self.model.servers == 1)?;
        let lines: Vec<[f64; 2]> = (0..self.model.classes.len()).map(|class| self.line(policy, class)).collect();
        let wait = |size: f64| match policy {
            _ if policy.is_by_size() => sizes.at(size).wait(policy, self.unbroken.residual(1)),
            _ if policy.is_by_class() => {
                let mix = sizes.mix(size);
                dot(&mix, &lines.iter().map(|line| line[0] + line[1] * size).collect::<Vec<_>>()) / sum(&mix)
            }
            _ => lines[0][0] + lines[0][1] * size,
        };
        asked.iter().map(|&size| Some(size + wait(size)).filter(|sojourn| sojourn.is_finite())).collect()
    }

    fn add_policies(&self, report: &mut Report, asked: Vec<f64>) {
        let model = self.model;
        for policy in POLICIES.map(|policy| policy.0).into_iter().filter(|&policy| model.obstacle(policy).is_none()) {
            report.set(&under(names::MEAN_SOJOURN, policy), model.mean_size() + self.overall(&self.waits(policy)));
            let Some(sojourns) = self.sojourn_by_size(policy, &asked) else { continue };
            // With one class, a priority is first come, first served.
            if CURVES.iter().any(|curve| curve.0 == policy) && (model.classes.len() > 1 || !policy.is_by_class()) {
                report.series.insert(
                    under("slowdown", policy),
                    sojourns.iter().zip(&asked).map(|(time, size)| time / size).collect(),
                );
            }
            report.series.extend((policy == model.policy).then(|| ("sojourn_by_size".into(), sojourns)));
        }
        report.series.insert("size_at".into(), asked);
    }

    fn add_wait_distributions(&self, report: &mut Report) {
        let (model, transforms) = (self.model, self.unbroken.transforms());
        let (classes, name) = (0..model.stable(), |class| item_name("class", class, names::WAIT));
        if model.policy == Policy::Fcfs {
            wait::report(
                report,
                &mut self.unbroken.distribution(&transforms, 0, classes.end),
                model.wait_at.as_deref(),
            );
            return classes.for_each(|class| report.copy_wait(names::WAIT, &name(class)));
        }
        let mut distributions: Vec<_> =
            classes.map(|class| self.unbroken.distribution(&transforms, class, class + 1)).collect();
        let mut named: Vec<_> = distributions
            .iter_mut()
            .enumerate()
            .map(|(class, distribution)| (name(class), distribution as &mut dyn WaitDistribution))
            .collect();
        wait::report_all(report, &mut named, model.wait_at.as_deref());
        if self.unbroken.has_hidden_jumps() {
            report.warn("A lower class's wait jumps where a setup and some listed sizes add up. At such a time, the middle of the jump is given.");
        }
    }
}

fn mean_busy_period(model: &Scheduling) -> f64 {
    let (rate, work) = (rate_of(&model.classes), moment_of(&model.classes, 1));
    if model.servers > 1 {
        // The time with someone present, over the time with nobody, as in M/M/c.
        let terms =
            (1..=model.servers).scan(1.0, |term, n| Some((n, *term * work / n as f64)).inspect(|own| *term = own.1));
        return terms.map(|(n, term)| if n < model.servers { term } else { term / (1.0 - model.load()) }).sum::<f64>()
            / rate;
    }
    let until_ready = match &model.pause {
        None => 0.0,
        Some(Pause::Setup(distribution)) => distribution.mean(),
        Some(Pause::Vacation(distribution)) => {
            (distribution.mean() / distribution.tail_transform().at(rate.into()).re - 1.0) / rate
        }
    };
    (until_ready + model.mean_size()) / (1.0 - work)
}

fn wait_cost(model: &Scheduling) -> Cost {
    // A class's transform needs the busy period of those above it, which takes about eight steps of a root search.
    let turns = if model.policy == Policy::Priority {
        4.0 * (model.stable() as f64 - 1.0) + model.stable() as f64
    } else {
        1.0
    };
    let each: f64 = model
        .distributions()
        .map(|distribution| distribution.2.transform_work() * if distribution.2.phases.is_some() { 1.0 } else { 3.0 })
        .sum();
    Cost::of("/classes").does("inverting the waits' transforms", Inversion::USUAL_POINTS * turns * each)
}

fn finds_wait_distributions(model: &Scheduling, detail: Detail) -> bool {
    detail == Detail::Full && model.policy.has_wait_distribution() && wait_cost(model).seconds() <= MOST_WAIT_SECONDS
}

fn needs_sizes(model: &Scheduling, detail: Detail) -> bool {
    model.is_all_stable() && (detail == Detail::Full || model.policy.is_by_size())
}

pub fn cost(model: &Scheduling, detail: Detail) -> Cost {
    let (classes, atoms) =
        (model.classes.len() as f64, model.classes.iter().map(|class| class.size.atoms().len()).sum::<usize>());
    let nodes = 21.0 * (150.0 + 4.0 * classes + (atoms + model.size_at.as_ref().map_or(0, Vec::len)) as f64);
    let works = model.classes.iter().map(|class| class.size.density_work());
    let sweeping = works.map(|(each, preparing)| preparing + nodes * (each + 20.0)).sum::<f64>() + 300.0 * nodes;
    let mut cost = Cost::of("/classes").does("Erlang's formula", 20.0 * classes * model.servers as f64);
    if needs_sizes(model, detail) {
        cost = cost
            .holds("the traffic around each size", 2.0 * nodes * (classes + 12.0))
            .does("sweeping the sizes", sweeping);
    }
    if finds_wait_distributions(model, detail) { cost.and(wait_cost(model)) } else { cost }
}

pub fn solve(model: &Scheduling, detail: Detail) -> Report {
    let asked = if detail == Detail::Full { model.sizes() } else { Vec::new() };
    let sizes = needs_sizes(model, detail).then(|| Sizes::new(model, &asked));
    let (solver, mut report) = (Solver { model, unbroken: NonPreemptive::new(model), sizes }, Report::exact());
    let waits = solver.waits(model.policy);
    let mut set_means = |name: &dyn Fn(&str) -> String, rate: f64, size: f64, wait: f64| {
        report.set(&name(names::MEAN_WAIT), wait);
        report.set(&name(names::MEAN_SOJOURN), wait + size);
        report.set(&name(names::MEAN_IN_SYSTEM), rate * (wait + size));
    };
    for (index, (class, &wait)) in model.classes.iter().zip(&waits).enumerate() {
        set_means(&|what| item_name("class", index, what), class.rate, class.size.mean(), wait);
    }
    if model.is_all_stable() {
        set_means(&|what| what.into(), rate_of(&model.classes), model.mean_size(), solver.overall(&waits));
        report.set(names::MEAN_BUSY_PERIOD, mean_busy_period(model));
    }
    report.set(names::UTILIZATION, model.load().min(1.0));
    if finds_wait_distributions(model, detail) {
        solver.add_wait_distributions(&mut report);
    } else if detail == Detail::Full && model.policy.has_wait_distribution() {
        report.warn(format!(
            "The waits' distributions would take over {MOST_WAIT_SECONDS} s and are left out. Simulate to see them."
        ));
    }
    if model.policy.is_blind() {
        report.set(names::WAIT_VARIANCE, solver.unbroken.blind_variance(model.policy));
    }
    if detail == Detail::Full && model.is_all_stable() {
        solver.add_policies(&mut report, asked);
    }
    report.drop_infinite();
    if detail == Detail::Full {
        set_class_series(&mut report, model.classes.len());
    }
    report
}

/// The numbers in the formulas of How it works. The one that is named after the policy picks that policy's formulas.
pub fn figures(model: &Scheduling) -> Vec<(&'static str, f64)> {
    let mut figures = vec![("rate", rate_of(&model.classes))];
    if model.obstacle(model.policy).is_some() || model.stable() == 0 {
        return figures;
    }
    let family = match model.policy {
        policy if policy.is_blind() => "blind",
        Policy::PreemptiveLcfs => "ps",
        policy => policy.name(),
    };
    let last = model.stable();
    if model.servers == 1 || !model.policy.preempts() {
        figures.extend([
            (family, 1.0),
            ("load_1", model.load_of(1)),
            ("residual_1", moment_of(&model.classes[..1], 2) / 2.0),
        ]);
        figures.extend((!model.policy.preempts()).then(|| ("residual", NonPreemptive::new(model).residual(1))));
        figures.extend((model.policy == Policy::Priority && last > 1).then(|| ("load_2", model.load_of(2))));
    }
    let is_plain = model.servers == 1 && model.pause.is_none() && model.is_all_stable();
    figures.extend(
        (is_plain && !model.policy.preempts())
            .then(|| ("square", moment_of(&model.classes, 2) / rate_of(&model.classes))),
    );
    figures
}
