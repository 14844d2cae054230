//! G/G/c/K, event by event and customer by customer.

use super::{Arrivals, General};
use crate::markov::vector::{dot, mean};
use crate::queue::Report;
use crate::queue::names;
use crate::queue::simulation::{
    Agenda, EventKind, Held, MOST_PRESENT, Record, Scene, Simulator, Tally, WaitSums, Waits, sums,
};
use crate::text::significant;
use crate::traffic::distribution::DistributionSampler;
use crate::traffic::random::Random;
use crate::traffic::{Batch, MapSampler};
use std::collections::VecDeque;

sums! {
    CustomerSums {
        queued: f64,
        departures: f64,
        /// The time in the system of all who left.
        stays: f64,
        waits: WaitSums,
    }
}

enum Source {
    /// With the arrival rate in each phase.
    Markovian(MapSampler, Vec<f64>),
    Renewal(DistributionSampler),
}

pub struct GeneralSimulator {
    source: Source,
    batch: Batch,
    service: DistributionSampler,
    servers: usize,
    capacity: Option<usize>,
    horizon: usize,
    waits: Waits,
    steps_per_arrival: f64,
    work_per_step: f64,
    /// With fixed or listed times, events this near are one instant.
    instant: f64,
    /// The other times count from here. It moves up now and then, so that a long run rounds no short service away.
    origin: f64,
    now: f64,
    steps_since_origin: usize,
    next_event: f64,
    /// The arrival time of each customer, in service by the time of departure, and in the queue.
    serving: Agenda<f64>,
    queue: VecDeque<f64>,
}

impl GeneralSimulator {
    pub fn new(model: &General, random: &mut Random) -> Self {
        let (source, events, work) = match &model.arrivals {
            Arrivals::Markovian(map) => (
                Source::Markovian(map.sampler(random), map.rates.clone()),
                dot(&map.stationary, &map.leaving()) / map.rate(),
                20.0,
            ),
            Arrivals::Renewal(gaps, _) => (Source::Renewal(gaps.sampler()), 1.0, gaps.draw_work()),
        };
        let has_ties = !model.service.atoms().is_empty() && model.gaps().is_some_and(|gaps| !gaps.atoms().is_empty());
        let mut simulator = Self {
            source,
            batch: model.batch.clone(),
            service: model.service.sampler(),
            servers: model.servers,
            capacity: model.capacity,
            horizon: model.horizon,
            waits: Waits {
                unit: model.service.mean() / model.servers as f64,
                wait_at: model.wait_at.clone(),
                // A wait that is the deadline but for rounding is in time.
                answer_within: model.answer_within.map(|time| time * (1.0 + 1e-9)),
            },
            steps_per_arrival: 1.0 + events / model.batch.mean(),
            work_per_step: 40.0 + work + model.service.draw_work(),
            instant: if has_ties { 1e-9 * model.service.mean().min(1.0 / model.rate()) } else { 0.0 },
            origin: 0.0,
            now: 0.0,
            steps_since_origin: 0,
            next_event: 0.0,
            serving: Agenda::default(),
            queue: VecDeque::new(),
        };
        simulator.schedule_source(random);
        simulator
    }

    fn present(&self) -> usize {
        self.serving.len() + self.queue.len()
    }

    fn schedule_source(&mut self, random: &mut Random) {
        self.next_event = self.now
            + match &self.source {
                Source::Markovian(map, _) => map.stay(random),
                Source::Renewal(gaps) => gaps.draw(random),
            };
    }

    fn serve(&mut self, arrived: f64, random: &mut Random, record: &mut Record<CustomerSums>) {
        self.waits.record(&mut record.tally.own.waits, self.now - arrived, true);
        record.tally.own.queued += f64::from(self.now > arrived);
        self.serving.push(self.now + self.service.draw(random), arrived);
    }

    fn arrive(&mut self, random: &mut Random, record: &mut Record<CustomerSums>) {
        let size = self.batch.draw(random);
        let accepted = self.capacity.map_or(size, |capacity| size.min((capacity - self.present()) as u64));
        record.tally.arrivals += size;
        record.tally.lost += size - accepted;
        let (ahead, who) =
            (self.queue.len(), |count: u64| if count == 1 { "One".into() } else { format!("A batch of {count}") });
        record.limit(self.present().saturating_add(accepted.min(1 << 30) as usize), MOST_PRESENT);
        for _ in 0..accepted.min(MOST_PRESENT as u64) {
            if self.serving.len() < self.servers {
                self.serve(self.now, random, record)
            } else {
                self.queue.push_back(self.now)
            }
        }
        if accepted > 0 {
            record.tell(EventKind::Arrive, 0, || match self.queue.len() {
                0 => format!("{} arrived and went straight into service", who(accepted)),
                _ => format!("{} arrived, with {ahead} waiting ahead", who(accepted)),
            });
        }
        if accepted < size {
            record.tell(EventKind::Drop, 0, || format!("{} found the system full: lost", who(size - accepted)));
        }
    }

    fn move_origin(&mut self) {
        self.steps_since_origin += 1;
        if self.steps_since_origin > 64 + 4 * self.present() || self.present() == 0 {
            let shift = std::mem::take(&mut self.now);
            (self.origin, self.next_event, self.steps_since_origin) = (self.origin + shift, self.next_event - shift, 0);
            self.queue.iter_mut().for_each(|arrived| *arrived -= shift);
            self.serving.rewrite(|leaves, arrived| (leaves - shift, arrived - shift));
        }
    }
}

impl Simulator for GeneralSimulator {
    type Own = CustomerSums;

    fn step(&mut self, random: &mut Random, record: &mut Record<CustomerSums>) {
        self.move_origin();
        let departs = self.serving.next_time() <= self.next_event + self.instant;
        let is_first = self.serving.next_time() < self.next_event - self.instant;
        let time = if is_first { self.serving.next_time() } else { self.next_event };
        record.tally.occupancy.add(self.present(), time - self.now);
        self.now = time;
        if let Some(arrived) = departs.then(|| self.serving.pop()).flatten() {
            record.tally.own.departures += 1.0;
            record.tally.own.stays += time - arrived;
            record.tell(EventKind::Depart, 0, || format!("One left after {}", significant(time - arrived, 3)));
            if let Some(next) = self.queue.pop_front() {
                self.serve(next, random, record);
            }
            return;
        }
        let switched = match &mut self.source {
            Source::Markovian(map, rates) => (!map.jump(random)).then(|| rates[map.phase]),
            Source::Renewal(_) => None,
        };
        match switched {
            Some(rate) => {
                record.tell(EventKind::Switch, 0, || format!("The source switched to rate {}", significant(rate, 3)))
            }
            None => self.arrive(random, record),
        }
        self.schedule_source(random);
    }

    fn estimate(&self, tally: &Tally<CustomerSums>, whole: &Tally<CustomerSums>) -> Report {
        let (mut report, shares) = (Report::simulated(), tally.occupancy.shares());
        let (present, waiting) = (mean(&shares), mean(shares.get(self.servers..).unwrap_or_default()));
        report.set_ratio(names::LOSS, tally.lost as f64, tally.arrivals as f64);
        report.set(names::MEAN_IN_SYSTEM, present);
        report.set(names::MEAN_IN_QUEUE, waiting);
        report.set(names::UTILIZATION, ((present - waiting) / self.servers as f64).min(1.0));
        report.set(names::EMPTY_PROBABILITY, shares.first().copied().unwrap_or(0.0));
        report.set_ratio(names::WAIT_PROBABILITY, tally.own.queued, tally.own.waits.count());
        report.set_ratio(names::MEAN_SOJOURN, tally.own.stays, tally.own.departures);
        report.set_occupancy("in_system", &tally.occupancy, self.capacity.is_none().then_some(self.horizon));
        self.waits.estimate(&mut report, &tally.own.waits, &whole.own.waits, tally.lost);
        report
    }

    fn steps_per_arrival(&self) -> f64 {
        self.steps_per_arrival
    }

    fn work_per_step(&self) -> f64 {
        self.work_per_step
    }

    fn scene(&self) -> Scene {
        let activity = match &self.source {
            Source::Markovian(map, rates) => rates[map.phase] / rates.iter().copied().fold(0.0, f64::max),
            Source::Renewal(_) => 1.0,
        };
        Scene::new(self.origin + self.now, [(0, activity)], vec![Held::new(std::iter::repeat_n(0, self.present()))])
    }

    fn resume(&mut self, scene: &Scene, random: &mut Random) {
        self.origin = scene.time;
        self.queue = scene.packets_within(0, self.capacity.unwrap_or(usize::MAX)).map(|_| 0.0).collect();
        while self.serving.len() < self.servers && self.queue.pop_front().is_some() {
            self.serve(0.0, random, &mut Record::default());
        }
    }
}
