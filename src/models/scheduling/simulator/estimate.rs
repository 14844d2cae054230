//! What the scheduling simulator counts, and the measures that it estimates from those counts.

use super::SchedulingSimulator;
use super::job_queue::Job;
use crate::models::scheduling::describe::set_class_series;
use crate::models::scheduling::policy::Policy;
use crate::queue::Report;
use crate::queue::description::item_name;
use crate::queue::names;
use crate::queue::simulation::{Sums, Tally, WaitSums, sums};

/// A job counts towards a reported size if its own is within this share of it.
const SIZE_TOLERANCE: f64 = 0.05;
/// A size that fewer jobs came near is left out, since their mean would be mostly noise.
const FEWEST_JOBS_PER_SIZE: f64 = 30.0;
/// The distribution of the number in the system is listed this far past twice the servers.
const EXTRA_HORIZON: usize = 200;

sums! {
    SizeSums { jobs: f64, total_wait: f64 }
}

sums! {
    ClassSums { total_sojourn: f64, waits: WaitSums }
}

sums! {
    JobSums {
        /// The service given, by all servers.
        work: f64,
        /// Arrivals at an empty system.
        busy_periods: f64,
        classes: Vec<ClassSums>,
        /// The jobs near each reported size.
        by_size: Vec<SizeSums>,
    }
}

impl JobSums {
    pub(super) fn add_work(&mut self, work: f64) {
        self.work += work;
    }

    pub(super) fn count_busy_period(&mut self) {
        self.busy_periods += 1.0;
    }
}

impl SchedulingSimulator {
    pub(super) fn count_departure(&self, job: &Job, sums: &mut JobSums) {
        sums.classes.resize_with(self.class_names.len(), ClassSums::default);
        sums.by_size.resize_with(self.reported_sizes.len(), SizeSums::default);
        let class = &mut sums.classes[job.class];
        class.total_sojourn += job.waited + job.size;
        self.waits.record(&mut class.waits, job.waited, true);

        let first_near = self.reported_sizes.partition_point(|size| size * (1.0 + SIZE_TOLERANCE) < job.size);
        for (near, size) in sums.by_size.iter_mut().zip(&self.reported_sizes).skip(first_near) {
            if size * (1.0 - SIZE_TOLERANCE) > job.size {
                break;
            }
            near.jobs += 1.0;
            near.total_wait += job.waited;
        }
    }

    /// The estimates from one batch's `tally`. What all batches must agree on comes from the `whole` run.
    pub(super) fn report(&self, tally: &Tally<JobSums>, whole: &Tally<JobSums>) -> Report {
        let mut report = Report::simulated();
        let wait_times = self.wait_times(&whole.sums);
        let server_time = tally.occupancy.total() * self.servers as f64;
        report.set_ratio(names::UTILIZATION, tally.sums.work.min(server_time), server_time);
        self.report_classes(&mut report, tally, &wait_times);
        if self.stable_classes == self.class_names.len() {
            let all = self.merge_stable_classes(&tally.sums);
            if all.waits.count() > 0.0 {
                self.report_overall(&mut report, tally, &all, &wait_times);
                self.report_by_size(&mut report, &whole.sums);
            }
        }
        set_class_series(&mut report, self.class_names.len());
        if self.policy.has_wait_distribution() {
            report.series.insert("wait_at".into(), wait_times);
        }
        report
    }

    fn merge_stable_classes(&self, sums: &JobSums) -> ClassSums {
        let mut all = ClassSums::default();
        for class in sums.classes.iter().take(self.stable_classes) {
            all.merge(class);
        }
        all
    }

    /// The times at which the waits' distributions are given. Under priority they suit the class that waits longest.
    fn wait_times(&self, sums: &JobSums) -> Vec<f64> {
        match sums.classes.get(self.stable_classes.saturating_sub(1)) {
            Some(lowest) if self.policy == Policy::Priority => self.waits.times(&lowest.waits),
            _ => self.waits.times(&self.merge_stable_classes(sums).waits),
        }
    }

    fn report_classes(&self, report: &mut Report, tally: &Tally<JobSums>, wait_times: &[f64]) {
        let time = tally.occupancy.total();
        for (index, class) in tally.sums.classes.iter().enumerate().take(self.stable_classes) {
            if class.waits.count() == 0.0 {
                continue;
            }
            let name = |measure| item_name("class", index, measure);
            report.set(&name(names::MEAN_SOJOURN), class.total_sojourn / class.waits.count());
            report.set(&name(names::MEAN_WAIT), class.waits.mean());
            report.set_ratio(&name(names::MEAN_IN_SYSTEM), class.total_sojourn, time);
            if self.policy.has_wait_distribution() {
                self.waits.estimate_distribution(report, &name(names::WAIT), &class.waits, wait_times);
            }
        }
    }

    fn report_overall(&self, report: &mut Report, tally: &Tally<JobSums>, all: &ClassSums, wait_times: &[f64]) {
        let occupancy = &tally.occupancy;
        let busy_time = occupancy.total() * (1.0 - occupancy.shares()[0]);
        report.set(names::MEAN_SOJOURN, all.total_sojourn / all.waits.count());
        report.set(names::MEAN_WAIT, all.waits.mean());
        report.set(names::MEAN_IN_SYSTEM, occupancy.mean());
        report.set_ratio(names::MEAN_BUSY_PERIOD, busy_time, tally.sums.busy_periods);
        report.set_occupancy("in_system", occupancy, Some(EXTRA_HORIZON + 2 * self.servers));
        if self.policy == Policy::Fcfs {
            self.waits.estimate_distribution(report, names::WAIT, &all.waits, wait_times);
        } else if self.policy.is_blind() {
            report.set(names::WAIT_VARIANCE, all.waits.variance());
        }
    }

    fn report_by_size(&self, report: &mut Report, sums: &JobSums) {
        let mut sizes = Vec::new();
        let mut sojourns = Vec::new();
        for (&size, near) in self.reported_sizes.iter().zip(&sums.by_size) {
            if near.jobs >= FEWEST_JOBS_PER_SIZE {
                sizes.push(size);
                sojourns.push(size + near.total_wait / near.jobs);
            }
        }
        if !sizes.is_empty() {
            report.series.insert("size_at".into(), sizes);
            report.series.insert("sojourn_by_size".into(), sojourns);
        }
    }
}
