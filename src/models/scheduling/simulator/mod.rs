//! A discrete-event simulation of jobs with sizes, under any policy and on any number of servers.
//!
//! Between events, every job is served at a constant speed. An event is an arrival, a departure, the end of a vacation
//! or setup, or under LAS one group of jobs catching up with the next. After each, the servers are assigned afresh.

mod estimate;
mod job_queue;

use super::policy::Policy;
use super::{Pause, Scheduling, total_rate};
use crate::queue::Report;
use crate::queue::simulation::{
    Agenda, EventKind, Held, JobState, MOST_PRESENT, Record, SCENE_SIZE, Scene, Simulator, Tally, Waits,
};
use crate::text::significant;
use crate::traffic::distribution::DistributionSampler;
use crate::traffic::random::{Choice, Random};
use estimate::JobSums;
use job_queue::{Job, JobQueue};

/// An unstable class keeps no more jobs than this. The classes above it cannot tell the difference.
const MOST_OF_UNSTABLE: usize = 5000;
/// A run ends if more jobs than this share the servers, since every event visits each of them.
const MOST_SHARING: usize = 4000;

// The cost model, in the operations of `Cost`. `scripts/bench` prints its estimates against measured times.
/// The events that are allowed for each job, apart from the ends of vacations.
const STEPS_PER_JOB: f64 = 3.0;
const WORK_PER_STEP: f64 = 120.0;
const WORK_PER_JOB_IN_SERVICE: f64 = 12.0;
/// The estimates take a higher load as this, so that they stay finite.
const MOST_ESTIMATED_LOAD: f64 = 0.999;

fn estimated_steps_per_arrival(model: &Scheduling) -> f64 {
    let Some(Pause::Vacation(vacation)) = &model.pause else { return STEPS_PER_JOB };
    let idle_servers = model.servers as f64 * (1.0 - model.load().min(MOST_ESTIMATED_LOAD));
    STEPS_PER_JOB + idle_servers / (total_rate(&model.classes) * vacation.mean())
}

fn estimated_work_per_step(model: &Scheduling) -> f64 {
    let load = model.load().min(MOST_ESTIMATED_LOAD);
    let sharing_jobs = if model.policy.shares_servers() {
        let pause = model.pause.as_ref().map(Pause::distribution);
        let backlog = pause.map_or(0.0, |pause| total_rate(&model.classes) * pause.moments[1] / pause.mean());
        (load / (1.0 - load) + backlog).min(MOST_SHARING as f64)
    } else {
        0.0
    };
    let jobs_in_service = load * model.servers as f64 + sharing_jobs;
    let costliest_draw = model.distributions().map(|field| field.distribution.draw_work()).fold(0.0, f64::max);
    WORK_PER_STEP + WORK_PER_JOB_IN_SERVICE * jobs_in_service + costliest_draw
}

pub struct SchedulingSimulator {
    policy: Policy,
    servers: usize,
    class_names: Vec<String>,
    class_choice: Choice,
    size_samplers: Vec<DistributionSampler>,
    vacation: Option<DistributionSampler>,
    setup: Option<DistributionSampler>,
    arrival_rate: f64,
    mean_size: f64,
    stable_classes: usize,
    /// In increasing order.
    reported_sizes: Vec<f64>,
    waits: Waits,
    steps_per_arrival: f64,
    work_per_step: f64,

    now: f64,
    next_arrival: f64,
    jobs_admitted: u64,
    present_by_class: Vec<usize>,
    jobs: JobQueue,
    /// When each server's vacation, or the one setup, ends.
    pauses: Agenda<()>,
}

impl SchedulingSimulator {
    pub fn new(model: &Scheduling, random: &mut Random) -> Self {
        let arrival_rate = total_rate(&model.classes);
        let class_rates: Vec<f64> = model.classes.iter().map(|class| class.rate).collect();
        let mut reported_sizes = model.reported_sizes();
        reported_sizes.sort_by(f64::total_cmp);
        let wait_unit = model.mean_size() / model.servers as f64;
        let mut simulator = Self {
            policy: model.policy,
            servers: model.servers,
            class_names: model.classes.iter().map(|class| class.name.clone()).collect(),
            class_choice: Choice::new(&class_rates),
            size_samplers: model.classes.iter().map(|class| class.size.sampler()).collect(),
            vacation: if let Some(Pause::Vacation(vacation)) = &model.pause { Some(vacation.sampler()) } else { None },
            setup: if let Some(Pause::Setup(setup)) = &model.pause { Some(setup.sampler()) } else { None },
            arrival_rate,
            mean_size: model.mean_size(),
            stable_classes: model.stable_classes(),
            reported_sizes,
            waits: Waits { unit: wait_unit, wait_at: model.wait_at.clone(), answer_within: None },
            steps_per_arrival: estimated_steps_per_arrival(model),
            work_per_step: estimated_work_per_step(model),
            now: 0.0,
            next_arrival: random.exponential() / arrival_rate,
            jobs_admitted: 0,
            present_by_class: vec![0; model.classes.len()],
            jobs: JobQueue::new(model.policy),
            pauses: Agenda::default(),
        };
        simulator.assign_servers(random, &mut Record::default());
        simulator
    }

    /// A setup holds up all servers, and a vacation only one.
    fn ready_servers(&self) -> usize {
        if self.setup.is_some() && self.pauses.len() > 0 { 0 } else { self.servers - self.pauses.len() }
    }

    /// How a caption of the animation starts.
    fn describe(&self, job: &Job) -> String {
        let has_classes = self.class_names.len() > 1;
        let class = if has_classes { format!(" of {}", self.class_names[job.class]) } else { String::new() };
        format!("A job{class} with size {}", significant(job.size, 3))
    }

    /// Gives the ready servers their jobs, and sends those that find none on vacation.
    fn assign_servers(&mut self, random: &mut Random, record: &mut Record<JobSums>) {
        if let Some(job) = self.jobs.assign_servers(self.ready_servers(), self.now, random) {
            record.tell(EventKind::Switch, job.class, || {
                let remaining = significant(job.size - job.attained, 3);
                format!("{} was preempted with {remaining} to go", self.describe(&job))
            });
        }
        let Some(vacation) = &self.vacation else { return };
        while self.ready_servers() > self.jobs.len() {
            self.pauses.push(self.now + vacation.draw(random), ());
            record.tell(EventKind::Switch, 0, || "A server found no work and went on vacation".into());
        }
    }

    fn admit(&mut self, class: usize, size: f64, attained: f64) -> Job {
        self.jobs_admitted += 1;
        self.present_by_class[class] += 1;
        let number = self.jobs_admitted;
        let job = Job { number, class, size, attained, speed: 0.0, waited: 0.0, queued_since: self.now };
        self.jobs.add(job.clone());
        job
    }

    fn arrive(&mut self, random: &mut Random, record: &mut Record<JobSums>) {
        let class = self.class_choice.draw(random);
        self.next_arrival = self.now + random.exponential() / self.arrival_rate;
        record.tally.arrivals += 1;
        if class >= self.stable_classes && self.present_by_class[class] >= MOST_OF_UNSTABLE {
            return;
        }
        let size = self.size_samplers[class].draw(random);
        let job = self.admit(class, size, 0.0);
        record.tell(EventKind::Arrive, class, || format!("{} arrived", self.describe(&job)));
        record.limit(self.jobs.len(), MOST_PRESENT);
        record.limit(self.jobs.in_service.len(), MOST_SHARING + self.servers);
        if self.jobs.len() == 1 {
            record.tally.sums.count_busy_period();
            if let Some(setup) = &self.setup {
                self.pauses.push(self.now + setup.draw(random), ());
                record.tell(EventKind::Switch, class, || "It found the system empty, so a setup begins".into());
            }
        }
    }

    fn depart(&mut self, index: usize, record: &mut Record<JobSums>) {
        let job = self.jobs.in_service.remove(index);
        self.present_by_class[job.class] -= 1;
        self.count_departure(&job, &mut record.tally.sums);
        record.tell(EventKind::Depart, job.class, || {
            format!("{} left after {}", self.describe(&job), significant(job.waited + job.size, 3))
        });
    }

    /// The number in the system. Unstable lower classes are left out, since they would swamp the others.
    fn counted_jobs(&self) -> usize {
        let counts_only_stable = self.stable_classes > 0 && self.policy.is_by_class();
        let classes = if counts_only_stable { self.stable_classes } else { self.class_names.len() };
        self.present_by_class[..classes].iter().sum()
    }
}

impl Simulator for SchedulingSimulator {
    type ModelSums = JobSums;

    fn step(&mut self, random: &mut Random, record: &mut Record<JobSums>) {
        let departure = self.jobs.next_departure();
        let catch_up = self.jobs.next_catch_up();
        let until_pause_ends = (self.pauses.next_time() - self.now).max(0.0);
        let until_arrival = (self.next_arrival - self.now).max(0.0);
        let elapsed = departure.delay.min(catch_up.delay).min(until_pause_ends).min(until_arrival);

        record.tally.occupancy.add(self.counted_jobs(), elapsed);
        record.tally.sums.add_work(self.jobs.serve_for(elapsed));
        self.now += elapsed;
        if elapsed == departure.delay {
            self.depart(departure.index, record);
        } else if elapsed == catch_up.delay {
            self.jobs.catch_up(catch_up.index);
            let caption = "The newest caught up with older jobs, and now shares with them";
            record.tell(EventKind::Switch, 0, || caption.into());
        } else if elapsed == until_pause_ends {
            self.pauses.pop();
            let caption = if self.setup.is_some() { "The setup is done" } else { "A vacation ended" };
            record.tell(EventKind::Switch, 0, || caption.into());
        } else {
            self.arrive(random, record);
        }
        self.assign_servers(random, record);
    }

    fn estimate(&self, tally: &Tally<JobSums>, whole: &Tally<JobSums>) -> Report {
        self.report(tally, whole)
    }

    fn steps_per_arrival(&self) -> f64 {
        self.steps_per_arrival
    }

    fn work_per_step(&self) -> f64 {
        self.work_per_step
    }

    fn scene(&self) -> Scene {
        let drawn_jobs = || self.jobs.iter().take(SCENE_SIZE);
        let state = |job: &Job| JobState {
            size: job.size / self.mean_size,
            done: if job.size > 0.0 { (job.attained / job.size).min(1.0) } else { 0.0 },
            is_served: job.speed > 0.0,
        };
        let held = Held {
            present: self.jobs.len(),
            packets: drawn_jobs().map(|job| job.class).collect(),
            jobs: Some(drawn_jobs().map(state).collect()),
            pause: match self.ready_servers() {
                0 if self.setup.is_some() => "Setting up",
                0 => "On vacation",
                _ => "",
            },
            ..Held::default()
        };
        Scene::new(self.now, (0..self.class_names.len()).map(|class| (class, 1.0)), vec![held])
    }

    fn resume(&mut self, scene: &Scene, random: &mut Random) {
        self.now = scene.time;
        // The first arrival was drawn from time 0.
        self.next_arrival += scene.time;
        self.pauses = Agenda::default();
        // A scene holds the sizes of its first jobs only, so those are repeated for the rest.
        let states = scene.stations.first().and_then(|held| held.jobs.as_deref()).unwrap_or_default();
        for (class, state) in scene.packets_within(0, MOST_OF_UNSTABLE).zip(states.iter().cycle()) {
            let size = state.size * self.mean_size;
            self.admit(class.min(self.class_names.len() - 1), size, size * state.done);
        }
        self.assign_servers(random, &mut Record::default());
    }
}
