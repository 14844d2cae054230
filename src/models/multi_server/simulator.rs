//! Simulates the M/M/c/K + M queue event by event, as a race between exponential clocks.
//!
//! The time to the next event is exponential with the sum of all rates, and each kind of event wins in proportion to
//! its rate. The rates are worked out here afresh, so that the simulator checks the solver's.

use super::MultiServer;
use crate::markov::vector::mean;
use crate::queue::Report;
use crate::queue::names;
use crate::queue::simulation::{EventKind, Held, Record, SCENE_SIZE, Scene, Simulator, Tally, WaitSums, Waits, sums};
use crate::text::significant;
use crate::traffic::random::Random;
use std::collections::VecDeque;

sums! {
    QueueSums {
        /// Summed over the servers.
        busy_time: f64,
        /// Arrivals that had to wait.
        queued: f64,
        abandoned: f64,
        service_time: f64,
        waits: WaitSums,
    }
}

pub struct MultiServerSimulator {
    model: MultiServer,
    waits: Waits,
    time: f64,
    /// The time since the system was last empty. Waits measured on it keep their digits however long the run is.
    busy_period_clock: f64,
    /// When each customer in service started.
    serving: Vec<f64>,
    /// When each waiting customer arrived.
    waiting: VecDeque<f64>,
}

impl MultiServerSimulator {
    pub fn new(model: &MultiServer) -> Self {
        let waits = Waits {
            unit: 1.0 / (model.total_service_rate() + model.patience_rate),
            wait_at: model.wait_at.clone(),
            answer_within: model.answer_within,
        };
        Self {
            model: model.clone(),
            waits,
            time: 0.0,
            busy_period_clock: 0.0,
            serving: Vec::new(),
            waiting: VecDeque::new(),
        }
    }

    fn present(&self) -> usize {
        self.serving.len() + self.waiting.len()
    }

    fn arrive(&mut self, record: &mut Record<QueueSums>) {
        record.tally.arrivals += 1;
        if Some(self.present()) == self.model.capacity {
            record.tally.lost += 1;
            record.tell(EventKind::Drop, 0, || "A customer found the system full: blocked".into());
        } else if self.serving.len() < self.model.servers {
            self.serving.push(self.busy_period_clock);
            self.waits.record(&mut record.tally.sums.waits, 0.0, true);
            record.tell(EventKind::Arrive, 0, || self.model.members.words().served_at_once.into());
        } else {
            self.waiting.push_back(self.busy_period_clock);
            record.tally.sums.queued += 1.0;
            let caption = || format!("{} {}", self.model.members.words().queued, self.waiting.len());
            record.tell(EventKind::Arrive, 0, caption);
        }
    }

    fn finish(&mut self, random: &mut Random, record: &mut Record<QueueSums>) {
        // Service is memoryless, so each customer in service is equally likely to be the one who finishes.
        let started = self.serving.swap_remove(random.index(self.serving.len()));
        let served_for = self.busy_period_clock - started;
        record.tally.sums.service_time += served_for;
        record.tell(EventKind::Depart, 0, || {
            format!("{} {}", self.model.members.words().finished, significant(served_for, 3))
        });
        if let Some(arrived) = self.waiting.pop_front() {
            self.waits.record(&mut record.tally.sums.waits, self.busy_period_clock - arrived, true);
            self.serving.push(self.busy_period_clock);
        }
    }

    fn abandon(&mut self, random: &mut Random, record: &mut Record<QueueSums>) {
        let arrived = self.waiting.remove(random.index(self.waiting.len())).unwrap_or_default();
        let waited = self.busy_period_clock - arrived;
        self.waits.record(&mut record.tally.sums.waits, waited, false);
        record.tally.sums.abandoned += 1.0;
        record.tell(EventKind::Drop, 0, || format!("A customer abandoned after waiting {}", significant(waited, 3)));
    }
}

impl Simulator for MultiServerSimulator {
    type ModelSums = QueueSums;

    fn step(&mut self, random: &mut Random, record: &mut Record<QueueSums>) {
        let present = self.present();
        let sources = self.model.population.map_or(1, |population| population - present);
        let arrival_rate = self.model.arrival_rate * sources as f64;
        let completion_rate = self.model.service_rate * self.serving.len() as f64;
        let abandonment_rate = self.model.patience_rate * self.waiting.len() as f64;
        let total_rate = arrival_rate + completion_rate + abandonment_rate;
        let elapsed = random.exponential() / total_rate;
        record.tally.occupancy.add(present, elapsed);
        record.tally.sums.busy_time += elapsed * self.serving.len() as f64;
        self.time += elapsed;
        self.busy_period_clock = if present == 0 { 0.0 } else { self.busy_period_clock + elapsed };
        // The tests for emptiness keep rounding from picking an event that cannot happen.
        let pick = random.uniform() * total_rate;
        if pick < arrival_rate || present == 0 {
            self.arrive(record);
        } else if pick < arrival_rate + completion_rate || self.waiting.is_empty() {
            self.finish(random, record);
        } else {
            self.abandon(random, record);
        }
    }

    fn estimate(&self, tally: &Tally<QueueSums>, whole: &Tally<QueueSums>) -> Report {
        let mut report = Report::simulated();
        let time = tally.occupancy.total();
        let offered = tally.arrivals as f64;
        let accepted = (tally.arrivals - tally.lost) as f64;
        let shares = tally.occupancy.shares();
        if self.model.reports_loss() {
            report.set_ratio(names::LOSS, tally.lost as f64, offered);
        }
        if let Some(population) = self.model.population {
            report.set(names::MEAN_OUTSIDE, population as f64 - tally.occupancy.mean());
        }
        report.set_ratio(names::WAIT_PROBABILITY, tally.sums.queued, accepted);
        report.set_ratio(names::UTILIZATION, tally.sums.busy_time, time * self.model.servers as f64);
        report.set_ratio(names::ACCEPTED_RATE, accepted, time);
        report.set(names::MEAN_IN_SYSTEM, tally.occupancy.mean());
        report.set(names::EMPTY_PROBABILITY, shares[0]);
        let queue_length_shares = shares.get(self.model.servers..).unwrap_or_default();
        report.set(names::MEAN_IN_QUEUE, mean(queue_length_shares));
        if self.model.patience_rate > 0.0 {
            report.set_ratio(names::ABANDONMENT, tally.sums.abandoned, offered);
        }
        self.waits.estimate(&mut report, &tally.sums.waits, &whole.sums.waits, tally.lost);
        if let Some(wait) = report.measure(names::MEAN_WAIT) {
            report.set(names::MEAN_SOJOURN, wait + tally.sums.service_time / tally.sums.waits.count());
        }
        let horizon = self.model.limit().is_none().then(|| self.model.horizon());
        report.set_occupancy("in_system", &tally.occupancy, horizon);
        report
    }

    fn steps_per_arrival(&self) -> f64 {
        // Each customer arrives and leaves.
        2.0
    }

    fn scene(&self) -> Scene {
        // A finite population is drawn as its members, lit while they are outside and can arrive.
        let members = self.model.population.map_or(1, |population| population.min(SCENE_SIZE));
        let outside =
            self.model.population.map_or(1, |population| members * (population - self.present()) / population);
        let sources = (0..members).map(|member| (0, f64::from(member < outside)));
        let customers = Held::new((0..self.present()).map(|_| 0));
        Scene::new(self.time, sources, vec![customers])
    }

    fn resume(&mut self, scene: &Scene, _random: &mut Random) {
        let present = scene.present().min(self.model.limit().unwrap_or(usize::MAX));
        self.time = scene.time;
        self.serving = vec![0.0; present.min(self.model.servers)];
        self.waiting = vec![0.0; present - self.serving.len()].into();
    }
}
