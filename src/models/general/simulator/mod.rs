//! Discrete-event simulation of the FCFS G/G/c/K queue, customer by customer.
//!
//! It serves `general`, `single-server` and `threshold`, and shares no queue logic with their solvers. Each step plays
//! the earlier of the next departure and the source's next event. A departure goes first if they coincide.
//!
//! The page is built for size, where the compiler inlines little. So the parts of a step are always inlined, and the
//! frequent calls to `Record` are guarded by the test that they would make themselves.

mod conventions;
mod draws;
mod servers;

use super::{General, Threshold};
use crate::markov::vector::mean;
use crate::queue::simulation::{
    EventKind, Held, Histogram, MOST_PRESENT, Record, Scene, Simulator, Tally, WaitSums, Waits, sums,
};
use crate::queue::{Report, names};
use crate::text::significant;
use crate::traffic::Batch;
use crate::traffic::random::Random;
use conventions::Conventions;
use draws::{ServiceTimes, Source};
use servers::{InService, Servers};
use std::collections::VecDeque;

/// Where times can tie, events that are nearer than this share of a typical time are taken as simultaneous.
const TIE_TOLERANCE: f64 = 1e-9;
/// The clock is reset after this many steps, and `RESET_STEPS_EACH` more for each customer, who has to be updated.
const RESET_STEPS: usize = 64;
const RESET_STEPS_EACH: usize = 4;
/// It is also reset after an idle period of this many service times, which would cost the next service four digits.
const LONG_IDLE: f64 = 1e4;

sums! {
    CustomerSums {
        /// Arrivals that found every server busy and were accepted.
        joined_queue: f64,
        /// Services that started after a wait.
        delayed_starts: f64,
        /// Services that started over the threshold.
        congested_starts: f64,
        departures: f64,
        /// The total time in the system of all who left.
        sojourn: f64,
        /// The number that each departure left behind. It is kept only with a threshold.
        left_by_departure: Histogram,
        waits: WaitSums,
    }
}

pub struct FcfsSimulator {
    conventions: Conventions,
    source: Source,
    /// `None` where customers arrive one at a time and no size is drawn.
    batch: Option<Batch>,
    service: ServiceTimes,
    threshold: Option<Threshold>,
    server_count: usize,
    capacity: Option<usize>,
    horizon: usize,
    waits: Waits,
    steps_per_arrival: f64,
    work_per_step: f64,
    /// Events this near are simultaneous. It is 0 unless both interarrival and service times are discrete.
    instant: f64,
    /// [`LONG_IDLE`] as a time.
    long_idle: f64,
    /// All other times count from here. It moves up now and then, so that a long run rounds no short service away.
    origin: f64,
    steps_since_origin: usize,
    now: f64,
    next_source_event: f64,
    /// The number in the system.
    present: usize,
    servers: Servers,
    /// The arrival time of each customer who waits.
    queue: VecDeque<f64>,
    /// The latest service started over the threshold.
    is_congested: bool,
}

impl FcfsSimulator {
    pub fn new(model: &General, random: &mut Random) -> Self {
        let conventions = Conventions::of(model);
        let source = Source::new(&model.arrivals, random);
        let mean_service = model.service.mean();
        let shortest_mean = model.threshold.map_or(mean_service, |over| over.congested_service.min(mean_service));
        let has_discrete_arrivals = model.interarrival().is_some_and(|times| !times.atoms().is_empty());
        let can_tie = has_discrete_arrivals && !model.service.atoms().is_empty();
        Self {
            conventions,
            batch: conventions.batch(model),
            service: conventions.service_times(model),
            threshold: model.threshold,
            server_count: model.servers,
            capacity: model.capacity,
            horizon: model.horizon,
            waits: conventions.waits(model),
            steps_per_arrival: 1.0 + draws::events_per_batch(&model.arrivals) / model.batch.mean(),
            work_per_step: conventions.work_per_step(model),
            instant: if can_tie { TIE_TOLERANCE * mean_service.min(1.0 / model.rate()) } else { 0.0 },
            long_idle: LONG_IDLE * shortest_mean,
            origin: 0.0,
            steps_since_origin: 0,
            now: 0.0,
            next_source_event: source.time_to_event(random),
            source,
            present: 0,
            servers: Servers::new(),
            queue: VecDeque::new(),
            is_congested: false,
        }
    }

    /// Moves the origin to the present. It changes only how times are rounded.
    #[inline(always)]
    fn reset_clock(&mut self) {
        let shift = std::mem::take(&mut self.now);
        self.origin += shift;
        self.steps_since_origin = 0;
        self.next_source_event -= shift;
        if self.present > 0 {
            self.shift_customers(shift);
        }
    }

    #[cold]
    fn shift_customers(&mut self, shift: f64) {
        self.queue.iter_mut().for_each(|arrived| *arrived -= shift);
        self.servers.shift_times(shift);
    }

    /// A departure that ties with the source's event takes that event's time, so that rounding never adds up.
    #[cold]
    #[inline(never)]
    fn snap_to_source_event(&self, departure: f64) -> f64 {
        if departure < self.next_source_event - self.instant { departure } else { self.next_source_event }
    }

    #[inline(always)]
    fn advance_to(&mut self, time: f64, record: &mut Record<CustomerSums>) {
        record.tally.occupancy.add(self.present, time - self.now);
        self.now = time;
    }

    /// Starts to serve the customer who came at `arrived`, and whom `present` already counts.
    #[inline(always)]
    fn start_service(&mut self, arrived: f64, random: &mut Random, record: &mut Record<CustomerSums>) {
        self.waits.record(&mut record.tally.sums.waits, self.now - arrived, true);
        record.tally.sums.delayed_starts += f64::from(self.now > arrived);
        let exceeded = self.threshold.filter(|threshold| self.present > threshold.level);
        self.is_congested = exceeded.is_some();
        let duration = if let Some(threshold) = exceeded {
            record.tally.sums.congested_starts += 1.0;
            let text = "Over the threshold: the next pair loses its low-priority cell";
            record.tell(EventKind::Switch, 0, || text.into());
            threshold.congested_service
        } else {
            self.service.draw(random)
        };
        self.servers.start(InService { arrived, departs: self.now + duration });
    }

    /// Takes in one customer, for whom there is room.
    #[inline(always)]
    fn admit(&mut self, random: &mut Random, record: &mut Record<CustomerSums>) {
        self.present += 1;
        if self.present <= self.server_count {
            self.start_service(self.now, random, record);
        } else {
            record.tally.sums.joined_queue += 1.0;
            self.queue.push_back(self.now);
        }
    }

    /// A batch is accepted as far as it fits.
    #[inline(always)]
    fn arrive(&mut self, size: u64, random: &mut Random, record: &mut Record<CustomerSums>) {
        if self.now > self.long_idle && self.present == 0 {
            self.reset_clock();
        }
        let accepted = self.capacity.map_or(size, |capacity| size.min((capacity - self.present) as u64));
        let lost = size - accepted;
        record.tally.arrivals += size;
        record.tally.lost += lost;
        if accepted > 0 {
            let waiting_ahead = self.queue.len();
            // A batch that is too large to hold ends the run, so only a part of it need be taken in.
            let admitted = accepted.min(MOST_PRESENT as u64 + 1) as usize;
            if self.present + admitted > MOST_PRESENT {
                record.limit(self.present + admitted, MOST_PRESENT);
            }
            for _ in 0..admitted {
                self.admit(random, record);
            }
            if record.events.is_some() {
                record.tell(EventKind::Arrive, 0, || {
                    self.conventions.arrival_text(accepted, (!self.queue.is_empty()).then_some(waiting_ahead))
                });
            }
        }
        if lost > 0 {
            record.tell(EventKind::Drop, 0, || format!("{} found the system full: lost", self.conventions.who(lost)));
        }
    }

    #[inline(always)]
    fn depart(&mut self, random: &mut Random, record: &mut Record<CustomerSums>) {
        let sojourn = self.now - self.servers.finish().arrived;
        self.present -= 1;
        record.tally.sums.departures += 1.0;
        record.tally.sums.sojourn += sojourn;
        if self.threshold.is_some() {
            record.tally.sums.left_by_departure.add(self.present, 1.0);
        }
        if record.events.is_some() {
            record.tell(EventKind::Depart, 0, || {
                format!("{} left after {}", self.conventions.who(1), significant(sojourn, 3))
            });
        }
        if let Some(arrived) = self.queue.pop_front() {
            self.start_service(arrived, random, record);
        }
    }

    /// Plays an arrival or a change of phase, and schedules the source's next event.
    #[inline(always)]
    fn play_source_event(&mut self, random: &mut Random, record: &mut Record<CustomerSums>) {
        if self.source.next_is_arrival(random) {
            match &self.batch {
                None => self.arrive(1, random, record),
                Some(batch) => self.arrive(batch.draw(random), random, record),
            }
        } else {
            record.tell(EventKind::Switch, 0, || {
                format!("The source switched to rate {}", significant(self.source.rate(), 3))
            });
        }
        self.next_source_event = self.now + self.source.time_to_event(random);
    }
}

impl Simulator for FcfsSimulator {
    type ModelSums = CustomerSums;

    fn step(&mut self, random: &mut Random, record: &mut Record<CustomerSums>) {
        self.steps_since_origin += 1;
        if self.present == 0 || self.steps_since_origin > RESET_STEPS + RESET_STEPS_EACH * self.present {
            self.reset_clock();
        }
        let next_departure = self.servers.next_departure();
        if self.present > 0 && next_departure <= self.next_source_event + self.instant {
            let time = if self.instant > 0.0 { self.snap_to_source_event(next_departure) } else { next_departure };
            self.advance_to(time, record);
            self.depart(random, record);
        } else {
            self.advance_to(self.next_source_event, record);
            self.play_source_event(random, record);
        }
    }

    fn estimate(&self, tally: &Tally<CustomerSums>, whole: &Tally<CustomerSums>) -> Report {
        let mut report = Report::simulated();
        let sums = &tally.sums;
        let in_system = tally.occupancy.shares();
        match self.conventions {
            Conventions::Link => {
                report.set_one_server(&in_system);
                report.set_ratio(names::WAIT_PROBABILITY, sums.joined_queue, (tally.arrivals - tally.lost) as f64);
            }
            Conventions::General => {
                let mean_in_system = mean(&in_system);
                let mean_in_queue = mean(in_system.get(self.server_count..).unwrap_or_default());
                report.set(names::MEAN_IN_SYSTEM, mean_in_system);
                report.set(names::MEAN_IN_QUEUE, mean_in_queue);
                report.set(names::UTILIZATION, ((mean_in_system - mean_in_queue) / self.server_count as f64).min(1.0));
                report.set(names::EMPTY_PROBABILITY, in_system.first().copied().unwrap_or(0.0));
                report.set_ratio(names::WAIT_PROBABILITY, sums.delayed_starts, sums.waits.count());
            }
        }
        report.set_ratio(names::LOSS, tally.lost as f64, tally.arrivals as f64);
        report.set_ratio(names::MEAN_SOJOURN, sums.sojourn, sums.departures);
        report.set_occupancy("in_system", &tally.occupancy, self.capacity.is_none().then_some(self.horizon));
        if self.threshold.is_some() {
            report.set_ratio(names::CONGESTED_SHARE, sums.congested_starts, sums.waits.count());
            report.set_distribution("left_by_departure", sums.left_by_departure.shares());
        }
        self.waits.estimate(&mut report, &sums.waits, &whole.sums.waits, tally.lost);
        report
    }

    fn steps_per_arrival(&self) -> f64 {
        self.steps_per_arrival
    }

    fn work_per_step(&self) -> f64 {
        self.work_per_step
    }

    fn scene(&self) -> Scene {
        let mut held = Held::new(std::iter::repeat_n(0, self.present));
        held.is_congested = self.is_congested && self.present > 0;
        Scene::new(self.origin + self.now, [(0, self.source.activity())], vec![held])
    }

    fn resume(&mut self, scene: &Scene, random: &mut Random) {
        self.origin = scene.time;
        self.present = scene.packets_within(0, self.capacity.unwrap_or(usize::MAX)).count();
        let in_service = self.present.min(self.server_count);
        self.queue = vec![0.0; self.present - in_service].into();
        for _ in 0..in_service {
            self.start_service(0.0, random, &mut Record::default());
        }
    }
}
