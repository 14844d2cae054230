//! The tagged queue, slot by slot and packet by packet.

use super::Tagged;
use crate::markov::vector::sum;
use crate::queue::Report;
use crate::queue::names;
use crate::queue::simulation::{EventKind, Held, Histogram, Record, Scene, Simulator, Tally, sums};
use crate::text::significant;
use crate::traffic::random::Random;
use crate::traffic::{InterarrivalMoments, MmbpSampler};
use std::collections::VecDeque;

const TAGGED: usize = 0;
const BACKGROUND: usize = 1;
const NAMES: [&str; 2] = ["tagged", "background"];

sums! {
    TaggedSums {
        background_offered: f64,
        background_lost: f64,
        /// Of the gaps between departures: the sum, the squares, the products of neighbours, and the earlier of those.
        gaps: f64,
        gap_squares: f64,
        gap_products: f64,
        earlier_gaps: f64,
        /// The packets that each tagged arrival finds.
        seen: Histogram,
        wait: Histogram,
        delay: Histogram,
        interarrival: Histogram,
        interdeparture: Histogram,
    }
}

struct Packet {
    stream: usize,
    arrived: u64,
    found_empty: bool,
}

pub struct TaggedSimulator {
    model: Tagged,
    sources: [MmbpSampler; 2],
    slot: u64,
    packets: VecDeque<Packet>,
    /// Slots of service that the first packet has had.
    served: usize,
    last_arrival: u64,
    last_departure: u64,
    last_gap: f64,
}

impl TaggedSimulator {
    pub fn new(model: &Tagged, random: &mut Random) -> Self {
        let sources = [model.tagged.sampler(random), model.background.sampler(random)];
        Self {
            model: model.clone(),
            sources,
            slot: 0,
            packets: VecDeque::new(),
            served: 0,
            last_arrival: 0,
            last_departure: 0,
            last_gap: 0.0,
        }
    }

    /// Accepts as many of `count` packets as fit, and returns how many are lost.
    fn offer(&mut self, stream: usize, count: u64, was_empty: bool, record: &mut Record<TaggedSums>) -> u64 {
        // A packet cannot enter service in the slot in which it arrives.
        let places = self.model.buffer + usize::from(!was_empty);
        let accepted = count.min((places - self.packets.len()) as u64);
        self.packets.extend((0..accepted).map(|_| Packet { stream, arrived: self.slot, found_empty: was_empty }));
        let packets = |count: u64| {
            if count == 1 {
                format!("A {} packet", NAMES[stream])
            } else {
                format!("{count} {} packets", NAMES[stream])
            }
        };
        if accepted > 0 {
            record.tell(EventKind::Arrive, stream, || format!("{} joined the queue", packets(accepted)));
        }
        if accepted < count {
            record.tell(EventKind::Drop, stream, || format!("{} found no room: lost", packets(count - accepted)));
        }
        count - accepted
    }

    fn serve(&mut self, record: &mut Record<TaggedSums>) {
        self.served += 1;
        if self.served < self.model.service_slots {
            return;
        }
        self.served = 0;
        let Some(packet) = self.packets.pop_front() else { return };
        let delay = (self.slot - packet.arrived + 1) as usize;
        record.tell(EventKind::Depart, packet.stream, || {
            format!("A {} packet left after {delay} slots", NAMES[packet.stream])
        });
        if packet.stream == TAGGED {
            let own = &mut record.tally.own;
            own.delay.add(delay, 1.0);
            own.wait.add(if packet.found_empty { 0 } else { delay.saturating_sub(self.model.service_slots) }, 1.0);
            let gap = self.slot - std::mem::replace(&mut self.last_departure, self.slot);
            own.interdeparture.add(gap.min(self.model.horizon as u64 + 1) as usize, 1.0);
            let gap = gap as f64;
            own.gaps += gap;
            own.gap_squares += gap * gap;
            own.gap_products += gap * self.last_gap;
            own.earlier_gaps += std::mem::replace(&mut self.last_gap, gap);
        }
    }
}

impl Simulator for TaggedSimulator {
    type Own = TaggedSums;

    fn step(&mut self, random: &mut Random, record: &mut Record<TaggedSums>) {
        self.slot += 1;
        let present = self.packets.len();
        record.tally.occupancy.add(present, 1.0);
        for (stream, source) in self.sources.iter_mut().enumerate() {
            if source.advance(random) {
                let text = || {
                    format!(
                        "The {} source switched to {} arrivals per slot",
                        NAMES[stream],
                        significant(source.activity(), 2)
                    )
                };
                record.tell(EventKind::Switch, stream, text);
            }
        }
        if random.chance(self.sources[TAGGED].activity()) {
            let gap = self.slot - std::mem::replace(&mut self.last_arrival, self.slot);
            record.tally.own.interarrival.add(gap.min(self.model.horizon as u64 + 1) as usize, 1.0);
            record.tally.own.seen.add(present, 1.0);
            record.tally.arrivals += 1;
            record.tally.lost += self.offer(TAGGED, 1, present == 0, record);
        }
        if random.chance(self.sources[BACKGROUND].activity()) {
            let count = self.model.batch.draw(random);
            record.tally.own.background_offered += count as f64;
            record.tally.own.background_lost += self.offer(BACKGROUND, count, present == 0, record) as f64;
        }
        if present > 0 {
            self.serve(record);
        }
    }

    fn estimate(&self, tally: &Tally<TaggedSums>, _whole: &Tally<TaggedSums>) -> Report {
        let Tally { own, occupancy, .. } = tally;
        let mut report = Report::simulated();
        report.set_ratio(names::LOSS, tally.lost as f64, tally.arrivals as f64);
        report.set_ratio(names::BACKGROUND_LOSS, own.background_lost, own.background_offered);
        report.set_one_server(&occupancy.shares());
        report.set_distribution("in_system", occupancy.shares());
        report.set_distribution("seen_by_arrival", own.seen.shares());
        report.set_cut_distribution("interarrival", own.interarrival.shares_up_to(self.model.horizon));
        let departures = own.delay.total();
        if departures > 0.0 {
            report.set(names::WAIT_PROBABILITY, sum(&own.wait.shares()[1..]));
            report.set_slots(names::WAIT, own.wait.shares());
            report.set_slots("delay", own.delay.shares());
            report.set_cut_distribution("interdeparture", own.interdeparture.shares_up_to(self.model.horizon));
            let gaps = InterarrivalMoments::of_sample(
                departures,
                [own.gaps, own.gap_squares, own.gap_products, own.earlier_gaps],
            );
            report.set(names::DEPARTURE_MEAN, gaps.mean);
            report.set(names::DEPARTURE_SCV, gaps.scv);
            if let Some(correlation) = gaps.correlation() {
                report.set(names::DEPARTURE_CORRELATION, correlation);
            }
        }
        report
    }

    fn steps_per_arrival(&self) -> f64 {
        1.0 / self.model.tagged.rate()
    }

    fn scene(&self) -> Scene {
        let sources = self.sources.iter().map(MmbpSampler::activity).enumerate();
        Scene::new(self.slot as f64, sources, vec![Held::new(self.packets.iter().map(|packet| packet.stream))])
    }

    fn resume(&mut self, scene: &Scene, _random: &mut Random) {
        self.slot = scene.time as u64;
        (self.last_arrival, self.last_departure) = (self.slot, self.slot);
        let packet = |stream: usize| Packet { stream: stream.min(BACKGROUND), arrived: self.slot, found_empty: false };
        self.packets = scene.packets_within(0, self.model.buffer + 1).map(packet).collect();
    }
}
