//! Any finite Markov chain, in continuous time (CTMC) or discrete time (DTMC). See `docs/models/custom.md`.
//!
//! The user gives state variables and guarded events, or a transition or generator matrix. [`read`] turns either into
//! [`Rules`], [`state_space`] generates the reachable states, [`solver`] finds the limiting distribution and the
//! first passage to a target, and [`summary`] turns those into measures. [`uniformization`] gives the transient
//! distribution, and [`simulator`] follows sample paths without building the chain.

mod absorption;
mod as_events;
mod describe;
mod dimensional_analysis;
mod equations;
mod expression;
mod parameters;
mod read;
mod results;
mod rules;
mod simulator;
mod solver;
mod state_names;
mod state_space;
mod summary;
mod uniformization;
mod units;
mod view;

use crate::error::{Error, Result};
use crate::form::{Field, Node};
use crate::progress;
use crate::queue::simulation::{self, Simulation};
use crate::queue::{Cost, Detail, FromEmpty, Model, Onward, Outline, Queue, Report, Results};
use crate::text::significant;
use crate::traffic::random::Random;
use rules::{Outcome, Rules};
use solver::{FirstPassage, Plan};
use state_space::{Chain, Failure};
use std::cell::{OnceCell, RefCell};
use std::collections::BTreeMap;
use summary::{LongRun, WeightedState};

pub const MODEL: Model = Model { name: "custom", describe: describe::describe, read };

// The cost model, in the numbers and operations of `Cost`. `scripts/bench` prints its estimates beside measured times.
const NUMBERS_PER_STATE: f64 = 8.0;
const NUMBERS_PER_TRANSITION: f64 = 5.0;
/// Generating and ordering a state, apart from evaluating its expressions.
const OPERATIONS_PER_STATE: f64 = 1000.0;
/// Evaluating one node of an expression's syntax tree.
const OPERATIONS_PER_NODE: f64 = 5.0;
/// The events are evaluated in each state once to generate the chain, and once more to find their rates.
const PASSES_OVER_EVENTS: usize = 2;
/// The dense loops of the elimination do this many of their operations in the time of one of `Cost`'s.
const ELIMINATION_SPEEDUP: f64 = 2.0;

/// The progress bar stands here once the states are generated.
const EXPLORED: f64 = 0.2;
/// It stands here once the limiting distribution is known, if a first passage is still to be solved.
const BEFORE_FIRST_PASSAGE: f64 = 0.6;

/// A chain's size is known only once it is generated, so the work of estimating the cost is kept for the solve.
struct Custom {
    rules: Rules,
    /// A field for each parameter, by its JSON pointer.
    parameters: BTreeMap<String, Field>,
    explored: OnceCell<std::result::Result<Chain, Failure>>,
    planned: OnceCell<Result<RefCell<Plan>>>,
}

fn read(node: &Node) -> Result<Box<dyn Queue>> {
    let (rules, parameters) = read::read(node)?;
    Ok(Box::new(Custom { rules, parameters, explored: OnceCell::new(), planned: OnceCell::new() }))
}

impl Custom {
    fn chain(&self) -> Result<&Chain> {
        let explore = || progress::stage(0.0, EXPLORED, || state_space::explore(&self.rules));
        match self.explored.get_or_init(explore) {
            Ok(chain) => Ok(chain),
            Err(Failure::TooLarge(error) | Failure::InvalidRule(error)) => Err(error.clone()),
        }
    }

    fn plan(&self) -> Result<(&Chain, &RefCell<Plan>)> {
        let chain = self.chain()?;
        let planned = self.planned.get_or_init(|| Plan::new(&self.rules, chain).map(RefCell::new));
        let plan = planned.as_ref().map_err(Error::clone)?;
        Ok((chain, plan))
    }

    fn cost_of(&self, chain: &Chain, plan: &Plan) -> Cost {
        let states = chain.size() as f64;
        let transitions = chain.transitions.entries() as f64;
        let measure_nodes: usize = self.rules.measures.iter().map(|measure| measure.value.work()).sum();
        let nodes = PASSES_OVER_EVENTS * self.rules.work() + measure_nodes;
        Cost::of("/variables")
            .holds("the states and transitions", NUMBERS_PER_STATE * states + NUMBERS_PER_TRANSITION * transitions)
            .holds("the frontal matrices", plan.numbers())
            .does("exploring and ordering", states * (OPERATIONS_PER_STATE + OPERATIONS_PER_NODE * nodes as f64))
            .does("GTH elimination", plan.operations() / ELIMINATION_SPEEDUP)
    }

    fn warn_about_target(&self, plan: &Plan, first_passage: Option<FirstPassage>, report: &mut Report) -> Result<()> {
        if first_passage.is_none() {
            report.warn(
                "The first passage to the target takes longer than 1e290, past the range of double precision, \
                 so its measures are left out.",
            );
        }
        if self.rules.outcome(&self.rules.start())?.is_some() {
            report.warn(
                "The start already meets the target or what is to be avoided, so the time to stop is 0. \
                 Each is a condition, such as n == 3.",
            );
        }
        if !plan.outcomes().contains(&Some(Outcome::Hit)) {
            let states = self.rules.states.as_ref().map(|states| format!(" The states are {}.", states.listed()));
            report.warn(format!("No state that can be reached meets the target.{}", states.unwrap_or_default()));
        }
        Ok(())
    }
}

impl Queue for Custom {
    fn outline(&self) -> Outline {
        Outline {
            notation: format!("Markov chain in {}", if self.rules.is_discrete { "steps" } else { "continuous time" }),
            service_time: 1.0,
            counted: "events",
            headlines: results::headlines(&self.rules),
            ..Outline::default()
        }
    }

    fn scenario_results(&self) -> Results {
        Results { parameters: self.parameters.clone(), ..results::of(&self.rules) }
    }

    fn onward(&self, scenario: &serde_json::Value) -> Option<Onward> {
        as_events::onward(&self.rules, scenario)
    }

    fn caveats(&self) -> Vec<String> {
        self.rules.caveats.clone()
    }

    fn cost(&self, _detail: Detail) -> Cost {
        let (chain, plan) = match self.plan() {
            Ok(planned) => planned,
            Err(error) if matches!(self.explored.get(), Some(Err(Failure::TooLarge(_)))) => {
                return Cost::refused(error);
            }
            // An invalid rule is not a matter of size, and the solve reports it.
            Err(_) => return Cost::of("/events"),
        };
        let cost = self.cost_of(chain, &plan.borrow());
        if cost.fits() {
            return cost;
        }
        let states = chain.size();
        let gibibytes = significant(cost.bytes() / f64::from(1 << 30), 2);
        let minutes = significant(cost.seconds() / 60.0, 2);
        let reason = format!(
            "its {states} states would need about {gibibytes} GiB and {minutes} minutes, and the limits are 1 and 10"
        );
        Cost::refused(chain.too_large(&self.rules, &reason))
    }

    fn solve(&self, detail: Detail) -> Result<Report> {
        let (chain, plan) = self.plan()?;
        let mut plan = plan.borrow_mut();
        let has_target = self.rules.target.is_some();
        let split = if has_target { BEFORE_FIRST_PASSAGE } else { 1.0 };
        let probabilities = progress::stage(EXPLORED, split, || plan.limiting_distribution(chain))?;
        let first_passage = progress::stage(split, 1.0, || plan.first_passage(chain));

        let mut report = Report::exact();
        if has_target {
            self.warn_about_target(&plan, first_passage, &mut report)?;
        }
        if plan.depends_on_sample_path() {
            report.warn(
                "The chain can settle in several closed classes. These results weigh each by its absorption \
                 probability from the start; one simulated run follows just one.",
            );
        }
        let weighted = chain.states().zip(&probabilities);
        let weighted = weighted.map(|(state, &probability)| WeightedState { state, probability });
        let states = weighted.filter(|weighted| weighted.probability > 0.0).collect();
        let long_run = LongRun { states, can_block: &chain.can_block, first_passage };
        let mut report = long_run.report(&self.rules, report, detail);
        if detail == Detail::Full {
            report.chain = Some(view::of(&self.rules, chain, &probabilities));
            report.formulas = equations::of(&self.rules, chain, &plan, &probabilities);
        }
        Ok(report)
    }

    fn simulator(&self, _random: &mut Random) -> Box<dyn Simulation> {
        simulation::of(simulator::ChainSimulator::new(&self.rules))
    }

    fn transient(&self) -> Option<&dyn FromEmpty> {
        Some(self)
    }
}
