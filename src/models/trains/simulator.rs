//! Packet trains, slot by slot and packet by packet.

use super::Trains;
use crate::markov::vector::{mean, tails, variance};
use crate::queue::Report;
use crate::queue::names;
use crate::queue::simulation::{EventKind, Held, Histogram, Record, SCENE_SIZE, Scene, Simulator, Tally, sums};
use crate::traffic::random::Random;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

sums! {
    TrainSums {
        delay: Histogram,
        /// The packets that arrive in a slot.
        sending: Histogram,
    }
}

pub struct TrainsSimulator {
    model: Trains,
    slot: u64,
    /// Each idle link, by the slot in which its next train starts.
    idle: BinaryHeap<Reverse<(u64, usize)>>,
    /// Each sending link with the last slot of its train, soonest first.
    sending: VecDeque<(usize, u64)>,
    /// Each packet's link and slot of arrival.
    packets: VecDeque<(usize, u64)>,
}

impl TrainsSimulator {
    pub fn new(model: &Trains, random: &mut Random) -> Self {
        let idle = (0..model.links).map(|link| Reverse((random.trials(model.start), link))).collect();
        Self { model: model.clone(), slot: 0, idle, sending: VecDeque::new(), packets: VecDeque::new() }
    }
}

impl Simulator for TrainsSimulator {
    type Own = TrainSums;

    fn step(&mut self, random: &mut Random, record: &mut Record<TrainSums>) {
        self.slot += 1;
        while let Some((link, _)) = self.sending.front().copied().filter(|&(_, last)| last < self.slot) {
            self.sending.pop_front();
            self.idle.push(Reverse((random.trials(self.model.start).saturating_add(self.slot - 1), link)));
        }
        if let Some((link, arrived)) = self.packets.pop_front() {
            record.tally.own.delay.add((self.slot - arrived) as usize, 1.0);
            record.tell(EventKind::Depart, link, || {
                format!("A packet of link {} left after {} slots", link + 1, self.slot - arrived)
            });
        }
        while let Some(&Reverse((_, link))) = self.idle.peek().filter(|next| next.0.0 <= self.slot) {
            self.idle.pop();
            self.sending.push_back((link, self.slot + self.model.length as u64 - 1));
            record.tell(EventKind::Switch, link, || format!("Link {} started a train", link + 1));
        }
        for &(link, _) in &self.sending {
            self.packets.push_back((link, self.slot));
            record.tell(EventKind::Arrive, link, || format!("A packet of link {} joined the queue", link + 1));
        }
        record.tally.arrivals += self.sending.len() as u64;
        record.tally.own.sending.add(self.sending.len(), 1.0);
        record.tally.occupancy.add(self.packets.len(), 1.0);
    }

    fn estimate(&self, tally: &Tally<TrainSums>, _whole: &Tally<TrainSums>) -> Report {
        let (mut report, horizon) = (Report::simulated(), self.model.horizon);
        let shares = tally.occupancy.shares();
        let overflow = &tails(&shares)[1..];
        report.set(names::LOAD, tally.own.sending.mean());
        report.set(names::MEAN_IN_SYSTEM, tally.occupancy.mean());
        report.set(names::MEAN_IN_QUEUE, mean(&shares[1..]));
        report.set(names::EMPTY_PROBABILITY, shares[0]);
        report.set(names::IN_SYSTEM_VARIANCE, variance(&shares));
        if let Some(buffer) = self.model.buffer {
            report.set(names::OVERFLOW_PROBABILITY, overflow.get(buffer).copied().unwrap_or(0.0));
        }
        report.set_distribution("overflow", overflow.iter().copied().take(horizon + 1).collect());
        report.set_distribution("arrivals", tally.own.sending.shares());
        report.set_occupancy("in_system", &tally.occupancy, Some(horizon));
        if tally.own.delay.total() > 0.0 {
            report.set_wait_within(&tally.own.delay.shares());
            report.set_slots("delay", tally.own.delay.shares());
            report.set_occupancy("delay", &tally.own.delay, Some(horizon));
        }
        report
    }

    fn steps_per_arrival(&self) -> f64 {
        1.0 / self.model.load
    }

    fn work_per_step(&self) -> f64 {
        40.0 * (1.0 + self.model.load)
    }

    fn scene(&self) -> Scene {
        let is_sending = |link: usize| f64::from(self.sending.iter().any(|train| train.0 == link));
        let sources = (0..self.model.links.min(SCENE_SIZE)).map(|link| (link, is_sending(link)));
        Scene::new(self.slot as f64, sources, vec![Held::new(self.packets.iter().map(|packet| packet.0))])
    }

    fn resume(&mut self, scene: &Scene, _random: &mut Random) {
        self.slot = scene.time as u64;
        self.idle =
            self.idle.iter().map(|&Reverse((start, link))| Reverse((start.saturating_add(self.slot), link))).collect();
        self.packets = scene.packets_within(0, usize::MAX).map(|link| (link, self.slot)).collect();
    }
}
