//! Waits in the non-preemptive M/G/1 queue: Cobham's formula for priorities, and Pollaczek-Khinchine for FCFS.
//!
//! Let R be the residual time of whatever an arrival finds in progress: a service, a vacation or a setup. A job waits
//! for R, for the queued jobs that go before it, and for later arrivals that overtake it. Cobham's formula is
//!
//! ```text
//! E[W] = E[R] / ((1 - ρ_ahead) (1 - ρ_overtaking))
//! ```
//!
//! where `ρ_ahead` is the load of the job's own and the higher classes, and `ρ_overtaking` that of the higher alone. If
//! nobody overtakes, it is the Pollaczek-Khinchine formula. The second moment and the Laplace transform come the same
//! way: the work that is found starts a delay busy period of the overtaking classes (see `busy_period`).
//!
//! Two other cases reduce to this one. While all of c exponential servers are busy, they act as one that is c times
//! as fast. And to the classes above it, an unstable class is an endless supply of vacations.
//!
//! Sources: Cobham, "Priority assignment in waiting line problems", Operations Research, 1954. For the transforms,
//! vacations and setups, Takagi, *Queueing Analysis, Volume 1: Vacation and Priority Systems*, 1991.

use super::busy_period::{self, ClassTransform, load_transform};
use super::policy::Policy;
use super::{Class, Pause, Scheduling, offered_load, rate_times_moment, total_rate};
use crate::markov::laplace::Point;
use crate::queue::{InvertedWait, erlang};
use crate::traffic::Distribution;
use crate::traffic::distribution::TailTransform;

/// Which classes go before a job. Each field is a number of classes, counted from the highest.
#[derive(Clone, Copy)]
pub struct Precedence {
    /// These go first even if they arrive later.
    overtaking: usize,
    /// These go first if they arrived earlier.
    ahead: usize,
}

impl Precedence {
    pub fn of_priority_class(class: usize) -> Self {
        Self { overtaking: class, ahead: class + 1 }
    }
}

pub struct WaitMoments {
    pub mean: f64,
    pub variance: f64,
}

/// The Laplace transforms of the distributions' tails. They are costly to prepare, so all classes' waits share them.
pub struct Transforms {
    classes: Vec<ClassTransform>,
    pause_tail: Option<TailTransform>,
}

/// The stable classes of a scenario, as a queue with one server.
pub struct NonPreemptive {
    classes: Vec<Class>,
    pause: Option<Pause>,
    /// The probability of waiting at the scenario's servers (Erlang C), over that at the one fast server (ρ).
    multi_server_factor: f64,
    /// 1 - ρ.
    slack: f64,
}

impl NonPreemptive {
    pub fn new(model: &Scheduling) -> Self {
        let stable = model.stable_classes();
        let servers = model.servers as f64;
        let at_fast_server = |class: &Class| match model.servers {
            1 => class.clone(),
            _ => Class { size: Distribution::exponential(class.size.mean() / servers), ..class.clone() },
        };
        let unstable_as_vacations = model.classes.get(stable).map(|class| Pause::Vacation(at_fast_server(class).size));
        // An unstable class keeps every server busy, so there is nothing to correct.
        let multi_server_factor = if model.servers > 1 && unstable_as_vacations.is_none() {
            erlang::wait_probability(model.servers, model.load() * servers) / model.load()
        } else {
            1.0
        };
        Self {
            classes: model.classes[..stable].iter().map(at_fast_server).collect(),
            pause: unstable_as_vacations.or_else(|| model.pause.clone()),
            multi_server_factor,
            slack: 1.0 - model.load_of_first(stable),
        }
    }

    /// All classes in one FCFS queue.
    pub fn fcfs(&self) -> Precedence {
        Precedence { overtaking: 0, ahead: self.classes.len() }
    }

    /// The first or second moment of the time until the server is ready, for an arrival that finds it not serving.
    fn residual_pause_moment(&self, order: usize) -> f64 {
        let rate = total_rate(&self.classes);
        let next_order = (order + 1) as f64;
        match &self.pause {
            None => 0.0,
            Some(Pause::Vacation(vacation)) => vacation.moments[order] / (next_order * vacation.mean()),
            // One job starts the setup U and waits for all of it. Another λ E[U] jobs arrive during it.
            Some(Pause::Setup(setup)) => {
                (setup.moments[order - 1] + rate * setup.moments[order] / next_order) / (1.0 + rate * setup.mean())
            }
        }
    }

    /// The first or second moment of R.
    pub fn residual_moment(&self, order: usize) -> f64 {
        let of_service = rate_times_moment(&self.classes, order + 1) / (order + 1) as f64;
        let of_pause = self.slack * self.residual_pause_moment(order);
        self.multi_server_factor * (of_service + of_pause)
    }

    /// Cobham's formula, and its like for the variance.
    pub fn wait_moments(&self, precedence: Precedence) -> WaitMoments {
        let overtaking = &self.classes[..precedence.overtaking];
        let ahead = &self.classes[..precedence.ahead];
        let overtaking_slack = 1.0 - offered_load(overtaking);
        let ahead_slack = 1.0 - offered_load(ahead);
        // The work that an arrival finds ahead of it has these two moments, by Takács's recurrence.
        let found_mean = self.residual_moment(1) / ahead_slack;
        let found_second_moment = (self.residual_moment(2) + found_mean * rate_times_moment(ahead, 2)) / ahead_slack;
        // The wait is the delay busy period that this work starts.
        let mean = found_mean / overtaking_slack;
        let second_moment = (found_second_moment + mean * rate_times_moment(overtaking, 2)) / overtaking_slack.powi(2);
        let variance = if second_moment.is_finite() { second_moment - mean * mean } else { f64::INFINITY };
        WaitMoments { mean, variance }
    }

    /// The variance of the wait under FCFS, LCFS or random order.
    ///
    /// They have one mean. The second moment of FCFS is divided by 1 - ρ for LCFS, and by 1 - ρ/2 for random order.
    pub fn blind_wait_variance(&self, policy: Policy) -> f64 {
        let WaitMoments { mean, variance } = self.wait_moments(self.fcfs());
        let divisor = match policy {
            Policy::Lcfs => self.slack,
            Policy::Random => f64::midpoint(1.0, self.slack),
            _ => 1.0,
        };
        if variance.is_finite() { (variance + mean * mean) / divisor - mean * mean } else { variance }
    }

    pub fn transforms(&self) -> Transforms {
        let of_class = |class: &Class| ClassTransform { rate: class.rate, size_tail: class.size.tail_transform() };
        Transforms {
            classes: self.classes.iter().map(of_class).collect(),
            pause_tail: self.pause.as_ref().map(|pause| pause.distribution().tail_transform()),
        }
    }

    /// The Laplace transform of the time whose moments are [`Self::residual_pause_moment`].
    fn residual_pause_transform(&self, transforms: &Transforms, s: Point) -> Point {
        let tail = transforms.pause_tail.as_ref().map_or_else(Point::default, |tail| tail.at(s));
        match &self.pause {
            None => Point::from(1.0),
            Some(Pause::Vacation(vacation)) => tail / vacation.mean(),
            Some(Pause::Setup(setup)) => {
                let rate = total_rate(&self.classes);
                (1.0 + (rate - s) * tail) / (1.0 + rate * setup.mean())
            }
        }
    }

    /// `E[exp(-s W)]`: the Pollaczek-Khinchine transform of the work found ahead, taken at the busy period's root.
    fn wait_transform(&self, transforms: &Transforms, precedence: Precedence, s: Point) -> Point {
        let sigma = busy_period::root(&transforms.classes[..precedence.overtaking], s);
        let (ahead, lower) = transforms.classes.split_at(precedence.ahead);
        // To the classes ahead, the service of a lower class is one more kind of pause.
        let pauses = self.slack * self.residual_pause_transform(transforms, sigma) + load_transform(lower, sigma);
        1.0 - self.multi_server_factor + self.multi_server_factor * pauses / (1.0 - load_transform(ahead, sigma))
    }

    /// The waits that have a probability of their own, each with that probability.
    ///
    /// A job that starts a setup of a listed length waits just that long, unless a higher class arrives meanwhile.
    fn wait_atoms(&self, precedence: Precedence) -> Vec<(f64, f64)> {
        let Some(Pause::Setup(setup)) = &self.pause else { return Vec::new() };
        let starts_setup = self.slack / (1.0 + total_rate(&self.classes) * setup.mean());
        let overtaking_rate = total_rate(&self.classes[..precedence.overtaking]);
        let not_overtaken = |time: f64| (-overtaking_rate * time).exp();
        let atoms = setup.atoms().iter();
        atoms.map(|&(time, probability)| (time, starts_setup * probability * not_overtaken(time))).collect()
    }

    /// The distribution of the wait, by numerical inversion of its transform.
    pub fn wait_distribution<'a>(&'a self, transforms: &'a Transforms, precedence: Precedence) -> InvertedWait<'a> {
        let load = offered_load(&self.classes);
        let atoms = self.wait_atoms(precedence);
        let wait_probability = if self.pause.is_some() {
            let atoms_at_zero = atoms.iter().filter(|(time, _)| *time == 0.0);
            1.0 - atoms_at_zero.map(|(_, probability)| probability).sum::<f64>()
        } else {
            self.multi_server_factor * load
        };
        let WaitMoments { mean, variance } = self.wait_moments(precedence);
        let mean_size = load / total_rate(&self.classes);
        let transform = move |s: Point| self.wait_transform(transforms, precedence, s);
        InvertedWait::new(transform, (wait_probability, atoms), (mean, variance), mean_size)
    }

    /// Whether a lower class's wait also has atoms at a setup plus higher jobs' sizes, which `wait_atoms` leaves out.
    pub fn has_unlisted_atoms(&self) -> bool {
        let has_atoms = |distribution: &Distribution| !distribution.atoms().is_empty();
        let mut all_but_lowest = self.classes.iter().rev().skip(1);
        matches!(&self.pause, Some(Pause::Setup(setup)) if has_atoms(setup))
            && all_but_lowest.any(|class| has_atoms(&class.size))
    }
}
