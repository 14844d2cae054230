//! The queueing models. Each folder holds one model's description, exact solver and simulator.

mod custom;
mod general;
mod machine_repair;
mod multi_server;
mod multiplexer;
mod network;
mod path;
mod scheduling;
mod single_server;
mod tagged;
mod threshold;
mod trains;

pub use general::{General, map_queue::fixed_service_loss};

use crate::queue::Model;

/// The models in the first WebAssembly program that the page loads, which must stay small. It opens on the first model.
const FIRST: &[Model] = &[multi_server::MODEL, tagged::MODEL, trains::MODEL];
/// The models in the WebAssembly program that the page loads later.
const LATER: &[Model] = &[
    multiplexer::MODEL,
    path::MODEL,
    threshold::MODEL,
    single_server::MODEL,
    general::MODEL,
    scheduling::MODEL,
    network::MODEL,
    custom::MODEL,
    machine_repair::MODEL,
];

/// The names of all models. They are copied at compile time, so that using them links none of the models' code.
pub const NAMES: [&str; FIRST.len() + LATER.len()] = {
    let mut names = [""; FIRST.len() + LATER.len()];
    let mut index = 0;
    while index < names.len() {
        names[index] = if index < FIRST.len() { FIRST[index].name } else { LATER[index - FIRST.len()].name };
        index += 1;
    }
    names
};

/// The models that this program holds.
#[cfg(not(target_arch = "wasm32"))]
pub fn offered() -> impl Iterator<Item = &'static Model> {
    FIRST.iter().chain(LATER)
}

#[cfg(target_arch = "wasm32")]
pub use program::{offer_first_models, offer_later_models, offered};

/// A WebAssembly program names its models as it starts, so that the linker drops the others.
#[cfg(target_arch = "wasm32")]
mod program {
    use super::{FIRST, LATER, Model};
    use std::sync::OnceLock;

    static OFFERED: OnceLock<&[Model]> = OnceLock::new();

    /// Offers the models that the first chart may need.
    pub fn offer_first_models() {
        OFFERED.get_or_init(|| FIRST);
    }

    /// Offers the other models.
    pub fn offer_later_models() {
        OFFERED.get_or_init(|| LATER);
    }

    pub fn offered() -> impl Iterator<Item = &'static Model> {
        OFFERED.get().copied().into_iter().flatten()
    }
}
