//! Any Markov chain, from variables and events or from a plain matrix. See `docs/models/custom.md`.

mod as_events;
mod describe;
mod dimensions;
mod equations;
mod explore;
mod expression;
mod read;
mod rules;
mod simulator;
mod solver;
mod state_names;
mod summary;
mod transient;
mod units;
mod view;

use crate::error::{Error, Result};
use crate::form::{Field, Node};
use crate::progress;
use crate::queue::simulation::{self, Simulation};
use crate::queue::{Cost, Detail, FromEmpty, Model, Onward, Outline, Queue, Report, Results};
use crate::text::significant;
use crate::traffic::random::Random;
use explore::{Chain, Failure};
use rules::Rules;
use solver::Plan;
use std::cell::{OnceCell, RefCell};
use std::collections::BTreeMap;

pub const MODEL: Model = Model { name: "custom", describe: describe::describe, read };

/// A chain's size is known only by exploring it, so what its cost has found is kept for its solve.
struct Custom {
    rules: Rules,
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
        let explored = self.explored.get_or_init(|| progress::stage(0.0, 0.2, || explore::explore(&self.rules)));
        explored.as_ref().map_err(|(Failure::TooLarge(error) | Failure::Fault(error))| error.clone())
    }

    fn plan(&self) -> Result<(&Chain, &RefCell<Plan>)> {
        let chain = self.chain()?;
        Ok((
            chain,
            self.planned
                .get_or_init(|| Plan::new(&self.rules, chain).map(RefCell::new))
                .as_ref()
                .map_err(Error::clone)?,
        ))
    }
}

impl Queue for Custom {
    fn outline(&self) -> Outline {
        Outline {
            notation: format!("Markov chain in {}", if self.rules.is_discrete { "steps" } else { "continuous time" }),
            service_time: 1.0,
            counted: "events",
            headlines: describe::headlines(&self.rules),
            ..Outline::default()
        }
    }

    fn scenario_results(&self) -> Results {
        Results { parameters: self.parameters.clone(), ..describe::scenario_results(&self.rules) }
    }

    fn onward(&self, scenario: &serde_json::Value) -> Option<Onward> {
        as_events::onward(&self.rules, scenario)
    }

    fn caveats(&self) -> Vec<String> {
        self.rules.caveats.clone()
    }

    fn cost(&self, _detail: Detail) -> Cost {
        let (chain, plan) = match (self.plan(), self.explored.get()) {
            (Ok((chain, plan)), _) => (chain, plan.borrow()),
            (Err(refusal), Some(Err(Failure::TooLarge(_)))) => return Cost::refused(refusal),
            // A fault in the rules is no matter of size, and the solve reports it.
            (Err(_), _) => return Cost::of("/events"),
        };
        let (states, of_measures) =
            (chain.size() as f64, self.rules.measures.iter().map(|own| own.value.size()).sum::<usize>());
        let cost = Cost::of("/variables")
            .holds("the states and their moves", 8.0 * states + 5.0 * chain.moves.entries() as f64)
            .holds("the fronts", plan.numbers())
            .does("exploring and ordering", states * (1000.0 + 5.0 * (2 * self.rules.work() + of_measures) as f64))
            .does("eliminating the fronts", plan.operations() / 2.0);
        if cost.fits() {
            return cost;
        }
        let (memory, minutes) =
            (significant(cost.bytes() / f64::from(1 << 30), 2), significant(cost.seconds() / 60.0, 2));
        let need = format!(
            "its {states} states would need about {memory} GiB and {minutes} minutes, and the limits are 1 and 10"
        );
        Cost::refused(chain.refusal(&self.rules, &need))
    }

    fn solve(&self, detail: Detail) -> Result<Report> {
        let ((chain, plan), mut report) = (self.plan()?, Report::exact());
        let (mut plan, split) = (plan.borrow_mut(), if self.rules.target.is_some() { 0.6 } else { 1.0 });
        let shares = progress::stage(0.2, split, || plan.long_run(chain))?;
        let stop = progress::stage(split, 1.0, || plan.stop(chain));
        if self.rules.target.is_some() && stop.is_none() {
            report.warn("The way to the target takes longer than 1e290, past the range of double precision, so its measures are left out.");
        }
        if self.rules.target.is_some() && self.rules.stop(&self.rules.start())?.is_some() {
            report.warn("The start already meets the target or what is to be avoided, so the time to stop is 0. Each is a condition, such as n == 3.");
        }
        if self.rules.target.is_some() && !plan.stops().contains(&Some(true)) {
            let states = self.rules.states.as_ref().map(|states| format!(" The states are {}.", states.listed()));
            report.warn(format!("No state that can be reached meets the target.{}", states.unwrap_or_default()));
        }
        if plan.has_several_long_runs() {
            report.warn("The chain can settle in several closed classes. These results weigh each by its chance from the start; one simulated run follows just one.");
        }
        let states = chain.states().zip(shares.iter().copied()).filter(|own| own.1 > 0.0).collect();
        let mut report =
            summary::LongRun { states, can_block: &chain.can_block, stop }.report(&self.rules, report, detail);
        if detail == Detail::Full {
            view::add(&mut report, &self.rules, chain, &shares);
            report.formulas = equations::of(&self.rules, chain, &plan, &shares);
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
