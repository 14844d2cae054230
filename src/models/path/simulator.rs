//! A path in real time, slot by slot and packet by packet.

use super::describe::{set_hop, set_series};
use crate::models::tagged::Tagged;
use crate::queue::Report;
use crate::queue::names;
use crate::queue::simulation::{EventKind, Held, Record, Scene, Simulator, Tally, sums};
use crate::traffic::random::Random;
use crate::traffic::{InterarrivalMoments, Mmbp, MmbpSampler};
use std::collections::VecDeque;

const TAGGED: usize = 0;
const BACKGROUND: usize = 1;

sums! {
    /// Of tagged packets.
    HopSums {
        offered: f64,
        lost: f64,
        left: f64,
        delays: f64,
        /// Of the gaps between departures: the sum, the squares, the products of neighbours, and the earlier of those.
        gaps: f64,
        gap_squares: f64,
        gap_products: f64,
        earlier_gaps: f64,
    }
}

#[derive(Clone, Copy)]
struct Packet {
    stream: usize,
    /// The slots in which it came to the path and to this hop.
    sent: u64,
    arrived: u64,
}

struct Hop {
    link: Tagged,
    background: MmbpSampler,
    packets: VecDeque<Packet>,
    /// Slots of service that the first packet has had.
    served: usize,
    /// When the tagged packet that is on its way here was sent.
    incoming: Option<u64>,
    last_departure: u64,
    last_gap: f64,
}

pub struct PathSimulator {
    stream: Mmbp,
    source: MmbpSampler,
    hops: Vec<Hop>,
    slot: u64,
}

impl Hop {
    /// Plays this hop's slot, and returns when the tagged packet that leaves it was sent.
    fn play(&mut self, index: usize, slot: u64, random: &mut Random, record: &mut Record<Vec<HopSums>>) -> Option<u64> {
        let is_busy = !self.packets.is_empty();
        // A packet cannot enter service in the slot in which it arrives.
        let places = self.link.buffer + usize::from(is_busy);
        if let Some(sent) = self.incoming.take() {
            record.tally.own[index].offered += 1.0;
            let from = index.checked_sub(1);
            if self.packets.len() < places {
                self.packets.push_back(Packet { stream: TAGGED, sent, arrived: slot });
                record.tell_move(from, index, TAGGED, || format!("A tagged packet joined hop {}", index + 1));
            } else {
                record.tally.own[index].lost += 1.0;
                record.tally.lost += 1;
                record.tell_at(index, EventKind::Drop, TAGGED, || {
                    format!("A tagged packet found hop {} full: lost", index + 1)
                });
            }
        }
        self.background.advance(random);
        if random.chance(self.background.activity()) {
            let offered = self.link.batch.draw(random);
            let accepted = offered.min((places - self.packets.len()) as u64);
            self.packets.extend((0..accepted).map(|_| Packet { stream: BACKGROUND, sent: slot, arrived: slot }));
            let kind = if accepted > 0 { EventKind::Arrive } else { EventKind::Drop };
            record.tell_at(index, kind, BACKGROUND, || {
                format!("Hop {} took {accepted} of {offered} from its background", index + 1)
            });
        }
        self.served += usize::from(is_busy);
        if self.served < self.link.service_slots {
            return None;
        }
        self.served = 0;
        let packet = self.packets.pop_front()?;
        if packet.stream == BACKGROUND {
            record.tell_at(index, EventKind::Depart, BACKGROUND, || {
                format!("A background packet left at hop {}", index + 1)
            });
            return None;
        }
        let (own, gap) =
            (&mut record.tally.own[index], (slot - std::mem::replace(&mut self.last_departure, slot)) as f64);
        own.left += 1.0;
        own.delays += (slot - packet.arrived + 1) as f64;
        own.gaps += gap;
        own.gap_squares += gap * gap;
        own.gap_products += gap * self.last_gap;
        own.earlier_gaps += std::mem::replace(&mut self.last_gap, gap);
        Some(packet.sent)
    }
}

impl PathSimulator {
    pub fn new(hops: &[&Tagged], random: &mut Random) -> Self {
        let (stream, source) = (hops[0].tagged.clone(), hops[0].tagged.sampler(random));
        let hop = |link: &&Tagged| Hop {
            link: (*link).clone(),
            background: link.background.sampler(random),
            packets: VecDeque::new(),
            served: 0,
            incoming: None,
            last_departure: 0,
            last_gap: 0.0,
        };
        Self { stream, source, hops: hops.iter().map(hop).collect(), slot: 0 }
    }
}

impl Simulator for PathSimulator {
    type Own = Vec<HopSums>;

    fn step(&mut self, random: &mut Random, record: &mut Record<Vec<HopSums>>) {
        self.slot += 1;
        record.tally.own.resize_with(self.hops.len(), HopSums::default);
        self.source.advance(random);
        if random.chance(self.source.activity()) {
            record.tally.arrivals += 1;
            self.hops[0].incoming = Some(self.slot);
        }
        // From the far end, so that a packet which leaves a hop reaches the next in the following slot.
        for index in (0..self.hops.len()).rev() {
            let Some(sent) = self.hops[index].play(index, self.slot, random, record) else { continue };
            if let Some(next) = self.hops.get_mut(index + 1) {
                next.incoming = Some(sent);
            } else {
                let delay = (self.slot - sent + 1) as usize;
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
        for (index, own) in tally.own.iter().enumerate().filter(|(_, own)| own.offered > 0.0) {
            let gaps = (own.left > 0.0).then(|| {
                InterarrivalMoments::of_sample(
                    own.left,
                    [own.gaps, own.gap_squares, own.gap_products, own.earlier_gaps],
                )
            });
            set_hop(
                &mut report,
                index,
                own.lost / own.offered,
                (own.left > 0.0).then(|| own.delays / own.left),
                gaps.as_ref(),
            );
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
        20.0 + 40.0 * self.hops.len() as f64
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
