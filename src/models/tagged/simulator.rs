//! A simulation of the tagged queue, slot by slot and packet by packet. It shares no queue logic with the solver.

use super::{BACKGROUND, TAGGED, Tagged};
use crate::markov::vector::sum;
use crate::queue::Report;
use crate::queue::names;
use crate::queue::simulation::{EventKind, Held, Histogram, Record, Scene, Simulator, Tally, sums};
use crate::text::significant;
use crate::traffic::random::Random;
use crate::traffic::{InterarrivalMoments, MmbpSampler};
use std::collections::VecDeque;

const STREAM_NAMES: [&str; 2] = ["tagged", "background"];

sums! {
    TaggedSums {
        background_offered: f64,
        background_lost: f64,
        /// With T an interdeparture time and T' the one before it: the sums of T, T², T T' and T'.
        interdeparture_sum: f64,
        interdeparture_squares: f64,
        interdeparture_products: f64,
        previous_interdeparture_sum: f64,
        /// The number in the system that each tagged arrival finds.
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
    /// Indexed by [`TAGGED`] and [`BACKGROUND`].
    sources: [MmbpSampler; 2],
    slot: u64,
    packets: VecDeque<Packet>,
    /// The slots of service that the first packet has had.
    served: usize,
    /// The slots of the tagged stream's last arrival and departure.
    last_arrival: u64,
    last_departure: u64,
    last_interdeparture: f64,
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
            last_interdeparture: 0.0,
        }
    }

    /// Accepts as many of `count` packets as fit, and returns how many are lost.
    fn offer(&mut self, stream: usize, count: u64, was_empty: bool, record: &mut Record<TaggedSums>) -> u64 {
        // A packet cannot enter service in the slot in which it arrives.
        let places = self.model.buffer + usize::from(!was_empty);
        let accepted = count.min((places - self.packets.len()) as u64);
        self.packets.extend((0..accepted).map(|_| Packet { stream, arrived: self.slot, found_empty: was_empty }));
        let name = STREAM_NAMES[stream];
        let packets =
            |count: u64| if count == 1 { format!("A {name} packet") } else { format!("{count} {name} packets") };
        if accepted > 0 {
            record.tell(EventKind::Arrive, stream, || format!("{} joined the queue", packets(accepted)));
        }
        if accepted < count {
            record.tell(EventKind::Drop, stream, || format!("{} found no room: lost", packets(count - accepted)));
        }
        count - accepted
    }

    /// Gives the first packet a slot of service, and lets it leave if that was its last.
    fn serve(&mut self, record: &mut Record<TaggedSums>) {
        self.served += 1;
        if self.served < self.model.service_slots {
            return;
        }
        self.served = 0;
        let Some(packet) = self.packets.pop_front() else { return };
        let delay = (self.slot - packet.arrived + 1) as usize;
        record.tell(EventKind::Depart, packet.stream, || {
            format!("A {} packet left after {delay} slots", STREAM_NAMES[packet.stream])
        });
        if packet.stream == TAGGED {
            let wait = if packet.found_empty { 0 } else { delay.saturating_sub(self.model.service_slots) };
            let sums = &mut record.tally.sums;
            sums.delay.add(delay, 1.0);
            sums.wait.add(wait, 1.0);
            self.count_tagged_departure(sums);
        }
    }

    fn count_tagged_departure(&mut self, sums: &mut TaggedSums) {
        let slots = self.slot - self.last_departure;
        sums.interdeparture.add(self.bin(slots), 1.0);
        let interdeparture = slots as f64;
        sums.interdeparture_sum += interdeparture;
        sums.interdeparture_squares += interdeparture * interdeparture;
        sums.interdeparture_products += interdeparture * self.last_interdeparture;
        sums.previous_interdeparture_sum += self.last_interdeparture;
        self.last_departure = self.slot;
        self.last_interdeparture = interdeparture;
    }

    /// The histogram bin of a time. All times beyond the horizon share one.
    fn bin(&self, slots: u64) -> usize {
        slots.min(self.model.horizon as u64 + 1) as usize
    }

    fn move_phases(&mut self, random: &mut Random, record: &mut Record<TaggedSums>) {
        for (stream, source) in self.sources.iter_mut().enumerate() {
            if source.advance(random) {
                record.tell(EventKind::Switch, stream, || {
                    let rate = significant(source.activity(), 2);
                    format!("The {} source switched to {rate} arrivals per slot", STREAM_NAMES[stream])
                });
            }
        }
    }
}

impl Simulator for TaggedSimulator {
    type ModelSums = TaggedSums;

    fn step(&mut self, random: &mut Random, record: &mut Record<TaggedSums>) {
        self.slot += 1;
        let in_system = self.packets.len();
        let was_empty = in_system == 0;
        record.tally.occupancy.add(in_system, 1.0);
        self.move_phases(random, record);
        if random.bernoulli(self.sources[TAGGED].activity()) {
            record.tally.sums.interarrival.add(self.bin(self.slot - self.last_arrival), 1.0);
            self.last_arrival = self.slot;
            record.tally.sums.seen.add(in_system, 1.0);
            record.tally.arrivals += 1;
            record.tally.lost += self.offer(TAGGED, 1, was_empty, record);
        }
        if random.bernoulli(self.sources[BACKGROUND].activity()) {
            let count = self.model.batch.draw(random);
            record.tally.sums.background_offered += count as f64;
            record.tally.sums.background_lost += self.offer(BACKGROUND, count, was_empty, record) as f64;
        }
        if !was_empty {
            self.serve(record);
        }
    }

    fn estimate(&self, tally: &Tally<TaggedSums>, _whole: &Tally<TaggedSums>) -> Report {
        let sums = &tally.sums;
        let mut report = Report::simulated();
        report.set_ratio(names::LOSS, tally.lost as f64, tally.arrivals as f64);
        report.set_ratio(names::BACKGROUND_LOSS, sums.background_lost, sums.background_offered);
        report.set_one_server(&tally.occupancy.shares());
        report.set_distribution("in_system", tally.occupancy.shares());
        report.set_distribution("seen_by_arrival", sums.seen.shares());
        report.set_cut_distribution("interarrival", sums.interarrival.shares_up_to(self.model.horizon));
        let departures = sums.delay.total();
        if departures > 0.0 {
            report.set(names::WAIT_PROBABILITY, sum(&sums.wait.shares()[1..]));
            report.set_slots(names::WAIT, sums.wait.shares());
            report.set_slots("delay", sums.delay.shares());
            report.set_cut_distribution("interdeparture", sums.interdeparture.shares_up_to(self.model.horizon));
            let sample = [
                sums.interdeparture_sum,
                sums.interdeparture_squares,
                sums.interdeparture_products,
                sums.previous_interdeparture_sum,
            ];
            let moments = InterarrivalMoments::of_sample(departures, sample);
            report.set(names::DEPARTURE_MEAN, moments.mean);
            report.set(names::DEPARTURE_SCV, moments.scv);
            if let Some(correlation) = moments.correlation() {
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
        self.last_arrival = self.slot;
        self.last_departure = self.slot;
        let packet = |stream: usize| Packet { stream: stream.min(BACKGROUND), arrived: self.slot, found_empty: false };
        self.packets = scene.packets_within(0, self.model.buffer + 1).map(packet).collect();
    }
}
