//! One server, event by event and packet by packet.

use super::{MapQueue, Service};
use crate::markov::vector::dot;
use crate::queue::Report;
use crate::queue::names;
use crate::queue::simulation::{EventKind, Held, Histogram, Record, Scene, Simulator, Tally, WaitSums, Waits, sums};
use crate::text::significant;
use crate::traffic::random::Random;
use crate::traffic::{MapSampler, PhaseTypeSampler};
use std::collections::VecDeque;

sums! {
    ServerSums {
        /// Services that were shortened.
        congested: f64,
        /// Arrivals that had to wait.
        queued: f64,
        /// The time in the system of all who left.
        stays: f64,
        /// The number that each departure left behind.
        left: Histogram,
        waits: WaitSums,
    }
}

pub struct MapQueueSimulator {
    model: MapQueue,
    source: MapSampler,
    phased: Option<PhaseTypeSampler>,
    waits: Waits,
    time: f64,
    /// Times are kept from the start of the busy period, so that a long run does not round a short service away.
    busy_for: f64,
    until_source: f64,
    until_departure: f64,
    /// The arrival time of each packet in the system.
    packets: VecDeque<f64>,
    is_congested: bool,
}

impl MapQueueSimulator {
    pub fn new(model: &MapQueue, random: &mut Random) -> Self {
        let source = model.arrivals.sampler(random);
        Self {
            phased: if let Service::Phased(service) = &model.service { Some(service.sampler()) } else { None },
            waits: Waits {
                unit: model.service.mean(),
                wait_at: model.wait_at.clone(),
                answer_within: model.answer_within,
            },
            time: 0.0,
            busy_for: 0.0,
            until_source: source.stay(random),
            until_departure: f64::INFINITY,
            packets: VecDeque::new(),
            is_congested: false,
            model: model.clone(),
            source,
        }
    }

    fn start_service(&mut self, random: &mut Random, record: &mut Record<ServerSums>) {
        let Some(&arrived) = self.packets.front() else {
            (self.until_departure, self.is_congested) = (f64::INFINITY, false);
            return;
        };
        self.waits.record(&mut record.tally.own.waits, self.busy_for - arrived, true);
        self.until_departure = match (&self.model.service, &self.phased) {
            (Service::Fixed(service), _) => {
                self.is_congested = service.threshold.is_some_and(|threshold| self.packets.len() > threshold);
                if self.is_congested { service.congested } else { service.normal }
            }
            (_, phased) => phased.as_ref().map_or(0.0, |phased| phased.draw(random)),
        };
        if self.is_congested {
            record.tally.own.congested += 1.0;
            record
                .tell(EventKind::Switch, 0, || "Over the threshold: the next pair loses its low-priority cell".into());
        }
    }

    fn arrive(&mut self, random: &mut Random, record: &mut Record<ServerSums>) {
        record.tally.arrivals += 1;
        if Some(self.packets.len()) == self.model.capacity {
            record.tally.lost += 1;
            record.tell(EventKind::Drop, 0, || "A packet found the system full: lost".into());
        } else if self.packets.is_empty() {
            self.busy_for = 0.0;
            self.packets.push_back(0.0);
            record.tell(EventKind::Arrive, 0, || "A packet arrived and went straight into service".into());
            self.start_service(random, record);
        } else {
            self.packets.push_back(self.busy_for);
            record.tally.own.queued += 1.0;
            record
                .tell(EventKind::Arrive, 0, || format!("A packet joined the queue behind {}", self.packets.len() - 1));
        }
    }
}

impl Simulator for MapQueueSimulator {
    type Own = ServerSums;

    fn step(&mut self, random: &mut Random, record: &mut Record<ServerSums>) {
        let departs = self.until_departure <= self.until_source;
        let elapsed = if departs { self.until_departure } else { self.until_source };
        record.tally.occupancy.add(self.packets.len(), elapsed);
        self.time += elapsed;
        self.busy_for += elapsed;
        self.until_source -= elapsed;
        self.until_departure -= elapsed;
        if departs {
            let stayed = self.busy_for - self.packets.pop_front().unwrap_or_default();
            record.tally.own.stays += stayed;
            record.tally.own.left.add(self.packets.len(), 1.0);
            record.tell(EventKind::Depart, 0, || format!("A packet left after {}", significant(stayed, 3)));
            self.start_service(random, record);
            return;
        }
        if self.source.jump(random) {
            self.arrive(random, record);
        } else {
            record.tell(EventKind::Switch, 0, || {
                format!("The source switched to rate {}", significant(self.model.arrivals.rates[self.source.phase], 3))
            });
        }
        self.until_source = self.source.stay(random);
    }

    fn estimate(&self, tally: &Tally<ServerSums>, whole: &Tally<ServerSums>) -> Report {
        let mut report = Report::simulated();
        report.set_ratio(names::LOSS, tally.lost as f64, tally.arrivals as f64);
        report.set_one_server(&tally.occupancy.shares());
        report.set_ratio(names::WAIT_PROBABILITY, tally.own.queued, (tally.arrivals - tally.lost) as f64);
        report.set_ratio(names::MEAN_SOJOURN, tally.own.stays, tally.own.left.total());
        report.set_occupancy(
            "in_system",
            &tally.occupancy,
            self.model.capacity.is_none().then_some(self.model.horizon),
        );
        if matches!(self.model.service, Service::Fixed(service) if service.threshold.is_some()) {
            report.set_ratio(names::CONGESTED_SHARE, tally.own.congested, tally.own.waits.count());
            report.set_distribution("left_by_departure", tally.own.left.shares());
        }
        self.waits.estimate(&mut report, &tally.own.waits, &whole.own.waits, tally.lost);
        report
    }

    fn steps_per_arrival(&self) -> f64 {
        let arrivals = &self.model.arrivals;
        1.0 + dot(&arrivals.stationary, &arrivals.leaving()) / arrivals.rate()
    }

    fn work_per_step(&self) -> f64 {
        let Service::Phased(service) = &self.model.service else { return 40.0 };
        40.0 + 20.0 * service.mean_jumps()
    }

    fn scene(&self) -> Scene {
        let activity = self.model.arrivals.rates[self.source.phase] / self.model.arrivals.peak_rate();
        let held = Held { is_congested: self.is_congested, ..Held::new(self.packets.iter().map(|_| 0)) };
        Scene::new(self.time, [(0, activity)], vec![held])
    }

    fn resume(&mut self, scene: &Scene, random: &mut Random) {
        self.time = scene.time;
        self.packets = scene.packets_within(0, self.model.capacity.unwrap_or(usize::MAX)).map(|_| 0.0).collect();
        self.start_service(random, &mut Record::default());
    }
}
