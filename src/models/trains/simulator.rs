//! A simulation of packet trains, slot by slot and packet by packet.

use super::Trains;
use crate::markov::vector::{mean, tails, variance};
use crate::queue::Report;
use crate::queue::names;
use crate::queue::simulation::{EventKind, Held, Histogram, Record, SCENE_SIZE, Scene, Simulator, Tally, sums};
use crate::traffic::random::Random;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

/// Rough operations for each slot and for each packet, for estimating the time of a run.
const WORK_PER_EVENT: f64 = 40.0;

sums! {
    TrainSums {
        delay: Histogram,
        arrivals_per_slot: Histogram,
    }
}

/// The order is by the fields as listed, so the earliest start comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct IdleLink {
    /// The slot in which its next train starts.
    starts: u64,
    link: usize,
}

#[derive(Clone, Copy)]
struct Train {
    link: usize,
    last_slot: u64,
}

struct Packet {
    link: usize,
    arrived: u64,
}

pub struct TrainsSimulator {
    model: Trains,
    slot: u64,
    /// An idle period is drawn whole, so that a slot costs nothing for the links that stay idle.
    idle: BinaryHeap<Reverse<IdleLink>>,
    /// The trains under way, in the order in which they end.
    trains: VecDeque<Train>,
    packets: VecDeque<Packet>,
}

impl TrainsSimulator {
    pub fn new(model: &Trains, random: &mut Random) -> Self {
        let idle_link = |link| Reverse(IdleLink { starts: random.trials(model.start_probability), link });
        let idle = (0..model.links).map(idle_link).collect();
        Self { model: model.clone(), slot: 0, idle, trains: VecDeque::new(), packets: VecDeque::new() }
    }

    /// A link whose train has ended may start the next one in this very slot.
    fn end_trains(&mut self, random: &mut Random) {
        while let Some(&Train { link, last_slot }) = self.trains.front() {
            if last_slot >= self.slot {
                break;
            }
            self.trains.pop_front();
            let starts = random.trials(self.model.start_probability).saturating_add(self.slot - 1);
            self.idle.push(Reverse(IdleLink { starts, link }));
        }
    }

    fn start_trains(&mut self, record: &mut Record<TrainSums>) {
        while let Some(&Reverse(IdleLink { starts, link })) = self.idle.peek() {
            if starts > self.slot {
                break;
            }
            self.idle.pop();
            self.trains.push_back(Train { link, last_slot: self.slot + self.model.length as u64 - 1 });
            record.tell(EventKind::Switch, link, || format!("Link {} started a train", link + 1));
        }
    }
}

impl Simulator for TrainsSimulator {
    type ModelSums = TrainSums;

    fn step(&mut self, random: &mut Random, record: &mut Record<TrainSums>) {
        self.slot += 1;
        self.end_trains(random);
        if let Some(Packet { link, arrived }) = self.packets.pop_front() {
            let delay = self.slot - arrived;
            record.tally.sums.delay.add(delay as usize, 1.0);
            record.tell(EventKind::Depart, link, || format!("A packet of link {} left after {delay} slots", link + 1));
        }
        self.start_trains(record);
        for &Train { link, .. } in &self.trains {
            self.packets.push_back(Packet { link, arrived: self.slot });
            record.tell(EventKind::Arrive, link, || format!("A packet of link {} joined the queue", link + 1));
        }
        record.tally.arrivals += self.trains.len() as u64;
        record.tally.sums.arrivals_per_slot.add(self.trains.len(), 1.0);
        record.tally.occupancy.add(self.packets.len(), 1.0);
    }

    fn estimate(&self, tally: &Tally<TrainSums>, _whole: &Tally<TrainSums>) -> Report {
        let mut report = Report::simulated();
        let horizon = self.model.horizon;
        let in_system = tally.occupancy.shares();
        let overflow = &tails(&in_system)[1..];
        report.set(names::LOAD, tally.sums.arrivals_per_slot.mean());
        report.set(names::MEAN_IN_SYSTEM, tally.occupancy.mean());
        report.set(names::MEAN_IN_QUEUE, mean(&in_system[1..]));
        report.set(names::EMPTY_PROBABILITY, in_system[0]);
        report.set(names::IN_SYSTEM_VARIANCE, variance(&in_system));
        if let Some(buffer) = self.model.buffer {
            report.set(names::OVERFLOW_PROBABILITY, overflow.get(buffer).copied().unwrap_or(0.0));
        }
        report.set_distribution("overflow", overflow.iter().copied().take(horizon + 1).collect());
        report.set_distribution("arrivals", tally.sums.arrivals_per_slot.shares());
        report.set_occupancy("in_system", &tally.occupancy, Some(horizon));
        if tally.sums.delay.total() > 0.0 {
            report.set_wait_within(&tally.sums.delay.shares());
            report.set_slots("delay", tally.sums.delay.shares());
            report.set_occupancy("delay", &tally.sums.delay, Some(horizon));
        }
        report
    }

    fn steps_per_arrival(&self) -> f64 {
        1.0 / self.model.load
    }

    fn work_per_step(&self) -> f64 {
        WORK_PER_EVENT * (1.0 + self.model.load)
    }

    fn scene(&self) -> Scene {
        let is_sending = |link: usize| f64::from(self.trains.iter().any(|train| train.link == link));
        let sources = (0..self.model.links.min(SCENE_SIZE)).map(|link| (link, is_sending(link)));
        Scene::new(self.slot as f64, sources, vec![Held::new(self.packets.iter().map(|packet| packet.link))])
    }

    fn resume(&mut self, scene: &Scene, _random: &mut Random) {
        self.slot = scene.time as u64;
        // The first trains were drawn as if the run began at slot 0.
        let postponed = |&Reverse(IdleLink { starts, link }): &Reverse<IdleLink>| {
            Reverse(IdleLink { starts: starts.saturating_add(self.slot), link })
        };
        self.idle = self.idle.iter().map(postponed).collect();
        self.packets = scene.packets_within(0, usize::MAX).map(|link| Packet { link, arrived: self.slot }).collect();
    }
}
