//! The queueing models. Each folder holds one model's description, exact solver and simulator.

mod multi_server;
mod multiplexer;
mod single_server;
mod tagged;
mod threshold;
mod trains;

pub use single_server::engine::{MapQueue, fixed_service_loss};

use crate::queue::Model;

/// Every model, in the order of the page's menu.
pub const MODELS: &[Model] =
    &[tagged::MODEL, threshold::MODEL, trains::MODEL, multiplexer::MODEL, multi_server::MODEL, single_server::MODEL];
