//! Classes of Poisson jobs under eleven policies. See `docs/models/scheduling.md`.

mod by_size;
mod describe;
mod line;
mod monotone;
mod non_preemptive;
mod policy;
mod simulator;
mod solver;

use crate::error::{Error, Result};
use crate::form::Node;
use crate::queue::description::item_name;
use crate::queue::names;
use crate::queue::simulation::{self, Simulation};
use crate::queue::{Cost, Detail, Model, Outline, Queue, Report, Results, Station, erlang, wait};
use crate::text::{short, significant};
use crate::traffic::Distribution;
use crate::traffic::distribution::Picture;
use crate::traffic::random::Random;
use policy::Policy;

pub const MODEL: Model = Model { name: "scheduling", describe: describe::describe, read };

const MOST_CLASSES: usize = 50;
const MOST_SIZES: usize = 2000;
/// The margin refuses a load that is 1 but for rounding.
const FULL_LOAD: f64 = 1.0 - 1e-14;

#[derive(Clone)]
struct Class {
    name: String,
    rate: f64,
    size: Distribution,
}

#[derive(Clone)]
enum Pause {
    Vacation(Distribution),
    Setup(Distribution),
}

impl Pause {
    /// With the key of its field.
    fn distribution(&self) -> (&'static str, &Distribution) {
        match self {
            Self::Vacation(distribution) => ("vacation", distribution),
            Self::Setup(distribution) => ("setup", distribution),
        }
    }
}

struct Scheduling {
    classes: Vec<Class>,
    policy: Policy,
    servers: usize,
    pause: Option<Pause>,
    size_at: Option<Vec<f64>>,
    wait_at: Option<Vec<f64>>,
}

fn read(node: &Node) -> Result<Box<dyn Queue>> {
    let class = |(index, class): (usize, &Node)| {
        Ok(Class {
            name: class.name_or("Class", index),
            rate: class.at("rate").number(),
            size: Distribution::read(&class.at("service"))?,
        })
    };
    let classes = node.at("classes").items().iter().enumerate().map(class).collect::<Result<_>>()?;
    let pause = match (node.get("vacation"), node.get("setup")) {
        (Some(_), Some(setup)) => {
            return Err(setup.error("cannot be given together with vacations. Remove one of them"));
        }
        (Some(distribution), None) => Some(Pause::Vacation(Distribution::read(&distribution)?)),
        (None, Some(distribution)) => Some(Pause::Setup(Distribution::read(&distribution)?)),
        (None, None) => None,
    };
    let size_at = node.get("size_at").map(|sizes| sizes.numbers());
    if let Some(count) = size_at.as_ref().map(Vec::len).filter(|&count| count > MOST_SIZES) {
        return Err(node.at("size_at").error(format!("has {count} sizes, but at most {MOST_SIZES} are allowed")));
    }
    let (policy, servers) =
        (Policy::named(node.at("policy").word()), node.get("servers").map_or(1, |servers| servers.whole()));
    Ok(Box::new(Scheduling { classes, policy, servers, pause, size_at, wait_at: wait::read(node)? }))
}

fn rate_of(classes: &[Class]) -> f64 {
    classes.iter().fold(0.0, |sum, class| sum + class.rate)
}

/// The sum of each class's rate times a moment of its size. The first moment gives the work offered.
fn moment_of(classes: &[Class], order: usize) -> f64 {
    classes.iter().fold(0.0, |sum, class| sum + class.rate * class.size.moments[order - 1])
}

impl Scheduling {
    /// On each server, of the first `count` classes.
    fn load_of(&self, count: usize) -> f64 {
        moment_of(&self.classes[..count], 1) / self.servers as f64
    }

    fn load(&self) -> f64 {
        self.load_of(self.classes.len())
    }

    fn mean_size(&self) -> f64 {
        moment_of(&self.classes, 1) / rate_of(&self.classes)
    }

    /// How many of the first classes the servers can keep up with.
    fn stable(&self) -> usize {
        (1..=self.classes.len()).take_while(|&count| self.load_of(count) < FULL_LOAD).count()
    }

    fn is_all_stable(&self) -> bool {
        self.load() < FULL_LOAD
    }

    fn has_one_exponential_size(&self) -> bool {
        let is_alike = |class: &Class| {
            class.size.is_exponential() && (class.size.mean() / self.classes[0].size.mean() - 1.0).abs() < 1e-12
        };
        self.classes.iter().all(is_alike)
    }

    /// What `policy` lacks a formula for, if anything.
    fn obstacle(&self, policy: Policy) -> Option<&'static str> {
        match (&self.pause, self.servers) {
            (None, 1) => None,
            (Some(_), 1) => policy.preempts().then_some("with vacations or setups"),
            (Some(_), _) => Some("for several servers with vacations or setups"),
            (None, _) if policy == Policy::Ps => None,
            (None, _) if !(policy.is_blind() || policy.is_by_class()) => Some("for several servers"),
            (None, _) => (!self.has_one_exponential_size())
                .then_some("for several servers unless all classes have one exponential distribution"),
        }
    }

    /// Where the mean sojourn is given: by default from small jobs to the far tail, evenly on a log scale.
    fn sizes(&self) -> Vec<f64> {
        let reach = |class: &Class| {
            let (mean, (low, high)) = (class.size.mean(), class.size.range(7.0));
            (low.clamp(mean / 20.0, mean / 2.0), high.clamp(2.0 * mean, 1000.0 * mean))
        };
        let (low, high) =
            self.classes.iter().map(reach).fold((f64::MAX, 0.0), |all, own| (own.0.min(all.0), own.1.max(all.1)));
        let size = |step: i32| significant(low * (high / low).powf(f64::from(step) / 40.0), 3).parse().unwrap_or(low);
        self.size_at.clone().unwrap_or_else(|| (0..=40).map(size).collect())
    }

    /// Each distribution with its JSON pointer and what it is called in a sentence.
    fn distributions(&self) -> impl Iterator<Item = (String, String, &Distribution)> {
        let sizes = self.classes.iter().enumerate();
        let sizes = sizes.map(|(index, class)| {
            (format!("/classes/{index}/service"), format!("job size of {}", class.name), &class.size)
        });
        sizes.chain(
            self.pause
                .iter()
                .map(Pause::distribution)
                .map(|(key, distribution)| (format!("/{key}"), key.into(), distribution)),
        )
    }

    fn headlines(&self) -> Vec<String> {
        let is_finite =
            |count: usize| self.distributions().take(count).all(|distribution| distribution.2.variance.is_finite());
        let classes = (0..self.stable().min(5))
            .filter(|_| self.classes.len() > 1)
            .map(|index| item_name("class", index, names::MEAN_SOJOURN));
        let overall: &[&str] = match () {
            () if !self.is_all_stable() => &[],
            () if self.policy == Policy::Fcfs && !is_finite(usize::MAX) => &["wait_median", "wait_p99"],
            () if self.classes.len() > 1 => &[names::MEAN_SOJOURN, names::MEAN_WAIT],
            () => &[names::MEAN_SOJOURN, names::MEAN_WAIT, names::MEAN_IN_SYSTEM, names::MEAN_BUSY_PERIOD],
        };
        overall.iter().map(|&name| name.into()).chain(classes).take(5).chain(["utilization".into()]).collect()
    }

    fn heavy_tail_warning(&self) -> Option<String> {
        let lacking = |order: usize| {
            self.distributions()
                .find(|distribution| distribution.2.moments[order - 1].is_infinite())
                .map(|distribution| distribution.1)
        };
        let is_simulated = self.obstacle(self.policy).is_some();
        let fate = if is_simulated { "may be infinite, which a run does not show" } else { "infinite and left out" };
        match (lacking(2), lacking(3)) {
            (Some(subject), _) if !self.policy.preempts() || self.policy.is_by_class() || is_simulated => {
                let who = if self.policy == Policy::PreemptivePriority { "from that class down " } else { "" };
                let verb = if is_simulated { "" } else { "are " };
                Some(format!(
                    "The {subject} has an infinite variance, so {who}the mean waits and sojourns {verb}{fate}. Give the Pareto distribution a longest time, or a shape above 2."
                ))
            }
            (_, Some(subject)) if self.policy.is_blind() || self.policy == Policy::Priority => {
                let verb = if is_simulated { "" } else { "is " };
                Some(format!("The {subject} has an infinite third moment, so the wait's variance {verb}{fate}."))
            }
            _ => None,
        }
    }
}

impl Queue for Scheduling {
    fn outline(&self) -> Outline {
        let letters = &self.classes[0].size.letters;
        let is_one_distribution = self
            .classes
            .iter()
            .all(|class| class.size.letters == *letters && class.size.moments == self.classes[0].size.moments);
        let station = Station { is_shared: self.policy == Policy::Ps, ..Station::new(self.servers, None) };
        Outline {
            notation: format!(
                "M/{}/{}, {}",
                if is_one_distribution { letters } else { "G" },
                self.servers,
                self.policy.label()
            ),
            load: self.load(),
            service_time: self.mean_size(),
            counted: "jobs",
            headlines: self.headlines(),
            equivalents: self
                .distributions()
                .flat_map(|(pointer, _, distribution)| distribution.equivalents(&pointer))
                .collect(),
            figures: solver::figures(self).into_iter().filter(|figure| figure.1.is_finite()).collect(),
            ..Outline::of_station(station, self.classes.iter().map(|class| class.name.clone()).collect())
        }
    }

    fn scenario_results(&self) -> Results {
        describe::scenario_results(self)
    }

    fn pictures(&self) -> Vec<(String, Option<Picture>)> {
        self.distributions().map(|(pointer, _, distribution)| (pointer, distribution.picture())).collect()
    }

    fn why_simulated(&self) -> Option<String> {
        self.obstacle(self.policy).map(|obstacle| format!("{} has no formula {obstacle}", self.policy.label()))
    }

    fn caveats(&self) -> Vec<String> {
        let unstable = self.classes.get(self.stable()).map(|class| {
            let (load, lower) = (short(self.load_of(self.stable() + 1)), if self.stable() + 1 < self.classes.len() { ", like those below it" } else { "" });
            format!("{} is unstable{lower}: with the classes above it the load is {load}. Only the higher classes have results.", class.name)
        });
        let dependent = match self.policy {
            _ if self.policy.is_by_size() || self.obstacle(self.policy).is_some() => {
                "The results depend on that choice"
            }
            _ if self.policy.preempts() => "No mean under this policy depends on that choice",
            _ => "Variances and distributions depend on that choice, and the means under this policy do not",
        };
        let shapes: Vec<String> = self
            .distributions()
            .filter_map(|(_, subject, distribution)| {
                Some(format!("the {subject} is taken as {}", distribution.assumed_shape()?))
            })
            .take(3)
            .collect();
        let shapes =
            (!shapes.is_empty()).then(|| format!("Given by two moments, {}. {dependent}.", shapes.join(", and ")));
        [unstable, self.heavy_tail_warning(), shapes].into_iter().flatten().collect()
    }

    fn check_stable(&self) -> Result<()> {
        if self.is_all_stable() || (self.policy.is_by_class() && self.stable() > 0) {
            return Ok(());
        }
        let work = |index: usize| moment_of(&self.classes[index..=index], 1);
        let heaviest = (0..self.classes.len()).max_by(|&a, &b| work(a).total_cmp(&work(b))).unwrap_or(0);
        let index = if self.policy.is_by_class() { 0 } else { heaviest };
        let (name, own) = (&self.classes[index].name, short(work(index) / self.servers as f64));
        let part = if self.classes.len() > 1 { format!(", and {name} alone brings {own}") } else { String::new() };
        let (load, enough) = (short(self.load()), short(erlang::fewest_servers(moment_of(&self.classes, 1))));
        Err(Error::at(
            format!("/classes/{index}/rate"),
            format!(
                "Unstable: at load {load} the queue grows without end{part}. Lower a rate or a job size, or use at least {enough} servers"
            ),
        ))
    }

    fn cost(&self, detail: Detail) -> Cost {
        solver::cost(self, detail)
    }

    fn solve(&self, detail: Detail) -> Result<Report> {
        Ok(solver::solve(self, detail))
    }

    fn simulator(&self, random: &mut Random) -> Box<dyn Simulation> {
        simulation::of(simulator::SchedulingSimulator::new(self, random))
    }

    fn is_monotone(&self, pointer: &str, measure: &str) -> bool {
        monotone::holds(self, pointer, measure)
    }
}
