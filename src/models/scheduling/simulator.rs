//! Jobs with sizes, event by event, under any policy and on any number of servers.

use super::describe::set_class_series;
use super::line::{Job, Line};
use super::policy::Policy;
use super::{Pause, Scheduling, rate_of};
use crate::queue::Report;
use crate::queue::description::item_name;
use crate::queue::names;
use crate::queue::simulation::{
    Agenda, EventKind, Held, JobState, MOST_PRESENT, Record, SCENE_SIZE, Scene, Simulator, Sums, Tally, WaitSums,
    Waits, sums,
};
use crate::text::significant;
use crate::traffic::distribution::DistributionSampler;
use crate::traffic::random::{Choice, Random};

/// A class that grows without end keeps no more jobs than this. The classes above it cannot tell.
const MOST_OF_UNSTABLE: usize = 5000;
/// Each event costs as much as there are jobs that share.
const MOST_SHARING: usize = 4000;
/// A job counts towards a listed size if it is within this share of it.
const NEAR: f64 = 0.05;

sums! {
    Total { count: f64, sum: f64 }
}

sums! {
    ClassSums { sojourns: f64, waits: WaitSums }
}

sums! {
    JobSums {
        work: f64,
        /// Arrivals at an empty system.
        busy_periods: f64,
        classes: Vec<ClassSums>,
        /// The waits of jobs near each listed size.
        by_size: Vec<Total>,
    }
}

pub struct SchedulingSimulator {
    policy: Policy,
    servers: usize,
    names: Vec<String>,
    class_choice: Choice,
    distributions: Vec<DistributionSampler>,
    vacation: Option<DistributionSampler>,
    setup: Option<DistributionSampler>,
    rate: f64,
    mean_size: f64,
    stable: usize,
    /// In order.
    sizes: Vec<f64>,
    waits: Waits,
    steps_per_arrival: f64,
    work_per_step: f64,
    now: f64,
    next_arrival: f64,
    arrived: u64,
    present: Vec<usize>,
    line: Line,
    /// When each vacation, or the one setup, ends.
    pauses: Agenda<()>,
}

impl SchedulingSimulator {
    pub fn new(model: &Scheduling, random: &mut Random) -> Self {
        let (rate, servers, load) = (rate_of(&model.classes), model.servers as f64, model.load().min(0.999));
        let (vacation, setup) = match &model.pause {
            Some(Pause::Vacation(distribution)) => (Some(distribution), None),
            Some(Pause::Setup(distribution)) => (None, Some(distribution)),
            None => (None, None),
        };
        let mut sizes = model.sizes();
        sizes.sort_by(f64::total_cmp);
        let paused = model
            .pause
            .as_ref()
            .map_or(0.0, |pause| rate * pause.distribution().1.moments[1] / pause.distribution().1.mean());
        let sharing = if matches!(model.policy, Policy::Ps | Policy::Las) {
            (load / (1.0 - load) + paused).min(MOST_SHARING as f64)
        } else {
            0.0
        };
        let mut simulator = Self {
            policy: model.policy,
            servers: model.servers,
            names: model.classes.iter().map(|class| class.name.clone()).collect(),
            class_choice: Choice::new(&model.classes.iter().map(|class| class.rate).collect::<Vec<_>>()),
            distributions: model.classes.iter().map(|class| class.size.sampler()).collect(),
            vacation: vacation.map(|distribution| distribution.sampler()),
            setup: setup.map(|distribution| distribution.sampler()),
            rate,
            mean_size: model.mean_size(),
            stable: model.stable(),
            sizes,
            waits: Waits { unit: model.mean_size() / servers, wait_at: model.wait_at.clone(), answer_within: None },
            steps_per_arrival: 3.0
                + vacation.map_or(0.0, |distribution| servers * (1.0 - load) / (rate * distribution.mean())),
            work_per_step: 120.0
                + 12.0 * (load * servers + sharing)
                + model.distributions().map(|distribution| distribution.2.draw_work()).fold(0.0, f64::max),
            now: 0.0,
            next_arrival: random.exponential() / rate,
            arrived: 0,
            present: vec![0; model.classes.len()],
            line: Line::new(model.policy),
            pauses: Agenda::default(),
        };
        simulator.assign(random, &mut Record::default());
        simulator
    }

    fn ready_servers(&self) -> usize {
        if self.setup.is_some() && self.pauses.len() > 0 { 0 } else { self.servers - self.pauses.len() }
    }

    fn describe(&self, job: &Job) -> String {
        let class = if self.names.len() > 1 { format!(" of {}", self.names[job.class]) } else { String::new() };
        format!("A job{class} with size {}", significant(job.size, 3))
    }

    fn assign(&mut self, random: &mut Random, record: &mut Record<JobSums>) {
        if let Some(job) = self.line.assign(self.ready_servers(), self.now, random) {
            let left = significant(job.size - job.done, 3);
            record.tell(EventKind::Switch, job.class, || {
                format!("{} was preempted with {left} to go", self.describe(&job))
            });
        }
        while let Some(distribution) = self.vacation.as_ref().filter(|_| self.ready_servers() > self.line.len()) {
            self.pauses.push(self.now + distribution.draw(random), ());
            record.tell(EventKind::Switch, 0, || "A server found no work and went on vacation".into());
        }
    }

    fn admit(&mut self, class: usize, size: f64, done: f64) -> Job {
        self.arrived += 1;
        self.present[class] += 1;
        let job = Job { number: self.arrived, class, size, done, speed: 0.0, waited: 0.0, since: self.now };
        self.line.add(job.clone());
        job
    }

    fn arrive(&mut self, random: &mut Random, record: &mut Record<JobSums>) {
        let class = self.class_choice.draw(random);
        self.next_arrival = self.now + random.exponential() / self.rate;
        record.tally.arrivals += 1;
        if class >= self.stable && self.present[class] >= MOST_OF_UNSTABLE {
            return;
        }
        let job = self.admit(class, self.distributions[class].draw(random), 0.0);
        record.tell(EventKind::Arrive, class, || format!("{} arrived", self.describe(&job)));
        record.limit(self.line.len(), MOST_PRESENT);
        record.limit(self.line.served.len(), MOST_SHARING + self.servers);
        if self.line.len() == 1 {
            record.tally.own.busy_periods += 1.0;
            if let Some(distribution) = &self.setup {
                self.pauses.push(self.now + distribution.draw(random), ());
                record.tell(EventKind::Switch, class, || "It found the system empty, so a setup begins".into());
            }
        }
    }

    fn depart(&mut self, place: usize, record: &mut Record<JobSums>) {
        let (job, own) = (self.line.served.remove(place), &mut record.tally.own);
        self.present[job.class] -= 1;
        own.classes.resize_with(self.names.len(), ClassSums::default);
        own.by_size.resize_with(self.sizes.len(), Total::default);
        own.classes[job.class].sojourns += job.waited + job.size;
        self.waits.record(&mut own.classes[job.class].waits, job.waited, true);
        let first = self.sizes.partition_point(|size| size * (1.0 + NEAR) < job.size);
        for (total, _) in
            own.by_size.iter_mut().zip(&self.sizes).skip(first).take_while(|(_, size)| *size * (1.0 - NEAR) <= job.size)
        {
            total.merge(&Total { count: 1.0, sum: job.waited });
        }
        record.tell(EventKind::Depart, job.class, || {
            format!("{} left after {}", self.describe(&job), significant(job.waited + job.size, 3))
        });
    }

    fn all_classes(&self, sums: &JobSums) -> ClassSums {
        let mut all = ClassSums::default();
        sums.classes.iter().take(self.stable).for_each(|class| all.merge(class));
        all
    }

    fn estimate_overall(&self, report: &mut Report, tally: &Tally<JobSums>, whole: &Tally<JobSums>, times: &[f64]) {
        let (all, time, shares) = (self.all_classes(&tally.own), tally.occupancy.total(), tally.occupancy.shares());
        if all.waits.count() == 0.0 {
            return;
        }
        report.set(names::MEAN_SOJOURN, all.sojourns / all.waits.count());
        report.set(names::MEAN_WAIT, all.waits.mean());
        report.set(names::MEAN_IN_SYSTEM, tally.occupancy.mean());
        report.set_ratio(names::MEAN_BUSY_PERIOD, time * (1.0 - shares[0]), tally.own.busy_periods);
        report.set_occupancy("in_system", &tally.occupancy, Some(200 + 2 * self.servers));
        if self.policy == Policy::Fcfs {
            self.waits.estimate_distribution(report, names::WAIT, &all.waits, times);
        } else if self.policy.is_blind() {
            report.set(names::WAIT_VARIANCE, all.waits.variance());
        }
        let seen = self.sizes.iter().zip(&whole.own.by_size).filter(|(_, total)| total.count >= 30.0);
        let (sizes, sojourns): (Vec<f64>, Vec<f64>) =
            seen.map(|(size, total)| (*size, size + total.sum / total.count)).unzip();
        if !sizes.is_empty() {
            report.series.extend([("size_at".into(), sizes), ("sojourn_by_size".into(), sojourns)]);
        }
    }
}

impl Simulator for SchedulingSimulator {
    type Own = JobSums;

    fn step(&mut self, random: &mut Random, record: &mut Record<JobSums>) {
        let ((departure, leaver), (catch_up, chaser)) = (self.line.next_departure(), self.line.next_catch_up());
        let [pause, arrival] = [self.pauses.next_time(), self.next_arrival].map(|time| (time - self.now).max(0.0));
        let elapsed = departure.min(catch_up).min(pause).min(arrival);
        // Where only the lower classes are unstable, they would drown the others in the count.
        let counted = if self.stable > 0 && self.policy.is_by_class() { self.stable } else { self.names.len() };
        record.tally.occupancy.add(self.present[..counted].iter().sum(), elapsed);
        record.tally.own.work += self.line.run(elapsed);
        self.now += elapsed;
        if elapsed == departure {
            self.depart(leaver, record);
        } else if elapsed == catch_up {
            self.line.catch_up(chaser);
            record
                .tell(EventKind::Switch, 0, || "The newest caught up with older jobs, and now shares with them".into());
        } else if elapsed == pause {
            self.pauses.pop();
            record.tell(EventKind::Switch, 0, || {
                if self.setup.is_some() { "The setup is done" } else { "A vacation ended" }.into()
            });
        } else {
            self.arrive(random, record);
        }
        self.assign(random, record);
    }

    fn estimate(&self, tally: &Tally<JobSums>, whole: &Tally<JobSums>) -> Report {
        let (mut report, time) = (Report::simulated(), tally.occupancy.total());
        let lowest = whole.own.classes.get(self.stable.saturating_sub(1)).filter(|_| self.policy == Policy::Priority);
        let times = self.waits.times(&lowest.unwrap_or(&self.all_classes(&whole.own)).waits);
        report.set_ratio(
            names::UTILIZATION,
            tally.own.work.min(time * self.servers as f64),
            time * self.servers as f64,
        );
        for (index, class) in
            tally.own.classes.iter().enumerate().take(self.stable).filter(|(_, class)| class.waits.count() > 0.0)
        {
            let name = |what| item_name("class", index, what);
            report.set(&name(names::MEAN_SOJOURN), class.sojourns / class.waits.count());
            report.set(&name(names::MEAN_WAIT), class.waits.mean());
            report.set_ratio(&name(names::MEAN_IN_SYSTEM), class.sojourns, time);
            if self.policy.has_wait_distribution() {
                self.waits.estimate_distribution(&mut report, &name(names::WAIT), &class.waits, &times);
            }
        }
        if self.stable == self.names.len() {
            self.estimate_overall(&mut report, tally, whole, &times);
        }
        set_class_series(&mut report, self.names.len());
        report.series.extend(self.policy.has_wait_distribution().then(|| ("wait_at".into(), times)));
        report
    }

    fn steps_per_arrival(&self) -> f64 {
        self.steps_per_arrival
    }

    fn work_per_step(&self) -> f64 {
        self.work_per_step
    }

    fn scene(&self) -> Scene {
        let jobs = || self.line.served.iter().chain(self.line.waiting.values()).take(SCENE_SIZE);
        let state = |job: &Job| JobState {
            size: job.size / self.mean_size,
            done: if job.size > 0.0 { (job.done / job.size).min(1.0) } else { 0.0 },
            is_served: job.speed > 0.0,
        };
        let held = Held {
            present: self.line.len(),
            packets: jobs().map(|job| job.class).collect(),
            jobs: Some(jobs().map(state).collect()),
            pause: match self.ready_servers() {
                0 if self.setup.is_some() => "Setting up",
                0 => "On vacation",
                _ => "",
            },
            ..Held::default()
        };
        Scene::new(self.now, (0..self.names.len()).map(|class| (class, 1.0)), vec![held])
    }

    fn resume(&mut self, scene: &Scene, random: &mut Random) {
        (self.now, self.next_arrival, self.pauses) = (scene.time, scene.time + self.next_arrival, Agenda::default());
        let jobs = scene.stations.first().and_then(|held| held.jobs.as_ref()).into_iter().flatten().cycle();
        for (class, job) in scene.packets_within(0, MOST_OF_UNSTABLE).zip(jobs) {
            let size = job.size * self.mean_size;
            self.admit(class.min(self.names.len() - 1), size, size * job.done);
        }
        self.assign(random, &mut Record::default());
    }
}
