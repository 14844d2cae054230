//! The two kinds of service time that have solvers of their own: deterministic, and of phase type.

use super::General;
use crate::traffic::PhaseType;
use std::ops::Range;

#[derive(Debug, Clone)]
pub enum Service {
    Deterministic(DeterministicService),
    PhaseType(PhaseType),
}

impl Service {
    /// The service of `model`, if it is of either kind.
    pub fn of(model: &General) -> Option<Self> {
        if let Some(phases) = &model.service.phases {
            return Some(Self::PhaseType(phases.clone()));
        }
        if !model.service.is_fixed() {
            return None;
        }
        let mut service = DeterministicService::constant(model.service.mean());
        if let Some(threshold) = model.threshold {
            service.congested = threshold.congested_service;
            service.threshold = Some(threshold.level);
        }
        Some(Self::Deterministic(service))
    }

    /// The mean of a service that no threshold changes.
    pub fn mean(&self) -> f64 {
        match self {
            Self::Deterministic(service) => service.normal,
            Self::PhaseType(service) => service.mean_and_variance().0,
        }
    }
}

/// A service takes `normal` if the system holds at most `threshold` when it starts, and `congested` otherwise.
#[derive(Debug, Clone, Copy)]
pub struct DeterministicService {
    pub normal: f64,
    pub congested: f64,
    pub threshold: Option<usize>,
}

/// The normal services, or the congested ones.
pub struct ServiceMode {
    pub duration: f64,
    /// The numbers in the system with which such a service starts.
    pub starts: Range<usize>,
}

impl DeterministicService {
    pub fn constant(duration: f64) -> Self {
        Self { normal: duration, congested: duration, threshold: None }
    }

    /// The modes that can occur in a system of this capacity, the normal one first.
    pub fn modes(&self, capacity: usize) -> Vec<ServiceMode> {
        let first_congested = self.threshold.map_or(capacity, |threshold| threshold + 1).min(capacity).max(2);
        let mut modes = vec![ServiceMode { duration: self.normal, starts: 1..first_congested }];
        if first_congested < capacity {
            modes.push(ServiceMode { duration: self.congested, starts: first_congested..capacity });
        }
        modes
    }

    pub fn longest(&self) -> f64 {
        self.normal.max(self.congested)
    }
}
