//! Several servers, event by event. All clocks are exponential, so the next event is drawn from their joint rate.

use super::MultiServer;
use crate::queue::Report;
use crate::queue::names;
use crate::queue::simulation::{EventKind, Held, Record, SCENE_SIZE, Scene, Simulator, Tally, WaitSums, Waits, sums};
use crate::text::significant;
use crate::traffic::random::Random;
use std::collections::VecDeque;

sums! {
    ServersSums {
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
    /// Time that has passed while someone was in the system, on which arrivals are stamped.
    clock: f64,
    /// When each customer in service started, and when each waiting one arrived.
    serving: Vec<f64>,
    waiting: VecDeque<f64>,
}

impl MultiServerSimulator {
    pub fn new(model: &MultiServer) -> Self {
        let waits = Waits {
            unit: 1.0 / (model.drain() + model.patience_rate),
            wait_at: model.wait_at.clone(),
            answer_within: model.answer_within,
        };
        Self { model: model.clone(), waits, time: 0.0, clock: 0.0, serving: Vec::new(), waiting: VecDeque::new() }
    }

    fn present(&self) -> usize {
        self.serving.len() + self.waiting.len()
    }

    fn arrive(&mut self, record: &mut Record<ServersSums>) {
        record.tally.arrivals += 1;
        if Some(self.present()) == self.model.capacity {
            record.tally.lost += 1;
            record.tell(EventKind::Drop, 0, || "A customer found the system full: blocked".into());
        } else if self.serving.len() < self.model.servers {
            self.serving.push(self.clock);
            self.waits.record(&mut record.tally.own.waits, 0.0, true);
            record.tell(EventKind::Arrive, 0, || self.model.members.words().served_at_once.into());
        } else {
            self.waiting.push_back(self.clock);
            record.tally.own.queued += 1.0;
            record
                .tell(EventKind::Arrive, 0, || format!("{} {}", self.model.members.words().queued, self.waiting.len()));
        }
    }

    fn finish(&mut self, random: &mut Random, record: &mut Record<ServersSums>) {
        let served_for = self.clock - self.serving.swap_remove(random.index(self.serving.len()));
        record.tally.own.service_time += served_for;
        record.tell(EventKind::Depart, 0, || {
            format!("{} {}", self.model.members.words().finished, significant(served_for, 3))
        });
        if let Some(arrived) = self.waiting.pop_front() {
            self.waits.record(&mut record.tally.own.waits, self.clock - arrived, true);
            self.serving.push(self.clock);
        }
    }

    fn abandon(&mut self, random: &mut Random, record: &mut Record<ServersSums>) {
        let waited = self.clock - self.waiting.remove(random.index(self.waiting.len())).unwrap_or_default();
        self.waits.record(&mut record.tally.own.waits, waited, false);
        record.tally.own.abandoned += 1.0;
        record.tell(EventKind::Drop, 0, || format!("A customer gave up after waiting {}", significant(waited, 3)));
    }
}

impl Simulator for MultiServerSimulator {
    type Own = ServersSums;

    fn step(&mut self, random: &mut Random, record: &mut Record<ServersSums>) {
        let present = self.present();
        let arriving =
            self.model.arrival_rate * self.model.population.map_or(1, |population| population - present) as f64;
        let finishing = self.model.service_rate * self.serving.len() as f64;
        let total = arriving + finishing + self.model.patience_rate * self.waiting.len() as f64;
        let elapsed = random.exponential() / total;
        record.tally.occupancy.add(present, elapsed);
        record.tally.own.busy_time += elapsed * self.serving.len() as f64;
        self.time += elapsed;
        self.clock = if present == 0 { 0.0 } else { self.clock + elapsed };
        match random.uniform() * total {
            pick if pick < arriving || present == 0 => self.arrive(record),
            pick if pick < arriving + finishing || self.waiting.is_empty() => self.finish(random, record),
            _ => self.abandon(random, record),
        }
    }

    fn estimate(&self, tally: &Tally<ServersSums>, whole: &Tally<ServersSums>) -> Report {
        let mut report = Report::simulated();
        let (time, offered, accepted) =
            (tally.occupancy.total(), tally.arrivals as f64, (tally.arrivals - tally.lost) as f64);
        let shares = tally.occupancy.shares();
        if self.model.has_loss() {
            report.set_ratio(names::LOSS, tally.lost as f64, offered);
        }
        if let Some(population) = self.model.population {
            report.set(names::MEAN_OUTSIDE, population as f64 - tally.occupancy.mean());
        }
        report.set_ratio(names::WAIT_PROBABILITY, tally.own.queued, accepted);
        report.set_ratio(names::UTILIZATION, tally.own.busy_time, time * self.model.servers as f64);
        report.set_ratio(names::ACCEPTED_RATE, accepted, time);
        report.set(names::MEAN_IN_SYSTEM, tally.occupancy.mean());
        report.set(names::EMPTY_PROBABILITY, shares[0]);
        report.set(
            names::MEAN_IN_QUEUE,
            crate::markov::vector::mean(shares.get(self.model.servers..).unwrap_or_default()),
        );
        if self.model.patience_rate > 0.0 {
            report.set_ratio(names::ABANDONMENT, tally.own.abandoned, offered);
        }
        self.waits.estimate(&mut report, &tally.own.waits, &whole.own.waits, tally.lost);
        if let Some(wait) = report.measure(names::MEAN_WAIT) {
            report.set(names::MEAN_SOJOURN, wait + tally.own.service_time / tally.own.waits.count());
        }
        report.set_occupancy("in_system", &tally.occupancy, self.model.limit().is_none().then(|| self.model.horizon()));
        report
    }

    fn steps_per_arrival(&self) -> f64 {
        2.0
    }

    fn scene(&self) -> Scene {
        // A finite population is drawn as its members, lit while they are outside and can arrive.
        let members = self.model.population.map_or(1, |population| population.min(SCENE_SIZE));
        let outside =
            self.model.population.map_or(1, |population| members * (population - self.present()) / population);
        Scene::new(
            self.time,
            (0..members).map(|member| (0, f64::from(member < outside))),
            vec![Held::new((0..self.present()).map(|_| 0))],
        )
    }

    fn resume(&mut self, scene: &Scene, _random: &mut Random) {
        let present = scene.present().min(self.model.limit().unwrap_or(usize::MAX));
        self.time = scene.time;
        self.serving = vec![0.0; present.min(self.model.servers)];
        self.waiting = vec![0.0; present - self.serving.len()].into();
    }
}
