//! A network, visit by visit and job by job.

use super::report::{set_overall, set_stations};
use super::{Discipline, Network};
use crate::markov::vector::sum;
use crate::queue::description::item_name;
use crate::queue::names;
use crate::queue::simulation::{
    Agenda, EventKind, Held, MOST_PRESENT, Record, SCENE_SIZE, Scene, Simulator, Tally, sums,
};
use crate::queue::{Detail, Report};
use crate::traffic::Distribution;
use crate::traffic::distribution::DistributionSampler;
use crate::traffic::random::{Choice, Random};
use std::collections::VecDeque;

sums! {
    StationSums {
        visits: f64,
        stays: f64,
        /// Over time: the jobs present, and the servers at work.
        present: f64,
        busy: f64,
    }
}

sums! {
    ClassSums {
        /// Jobs that left, or cycles.
        done: f64,
        /// The time of all its visits, and of those to stations with a queue.
        stays: f64,
        queueing: f64,
    }
}

sums! {
    NetworkSums { stations: Vec<StationSums>, classes: Vec<ClassSums> }
}

#[derive(Clone, Copy)]
struct Job {
    class: usize,
    /// When it reached its present station.
    since: f64,
}

enum Due {
    Arrival {
        stream: usize,
    },
    Done {
        station: usize,
        job: Job,
    },
    /// The next end of a service at a shared station, unless that has changed since.
    Shared {
        station: usize,
        version: u64,
    },
}

struct Site {
    name: String,
    discipline: Discipline,
    servers: usize,
    present: usize,
    /// Of each class.
    served: Vec<usize>,
    queue: VecDeque<Job>,
    /// Under sharing: the service that a job would have had by now if it had always been here, and when each is done.
    attained: f64,
    sharing: Agenda<Job>,
    version: u64,
    updated: f64,
}

struct Itinerary {
    name: String,
    population: usize,
    /// For each station: its service, and the next station, or past the last one the exit.
    services: Vec<DistributionSampler>,
    next: Vec<Choice>,
    /// A closed class counts its cycles at its most visited station: that, and the visits in a cycle.
    counter: (usize, f64),
    /// Where a closed class's jobs start.
    start: Choice,
}

pub struct NetworkSimulator {
    sites: Vec<Site>,
    classes: Vec<Itinerary>,
    /// Each with its class, its gaps and its first station.
    streams: Vec<(usize, DistributionSampler, Choice)>,
    busiest: Option<usize>,
    now: f64,
    agenda: Agenda<Due>,
}

impl NetworkSimulator {
    pub fn new(model: &Network, random: &mut Random) -> Self {
        let stations = 0..model.stations.len();
        let or_leaving = |chances: &[f64], leaving: f64| Choice::new(&[chances, &[leaving]].concat());
        let itinerary = |class: &super::Class| {
            let distribution = |station| {
                if class.service[station] > 0.0 {
                    Distribution::of_moments(class.service[station], class.service_scv[station])
                } else {
                    Distribution::fixed(0.0)
                }
            };
            let visits = class.routes.visits.iter().copied().enumerate();
            Itinerary {
                name: class.name.clone(),
                population: class.population,
                services: stations.clone().map(|station| distribution(station).sampler()).collect(),
                next: stations
                    .clone()
                    .map(|from| or_leaving(class.routes.next.row(from), class.routes.exit[from]))
                    .collect(),
                counter: visits.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default(),
                start: Choice::new(&stations.clone().map(|station| class.demand(station)).collect::<Vec<_>>()),
            }
        };
        let site = |station: &super::Station| Site {
            name: station.name.clone(),
            discipline: station.discipline,
            servers: if station.discipline == Discipline::Delay { usize::MAX } else { station.servers },
            present: 0,
            served: vec![0; model.classes.len()],
            queue: VecDeque::new(),
            attained: 0.0,
            sharing: Agenda::default(),
            version: 0,
            updated: 0.0,
        };
        let streams = model
            .classes
            .iter()
            .enumerate()
            .flat_map(|(index, class)| class.streams.iter().map(move |stream| (index, stream)));
        let stream = |(class, own): (usize, &super::Stream)| {
            (
                class,
                Distribution::of_moments(1.0 / own.rate, own.scv).sampler(),
                or_leaving(&own.entering, (1.0 - sum(&own.entering)).max(0.0)),
            )
        };
        let mut simulator = Self {
            sites: model.stations.iter().map(site).collect(),
            classes: model.classes.iter().map(itinerary).collect(),
            streams: streams.map(stream).collect(),
            busiest: model.busiest(),
            now: 0.0,
            agenda: Agenda::default(),
        };
        simulator.resume(&Scene::default(), random);
        simulator
    }

    /// Brings a station's sums and its shared service up to now.
    fn update(&mut self, station: usize, sums: &mut NetworkSums) {
        sums.stations.resize_with(self.sites.len(), StationSums::default);
        sums.classes.resize_with(self.classes.len(), ClassSums::default);
        let (site, own) = (&mut self.sites[station], &mut sums.stations[station]);
        let (elapsed, busy) =
            (self.now - std::mem::replace(&mut site.updated, self.now), site.present.min(site.servers) as f64);
        own.present += elapsed * site.present as f64;
        own.busy += elapsed * busy;
        site.attained = if site.present > 0 { site.attained + elapsed * busy / site.present as f64 } else { 0.0 };
    }

    fn start(&mut self, station: usize, job: Job, random: &mut Random) {
        let (site, service) = (&mut self.sites[station], self.classes[job.class].services[station].draw(random));
        site.served[job.class] += 1;
        match site.discipline {
            Discipline::Shared => site.sharing.push(site.attained + service, job),
            _ => self.agenda.push(self.now + service, Due::Done { station, job }),
        }
    }

    fn reschedule_sharing(&mut self, station: usize) {
        let site = &mut self.sites[station];
        site.version += 1;
        if site.sharing.len() > 0 {
            let slowdown = (site.present as f64 / site.servers as f64).max(1.0);
            let time = self.now + (site.sharing.next_time() - site.attained).max(0.0) * slowdown;
            self.agenda.push(time, Due::Shared { station, version: site.version });
        }
    }

    fn enter(&mut self, station: usize, class: usize, random: &mut Random, sums: &mut NetworkSums) {
        self.update(station, sums);
        let (site, job) = (&mut self.sites[station], Job { class, since: self.now });
        site.present += 1;
        if site.discipline == Discipline::Fcfs && site.present > site.servers {
            site.queue.push_back(job);
        } else {
            self.start(station, job, random);
            self.reschedule_sharing(station);
        }
    }

    /// Sends a job on to `to`, which is past the last station if it leaves.
    fn send(
        &mut self,
        class: usize,
        from: Option<usize>,
        to: usize,
        random: &mut Random,
        record: &mut Record<NetworkSums>,
    ) {
        let job = |simulator: &Self| {
            if simulator.classes.len() > 1 {
                format!("A job of {}", simulator.classes[class].name)
            } else {
                "A job".into()
            }
        };
        if to == self.sites.len() {
            record.tally.own.classes.resize_with(self.classes.len(), ClassSums::default);
            record.tally.own.classes[class].done += 1.0;
            record.tally.arrivals += u64::from(from.is_none());
            if let Some(from) = from {
                record.tell_at(from, EventKind::Depart, class, || {
                    format!("{} left the network from {}", job(self), self.sites[from].name)
                });
            }
            return;
        }
        record.tally.arrivals += 1;
        record.tell_move(from, to, class, || match from {
            Some(from) => format!("{} went from {} to {}", job(self), self.sites[from].name, self.sites[to].name),
            None => format!("{} arrived at {}", job(self), self.sites[to].name),
        });
        self.enter(to, class, random, &mut record.tally.own);
        record.limit(self.sites[to].present, 2 * MOST_PRESENT);
    }

    fn finish(&mut self, station: usize, job: Job, random: &mut Random, record: &mut Record<NetworkSums>) {
        let (sums, stay) = (&mut record.tally.own, self.now - job.since);
        self.update(station, sums);
        let (site, itinerary, class) =
            (&mut self.sites[station], &self.classes[job.class], &mut sums.classes[job.class]);
        (site.present, site.served[job.class]) = (site.present - 1, site.served[job.class] - 1);
        sums.stations[station].visits += 1.0;
        sums.stations[station].stays += stay;
        class.stays += stay;
        class.queueing += if site.discipline == Discipline::Delay { 0.0 } else { stay };
        class.done +=
            if itinerary.population > 0 && itinerary.counter.0 == station { 1.0 / itinerary.counter.1 } else { 0.0 };
        let to = itinerary.next[station].draw(random);
        if let Some(next) = site.queue.pop_front() {
            self.start(station, next, random);
        }
        self.reschedule_sharing(station);
        self.send(job.class, Some(station), to, random, record);
    }
}

impl Simulator for NetworkSimulator {
    type Own = NetworkSums;

    fn step(&mut self, random: &mut Random, record: &mut Record<NetworkSums>) {
        loop {
            let (time, watched) =
                (self.agenda.next_time(), self.busiest.map_or(0, |station| self.sites[station].present));
            let Some(due) = self.agenda.pop() else { return };
            record.tally.occupancy.add(watched, time - std::mem::replace(&mut self.now, time));
            match due {
                Due::Arrival { stream } => {
                    let (class, gaps, entering) = &self.streams[stream];
                    self.agenda.push(time + gaps.draw(random), Due::Arrival { stream });
                    return self.send(*class, None, entering.draw(random), random, record);
                }
                Due::Done { station, job } => return self.finish(station, job, random, record),
                Due::Shared { station, version } => {
                    let site = &mut self.sites[station];
                    if let Some(job) = (version == site.version).then(|| site.sharing.pop()).flatten() {
                        return self.finish(station, job, random, record);
                    }
                }
            }
        }
    }

    fn estimate(&self, tally: &Tally<NetworkSums>, _whole: &Tally<NetworkSums>) -> Report {
        let (mut report, time, sums) = (Report::simulated(), tally.occupancy.total(), &tally.own);
        if time == 0.0 {
            return report;
        }
        let (mut present, mut queueing) = (0.0, 0.0);
        for (station, (site, own)) in self.sites.iter().zip(&sums.stations).enumerate() {
            let name = |what| item_name("station", station, what);
            report.set(&name(names::THROUGHPUT), own.visits / time);
            report.set(&name(names::MEAN_NUMBER), own.present / time);
            report.set_ratio(&name(names::MEAN_SOJOURN), own.stays, own.visits);
            present += own.present / time;
            if site.discipline != Discipline::Delay {
                report.set(&name(names::UTILIZATION), (own.busy / (time * site.servers as f64)).min(1.0));
                queueing += own.present / time;
            }
        }
        for (class, own) in sums.classes.iter().enumerate() {
            let name = |what| item_name("class", class, what);
            report.set(&name(names::THROUGHPUT), own.done / time);
            report.set_ratio(&name(names::MEAN_SOJOURN), own.stays, own.done);
            report.set_ratio(&name(names::MEAN_RESPONSE), own.queueing, own.done);
        }
        let population =
            self.streams.is_empty().then(|| self.classes.iter().map(|class| class.population as f64).sum());
        set_overall(
            &mut report,
            sums.classes.iter().map(|own| own.done).sum::<f64>() / time,
            population.unwrap_or(present),
            queueing,
        );
        set_stations(&mut report, &self.sites.iter().map(|site| site.name.as_str()).collect::<Vec<_>>(), Detail::Full);
        if self.busiest.is_some() {
            report.set_distribution("at_bottleneck", tally.occupancy.shares());
        }
        report
    }

    fn steps_per_arrival(&self) -> f64 {
        2.0
    }

    fn work_per_step(&self) -> f64 {
        150.0
    }

    fn scene(&self) -> Scene {
        let held = |site: &Site| {
            let served = site.served.iter().enumerate().flat_map(|(class, &count)| std::iter::repeat_n(class, count));
            let packets = served.chain(site.queue.iter().map(|job| job.class)).take(SCENE_SIZE).collect();
            Held { present: site.present, packets, ..Held::default() }
        };
        Scene::new(self.now, [], self.sites.iter().map(held).collect())
    }

    /// The closed classes start afresh, since their stations and populations may have changed.
    fn resume(&mut self, scene: &Scene, random: &mut Random) {
        (self.now, self.agenda) = (scene.time, Agenda::default());
        for site in &mut self.sites {
            (site.present, site.updated, site.queue, site.sharing) =
                (0, scene.time, VecDeque::new(), Agenda::default());
            site.served.fill(0);
        }
        let unseen = &mut NetworkSums::default();
        for class in 0..self.classes.len() {
            for _ in 0..self.classes[class].population {
                self.enter(self.classes[class].start.draw(random), class, random, unseen);
            }
        }
        for station in 0..self.sites.len() {
            for class in scene.packets_within(station, usize::MAX) {
                if self.classes.get(class).is_some_and(|own| own.population == 0) {
                    self.enter(station, class, random, unseen);
                }
            }
        }
        for (stream, (_, gaps, _)) in self.streams.iter().enumerate() {
            self.agenda.push(self.now + gaps.draw(random), Due::Arrival { stream });
        }
    }
}
