//! The jobs that are present, in the order that a policy gives them.

use super::policy::Policy;
use crate::traffic::random::Random;
use std::collections::BTreeMap;

#[derive(Clone)]
pub struct Job {
    pub number: u64,
    pub class: usize,
    pub size: f64,
    pub done: f64,
    /// The share of one server that it has now.
    pub speed: f64,
    /// The time without service so far, up to `since`.
    pub waited: f64,
    pub since: f64,
}

/// The lowest goes first. A size's bits are in the order of the size, since it is not negative.
type Rank = (u64, u64);

pub struct Line {
    policy: Policy,
    /// Under PS and LAS this holds every job, under LAS by the service that it has had.
    pub served: Vec<Job>,
    pub waiting: BTreeMap<Rank, Job>,
}

impl Line {
    pub fn new(policy: Policy) -> Self {
        Self { policy, served: Vec::new(), waiting: BTreeMap::new() }
    }

    pub fn len(&self) -> usize {
        self.served.len() + self.waiting.len()
    }

    fn rank(&self, job: &Job) -> Rank {
        match self.policy {
            Policy::Lcfs | Policy::PreemptiveLcfs => (0, u64::MAX - job.number),
            Policy::Random => (0, self.waiting.len() as u64),
            Policy::Priority | Policy::PreemptivePriority => (job.class as u64, job.number),
            Policy::Sjf | Policy::Psjf => (job.size.to_bits(), job.number),
            Policy::Srpt => ((job.size - job.done).max(0.0).to_bits(), job.number),
            _ => (0, job.number),
        }
    }

    pub fn add(&mut self, job: Job) {
        match self.policy {
            Policy::Ps => self.served.push(job),
            Policy::Las => self.served.insert(self.served.partition_point(|other| other.done < job.done), job),
            _ => _ = self.waiting.insert(self.rank(&job), job),
        }
    }

    fn take_next(&mut self, random: &mut Random) -> Option<Job> {
        if self.policy != Policy::Random || self.waiting.is_empty() {
            return self.waiting.pop_first().map(|entry| entry.1);
        }
        // The last fills the place of the one that is drawn, so that the places stay numbered from 0.
        let place = (0, random.index(self.waiting.len()) as u64);
        let (last_place, last) = self.waiting.pop_last()?;
        if place == last_place { Some(last) } else { self.waiting.insert(place, last) }
    }

    /// Gives `servers` their jobs, and returns the job that lost its server, if one did.
    pub fn assign(&mut self, servers: usize, now: f64, random: &mut Random) -> Option<Job> {
        if matches!(self.policy, Policy::Ps | Policy::Las) {
            let (mut free, is_fair) = (servers as f64, self.policy == Policy::Ps);
            for alike in self.served.chunk_by_mut(|a, b| is_fair || a.done == b.done) {
                let speed = (free / alike.len() as f64).min(1.0);
                alike.iter_mut().for_each(|job| job.speed = speed);
                free = (free - alike.len() as f64).max(0.0);
            }
            return None;
        }
        let mut preempted = None;
        if let Some(&best) =
            self.waiting.keys().next().filter(|_| self.policy.preempts() && self.served.len() >= servers)
        {
            let worst = (0..self.served.len()).max_by_key(|&index| self.rank(&self.served[index]));
            if let Some(worst) = worst.filter(|&index| best < self.rank(&self.served[index])) {
                let job = Job { since: now, speed: 0.0, ..self.served.swap_remove(worst) };
                preempted = Some(job.clone());
                self.add(job);
            }
        }
        while self.served.len() < servers {
            let Some(job) = self.take_next(random) else { break };
            self.served.push(Job { waited: job.waited + (now - job.since), speed: 1.0, ..job });
        }
        preempted
    }

    /// The time until a job is done, and its place.
    pub fn next_departure(&self) -> (f64, usize) {
        let moving = self.served.iter().enumerate().filter(|(_, job)| job.speed > 0.0);
        let times = moving.map(|(place, job)| ((job.size - job.done).max(0.0) / job.speed, place));
        times.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((f64::INFINITY, 0))
    }

    /// Under LAS, the time until some jobs have had as much service as the next, and the place of the last of them.
    pub fn next_catch_up(&self) -> (f64, usize) {
        let pairs = self
            .served
            .windows(2)
            .enumerate()
            .filter(|(_, pair)| self.policy == Policy::Las && pair[0].speed > pair[1].speed);
        let times = pairs
            .map(|(place, pair)| ((pair[1].done - pair[0].done).max(0.0) / (pair[0].speed - pair[1].speed), place));
        times.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((f64::INFINITY, 0))
    }

    /// Makes the jobs that have caught up exactly level, whatever rounding has left between them.
    pub fn catch_up(&mut self, place: usize) {
        let (own, next) = (self.served[place].done, self.served[place + 1].done);
        self.served[..=place].iter_mut().rev().take_while(|job| job.done == own).for_each(|job| job.done = next);
    }

    /// Returns the work done.
    pub fn run(&mut self, time: f64) -> f64 {
        let work = |job: &mut Job| {
            job.done += job.speed * time;
            job.waited += (1.0 - job.speed) * time;
            job.speed * time
        };
        self.served.iter_mut().map(work).sum()
    }
}
