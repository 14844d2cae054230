//! The scenario format: reading, validation, limits and links.

pub mod clocks;
mod draft;
pub mod equivalents;
pub mod json;
pub mod link;
pub mod step;
pub mod trace_check;
pub mod trace_use;
pub mod units;

pub(crate) use draft::Draft;

use crate::error::{Error, Result};
use crate::form::{self, Field, Kind, Node, Number};
use crate::models::{self, NAMES};
use crate::queue::names;
use crate::queue::simulation::{self, DEFAULT_ARRIVALS};
use crate::queue::{Description, Detail, FromEmpty, Model, Queue, Report, Transient};
use crate::text::{excerpt, nearest, short};
use crate::traffic::random::Random;
use serde_json::Value;
use std::collections::BTreeMap;
use trace_check::TraceCheck;

/// A model with its parameters, checked and ready to solve. The format is described in `docs/format.md`.
pub struct Scenario {
    pub(crate) value: Value,
    pub(crate) description: Description,
    pub(crate) queue: Box<dyn Queue>,
    /// The parameters that the user has named, by JSON pointer.
    parameters: BTreeMap<String, Field>,
    /// What a sweep or a sizing changed beside the numbers that it set.
    note: Option<&'static str>,
}

impl Scenario {
    /// Reads a scenario from JSON text or from a share link.
    ///
    /// # Errors
    ///
    /// The error names the first field that is unknown, missing, out of range or infeasible.
    pub fn parse(text: &str) -> Result<Self> {
        Self::from_value(link::open(text)?["scenario"].take())
    }

    /// Solves for every measure and distribution. A queue with no formula is simulated, and the result says so.
    ///
    /// # Errors
    ///
    /// The queue has no steady state, or solving it would pass the limits on memory or time.
    pub fn solve(&self) -> Result<Report> {
        self.solve_in(Detail::Full)
    }

    /// Simulates about `arrivals` arrivals. The same seed gives the same result.
    ///
    /// # Errors
    ///
    /// The queue has no steady state, or the run would pass the limit on time.
    pub fn simulate(&self, seed: u32, arrivals: u64) -> Result<Report> {
        self.simulation_seconds(arrivals)?;
        let mut random = Random::new(seed);
        let mut simulator = self.queue.simulator(&mut random);
        let can_lose = self.queue.outline().stations.iter().any(|station| station.capacity.is_some());
        self.finish(simulation::run(simulator.as_mut(), &mut random, arrivals, &self.description.measures, can_lose)?)
    }

    pub(crate) fn from_value(value: impl Into<Draft>) -> Result<Self> {
        Self::from_draft(value.into())
    }

    fn from_draft(draft: Draft) -> Result<Self> {
        let note = draft.note();
        let value = draft.value;
        if !value.is_object() {
            return Err(Error::new(format!("A scenario must be a JSON object, not {}", excerpt(&value.to_string()))));
        }
        json::check_version(&value)?;
        let model = model_of(&value)?;
        let mut description = describe(model);
        form::validate(&value, &description.fields, "", &["version", "model"])?;
        let queue = (model.read)(&Node::validated(&value, &description.fields))?;
        let own = queue.scenario_results();
        description.measures.extend(own.measures);
        description.plots.extend(own.plots);
        description.time = own.time.unwrap_or(description.time);
        Ok(Self { value, description, queue, parameters: own.parameters, note })
    }

    /// The estimated time to solve, or the reason why it cannot be done.
    pub(crate) fn seconds(&self, detail: Detail) -> Result<f64> {
        self.queue.check_stable()?;
        if let Some(reason) = self.queue.why_simulated() {
            let advice = "and a simulation would take too long. Bring the scenario's rates closer together";
            return self
                .simulation_seconds(DEFAULT_ARRIVALS)
                .map_err(|_| Error::at("/model", format!("{reason}, {advice}")));
        }
        let cost = self.queue.cost(detail);
        cost.check().map(|()| cost.seconds())
    }

    pub(crate) fn solve_in(&self, detail: Detail) -> Result<Report> {
        self.seconds(detail)?;
        let Some(reason) = self.queue.why_simulated() else { return self.finish(self.queue.solve(detail)?) };
        let mut report = self.simulate(1, DEFAULT_ARRIVALS)?;
        report.warnings.insert(0, format!("{reason}, so this is a simulation of a million arrivals."));
        if detail == Detail::Measures {
            (report.distributions, report.bands, report.beyond, report.series) = Default::default();
        }
        Ok(report)
    }

    pub(crate) fn simulation_seconds(&self, arrivals: u64) -> Result<f64> {
        self.queue.check_stable()?;
        if arrivals < 1000 {
            return Err(Error::at(
                "arrivals",
                format!("is {arrivals}, but a run needs at least 1000; {DEFAULT_ARRIVALS} is usual"),
            ));
        }
        let cost = simulation::run_cost(self.queue.simulator(&mut Random::new(0)).as_ref(), arrivals);
        cost.check().map(|()| cost.seconds())
    }

    pub(crate) fn transient_seconds(&self, until: f64) -> Result<f64> {
        if !(1e-15..=1e15).contains(&until) {
            return Err(Error::at("until", format!("is {}, but must be a time above 0", short(until))));
        }
        let cost = self.transient_solver()?.cost_until(until);
        cost.check().map(|()| cost.seconds())
    }

    pub(crate) fn transient(&self, until: f64) -> Result<Transient> {
        self.transient_seconds(until)?;
        Ok(self.transient_solver()?.follow(until))
    }

    fn transient_solver(&self) -> Result<&dyn FromEmpty> {
        self.queue
            .transient()
            .ok_or_else(|| Error::at("/model", format!("is {}, which has no transient solution", self.value["model"])))
    }

    /// The length of the model's slot or time unit, if the scenario gives real units.
    pub(crate) fn seconds_per_time_unit(&self) -> Option<f64> {
        units::seconds(&self.root().get("units")?, || Some(self.queue.outline().service_time))
    }

    /// The description of the number at `pointer`.
    pub(crate) fn number_field(&self, pointer: &str) -> Result<(&Field, Number)> {
        if let Some(field @ Field { kind: Kind::Number(number), .. }) = self.parameters.get(pointer) {
            return Ok((field, *number));
        }
        form::find(&self.value, &self.description.fields, pointer).ok_or_else(|| {
            Error::at(
                excerpt(pointer),
                "is not a numeric field of this scenario. Name one by JSON pointer, such as /capacity",
            )
        })
    }

    /// What the number at `pointer` is called.
    #[cfg(not(target_arch = "wasm32"))]
    pub(crate) fn label_of<'a>(&'a self, pointer: &'a str) -> Result<&'a str> {
        let label = self.number_field(pointer)?.0.label;
        Ok(pointer.rsplit('/').next().filter(|_| self.parameters.contains_key(pointer)).unwrap_or(label))
    }

    fn root(&self) -> Node<'_> {
        Node::validated(&self.value, &self.description.fields)
    }

    /// A measure that the model does not describe has a mistyped name, or could never be shown.
    fn check_described(&self, report: &Report) {
        let is_described = |name: &&String| self.description.measures.iter().any(|measure| measure.name == **name);
        debug_assert_eq!(report.measures.keys().find(|name| !is_described(name)), None, "an undescribed measure");
    }

    fn finish(&self, mut report: Report) -> Result<Report> {
        self.check_described(&report);
        let root = self.root();
        if let Some(check) = TraceCheck::read(&root) {
            let has_one_server = self.queue.outline().stations.iter().all(|station| station.servers == 1);
            let mut warnings = check.warnings_at(report.measure(names::LOSS), has_one_server);
            warnings.extend(TraceCheck::note(&root));
            report.warnings.splice(0..0, warnings);
        }
        report.warnings.extend(self.note.map(String::from));
        report.warnings.extend(self.queue.caveats());
        if root.get("units").is_some() {
            report.warnings.extend(self.queue.caveat_in_real_time(&report));
        }
        Report { seconds_per_time_unit: self.seconds_per_time_unit(), ..report }.checked()
    }
}

/// A model's description, with the fields that every scenario may have.
pub(crate) fn describe(model: &Model) -> Description {
    let mut description = (model.describe)();
    description.fields.extend([TraceCheck::field(), units::field(&description)]);
    description
}

fn model_of(value: &Value) -> Result<&'static Model> {
    models::offered().find(|model| value["model"] == model.name).ok_or_else(|| {
        let found = value.get("model").map_or("missing".into(), |found| excerpt(&found.to_string()));
        let guess = value["model"].as_str().and_then(|name| nearest(name, NAMES));
        let hint = guess.map_or_else(String::new, |name| format!(". Did you mean \"{name}\"?"));
        Error::at("/model", format!("is {found}, but must be one of {}{hint}", NAMES.join(", ")))
    })
}
