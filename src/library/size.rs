//! The value of a field that keeps a measure within a target.

use crate::error::Result;
use crate::queue::Accuracy;
use crate::scenario::Scenario;
use crate::study::size::{self, Answer, Goal, Question};

/// What [`Scenario::size`] looks for: a field to vary, and a target for a measure.
///
/// By default it asks for the smallest buffer, capacity, number of servers, service rate or `answer_within`, and for
/// the largest value of any other field.
///
/// ```
/// // An M/M/1 queue holds ρ / (1 - ρ) on average, which reaches 4 at load 0.8.
/// let mm1 = r#"{"version": 1, "model": "multi-server", "arrival_rate": 0.5, "service_rate": 1, "servers": 1}"#;
/// let question = burstlab::SizingQuestion::at_most("/arrival_rate", "mean_in_system", 4.0);
/// let rate = burstlab::Scenario::parse(mm1)?.size(&question)?.value().unwrap();
/// assert!((rate - 0.8).abs() < 1e-8);
/// # Ok::<(), burstlab::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct SizingQuestion(Question);

impl SizingQuestion {
    /// Asks for a value of the number at the JSON pointer `field` at which `measure` is at most `bound`.
    ///
    /// ```
    /// // By the Erlang B tables, 10 erlangs need 18 circuits for 1% blocking.
    /// let loss_system = r#"{"version": 1, "model": "multi-server", "arrival_rate": 10, "service_rate": 1,
    ///                       "servers": 1, "capacity": 1}"#;
    /// let question = burstlab::SizingQuestion::at_most("/servers", "loss", 0.01);
    /// assert_eq!(burstlab::Scenario::parse(loss_system)?.size(&question)?.value(), Some(18.0));
    /// # Ok::<(), burstlab::Error>(())
    /// ```
    pub fn at_most(field: &str, measure: &str, bound: f64) -> Self {
        Self(Question { at_most: Some(bound), ..Question::new(field, measure) })
    }

    /// Asks for a value of the number at the JSON pointer `field` at which `measure` is at least `bound`.
    ///
    /// ```
    /// // By Erlang's C formula, 10 erlangs wait with probability 0.285 on 13 servers and 0.174 on 14.
    /// let centre = r#"{"version": 1, "model": "multi-server", "arrival_rate": 10, "service_rate": 1,
    ///                  "servers": 11, "answer_within": 0}"#;
    /// let question = burstlab::SizingQuestion::at_least("/servers", "service_level", 0.8);
    /// assert_eq!(burstlab::Scenario::parse(centre)?.size(&question)?.value(), Some(14.0));
    /// # Ok::<(), burstlab::Error>(())
    /// ```
    pub fn at_least(field: &str, measure: &str, bound: f64) -> Self {
        Self(Question { at_least: Some(bound), ..Question::new(field, measure) })
    }

    /// Asks for the smallest value that meets the target, whatever the field.
    ///
    /// ```
    /// // The utilization of an M/M/1 queue is λ / μ.
    /// let mm1 = r#"{"version": 1, "model": "multi-server", "arrival_rate": 0.5, "service_rate": 2, "servers": 1}"#;
    /// let question = burstlab::SizingQuestion::at_least("/arrival_rate", "utilization", 0.6).smallest();
    /// let rate = burstlab::Scenario::parse(mm1)?.size(&question)?.value().unwrap();
    /// assert!((rate - 1.2).abs() < 1e-7);
    /// # Ok::<(), burstlab::Error>(())
    /// ```
    pub fn smallest(self) -> Self {
        Self(Question { goal: Some(Goal::Smallest), ..self.0 })
    }

    /// Asks for the largest value that meets the target, whatever the field.
    ///
    /// ```
    /// // Ten erlangs keep 16 servers 62.5% busy, and 17 servers 58.8%.
    /// let mmc = r#"{"version": 1, "model": "multi-server", "arrival_rate": 10, "service_rate": 1, "servers": 11}"#;
    /// let question = burstlab::SizingQuestion::at_least("/servers", "utilization", 0.6).largest();
    /// assert_eq!(burstlab::Scenario::parse(mmc)?.size(&question)?.value(), Some(16.0));
    /// # Ok::<(), burstlab::Error>(())
    /// ```
    pub fn largest(self) -> Self {
        Self(Question { goal: Some(Goal::Largest), ..self.0 })
    }
}

/// The answer to a [`SizingQuestion`].
///
/// ```
/// // The mean time in an M/M/1 system is 1 / (μ - λ), so a target of 2 needs μ = λ + 1/2.
/// let mm1 = r#"{"version": 1, "model": "multi-server", "arrival_rate": 3, "service_rate": 4, "servers": 1}"#;
/// let question = burstlab::SizingQuestion::at_most("/service_rate", "mean_sojourn", 2.0);
/// let sizing: burstlab::Sizing = burstlab::Scenario::parse(mm1)?.size(&question)?;
/// assert!((sizing.value().unwrap() - 3.5).abs() < 1e-7);
/// # Ok::<(), burstlab::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Sizing {
    measure: String,
    answer: Answer,
}

impl Scenario {
    /// Searches for the value of a field that meets a target. A target that no value meets is not an error.
    ///
    /// # Errors
    ///
    /// The field is not numeric, the scenario lacks the measure, the bound is not finite, or no value can be solved.
    ///
    /// ```
    /// // An M/M/1/K queue at load 1/2 loses one arrival in 2^(K + 1) - 1, and 2^30 is the first power above 10^9.
    /// let mm1 = r#"{"version": 1, "model": "multi-server", "arrival_rate": 0.5, "service_rate": 1, "servers": 1}"#;
    /// let question = burstlab::SizingQuestion::at_most("/capacity", "loss", 1e-9);
    /// assert_eq!(burstlab::Scenario::parse(mm1)?.size(&question)?.value(), Some(29.0));
    /// # Ok::<(), burstlab::Error>(())
    /// ```
    pub fn size(&self, question: &SizingQuestion) -> Result<Sizing> {
        let SizingQuestion(question) = question;
        Ok(Sizing { measure: question.measure.clone(), answer: size::size(self, question)? })
    }
}

impl Sizing {
    /// The best value found that meets the target. If there is none, the first warning says why.
    ///
    /// ```
    /// // An M/M/1/K queue at load 2 loses 4/7 with two places and 8/15 with three, and always more than half.
    /// use burstlab::{Scenario, SizingQuestion};
    /// let mm1k = Scenario::parse(r#"{"version": 1, "model": "multi-server", "arrival_rate": 2, "service_rate": 1,
    ///                                "servers": 1, "capacity": 5}"#)?;
    /// assert_eq!(mm1k.size(&SizingQuestion::at_most("/capacity", "loss", 0.55))?.value(), Some(3.0));
    /// assert_eq!(mm1k.size(&SizingQuestion::at_most("/capacity", "loss", 0.4))?.value(), None);
    /// # Ok::<(), burstlab::Error>(())
    /// ```
    pub fn value(&self) -> Option<f64> {
        self.answer.value.as_f64()
    }

    /// The target's `measure` at the value found. It is `None` if no value was found or `measure` had no target.
    ///
    /// ```
    /// // An M/M/1/9 queue at load 1/2 loses one arrival in 1023.
    /// let mm1 = r#"{"version": 1, "model": "multi-server", "arrival_rate": 0.5, "service_rate": 1, "servers": 1}"#;
    /// let question = burstlab::SizingQuestion::at_most("/capacity", "loss", 1e-3);
    /// let loss = burstlab::Scenario::parse(mm1)?.size(&question)?.achieved("loss").unwrap();
    /// assert!((loss - 1.0 / 1023.0).abs() < 1e-15);
    /// # Ok::<(), burstlab::Error>(())
    /// ```
    pub fn achieved(&self, measure: &str) -> Option<f64> {
        self.answer.achieved.filter(|_| measure == self.measure)
    }

    /// Whether the search ruled out every better value, or every value if it found none.
    ///
    /// If it did not, a warning says what was left untried.
    ///
    /// ```
    /// // An M/M/1/K queue at load 1 loses 1 / (K + 1), so no capacity below 6 keeps the loss under 15%.
    /// let mm1k = r#"{"version": 1, "model": "multi-server", "arrival_rate": 1, "service_rate": 1, "servers": 1,
    ///                "capacity": 2}"#;
    /// let question = burstlab::SizingQuestion::at_most("/capacity", "loss", 0.15);
    /// let sizing = burstlab::Scenario::parse(mm1k)?.size(&question)?;
    /// assert_eq!(sizing.value(), Some(6.0));
    /// assert!(sizing.is_complete());
    /// # Ok::<(), burstlab::Error>(())
    /// ```
    pub fn is_complete(&self) -> bool {
        self.answer.is_complete
    }

    /// The weakest accuracy among the results that decided the answer.
    ///
    /// ```
    /// // By Erlang's C formula, one erlang waits with probability 1/3 on two servers and 1/11 on three.
    /// let mmc = r#"{"version": 1, "model": "multi-server", "arrival_rate": 1, "service_rate": 1, "servers": 2}"#;
    /// let question = burstlab::SizingQuestion::at_most("/servers", "wait_probability", 0.1);
    /// let sizing = burstlab::Scenario::parse(mmc)?.size(&question)?;
    /// assert_eq!(sizing.value(), Some(3.0));
    /// assert_eq!(sizing.accuracy(), burstlab::Accuracy::Exact);
    /// # Ok::<(), burstlab::Error>(())
    /// ```
    pub fn accuracy(&self) -> Accuracy {
        self.answer.accuracy
    }

    /// The caveats of the search, followed by those of the result at the value found. Their wording may change.
    ///
    /// ```
    /// // One server at load 1.5 loses at least a third of its arrivals, however large its buffer is.
    /// let mm1k = r#"{"version": 1, "model": "multi-server", "arrival_rate": 1.5, "service_rate": 1, "servers": 1,
    ///                "capacity": 5}"#;
    /// let question = burstlab::SizingQuestion::at_most("/capacity", "loss", 0.01);
    /// assert!(burstlab::Scenario::parse(mm1k)?.size(&question)?.warnings()[0].contains("1/3"));
    /// # Ok::<(), burstlab::Error>(())
    /// ```
    pub fn warnings(&self) -> &[String] {
        &self.answer.warnings
    }
}
