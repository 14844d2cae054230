//! An arrival process fitted to measured traffic.

use super::FitOptions;
use crate::error::{Error, Result};
use crate::scenario::Scenario;
use crate::scenario::trace_check::Verdict;
use crate::study::fitting::{self, Fit};
use crate::study::handover::{self, TraceQueue};
use crate::trace::{self, Trace};
use std::fmt;

/// A Markovian arrival process (MAP) fitted to a trace, as by `burstlab fit`. Its times are in seconds.
///
/// ```
/// // Two arrivals a second, each served in a quarter of a second, keep one server busy half of the time.
/// let log = "interarrival\n".to_owned() + &"0.1\n0.1\n0.1\n0.1\n2.1\n".repeat(20);
/// let fit = burstlab::TrafficFit::from_log(log.as_bytes(), &Default::default())?;
/// let report = fit.scenario(1, 0.25, None)?.solve()?;
/// assert!((report.measure("utilization").unwrap() - 0.5).abs() < 1e-6);
/// # Ok::<(), burstlab::Error>(())
/// ```
pub struct TrafficFit {
    /// It is kept so that each scenario can state what the trace itself does in that queue.
    trace: Trace,
    fit: Fit,
    warnings: Vec<String>,
}

impl TrafficFit {
    /// Fits a process to arrival times in seconds, which may come in any order.
    ///
    /// # Errors
    ///
    /// A time is not finite, the times are too few or evenly spaced, the number of phases is out of range, or
    /// `options` has a [reading option](FitOptions::reading), which only a log takes.
    ///
    /// ```
    /// // Twelve interarrival times fill 6 seconds.
    /// let times = [0.0, 0.1, 0.2, 0.3, 2.0, 2.1, 2.2, 2.3, 2.4, 5.7, 5.8, 5.9, 6.0];
    /// let fit = burstlab::TrafficFit::from_times(&times, &Default::default())?;
    /// assert!((fit.rate() - 2.0).abs() < 1e-9);
    /// # Ok::<(), burstlab::Error>(())
    /// ```
    pub fn from_times(times: &[f64], options: &FitOptions) -> Result<Self> {
        if let Some((name, _)) = options.reading.first() {
            return Err(Error::at(name, "says how to read a log, so it does not apply to a list of times"));
        }
        let log = interarrival_log(times)?;
        let options = options.clone().reading("kind", "gaps").reading("unit", "s").reading("decimal", "point");
        Self::from_log(log.as_bytes(), &options).map_err(|error| match error.field() {
            "phases" => error,
            _ => Error::at("times", error.message),
        })
    }

    /// Fits a process to the contents of a log, a CSV, JSON Lines or xlsx file, or a packet capture, packed or not.
    ///
    /// # Errors
    ///
    /// An option is invalid, the log is unreadable or ambiguous, or its arrivals are too few or evenly spaced.
    ///
    /// ```
    /// // Twelve interarrival times fill one minute.
    /// let log = "time\n09:00:00\n09:00:01\n09:00:02\n09:00:04\n09:00:20\n09:00:21\n09:00:23\n\
    ///            09:00:24\n09:00:25\n09:00:55\n09:00:57\n09:00:59\n09:01:00\n";
    /// let fit = burstlab::TrafficFit::from_log(log.as_bytes(), &Default::default())?;
    /// assert!((fit.rate() - 0.2).abs() < 1e-9);
    /// # Ok::<(), burstlab::Error>(())
    /// ```
    pub fn from_log(contents: &[u8], options: &FitOptions) -> Result<Self> {
        let trace = Trace::read(contents, &options.for_reader()?).map_err(listing_the_choices)?;
        let fit = fitting::fit(&trace, options.phases, !options.skips_tuning)?;
        let mut warnings = fitting::reading_warnings(&trace.reading);
        warnings.extend_from_slice(&fit.warnings);
        Ok(Self { trace, fit, warnings })
    }

    /// The mean number of arrivals per second.
    ///
    /// ```
    /// // Five arrivals come in every 2.5 seconds.
    /// let log = "interarrival\n".to_owned() + &"0.1\n0.1\n0.1\n0.1\n2.1\n".repeat(20);
    /// let fit = burstlab::TrafficFit::from_log(log.as_bytes(), &Default::default())?;
    /// assert!((fit.rate() - 2.0).abs() < 1e-9);
    /// # Ok::<(), burstlab::Error>(())
    /// ```
    pub fn rate(&self) -> f64 {
        self.fit.process.rate()
    }

    /// The squared coefficient of variation of the fitted interarrival times, which is 1 for Poisson arrivals.
    ///
    /// ```
    /// // Three interarrival times of 1 and one of 9 have mean 3 and variance 12.
    /// let log = "interarrival\n".to_owned() + &"1\n1\n1\n9\n".repeat(250);
    /// let fit = burstlab::TrafficFit::from_log(log.as_bytes(), &burstlab::FitOptions::default().phases(2))?;
    /// assert!((fit.scv() - 12.0 / 9.0).abs() < 0.01);
    /// # Ok::<(), burstlab::Error>(())
    /// ```
    pub fn scv(&self) -> f64 {
        self.fit.figures().scv
    }

    /// The lag-1 autocorrelation of the fitted interarrival times, or `None` if they do not vary.
    ///
    /// ```
    /// // A fifth of these times are long, and so are a third of those after a long one. The correlation of such a
    /// // two-valued sequence is (1/3 - 1/5) / (1 - 1/5) = 1/6.
    /// let cycle = "2.1\n2.1\n0.1\n0.1\n0.1\n0.1\n0.1\n0.1\n2.1\n0.1\n0.1\n0.1\n0.1\n0.1\n0.1\n";
    /// let log = "interarrival\n".to_owned() + &cycle.repeat(100);
    /// let fit = burstlab::TrafficFit::from_log(log.as_bytes(), &burstlab::FitOptions::default().phases(2))?;
    /// assert!((fit.correlation().unwrap() - 1.0 / 6.0).abs() < 0.005);
    /// # Ok::<(), burstlab::Error>(())
    /// ```
    pub fn correlation(&self) -> Option<f64> {
        self.fit.figures().correlation
    }

    /// How the fit's losses on one server compare with those of the trace itself. This is the accuracy of a fit.
    ///
    /// ```
    /// // Ten bursts of two arrivals need only two places, so the trace has no loss to check the fit against.
    /// let log = "interarrival\n".to_owned() + &"0.1\n1.9\n".repeat(10);
    /// let fit = burstlab::TrafficFit::from_log(log.as_bytes(), &Default::default())?;
    /// assert!((fit.rate() - 1.0).abs() < 1e-9);
    /// assert_eq!(fit.verdict(), burstlab::Verdict::Unchecked);
    /// # Ok::<(), burstlab::Error>(())
    /// ```
    pub fn verdict(&self) -> Verdict {
        self.fit.check.verdict()
    }

    /// What was assumed or skipped in reading the trace, and where the fit falls short. The wording may change.
    ///
    /// ```
    /// // Interarrival times of 1 and 3 have mean 2 and variance 1, and no MMPP has an scv as low as 1/4.
    /// let log = "interarrival\n".to_owned() + &"1\n3\n".repeat(1000);
    /// let fit = burstlab::TrafficFit::from_log(log.as_bytes(), &burstlab::FitOptions::default().phases(2))?;
    /// assert!(fit.warnings().iter().any(|warning| warning.contains("0.25")));
    /// # Ok::<(), burstlab::Error>(())
    /// ```
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The process as the JSON of a scenario's `arrivals` field, with rates per second to seven digits.
    ///
    /// A scenario that is made from this text does not know of the [verdict](Self::verdict), whereas one from
    /// [`scenario`](Self::scenario) repeats it in the warnings of its reports.
    ///
    /// ```
    /// // Two arrivals a second with a mean service time of 0.4 seconds are a load of 0.8.
    /// let log = "interarrival\n".to_owned() + &"0.1\n0.1\n0.1\n0.1\n2.1\n".repeat(20);
    /// let arrivals = burstlab::TrafficFit::from_log(log.as_bytes(), &Default::default())?.arrivals_json();
    /// let text = format!(
    ///     r#"{{"version": 1, "model": "single-server", "arrivals": {arrivals}, "service": {{"exponential": 0.4}}}}"#
    /// );
    /// let report = burstlab::Scenario::parse(&text)?.solve()?;
    /// assert!((report.measure("utilization").unwrap() - 0.8).abs() < 1e-6);
    /// # Ok::<(), burstlab::Error>(())
    /// ```
    pub fn arrivals_json(&self) -> String {
        trace::fit::as_arrivals(&self.fit.process, 1.0).to_string()
    }

    /// An FCFS queue with these arrivals and a mean service time of `service_seconds`. Its time unit is the second.
    ///
    /// Service times are constant, unless the log has sizes, whose variability they then take. The `capacity` counts
    /// those in service, and `None` is no limit.
    ///
    /// # Errors
    ///
    /// The servers, the service time, the load that they give, or the capacity is out of range.
    ///
    /// ```
    /// // Two phases fit so regular a trace as Poisson arrivals of rate 1/2. By the Pollaczek-Khinchine formula, the
    /// // mean wait in an M/D/1 queue at load 1/2 is half a service time.
    /// let log = "interarrival\n".to_owned() + &"1\n3\n".repeat(50);
    /// let fit = burstlab::TrafficFit::from_log(log.as_bytes(), &burstlab::FitOptions::default().phases(2))?;
    /// let report = fit.scenario(1, 1.0, None)?.solve()?;
    /// assert!((report.measure("mean_wait").unwrap() - 0.5).abs() < 1e-9);
    /// # Ok::<(), burstlab::Error>(())
    /// ```
    pub fn scenario(&self, servers: usize, service_seconds: f64, capacity: Option<usize>) -> Result<Scenario> {
        if !service_seconds.is_finite() || service_seconds <= 0.0 {
            return Err(Error::at("service_seconds", format!("is {service_seconds}, but must be a time above 0")));
        }
        let queue = TraceQueue { servers, service_seconds, capacity };
        Scenario::from_value(handover::scenario(&self.trace, &self.fit, queue)?)
    }
}

// A derived implementation would print the whole trace.
impl fmt::Debug for TrafficFit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("TrafficFit")
            .field("rate", &self.rate())
            .field("verdict", &self.verdict())
            .field("warnings", &self.warnings)
            .finish_non_exhaustive()
    }
}

/// Writes `times` as a log, so that they get the same checks as a file, and their ties the same treatment.
///
/// The log holds interarrival times, since a reader could take a large timestamp for a date.
fn interarrival_log(times: &[f64]) -> Result<String> {
    if let Some(time) = times.iter().find(|time| !time.is_finite()) {
        return Err(Error::at("times", format!("has {time}, but each must be a finite number")));
    }
    if times.len() < 2 {
        return Err(Error::at("times", "has fewer than two arrivals, so no process fits it"));
    }
    let mut sorted = times.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    let mut log = String::from("interarrival\n");
    for pair in sorted.windows(2) {
        log += &(pair[1] - pair[0]).to_string();
        log.push('\n');
    }
    Ok(log)
}

/// The reader keeps the answers to its question apart from the message, for the page to show as buttons.
fn listing_the_choices(error: Error) -> Error {
    if error.choices.is_empty() {
        return error;
    }
    let quoted: Vec<String> = error.choices.iter().map(|choice| format!("\"{choice}\"")).collect();
    Error::at(error.field, format!("{}: {}", error.message, quoted.join(" or ")))
}
