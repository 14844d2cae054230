//! Waits where no service is broken off, from the work that an arrival finds in progress.
//!
//! Two other cases reduce to one server. While all of c exponential servers are busy, they act as one that is c times
//! as fast. And to the classes above it, an unstable class is a supply of vacations.

use super::policy::Policy;
use super::{Class, Pause, Scheduling, moment_of, rate_of};
use crate::markov::laplace::Point;
use crate::queue::{InvertedWait, erlang};
use crate::traffic::Distribution;
use crate::traffic::distribution::TailTransform;

pub struct NonPreemptive {
    /// The stable ones.
    classes: Vec<Class>,
    pause: Option<Pause>,
    /// The chance of waiting at several servers, over that at one.
    factor: f64,
    slack: f64,
}

impl NonPreemptive {
    pub fn new(model: &Scheduling) -> Self {
        let (stable, servers) = (model.stable(), model.servers as f64);
        let sped_up = |class: &Class| match model.servers {
            1 => class.clone(),
            _ => Class { size: Distribution::exponential(class.size.mean() / servers), ..class.clone() },
        };
        let endless = model.classes.get(stable).map(|class| Pause::Vacation(sped_up(class).size));
        let factor = match endless {
            None if model.servers > 1 => erlang::wait_probability(model.servers, model.load() * servers) / model.load(),
            _ => 1.0,
        };
        let classes = model.classes[..stable].iter().map(sped_up).collect();
        Self { classes, pause: endless.or_else(|| model.pause.clone()), factor, slack: 1.0 - model.load_of(stable) }
    }

    /// A moment of the time until the server is ready, for an arrival that finds it not serving.
    fn until_ready(&self, order: usize) -> f64 {
        let (rate, later) = (rate_of(&self.classes), (order + 1) as f64);
        match &self.pause {
            None => 0.0,
            Some(Pause::Vacation(distribution)) => distribution.moments[order] / (later * distribution.mean()),
            Some(Pause::Setup(distribution)) => {
                (distribution.moments[order - 1] + rate * distribution.moments[order] / later)
                    / (1.0 + rate * distribution.mean())
            }
        }
    }

    /// A moment of the rest of whatever an arrival finds in progress.
    pub fn residual(&self, order: usize) -> f64 {
        self.factor * (moment_of(&self.classes, order + 1) / (order + 1) as f64 + self.slack * self.until_ready(order))
    }

    /// The mean and variance of the wait of a job that lets the first `higher` classes pass, and queues with those up to `own`.
    pub fn moments(&self, higher: usize, own: usize) -> (f64, f64) {
        let [passing, ahead] = [higher, own].map(|count| &self.classes[..count]);
        let [passing_slack, ahead_slack] = [passing, ahead].map(|classes| 1.0 - moment_of(classes, 1));
        let found = self.residual(1) / ahead_slack;
        let found_square = (self.residual(2) + found * moment_of(ahead, 2)) / ahead_slack;
        let mean = found / passing_slack;
        let square = (found_square + mean * moment_of(passing, 2)) / passing_slack.powi(2);
        (mean, if square.is_finite() { square - mean * mean } else { f64::INFINITY })
    }

    /// The order of service changes only the second moment of the wait, and by a factor.
    pub fn blind_variance(&self, policy: Policy) -> f64 {
        let (mean, variance) = self.moments(0, self.classes.len());
        let shrink = match policy {
            Policy::Lcfs => self.slack,
            Policy::Random => f64::midpoint(1.0, self.slack),
            _ => 1.0,
        };
        if variance.is_finite() { (variance + mean * mean) / shrink - mean * mean } else { variance }
    }

    pub fn transforms(&self) -> Transforms {
        let sizes = self.classes.iter().map(|class| (class.rate, class.size.tail_transform())).collect();
        Transforms { sizes, pause: self.pause.as_ref().map(|pause| pause.distribution().1.tail_transform()) }
    }

    /// The distribution of the wait that [`NonPreemptive::moments`] describes.
    pub fn distribution<'a>(&'a self, transforms: &'a Transforms, higher: usize, own: usize) -> InvertedWait<'a> {
        let rate = rate_of(&self.classes);
        let transform = move |s: Point| {
            let stretched = stretched(&transforms.sizes[..higher], s);
            let pause = transforms.pause.as_ref().map_or_else(Point::default, |tail| tail.at(stretched));
            let ready = match &self.pause {
                None => Point::from(1.0),
                Some(Pause::Vacation(distribution)) => pause / distribution.mean(),
                Some(Pause::Setup(distribution)) => {
                    (1.0 + (rate - stretched) * pause) / (1.0 + rate * distribution.mean())
                }
            };
            let (ahead, lower) = transforms.sizes.split_at(own);
            1.0 - self.factor
                + self.factor * (self.slack * ready + work(lower, stretched)) / (1.0 - work(ahead, stretched))
        };
        // A job that starts a setup of listed length waits just that long, unless a higher class comes meanwhile.
        let atoms = match &self.pause {
            Some(Pause::Setup(distribution)) => {
                let (first, passing) =
                    (self.slack / (1.0 + rate * distribution.mean()), rate_of(&self.classes[..higher]));
                distribution
                    .atoms()
                    .iter()
                    .map(|&(time, chance)| (time, first * chance * (-passing * time).exp()))
                    .collect()
            }
            _ => Vec::new(),
        };
        let at_once: f64 = atoms.iter().filter(|atom| atom.0 == 0.0).map(|atom| atom.1).sum();
        let waits = if self.pause.is_some() { 1.0 - at_once } else { self.factor * moment_of(&self.classes, 1) };
        InvertedWait::new(transform, (waits, atoms), self.moments(higher, own), moment_of(&self.classes, 1) / rate)
    }

    /// Whether a lower class's wait has jumps at sums of listed times, which the inversion does not know of.
    pub fn has_hidden_jumps(&self) -> bool {
        let is_listed = |distribution: &Distribution| !distribution.atoms().is_empty();
        matches!(&self.pause, Some(Pause::Setup(distribution)) if is_listed(distribution))
            && self.classes.iter().rev().skip(1).any(|class| is_listed(&class.size))
    }
}

pub struct Transforms {
    /// Each class's rate, and its size's.
    sizes: Vec<(f64, TailTransform)>,
    pause: Option<TailTransform>,
}

fn work(classes: &[(f64, TailTransform)], s: Point) -> Point {
    classes.iter().map(|(rate, tail)| tail.at(s) * rate).sum()
}

/// The root of σ = s + σ work(σ): where a transform is taken once the busy periods of `passing` stretch each moment.
fn stretched(passing: &[(f64, TailTransform)], s: Point) -> Point {
    let gap = |at: Point| s + at * work(passing, at) - at;
    let (mut before, mut before_gap) = (s, gap(s));
    let mut at = s + before_gap;
    for _ in 0..if passing.is_empty() { 0 } else { 200 } {
        let own_gap = gap(at);
        let secant = at - own_gap * (at - before) / (own_gap - before_gap);
        // The plain step always converges, and the root lies to the right of s.
        let next = if secant.is_finite() && secant.re >= s.re { secant } else { at + own_gap };
        (before, before_gap, at) = (at, own_gap, next);
        if own_gap.norm_sqr() < 1e-27 * at.norm_sqr() {
            break;
        }
    }
    at
}
