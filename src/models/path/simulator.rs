//! A simulation of a path, slot by slot and packet by packet. All hops run on the same clock, unlike the solvers'.

use super::describe::{set_hop, set_series};
use crate::models::tagged::{BACKGROUND, TAGGED, Tagged};
use crate::queue::Report;
use crate::queue::names;
use crate::queue::simulation::{EventKind, Held, Record, Scene, Simulator, Tally, sums};
use crate::traffic::random::Random;
use crate::traffic::{InterarrivalMoments, Mmbp, MmbpSampler};
use std::collections::VecDeque;

/// Rough operations per slot, for estimating the time of a run.
const WORK_PER_SLOT: f64 = 20.0;
const WORK_PER_HOP: f64 = 40.0;

sums! {
    /// Counts and sums over the tagged packets at one hop.
    HopSums {
        offered: f64,
        lost: f64,
        departed: f64,
        delay_sum: f64,
        /// With T an interdeparture time and T' the one before it: the sums of T, T², T T' and T'.
        interdeparture_sum: f64,
        interdeparture_squares: f64,
        interdeparture_products: f64,
        previous_interdeparture_sum: f64,
    }
}

impl HopSums {
    fn mean_delay(&self) -> Option<f64> {
        (self.departed > 0.0).then(|| self.delay_sum / self.departed)
    }

    fn interdeparture_moments(&self) -> Option<InterarrivalMoments> {
        let sample = [
            self.interdeparture_sum,
            self.interdeparture_squares,
            self.interdeparture_products,
            self.previous_interdeparture_sum,
        ];
        (self.departed > 0.0).then(|| InterarrivalMoments::of_sample(self.departed, sample))
    }
}

#[derive(Clone, Copy)]
struct Packet {
    stream: usize,
    /// The slot in which it entered the path.
    sent: u64,
    /// The slot in which it reached this hop.
    arrived: u64,
}

struct Hop {
    index: usize,
    link: Tagged,
    background: MmbpSampler,
    packets: VecDeque<Packet>,
    /// The slots of service that the first packet has had.
    served: usize,
    /// If a tagged packet arrives in the coming slot, the slot in which it entered the path.
    incoming: Option<u64>,
    last_departure: u64,
    last_interdeparture: f64,
}

pub struct PathSimulator {
    stream: Mmbp,
    source: MmbpSampler,
    hops: Vec<Hop>,
    slot: u64,
}

impl Hop {
    /// Plays one slot. If a tagged packet leaves, returns the slot in which it entered the path.
    fn play(&mut self, slot: u64, random: &mut Random, record: &mut Record<Vec<HopSums>>) -> Option<u64> {
        let is_busy = !self.packets.is_empty();
        // A packet cannot enter service in the slot in which it arrives.
        let places = self.link.buffer + usize::from(is_busy);
        self.offer_tagged(slot, places, record);
        self.offer_background(slot, places, random, record);

        self.served += usize::from(is_busy);
        if self.served < self.link.service_slots {
            return None;
        }
        self.served = 0;
        let packet = self.packets.pop_front()?;
        if packet.stream == BACKGROUND {
            let text = || format!("A background packet left at hop {}", self.index + 1);
            record.tell_at(self.index, EventKind::Depart, BACKGROUND, text);
            return None;
        }
        self.count_tagged_departure(&packet, slot, &mut record.tally.sums[self.index]);
        Some(packet.sent)
    }

    fn offer_tagged(&mut self, slot: u64, places: usize, record: &mut Record<Vec<HopSums>>) {
        let Some(sent) = self.incoming.take() else { return };
        let index = self.index;
        record.tally.sums[index].offered += 1.0;
        if self.packets.len() < places {
            self.packets.push_back(Packet { stream: TAGGED, sent, arrived: slot });
            let previous_hop = index.checked_sub(1);
            record.tell_move(previous_hop, index, TAGGED, || format!("A tagged packet joined hop {}", index + 1));
        } else {
            record.tally.sums[index].lost += 1.0;
            record.tally.lost += 1;
            let text = || format!("A tagged packet found hop {} full: lost", index + 1);
            record.tell_at(index, EventKind::Drop, TAGGED, text);
        }
    }

    fn offer_background(&mut self, slot: u64, places: usize, random: &mut Random, record: &mut Record<Vec<HopSums>>) {
        self.background.advance(random);
        if random.bernoulli(self.background.activity()) {
            let offered = self.link.batch.draw(random);
            let accepted = offered.min((places - self.packets.len()) as u64);
            self.packets.extend((0..accepted).map(|_| Packet { stream: BACKGROUND, sent: slot, arrived: slot }));
            let kind = if accepted > 0 { EventKind::Arrive } else { EventKind::Drop };
            let text = || format!("Hop {} took {accepted} of {offered} from its background", self.index + 1);
            record.tell_at(self.index, kind, BACKGROUND, text);
        }
    }

    fn count_tagged_departure(&mut self, packet: &Packet, slot: u64, sums: &mut HopSums) {
        let interdeparture = (slot - self.last_departure) as f64;
        sums.departed += 1.0;
        sums.delay_sum += (slot - packet.arrived + 1) as f64;
        sums.interdeparture_sum += interdeparture;
        sums.interdeparture_squares += interdeparture * interdeparture;
        sums.interdeparture_products += interdeparture * self.last_interdeparture;
        sums.previous_interdeparture_sum += self.last_interdeparture;
        self.last_departure = slot;
        self.last_interdeparture = interdeparture;
    }
}

impl PathSimulator {
    pub fn new(links: &[&Tagged], random: &mut Random) -> Self {
        let stream = links[0].tagged.clone();
        let source = stream.sampler(random);
        let empty_hop = |(index, &link): (usize, &&Tagged)| Hop {
            index,
            link: link.clone(),
            background: link.background.sampler(random),
            packets: VecDeque::new(),
            served: 0,
            incoming: None,
            last_departure: 0,
            last_interdeparture: 0.0,
        };
        Self { stream, source, hops: links.iter().enumerate().map(empty_hop).collect(), slot: 0 }
    }
}

impl Simulator for PathSimulator {
    type ModelSums = Vec<HopSums>;

    fn step(&mut self, random: &mut Random, record: &mut Record<Vec<HopSums>>) {
        self.slot += 1;
        record.tally.sums.resize_with(self.hops.len(), HopSums::default);
        self.source.advance(random);
        if random.bernoulli(self.source.activity()) {
            record.tally.arrivals += 1;
            self.hops[0].incoming = Some(self.slot);
        }
        // The last hop goes first, so that a packet which leaves a hop reaches the next in the following slot.
        for index in (0..self.hops.len()).rev() {
            let Some(sent) = self.hops[index].play(self.slot, random, record) else { continue };
            if let Some(next) = self.hops.get_mut(index + 1) {
                next.incoming = Some(sent);
            } else {
                let delay = (self.slot - sent + 1) as usize;
                // A path's main histogram is that of the end-to-end delay.
                record.tally.occupancy.add(delay, 1.0);
                record.tell_at(index, EventKind::Depart, TAGGED, || {
                    format!("A tagged packet was delivered after {delay} slots")
                });
            }
        }
    }

    fn estimate(&self, tally: &Tally<Vec<HopSums>>, _whole: &Tally<Vec<HopSums>>) -> Report {
        let mut report = Report::simulated();
        report.set_ratio(names::LOSS, tally.lost as f64, tally.lost as f64 + tally.occupancy.total());
        for (index, sums) in tally.sums.iter().enumerate() {
            if sums.offered > 0.0 {
                let loss = sums.lost / sums.offered;
                set_hop(&mut report, index, loss, sums.mean_delay(), sums.interdeparture_moments().as_ref());
            }
        }
        if tally.occupancy.total() > 0.0 {
            report.set_slots("delay", tally.occupancy.shares());
        }
        set_series(&mut report, &self.stream, self.hops.len());
        report
    }

    fn steps_per_arrival(&self) -> f64 {
        1.0 / self.stream.rate()
    }

    fn work_per_step(&self) -> f64 {
        WORK_PER_SLOT + WORK_PER_HOP * self.hops.len() as f64
    }

    fn scene(&self) -> Scene {
        let held = |hop: &Hop| Held::new(hop.packets.iter().map(|packet| packet.stream));
        Scene::new(self.slot as f64, [(TAGGED, self.source.activity())], self.hops.iter().map(held).collect())
    }

    fn resume(&mut self, scene: &Scene, _random: &mut Random) {
        self.slot = scene.time as u64;
        for (index, hop) in self.hops.iter_mut().enumerate() {
            let packet = |stream| Packet { stream, sent: self.slot, arrived: self.slot };
            hop.packets = scene.packets_within(index, hop.link.buffer + 1).map(packet).collect();
            hop.last_departure = self.slot;
        }
    }
}
