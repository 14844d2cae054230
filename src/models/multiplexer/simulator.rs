//! A simulation of the multiplexer, slot by slot and cell by cell. Each source draws its own periods, so it shares
//! neither phases nor lumping with the solvers.

use super::{Group, Multiplexer};
use crate::queue::Report;
use crate::queue::names;
use crate::queue::simulation::{EventKind, Held, Histogram, Record, Scene, Simulator, Tally, sums};
use crate::traffic::PeriodSampler;
use crate::traffic::random::{Choice, Random};
use std::collections::VecDeque;

/// Rough operations, for estimating the time of a run.
const WORK_PER_SLOT: f64 = 30.0;
const WORK_PER_SOURCE: f64 = 8.0;
const WORK_PER_CELL: f64 = 20.0;

sums! {
    CellSums {
        delay: Histogram,
        /// The cells in the system just after a slot's arrivals.
        in_system: Histogram,
    }
}

/// The samplers that the sources of one group share, with an entry for each state.
struct GroupSamplers {
    next_states: Vec<Choice>,
    periods: Vec<PeriodSampler>,
}

/// Where one source stands.
struct SourceState {
    group: usize,
    state: usize,
    slots_left: u64,
}

struct Cell {
    group: usize,
    arrived: u64,
}

pub struct MultiplexerSimulator {
    model: Multiplexer,
    samplers: Vec<GroupSamplers>,
    sources: Vec<SourceState>,
    slot: u64,
    cells: VecDeque<Cell>,
    /// The group of each cell that was sent in the last slot. A scene shows them on their servers.
    sent: Vec<usize>,
}

impl MultiplexerSimulator {
    pub fn new(model: &Multiplexer, random: &mut Random) -> Self {
        let mut samplers = Vec::new();
        let mut sources = Vec::new();
        for (group, Group { source, count }) in model.groups.iter().enumerate() {
            let periods: Vec<_> = source.states.iter().map(|state| state.period.sampler()).collect();
            let first_state = Choice::new(&source.time_shares());
            for _ in 0..*count {
                // Each source starts part of the way through a period, so that identical ones are not in step.
                let state = first_state.draw(random);
                let slots_left = (periods[state].draw(random) as f64 * random.uniform()) as u64 + 1;
                sources.push(SourceState { group, state, slots_left });
            }
            samplers.push(GroupSamplers { next_states: Choice::for_rows(&source.transition), periods });
        }
        Self { model: model.clone(), samplers, sources, slot: 0, cells: VecDeque::new(), sent: Vec::new() }
    }

    /// Each source whose period has ended draws its next state and period.
    fn move_sources(&mut self, random: &mut Random, record: &mut Record<CellSums>) {
        for (index, source) in self.sources.iter_mut().enumerate() {
            if source.slots_left > 0 {
                continue;
            }
            let samplers = &self.samplers[source.group];
            let previous = source.state;
            source.state = samplers.next_states[previous].draw(random);
            source.slots_left = samplers.periods[source.state].draw(random);
            if source.state != previous {
                let states = &self.model.groups[source.group].source.states;
                let change = if states[source.state].cells == 0 {
                    "off"
                } else if states[previous].cells == 0 {
                    "on"
                } else {
                    "to another rate"
                };
                record.tell(EventKind::Switch, source.group, || format!("Source {} switched {change}", index + 1));
            }
        }
    }

    /// Each source spends a slot of its period, and offers that slot's cells.
    fn offer_cells(&mut self, random: &mut Random, record: &mut Record<CellSums>) {
        for (index, source) in self.sources.iter_mut().enumerate() {
            source.slots_left -= 1;
            let group = source.group;
            let state = &self.model.groups[group].source.states[source.state];
            if state.cells == 0 || (state.probability < 1.0 && !random.bernoulli(state.probability)) {
                continue;
            }
            for _ in 0..state.cells {
                record.tally.arrivals += 1;
                if self.cells.len() < self.model.capacity {
                    self.cells.push_back(Cell { group, arrived: self.slot });
                    record.tell(EventKind::Arrive, group, || format!("A cell of source {} joined", index + 1));
                } else {
                    record.tally.lost += 1;
                    record
                        .tell(EventKind::Drop, group, || format!("A cell of source {} found no room: lost", index + 1));
                }
            }
        }
    }

    fn send_cells(&mut self, record: &mut Record<CellSums>) {
        self.sent.clear();
        let count = self.cells.len().min(self.model.servers);
        for Cell { group, arrived } in self.cells.drain(..count) {
            self.sent.push(group);
            let delay = self.slot - arrived + 1;
            record.tally.sums.delay.add(delay as usize, 1.0);
            record.tell(EventKind::Depart, group, || format!("A cell left after {delay} slots"));
        }
    }
}

impl Simulator for MultiplexerSimulator {
    type ModelSums = CellSums;

    fn step(&mut self, random: &mut Random, record: &mut Record<CellSums>) {
        self.slot += 1;
        record.tally.occupancy.add(self.cells.len(), 1.0);
        self.move_sources(random, record);
        self.offer_cells(random, record);
        record.tally.sums.in_system.add(self.cells.len(), 1.0);
        self.send_cells(record);
    }

    fn estimate(&self, tally: &Tally<CellSums>, _whole: &Tally<CellSums>) -> Report {
        let mut report = Report::simulated();
        let in_queue = tally.occupancy.shares();
        let server_slots = tally.occupancy.total() * self.model.servers as f64;
        let served = tally.sums.delay.total();
        report.set_ratio(names::LOSS, tally.lost as f64, tally.arrivals as f64);
        report.set_ratio(names::LOAD, tally.arrivals as f64, server_slots);
        report.set_ratio(names::UTILIZATION, served, server_slots);
        report.set(names::MEAN_IN_QUEUE, tally.occupancy.mean());
        report.set(names::MEAN_IN_SYSTEM, tally.sums.in_system.mean());
        report.set(names::EMPTY_PROBABILITY, tally.sums.in_system.shares()[0]);
        report.set(names::FULL_PROBABILITY, in_queue.get(self.model.longest_queue()).copied().unwrap_or(0.0));
        report.set_distribution("in_queue", in_queue);
        if served > 0.0 {
            report.set_wait_within(&tally.sums.delay.shares());
            report.set_slots("delay", tally.sums.delay.shares());
        }
        report
    }

    fn steps_per_arrival(&self) -> f64 {
        1.0 / self.model.rate()
    }

    fn work_per_step(&self) -> f64 {
        WORK_PER_SLOT + WORK_PER_SOURCE * self.sources.len() as f64 + WORK_PER_CELL * self.model.rate()
    }

    fn scene(&self) -> Scene {
        // A source's activity is its present rate as a share of its peak rate.
        let activity = |now: &SourceState| {
            let source = &self.model.groups[now.group].source;
            let state = &source.states[now.state];
            (now.group, state.probability * state.cells as f64 / source.peak().max(1) as f64)
        };
        // The cells that were just sent come first, and the waiting ones behind them.
        let group_at =
            |place: usize| self.sent.get(place).copied().unwrap_or_else(|| self.cells[place - self.sent.len()].group);
        let held = Held::new((0..self.sent.len() + self.cells.len()).map(group_at));
        Scene::new(self.slot as f64, self.sources.iter().map(activity), vec![held])
    }

    fn resume(&mut self, scene: &Scene, _random: &mut Random) {
        self.slot = scene.time as u64;
        let mut groups = scene.packets_within(0, self.model.capacity);
        self.sent = groups.by_ref().take(self.model.servers).collect();
        self.cells = groups.map(|group| Cell { group, arrived: self.slot }).collect();
    }
}
