//! Picks the formulas for a policy, and builds the report from each class's mean wait.
//!
//! A full report also solves the same jobs under every other policy that has a formula, so that they can be compared.

use super::cobham::{NonPreemptive, Precedence};
use super::cost::{MOST_WAIT_SECONDS, finds_wait_distributions, needs_size_grid};
use super::describe::{has_slowdown_curve, name_under, set_class_series};
use super::policy::Policy;
use super::preemptive_resume::{self, LinearWait};
use super::schrage_miller::SizeGrid;
use super::{Scheduling, busy_period, total_rate};
use crate::markov::vector::{dot, sum};
use crate::queue::description::item_name;
use crate::queue::names;
use crate::queue::wait::{self, WaitDistribution};
use crate::queue::{Detail, Report};

struct Solver<'a> {
    model: &'a Scheduling,
    non_preemptive: NonPreemptive,
    /// It is made only if [`needs_size_grid`] says so.
    size_grid: Option<SizeGrid<'a>>,
}

impl Solver<'_> {
    /// The mean wait of a job of `class`, under a policy that does not look at sizes.
    fn linear_wait(&self, policy: Policy, class: usize) -> LinearWait {
        let cobham = |precedence| LinearWait::constant(self.non_preemptive.wait_moments(precedence).mean);
        match policy {
            Policy::Priority => cobham(Precedence::of_priority_class(class)),
            Policy::Ps | Policy::PreemptiveLcfs => preemptive_resume::processor_sharing(self.model),
            Policy::PreemptivePriority => preemptive_resume::priority(self.model, class),
            _ => cobham(self.non_preemptive.fcfs()),
        }
    }

    /// The mean wait of each stable class.
    fn class_waits(&self, policy: Policy) -> Vec<f64> {
        match &self.size_grid {
            Some(grid) if policy.is_by_size() => self.class_waits_by_size(grid, policy),
            _ => {
                let wait = |class: usize| self.linear_wait(policy, class).at(self.model.classes[class].size.mean());
                (0..self.model.stable_classes()).map(wait).collect()
            }
        }
    }

    /// Integrates the wait of each size over each class's distribution of sizes.
    fn class_waits_by_size(&self, grid: &SizeGrid, policy: Policy) -> Vec<f64> {
        let mean_residual = self.non_preemptive.residual_moment(1);
        let mut class_waits = vec![0.0; self.model.stable_classes()];
        for point in &grid.points {
            let wait = point.wait(policy, mean_residual);
            for (class_wait, &share) in class_waits.iter_mut().zip(&point.shares) {
                // The wait may be infinite, and 0 times that is not a number.
                if share > 0.0 {
                    *class_wait += share * wait;
                }
            }
        }
        class_waits
    }

    /// The mean wait over all jobs.
    fn overall_wait(&self, class_waits: &[f64]) -> f64 {
        let classes = &self.model.classes;
        let mean_waiting: f64 = classes.iter().zip(class_waits).map(|(class, wait)| class.rate * wait).sum();
        mean_waiting / total_rate(classes)
    }

    /// The mean sojourn of a job of each of `sizes`, unless one is infinite or there is no formula by size.
    fn sojourn_by_size(&self, policy: Policy, sizes: &[f64]) -> Option<Vec<f64>> {
        if policy == Policy::PreemptivePriority && self.model.servers > 1 {
            return None;
        }
        let grid = self.size_grid.as_ref()?;
        let linear_waits: Vec<LinearWait> =
            (0..self.model.classes.len()).map(|class| self.linear_wait(policy, class)).collect();
        let wait = |size: f64| {
            if policy.is_by_size() {
                grid.at(size).wait(policy, self.non_preemptive.residual_moment(1))
            } else if policy.is_by_class() {
                let weights = grid.class_weights(size);
                let class_waits: Vec<f64> = linear_waits.iter().map(|wait| wait.at(size)).collect();
                dot(&weights, &class_waits) / sum(&weights)
            } else {
                // The policy treats all classes alike.
                linear_waits[0].at(size)
            }
        };
        let sojourns: Vec<f64> = sizes.iter().map(|&size| size + wait(size)).collect();
        sojourns.iter().all(|sojourn| sojourn.is_finite()).then_some(sojourns)
    }

    fn report_means(&self, report: &mut Report) {
        let model = self.model;
        let class_waits = self.class_waits(model.policy);
        let mut set_means = |name: &dyn Fn(&str) -> String, rate: f64, mean_size: f64, mean_wait: f64| {
            let mean_sojourn = mean_wait + mean_size;
            report.set(&name(names::MEAN_WAIT), mean_wait);
            report.set(&name(names::MEAN_SOJOURN), mean_sojourn);
            // This is Little's law.
            report.set(&name(names::MEAN_IN_SYSTEM), rate * mean_sojourn);
        };
        for (index, (class, &wait)) in model.classes.iter().zip(&class_waits).enumerate() {
            set_means(&|measure| item_name("class", index, measure), class.rate, class.size.mean(), wait);
        }
        if model.is_all_stable() {
            let wait = self.overall_wait(&class_waits);
            set_means(&|measure| measure.into(), total_rate(&model.classes), model.mean_size(), wait);
            report.set(names::MEAN_BUSY_PERIOD, busy_period::mean(model));
        }
        report.set(names::UTILIZATION, model.load().min(1.0));
    }

    /// Adds the mean sojourn and the slowdown by size under each policy that has a formula.
    fn report_all_policies(&self, report: &mut Report, sizes: Vec<f64>) {
        let model = self.model;
        for policy in Policy::all().into_iter().filter(|&policy| model.has_formula(policy)) {
            let mean_sojourn = model.mean_size() + self.overall_wait(&self.class_waits(policy));
            report.set(&name_under(names::MEAN_SOJOURN, policy), mean_sojourn);
            let Some(sojourns) = self.sojourn_by_size(policy, &sizes) else { continue };
            // With one class, a priority policy would only repeat the curve of FCFS.
            if has_slowdown_curve(policy) && (model.classes.len() > 1 || !policy.is_by_class()) {
                let slowdowns = sojourns.iter().zip(&sizes).map(|(sojourn, size)| sojourn / size).collect();
                report.series.insert(name_under("slowdown", policy), slowdowns);
            }
            if policy == model.policy {
                report.series.insert("sojourn_by_size".into(), sojourns);
            }
        }
        report.series.insert("size_at".into(), sizes);
    }

    /// Adds the distribution of each stable class's wait, under FCFS or non-preemptive priority.
    fn report_wait_distributions(&self, report: &mut Report) {
        let queue = &self.non_preemptive;
        let transforms = queue.transforms();
        let times = self.model.wait_at.as_deref();
        let classes = 0..self.model.stable_classes();
        let name = |class| item_name("class", class, names::WAIT);
        if self.model.policy == Policy::Fcfs {
            wait::report(report, &mut queue.wait_distribution(&transforms, queue.fcfs()), times);
            for class in classes {
                report.copy_wait(names::WAIT, &name(class));
            }
            return;
        }
        let mut distributions: Vec<_> =
            classes.map(|class| queue.wait_distribution(&transforms, Precedence::of_priority_class(class))).collect();
        let mut named: Vec<(String, &mut dyn WaitDistribution)> = Vec::new();
        for (class, distribution) in distributions.iter_mut().enumerate() {
            named.push((name(class), distribution));
        }
        wait::report_all(report, &mut named, times);
        if queue.has_unlisted_atoms() {
            report.warn(
                "A lower class's wait jumps where a setup and some listed sizes add up. \
                 At such a time, the middle of the jump is given.",
            );
        }
    }
}

pub fn solve(model: &Scheduling, detail: Detail) -> Report {
    let is_full = detail == Detail::Full;
    let sizes = if is_full { model.reported_sizes() } else { Vec::new() };
    let size_grid = needs_size_grid(model, detail).then(|| SizeGrid::new(model, &sizes));
    let solver = Solver { model, non_preemptive: NonPreemptive::new(model), size_grid };

    let mut report = Report::exact();
    solver.report_means(&mut report);
    if finds_wait_distributions(model, detail) {
        solver.report_wait_distributions(&mut report);
    } else if is_full && model.policy.has_wait_distribution() {
        report.warn(format!(
            "The waits' distributions would take over {MOST_WAIT_SECONDS} s and are left out. Simulate to see them."
        ));
    }
    if model.policy.is_blind() {
        report.set(names::WAIT_VARIANCE, solver.non_preemptive.blind_wait_variance(model.policy));
    }
    if is_full && model.is_all_stable() {
        solver.report_all_policies(&mut report, sizes);
    }
    report.drop_infinite();
    if is_full {
        set_class_series(&mut report, model.classes.len());
    }
    report
}
