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
use std::fmt;
use trace_check::TraceCheck;

/// A shorter run would leave too few arrivals in each batch.
const FEWEST_ARRIVALS: u64 = 1000;

/// A model with its parameters, checked and ready to solve. The format is described in `docs/format.md`.
///
/// ```
/// // By Erlang's C formula, two erlangs on three servers wait with probability 4/9.
/// let mmc = r#"{"version": 1, "model": "multi-server", "arrival_rate": 2, "service_rate": 1, "servers": 3}"#;
/// let scenario = burstlab::Scenario::parse(mmc)?;
/// assert!((scenario.solve()?.measure("wait_probability").unwrap() - 4.0 / 9.0).abs() < 1e-12);
/// # Ok::<(), burstlab::Error>(())
/// ```
pub struct Scenario {
    pub(crate) value: Value,
    pub(crate) description: Description,
    pub(crate) queue: Box<dyn Queue>,
    /// The parameters that the user has named, by JSON pointer.
    parameters: BTreeMap<String, Field>,
    /// A warning about what a sweep or a sizing changed besides the numbers that it set.
    note: Option<&'static str>,
}

/// A numeric field of a scenario.
pub(crate) struct NumberField<'a> {
    pub field: &'a Field,
    /// The values that it allows, and its slider.
    pub range: Number,
}

impl fmt::Debug for Scenario {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Scenario({})", self.value)
    }
}

impl Scenario {
    /// Reads a scenario from JSON text or from a share link.
    ///
    /// # Errors
    ///
    /// The error names the first field that is unknown, missing, out of range or infeasible.
    ///
    /// ```
    /// // The mean number in an M/M/1 system is ρ / (1 - ρ).
    /// let link = r#"https://example.org/#json={"version":1,"model":"multi-server","arrival_rate":3,"service_rate":4,"servers":1}"#;
    /// let report = burstlab::Scenario::parse(link)?.solve()?;
    /// assert!((report.measure("mean_in_system").unwrap() - 3.0).abs() < 1e-12);
    /// # Ok::<(), burstlab::Error>(())
    /// ```
    pub fn parse(text: &str) -> Result<Self> {
        Self::from_value(link::open(text)?["scenario"].take())
    }

    /// Solves for every measure and distribution. A queue with no formula is simulated, and the result says so.
    ///
    /// # Errors
    ///
    /// The queue has no steady state, or solving it would pass the limits on memory or time.
    ///
    /// ```
    /// // By the Erlang B tables, 10 erlangs on 10 circuits are blocked with probability 0.2146.
    /// let loss_system = r#"{"version": 1, "model": "multi-server", "arrival_rate": 10, "service_rate": 1,
    ///                       "servers": 10, "capacity": 10}"#;
    /// let report = burstlab::Scenario::parse(loss_system)?.solve()?;
    /// assert!((report.measure("loss").unwrap() - 0.2146).abs() < 5e-5);
    /// # Ok::<(), burstlab::Error>(())
    /// ```
    pub fn solve(&self) -> Result<Report> {
        self.solve_in(Detail::Full)
    }

    /// Simulates about `arrivals` arrivals. The same seed gives the same result.
    ///
    /// # Errors
    ///
    /// The queue has no steady state, `arrivals` is below 1000, or the run would pass the limit on time.
    ///
    /// ```
    /// // The mean time in an M/M/1 system is 1 / (μ - λ).
    /// let mm1 = r#"{"version": 1, "model": "multi-server", "arrival_rate": 0.5, "service_rate": 1, "servers": 1}"#;
    /// let report = burstlab::Scenario::parse(mm1)?.simulate(1, 50_000)?;
    /// assert!((report.measure("mean_sojourn").unwrap() - 2.0).abs() < 0.1);
    /// # Ok::<(), burstlab::Error>(())
    /// ```
    pub fn simulate(&self, seed: u32, arrivals: u64) -> Result<Report> {
        self.simulation_seconds(arrivals)?;
        let mut random = Random::new(seed);
        let mut simulator = self.queue.simulator(&mut random);
        let can_lose = self.queue.outline().stations.iter().any(|station| station.capacity.is_some());
        let report = simulation::run(simulator.as_mut(), &mut random, arrivals, &self.description.measures, can_lose)?;
        self.finish(report)
    }

    pub(crate) fn from_value(value: impl Into<Draft>) -> Result<Self> {
        Self::from_draft(value.into())
    }

    // This is apart from the generic `from_value` so that it is compiled only once.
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
        let results = queue.scenario_results();
        description.measures.extend(results.measures);
        description.plots.extend(results.plots);
        description.time = results.time.unwrap_or(description.time);
        Ok(Self { value, description, queue, parameters: results.parameters, note })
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

    /// Solves in the given detail, or simulates if the model has no solver for this scenario.
    pub(crate) fn solve_in(&self, detail: Detail) -> Result<Report> {
        self.seconds(detail)?;
        let Some(reason) = self.queue.why_simulated() else { return self.finish(self.queue.solve(detail)?) };
        let mut report = self.simulate(1, DEFAULT_ARRIVALS)?;
        report.warnings.insert(0, format!("{reason}, so this is a simulation of a million arrivals."));
        if detail == Detail::Measures {
            report.distributions.clear();
            report.bands.clear();
            report.beyond.clear();
            report.series.clear();
        }
        Ok(report)
    }

    /// The estimated time to simulate, or the reason why it cannot be done.
    pub(crate) fn simulation_seconds(&self, arrivals: u64) -> Result<f64> {
        self.queue.check_stable()?;
        if arrivals < FEWEST_ARRIVALS {
            return Err(Error::at(
                "arrivals",
                format!("is {arrivals}, but a run needs at least {FEWEST_ARRIVALS}; {DEFAULT_ARRIVALS} is usual"),
            ));
        }
        let simulator = self.queue.simulator(&mut Random::new(0));
        let cost = simulation::run_cost(simulator.as_ref(), arrivals);
        cost.check().map(|()| cost.seconds())
    }

    /// The estimated time to solve the transient, or the reason why it cannot be done.
    pub(crate) fn transient_seconds(&self, until: f64) -> Result<f64> {
        if !(1e-15..=1e15).contains(&until) {
            return Err(Error::at("until", format!("is {}, but must be a time above 0", short(until))));
        }
        let cost = self.transient_solver()?.cost_until(until);
        cost.check().map(|()| cost.seconds())
    }

    pub(crate) fn solve_transient(&self, until: f64) -> Result<Transient> {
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
    pub(crate) fn number_field(&self, pointer: &str) -> Result<NumberField<'_>> {
        if let Some(field @ Field { kind: Kind::Number(range), .. }) = self.parameters.get(pointer) {
            return Ok(NumberField { field, range: *range });
        }
        match form::find(&self.value, &self.description.fields, pointer) {
            Some((field, range)) => Ok(NumberField { field, range }),
            None => Err(Error::at(
                excerpt(pointer),
                "is not a numeric field of this scenario. Name one by JSON pointer, such as /capacity",
            )),
        }
    }

    /// What the number at `pointer` is called.
    #[cfg(not(target_arch = "wasm32"))]
    pub(crate) fn label_of<'a>(&'a self, pointer: &'a str) -> Result<&'a str> {
        let label = self.number_field(pointer)?.field.label;
        // A parameter that the user has named goes by that name.
        let key = pointer.rsplit('/').next().unwrap_or_default();
        Ok(if self.parameters.contains_key(pointer) { key } else { label })
    }

    fn root(&self) -> Node<'_> {
        Node::validated(&self.value, &self.description.fields)
    }

    /// A measure that the model does not describe has a mistyped name, or could never be shown.
    fn check_described(&self, report: &Report) {
        let is_described = |name: &&String| self.description.measures.iter().any(|measure| measure.name == **name);
        debug_assert_eq!(report.measures.keys().find(|name| !is_described(name)), None, "an undescribed measure");
    }

    /// Adds the warnings and units that do not depend on the method, and refuses numbers that are not finite.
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
