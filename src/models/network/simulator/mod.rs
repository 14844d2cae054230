//! A discrete-event simulation of a network, job by job and visit by visit.
//!
//! A processor-sharing station keeps a virtual time: the service that a job would have had if it had always been there.
//! A job finishes at the virtual time of its arrival plus its service, whatever comes later. So only the station's next
//! completion has to be rescheduled when the number of jobs changes.

mod estimate;
mod samplers;

use super::{Discipline, Network, Station};
use crate::queue::Report;
use crate::queue::simulation::{Agenda, EventKind, Held, MOST_PRESENT, Record, SCENE_SIZE, Scene, Simulator, Tally};
use crate::traffic::random::Random;
use estimate::NetworkSums;
use samplers::{ClassSampler, StreamSampler};
use std::collections::VecDeque;

// The cost model, in the operations of `Cost`. `scripts/bench` prints its estimates against measured times.
const STEPS_PER_VISIT: f64 = 2.0;
const WORK_PER_STEP: f64 = 150.0;

#[derive(Clone, Copy)]
struct Job {
    class: usize,
    /// When it reached its present station.
    arrived: f64,
}

enum Event {
    Arrival {
        stream: usize,
    },
    /// A service ends at an FCFS or delay station.
    Completion {
        station: usize,
        job: Job,
    },
    /// A service ends at a processor-sharing station. The event is void if the station's version has changed since.
    SharedCompletion {
        station: usize,
        version: u64,
    },
}

struct StationState {
    name: String,
    discipline: Discipline,
    servers: usize,
    present: usize,
    in_service_by_class: Vec<usize>,
    queue: VecDeque<Job>,
    /// The time up to which `virtual_time` and the station's sums have been advanced.
    updated: f64,
    virtual_time: f64,
    /// Under processor sharing, the jobs by the virtual times at which they finish.
    sharing: Agenda<Job>,
    /// How often the next shared completion has been rescheduled.
    version: u64,
}

impl StationState {
    fn new(station: &Station, classes: usize) -> Self {
        Self {
            name: station.name.clone(),
            discipline: station.discipline,
            servers: if station.discipline == Discipline::Delay { usize::MAX } else { station.servers },
            present: 0,
            in_service_by_class: vec![0; classes],
            queue: VecDeque::new(),
            updated: 0.0,
            virtual_time: 0.0,
            sharing: Agenda::default(),
            version: 0,
        }
    }

    fn busy_servers(&self) -> f64 {
        self.present.min(self.servers) as f64
    }

    fn clear(&mut self, now: f64) {
        self.present = 0;
        self.in_service_by_class.fill(0);
        self.queue.clear();
        self.updated = now;
        self.sharing = Agenda::default();
    }
}

pub struct NetworkSimulator {
    stations: Vec<StationState>,
    classes: Vec<ClassSampler>,
    streams: Vec<StreamSampler>,
    /// The station whose distribution is recorded.
    busiest_station: Option<usize>,
    now: f64,
    agenda: Agenda<Event>,
}

impl NetworkSimulator {
    pub fn new(model: &Network, random: &mut Random) -> Self {
        let mut streams = Vec::new();
        for (index, class) in model.classes.iter().enumerate() {
            streams.extend(class.streams.iter().map(|stream| StreamSampler::new(index, stream)));
        }
        let mut simulator = Self {
            stations: model.stations.iter().map(|station| StationState::new(station, model.classes.len())).collect(),
            classes: model.classes.iter().map(ClassSampler::new).collect(),
            streams,
            busiest_station: model.busiest_station(),
            now: 0.0,
            agenda: Agenda::default(),
        };
        simulator.resume(&Scene::default(), random);
        simulator
    }

    /// Brings a station's sums and its virtual time up to now. This must come before its number of jobs changes.
    fn advance(&mut self, station: usize, sums: &mut NetworkSums) {
        sums.make_room(self.stations.len(), self.classes.len());
        let state = &mut self.stations[station];
        let elapsed = self.now - state.updated;
        state.updated = self.now;
        sums.count_time(station, state, elapsed);
        if state.present > 0 {
            state.virtual_time += elapsed * state.busy_servers() / state.present as f64;
        } else {
            state.virtual_time = 0.0;
        }
    }

    fn start_service(&mut self, station: usize, job: Job, random: &mut Random) {
        let service = self.classes[job.class].services[station].draw(random);
        let state = &mut self.stations[station];
        state.in_service_by_class[job.class] += 1;
        match state.discipline {
            Discipline::ProcessorSharing => state.sharing.push(state.virtual_time + service, job),
            _ => self.agenda.push(self.now + service, Event::Completion { station, job }),
        }
    }

    fn reschedule_sharing(&mut self, station: usize) {
        let state = &mut self.stations[station];
        state.version += 1;
        if state.sharing.len() > 0 {
            let slowdown = (state.present as f64 / state.servers as f64).max(1.0);
            let time = self.now + (state.sharing.next_time() - state.virtual_time).max(0.0) * slowdown;
            self.agenda.push(time, Event::SharedCompletion { station, version: state.version });
        }
    }

    fn enter(&mut self, station: usize, class: usize, random: &mut Random, sums: &mut NetworkSums) {
        self.advance(station, sums);
        let job = Job { class, arrived: self.now };
        let state = &mut self.stations[station];
        state.present += 1;
        if state.discipline == Discipline::Fcfs && state.present > state.servers {
            state.queue.push_back(job);
        } else {
            self.start_service(station, job, random);
            self.reschedule_sharing(station);
        }
    }

    /// How a caption of the animation starts.
    fn describe_job(&self, class: usize) -> String {
        if self.classes.len() > 1 { format!("A job of {}", self.classes[class].name) } else { "A job".into() }
    }

    /// Moves a job to a station, from another or from outside.
    fn move_job(
        &mut self,
        class: usize,
        from: Option<usize>,
        to: usize,
        random: &mut Random,
        record: &mut Record<NetworkSums>,
    ) {
        record.tally.arrivals += 1;
        record.tell_move(from, to, class, || {
            let job = self.describe_job(class);
            match from {
                Some(from) => format!("{job} went from {} to {}", self.stations[from].name, self.stations[to].name),
                None => format!("{job} arrived at {}", self.stations[to].name),
            }
        });
        self.enter(to, class, random, &mut record.tally.sums);
        record.limit(self.stations[to].present, 2 * MOST_PRESENT);
    }

    fn schedule_arrival(&mut self, stream: usize, random: &mut Random) {
        let time = self.now + self.streams[stream].interarrival_time.draw(random);
        self.agenda.push(time, Event::Arrival { stream });
    }

    fn arrive(&mut self, stream: usize, random: &mut Random, record: &mut Record<NetworkSums>) {
        self.schedule_arrival(stream, random);
        let class = self.streams[stream].class;
        if let Some(station) = self.streams[stream].entry.draw(random) {
            self.move_job(class, None, station, random, record);
        } else {
            // A job that visits no station still counts towards the run's length, so that every run ends.
            record.tally.arrivals += 1;
            record.tally.sums.make_room(self.stations.len(), self.classes.len());
            record.tally.sums.count_completions(class, 1.0);
        }
    }

    fn complete(&mut self, station: usize, job: Job, random: &mut Random, record: &mut Record<NetworkSums>) {
        let sums = &mut record.tally.sums;
        self.advance(station, sums);
        let state = &mut self.stations[station];
        state.present -= 1;
        state.in_service_by_class[job.class] -= 1;
        sums.count_visit(station, state.discipline, job.class, self.now - job.arrived);
        let class = &self.classes[job.class];
        if class.population > 0 && station == class.counting_station {
            sums.count_completions(job.class, class.cycles_per_visit);
        }
        let destination = class.destinations[station].draw(random);
        if let Some(next) = state.queue.pop_front() {
            self.start_service(station, next, random);
        }
        self.reschedule_sharing(station);
        if let Some(to) = destination {
            self.move_job(job.class, Some(station), to, random, record);
        } else {
            sums.count_completions(job.class, 1.0);
            record.tell_at(station, EventKind::Depart, job.class, || {
                format!("{} left the network from {}", self.describe_job(job.class), self.stations[station].name)
            });
        }
    }
}

impl Simulator for NetworkSimulator {
    type ModelSums = NetworkSums;

    /// Handles the next event that is not void.
    fn step(&mut self, random: &mut Random, record: &mut Record<NetworkSums>) {
        loop {
            let time = self.agenda.next_time();
            let Some(event) = self.agenda.pop() else { return };
            let at_busiest = self.busiest_station.map_or(0, |station| self.stations[station].present);
            record.tally.occupancy.add(at_busiest, time - self.now);
            self.now = time;
            match event {
                Event::Arrival { stream } => return self.arrive(stream, random, record),
                Event::Completion { station, job } => return self.complete(station, job, random, record),
                Event::SharedCompletion { station, version } if version == self.stations[station].version => {
                    if let Some(job) = self.stations[station].sharing.pop() {
                        return self.complete(station, job, random, record);
                    }
                }
                Event::SharedCompletion { .. } => {}
            }
        }
    }

    fn estimate(&self, tally: &Tally<NetworkSums>, _whole: &Tally<NetworkSums>) -> Report {
        self.report(tally)
    }

    fn steps_per_arrival(&self) -> f64 {
        STEPS_PER_VISIT
    }

    fn work_per_step(&self) -> f64 {
        WORK_PER_STEP
    }

    fn scene(&self) -> Scene {
        let held = |state: &StationState| {
            let counts = state.in_service_by_class.iter().enumerate();
            let in_service = counts.flat_map(|(class, &count)| std::iter::repeat_n(class, count));
            let waiting = state.queue.iter().map(|job| job.class);
            let packets = in_service.chain(waiting).take(SCENE_SIZE).collect();
            Held { present: state.present, packets, ..Held::default() }
        };
        Scene::new(self.now, [], self.stations.iter().map(held).collect())
    }

    /// The closed classes start afresh, since their stations and populations may have changed.
    fn resume(&mut self, scene: &Scene, random: &mut Random) {
        self.now = scene.time;
        self.agenda = Agenda::default();
        for state in &mut self.stations {
            state.clear(scene.time);
        }
        let discarded_sums = &mut NetworkSums::default();
        for class in 0..self.classes.len() {
            for _ in 0..self.classes[class].population {
                let station = self.classes[class].start.draw(random);
                self.enter(station, class, random, discarded_sums);
            }
        }
        for station in 0..self.stations.len() {
            for class in scene.packets_within(station, usize::MAX) {
                let is_open = self.classes.get(class).is_some_and(|class| class.population == 0);
                if is_open {
                    self.enter(station, class, random, discarded_sums);
                }
            }
        }
        for stream in 0..self.streams.len() {
            self.schedule_arrival(stream, random);
        }
    }
}
