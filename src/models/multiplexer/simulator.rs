//! The multiplexer, slot by slot and cell by cell, with each source drawing its own periods.

use super::Multiplexer;
use crate::queue::Report;
use crate::queue::names;
use crate::queue::simulation::{EventKind, Held, Histogram, Record, Scene, Simulator, Tally, sums};
use crate::traffic::PeriodSampler;
use crate::traffic::random::{Choice, Random};
use std::collections::VecDeque;

sums! {
    CellSums {
        delay: Histogram,
        /// The cells in the system once a slot's have arrived.
        present: Histogram,
    }
}

struct Kind {
    next: Vec<Choice>,
    periods: Vec<PeriodSampler>,
}

struct Running {
    group: usize,
    state: usize,
    slots_left: u64,
}

pub struct MultiplexerSimulator {
    model: Multiplexer,
    kinds: Vec<Kind>,
    sources: Vec<Running>,
    slot: u64,
    /// Each waiting cell's group and slot of arrival.
    cells: VecDeque<(usize, u64)>,
    /// The group of each cell sent in the last slot. A scene shows them on their servers.
    sent: Vec<usize>,
}

impl MultiplexerSimulator {
    pub fn new(model: &Multiplexer, random: &mut Random) -> Self {
        let (mut kinds, mut sources) = (Vec::new(), Vec::new());
        for (group, (source, count)) in model.groups.iter().enumerate() {
            let periods: Vec<_> = source.states.iter().map(|state| state.period.sampler()).collect();
            let first = Choice::new(&source.time_shares());
            for _ in 0..*count {
                // Part of the way through a period, so that alike sources do not start in step.
                let state = first.draw(random);
                let slots_left = (periods[state].draw(random) as f64 * random.uniform()) as u64 + 1;
                sources.push(Running { group, state, slots_left });
            }
            kinds.push(Kind { next: Choice::for_rows(&source.transition), periods });
        }
        Self { model: model.clone(), kinds, sources, slot: 0, cells: VecDeque::new(), sent: Vec::new() }
    }
}

impl Simulator for MultiplexerSimulator {
    type Own = CellSums;

    fn step(&mut self, random: &mut Random, record: &mut Record<CellSums>) {
        self.slot += 1;
        record.tally.occupancy.add(self.cells.len(), 1.0);
        for (number, source) in self.sources.iter_mut().enumerate().filter(|(_, source)| source.slots_left == 0) {
            let (kind, states) = (&self.kinds[source.group], &self.model.groups[source.group].0.states);
            let before = source.state;
            source.state = kind.next[before].draw(random);
            source.slots_left = kind.periods[source.state].draw(random);
            if source.state != before {
                let word = match states[source.state].cells {
                    0 => "off",
                    _ if states[before].cells == 0 => "on",
                    _ => "to another rate",
                };
                record.tell(EventKind::Switch, source.group, || format!("Source {} switched {word}", number + 1));
            }
        }
        for (number, source) in self.sources.iter_mut().enumerate() {
            source.slots_left -= 1;
            let state = &self.model.groups[source.group].0.states[source.state];
            if state.cells == 0 || (state.chance < 1.0 && !random.chance(state.chance)) {
                continue;
            }
            for _ in 0..state.cells {
                record.tally.arrivals += 1;
                if self.cells.len() < self.model.capacity {
                    self.cells.push_back((source.group, self.slot));
                    record.tell(EventKind::Arrive, source.group, || format!("A cell of source {} joined", number + 1));
                } else {
                    record.tally.lost += 1;
                    record.tell(EventKind::Drop, source.group, || {
                        format!("A cell of source {} found no room: lost", number + 1)
                    });
                }
            }
        }
        record.tally.own.present.add(self.cells.len(), 1.0);
        self.sent.clear();
        for (group, arrived) in self.cells.drain(..self.cells.len().min(self.model.servers)) {
            self.sent.push(group);
            let delay = self.slot - arrived + 1;
            record.tally.own.delay.add(delay as usize, 1.0);
            record.tell(EventKind::Depart, group, || format!("A cell left after {delay} slots"));
        }
    }

    fn estimate(&self, tally: &Tally<CellSums>, _whole: &Tally<CellSums>) -> Report {
        let mut report = Report::simulated();
        let (server_slots, served) = (tally.occupancy.total() * self.model.servers as f64, tally.own.delay.total());
        report.set_ratio(names::LOSS, tally.lost as f64, tally.arrivals as f64);
        report.set_ratio(names::LOAD, tally.arrivals as f64, server_slots);
        report.set_ratio(names::UTILIZATION, served, server_slots);
        report.set(names::MEAN_IN_QUEUE, tally.occupancy.mean());
        report.set(names::MEAN_IN_SYSTEM, tally.own.present.mean());
        report.set(names::EMPTY_PROBABILITY, tally.own.present.shares()[0]);
        report.set(names::FULL_PROBABILITY, tally.occupancy.shares().get(self.model.top()).copied().unwrap_or(0.0));
        report.set_distribution("in_queue", tally.occupancy.shares());
        if served > 0.0 {
            report.set_wait_within(&tally.own.delay.shares());
            report.set_slots("delay", tally.own.delay.shares());
        }
        report
    }

    fn steps_per_arrival(&self) -> f64 {
        1.0 / self.model.rate()
    }

    fn work_per_step(&self) -> f64 {
        30.0 + 8.0 * self.sources.len() as f64 + 20.0 * self.model.rate()
    }

    fn scene(&self) -> Scene {
        let activity = |source: &Running| {
            let kind = &self.model.groups[source.group].0;
            let state = &kind.states[source.state];
            (source.group, state.chance * state.cells as f64 / kind.peak().max(1) as f64)
        };
        let group =
            |place: usize| self.sent.get(place).copied().unwrap_or_else(|| self.cells[place - self.sent.len()].0);
        Scene::new(
            self.slot as f64,
            self.sources.iter().map(activity),
            vec![Held::new((0..self.sent.len() + self.cells.len()).map(group))],
        )
    }

    fn resume(&mut self, scene: &Scene, _random: &mut Random) {
        self.slot = scene.time as u64;
        let mut present = scene.packets_within(0, self.model.capacity);
        self.sent = present.by_ref().take(self.model.servers).collect();
        self.cells = present.map(|group| (group, self.slot)).collect();
    }
}
