//! The simulator's jobs, in service and waiting, and how each policy gives them the servers.

use crate::models::scheduling::policy::Policy;
use crate::traffic::random::Random;
use std::collections::BTreeMap;

#[derive(Clone)]
pub struct Job {
    /// Its place in the order of arrivals.
    pub number: u64,
    pub class: usize,
    pub size: f64,
    /// The service that it has had.
    pub attained: f64,
    /// The share of one server that it has now.
    pub speed: f64,
    /// Its time in the system less its attained service. While it is queued, this counts only up to `queued_since`.
    pub waited: f64,
    pub queued_since: f64,
}

impl Job {
    fn remaining(&self) -> f64 {
        (self.size - self.attained).max(0.0)
    }
}

/// The job with the lowest rank is served first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    /// A class, or the bits of a size. Those are in the order of the sizes, since no size is negative.
    key: u64,
    tie_break: u64,
}

/// The next event of some kind among the jobs in service.
#[derive(Clone, Copy)]
pub struct Upcoming {
    /// The time from now.
    pub delay: f64,
    /// The job's index in [`JobQueue::in_service`].
    pub index: usize,
}

fn earliest(events: impl Iterator<Item = Upcoming>) -> Upcoming {
    events.min_by(|a, b| a.delay.total_cmp(&b.delay)).unwrap_or(Upcoming { delay: f64::INFINITY, index: 0 })
}

pub struct JobQueue {
    policy: Policy,
    /// Under PS and LAS this holds every job. Under LAS it is sorted by attained service, and later jobs have speed 0.
    pub in_service: Vec<Job>,
    waiting: BTreeMap<Rank, Job>,
}

impl JobQueue {
    pub fn new(policy: Policy) -> Self {
        Self { policy, in_service: Vec::new(), waiting: BTreeMap::new() }
    }

    pub fn len(&self) -> usize {
        self.in_service.len() + self.waiting.len()
    }

    /// The jobs in service, and then the waiting ones by rank.
    pub fn iter(&self) -> impl Iterator<Item = &Job> {
        self.in_service.iter().chain(self.waiting.values())
    }

    fn rank(&self, job: &Job) -> Rank {
        match self.policy {
            Policy::Lcfs | Policy::PreemptiveLcfs => Rank { key: 0, tie_break: u64::MAX - job.number },
            // The waiting jobs are numbered from 0, so that one can be drawn by its number.
            Policy::Random => Rank { key: 0, tie_break: self.waiting.len() as u64 },
            Policy::Priority | Policy::PreemptivePriority => Rank { key: job.class as u64, tie_break: job.number },
            Policy::Sjf | Policy::Psjf => Rank { key: job.size.to_bits(), tie_break: job.number },
            Policy::Srpt => Rank { key: job.remaining().to_bits(), tie_break: job.number },
            Policy::Fcfs | Policy::Ps | Policy::Las => Rank { key: 0, tie_break: job.number },
        }
    }

    pub fn add(&mut self, job: Job) {
        match self.policy {
            Policy::Ps => self.in_service.push(job),
            Policy::Las => {
                let index = self.in_service.partition_point(|other| other.attained < job.attained);
                self.in_service.insert(index, job);
            }
            _ => {
                self.waiting.insert(self.rank(&job), job);
            }
        }
    }

    /// Removes the waiting job that is to be served next.
    fn take_next(&mut self, random: &mut Random) -> Option<Job> {
        if self.policy != Policy::Random || self.waiting.is_empty() {
            return self.waiting.pop_first().map(|(_, job)| job);
        }
        // The last job takes the number of the one that is drawn, so that the numbers have no gap.
        let drawn = Rank { key: 0, tie_break: random.index(self.waiting.len()) as u64 };
        let (last_rank, last_job) = self.waiting.pop_last()?;
        if drawn == last_rank { Some(last_job) } else { self.waiting.insert(drawn, last_job) }
    }

    /// Shares the servers equally: among all jobs under PS, and under LAS among each tied group in turn.
    fn share_servers(&mut self, servers: usize) {
        let is_ps = self.policy == Policy::Ps;
        let mut free_servers = servers as f64;
        for group in self.in_service.chunk_by_mut(|a, b| is_ps || a.attained == b.attained) {
            let speed = (free_servers / group.len() as f64).min(1.0);
            group.iter_mut().for_each(|job| job.speed = speed);
            free_servers = (free_servers - group.len() as f64).max(0.0);
        }
    }

    /// If a waiting job outranks one in service, sends the worst of those back to the queue and returns it.
    fn preempt(&mut self, now: f64) -> Option<Job> {
        let best_waiting = *self.waiting.keys().next()?;
        let worst = (0..self.in_service.len()).max_by_key(|&index| self.rank(&self.in_service[index]))?;
        if best_waiting >= self.rank(&self.in_service[worst]) {
            return None;
        }
        let job = Job { queued_since: now, speed: 0.0, ..self.in_service.swap_remove(worst) };
        self.add(job.clone());
        Some(job)
    }

    /// Gives `servers` their jobs, and returns the job that was preempted, if one was.
    pub fn assign_servers(&mut self, servers: usize, now: f64, random: &mut Random) -> Option<Job> {
        if self.policy.shares_servers() {
            self.share_servers(servers);
            return None;
        }
        let may_preempt = self.policy.preempts() && self.in_service.len() >= servers;
        let preempted = if may_preempt { self.preempt(now) } else { None };
        while self.in_service.len() < servers {
            let Some(job) = self.take_next(random) else { break };
            self.in_service.push(Job { waited: job.waited + (now - job.queued_since), speed: 1.0, ..job });
        }
        preempted
    }

    pub fn next_departure(&self) -> Upcoming {
        let running = self.in_service.iter().enumerate().filter(|(_, job)| job.speed > 0.0);
        earliest(running.map(|(index, job)| Upcoming { delay: job.remaining() / job.speed, index }))
    }

    /// Under LAS, when a group of jobs will have had as much service as the next group. The index is its last job's.
    pub fn next_catch_up(&self) -> Upcoming {
        let neighbours = if self.policy == Policy::Las { &self.in_service[..] } else { &[] }.windows(2);
        earliest(neighbours.enumerate().filter_map(|(index, pair)| {
            let [chaser, leader] = pair else { return None };
            let lead = (leader.attained - chaser.attained).max(0.0);
            (chaser.speed > leader.speed).then(|| Upcoming { delay: lead / (chaser.speed - leader.speed), index })
        }))
    }

    /// Makes the group that ends at `index` exactly level with the next, whatever rounding has left between them.
    pub fn catch_up(&mut self, index: usize) {
        let behind = self.in_service[index].attained;
        let level = self.in_service[index + 1].attained;
        for job in self.in_service[..=index].iter_mut().rev().take_while(|job| job.attained == behind) {
            job.attained = level;
        }
    }

    /// Serves the jobs for `time`, and returns the work done.
    pub fn serve_for(&mut self, time: f64) -> f64 {
        let mut work = 0.0;
        for job in &mut self.in_service {
            job.attained += job.speed * time;
            job.waited += (1.0 - job.speed) * time;
            work += job.speed * time;
        }
        work
    }
}
