//! The multi-class M/G/c queue under eleven scheduling policies. See `docs/models/scheduling.md`.
//!
//! A job's size S is its service time. Its wait is its time in the system (its sojourn) less its size, so the time
//! for which it is preempted or slowed down counts as waiting. `solver` picks the formulas for a policy:
//!
//! | Policies | Formulas |
//! |---|---|
//! | FCFS, LCFS, random order, non-preemptive priority | `cobham` |
//! | Processor sharing, preemptive LCFS, preemptive priority | `preemptive_resume` |
//! | SJF, PSJF, SRPT, LAS | `schrage_miller` |

mod busy_period;
mod caveats;
mod cobham;
mod cost;
mod describe;
mod monotone;
mod outline;
mod policy;
mod preemptive_resume;
mod schrage_miller;
mod simulator;
mod solver;

use crate::error::{Error, Result};
use crate::form::Node;
use crate::queue::simulation::{self, Simulation};
use crate::queue::{Cost, Detail, Model, Outline, Queue, Report, Results, erlang, wait};
use crate::text::{short, significant};
use crate::traffic::Distribution;
use crate::traffic::distribution::Picture;
use crate::traffic::random::Random;
use policy::Policy;

pub const MODEL: Model = Model { name: "scheduling", describe: describe::describe, read };

const MOST_CLASSES: usize = 50;
const MOST_SIZES: usize = 2000;
/// A load from here on is unstable. The margin catches one that is 1 but for rounding.
const FULL_LOAD: f64 = 1.0 - 1e-14;
/// Means that differ by a smaller share than this are the same but for rounding.
const SAME_MEAN: f64 = 1e-12;

#[derive(Clone)]
struct Class {
    name: String,
    /// The rate of its Poisson arrivals.
    rate: f64,
    size: Distribution,
}

/// A time for which a server is not available, after it has run out of work.
#[derive(Clone)]
enum Pause {
    /// Multiple vacations: the server takes one after another until it returns to find work.
    Vacation(Distribution),
    /// The job that finds the system empty starts a setup, and nobody is served until that ends.
    Setup(Distribution),
}

impl Pause {
    fn field(&self) -> &'static str {
        match self {
            Self::Vacation(_) => "vacation",
            Self::Setup(_) => "setup",
        }
    }

    fn distribution(&self) -> &Distribution {
        match self {
            Self::Vacation(distribution) | Self::Setup(distribution) => distribution,
        }
    }
}

/// One of the distributions in a scenario.
struct DistributionField<'a> {
    pointer: String,
    /// What a sentence calls it, such as "job size of Urgent".
    subject: String,
    distribution: &'a Distribution,
}

struct Scheduling {
    /// Under a priority policy, the first class is the highest.
    classes: Vec<Class>,
    policy: Policy,
    servers: usize,
    pause: Option<Pause>,
    size_at: Option<Vec<f64>>,
    wait_at: Option<Vec<f64>>,
}

fn read_class(index: usize, node: &Node) -> Result<Class> {
    Ok(Class {
        name: node.name_or("Class", index),
        rate: node.at("rate").number(),
        size: Distribution::read(&node.at("service"))?,
    })
}

fn read_pause(node: &Node) -> Result<Option<Pause>> {
    match (node.get("vacation"), node.get("setup")) {
        (Some(_), Some(setup)) => Err(setup.error("cannot be given together with vacations. Remove one of them")),
        (Some(vacation), None) => Ok(Some(Pause::Vacation(Distribution::read(&vacation)?))),
        (None, Some(setup)) => Ok(Some(Pause::Setup(Distribution::read(&setup)?))),
        (None, None) => Ok(None),
    }
}

fn read_sizes(node: &Node) -> Result<Option<Vec<f64>>> {
    let Some(field) = node.get("size_at") else { return Ok(None) };
    let sizes = field.numbers();
    if sizes.len() > MOST_SIZES {
        return Err(field.error(format!("has {} sizes, but at most {MOST_SIZES} are allowed", sizes.len())));
    }
    Ok(Some(sizes))
}

fn read(node: &Node) -> Result<Box<dyn Queue>> {
    let classes = node.at("classes").items();
    Ok(Box::new(Scheduling {
        classes: classes.iter().enumerate().map(|(index, class)| read_class(index, class)).collect::<Result<_>>()?,
        pause: read_pause(node)?,
        size_at: read_sizes(node)?,
        policy: Policy::named(node.at("policy").word()),
        servers: node.get("servers").map_or(1, |servers| servers.whole()),
        wait_at: wait::read(node)?,
    }))
}

/// λ, the arrival rate of these classes together.
fn total_rate(classes: &[Class]) -> f64 {
    classes.iter().fold(0.0, |sum, class| sum + class.rate)
}

/// `λ E[S^order]` of these classes together, for an order from 1 to 3.
fn rate_times_moment(classes: &[Class], order: usize) -> f64 {
    classes.iter().fold(0.0, |sum, class| sum + class.rate * class.size.moments[order - 1])
}

/// `λ E[S]` of these classes together, in erlangs.
fn offered_load(classes: &[Class]) -> f64 {
    rate_times_moment(classes, 1)
}

impl Scheduling {
    /// The load that the first `count` classes put on each server.
    fn load_of_first(&self, count: usize) -> f64 {
        offered_load(&self.classes[..count]) / self.servers as f64
    }

    /// ρ, the load on each server.
    fn load(&self) -> f64 {
        self.load_of_first(self.classes.len())
    }

    fn mean_size(&self) -> f64 {
        offered_load(&self.classes) / total_rate(&self.classes)
    }

    /// How many of the first classes the servers can keep up with. Under a priority policy, those have a steady state.
    fn stable_classes(&self) -> usize {
        (1..=self.classes.len()).take_while(|&count| self.load_of_first(count) < FULL_LOAD).count()
    }

    fn is_all_stable(&self) -> bool {
        self.load() < FULL_LOAD
    }

    /// Whether all classes have the same exponential distribution of sizes, which makes the queue M/M/c.
    fn has_one_exponential_size(&self) -> bool {
        let first_mean = self.classes[0].size.mean();
        let is_alike =
            |class: &Class| class.size.is_exponential() && (class.size.mean() / first_mean - 1.0).abs() < SAME_MEAN;
        self.classes.iter().all(is_alike)
    }

    /// If `policy` has no formula for this scenario, the words that complete "It has no formula ...".
    fn why_no_formula(&self, policy: Policy) -> Option<&'static str> {
        match (&self.pause, self.servers) {
            (None, 1) => None,
            (Some(_), 1) => policy.preempts().then_some("with vacations or setups"),
            (Some(_), _) => Some("for several servers with vacations or setups"),
            (None, _) if policy == Policy::Ps => None,
            (None, _) if !(policy.is_blind() || policy.is_by_class()) => Some("for several servers"),
            (None, _) if self.has_one_exponential_size() => None,
            (None, _) => Some("for several servers unless all classes have one exponential distribution"),
        }
    }

    fn has_formula(&self, policy: Policy) -> bool {
        self.why_no_formula(policy).is_none()
    }

    /// The job sizes at which the mean sojourn is reported.
    fn reported_sizes(&self) -> Vec<f64> {
        self.size_at.clone().unwrap_or_else(|| self.default_sizes())
    }

    /// Sizes from small jobs to the far tail, evenly spaced on a log scale and rounded to three digits.
    fn default_sizes(&self) -> Vec<f64> {
        /// The sizes leave out about exp(-7), or 0.1%, of each class.
        const TAIL_DEPTH: f64 = 7.0;
        const STEPS: i32 = 40;
        let mut smallest = f64::MAX;
        let mut largest = 0.0;
        for class in &self.classes {
            // The clamps give a fixed size some range, and keep a heavy tail from squeezing the rest of the chart.
            let mean = class.size.mean();
            let (low, high) = class.size.range(TAIL_DEPTH);
            smallest = low.clamp(mean / 20.0, mean / 2.0).min(smallest);
            largest = high.clamp(2.0 * mean, 1000.0 * mean).max(largest);
        }
        let size = |step: i32| smallest * (largest / smallest).powf(f64::from(step) / f64::from(STEPS));
        (0..=STEPS).map(|step| significant(size(step), 3).parse().unwrap_or(smallest)).collect()
    }

    /// Each class's size, and then the vacation or setup.
    fn distributions(&self) -> impl Iterator<Item = DistributionField<'_>> {
        let sizes = self.classes.iter().enumerate().map(|(index, class)| DistributionField {
            pointer: format!("/classes/{index}/service"),
            subject: format!("job size of {}", class.name),
            distribution: &class.size,
        });
        let pause = self.pause.iter().map(|pause| DistributionField {
            pointer: format!("/{}", pause.field()),
            subject: pause.field().into(),
            distribution: pause.distribution(),
        });
        sizes.chain(pause)
    }

    /// Refuses an overload. It blames the class with the most work, or under a priority policy the highest.
    fn overload_error(&self) -> Error {
        let class_load = |index: usize| offered_load(&self.classes[index..=index]);
        let heaviest = (0..self.classes.len()).max_by(|&a, &b| class_load(a).total_cmp(&class_load(b))).unwrap_or(0);
        let blamed = if self.policy.is_by_class() { 0 } else { heaviest };
        let its_part = if self.classes.len() > 1 {
            let its_load = short(class_load(blamed) / self.servers as f64);
            format!(", and {} alone brings {its_load}", self.classes[blamed].name)
        } else {
            String::new()
        };
        let load = short(self.load());
        let enough = short(erlang::fewest_servers(offered_load(&self.classes)));
        let message = format!(
            "Unstable: at load {load} the queue grows without end{its_part}. \
             Lower a rate or a job size, or use at least {enough} servers"
        );
        Error::at(format!("/classes/{blamed}/rate"), message)
    }
}

impl Queue for Scheduling {
    fn outline(&self) -> Outline {
        outline::of(self)
    }

    fn scenario_results(&self) -> Results {
        describe::scenario_results(self)
    }

    fn pictures(&self) -> Vec<(String, Option<Picture>)> {
        self.distributions().map(|field| (field.pointer, field.distribution.picture())).collect()
    }

    fn why_simulated(&self) -> Option<String> {
        self.why_no_formula(self.policy).map(|reason| format!("{} has no formula {reason}", self.policy.label()))
    }

    fn caveats(&self) -> Vec<String> {
        caveats::of(self)
    }

    fn check_stable(&self) -> Result<()> {
        let has_stable_priority = self.policy.is_by_class() && self.stable_classes() > 0;
        if self.is_all_stable() || has_stable_priority { Ok(()) } else { Err(self.overload_error()) }
    }

    fn cost(&self, detail: Detail) -> Cost {
        cost::of(self, detail)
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
