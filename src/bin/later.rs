//! WebAssembly for the models that the first chart does not need.

#[path = "shared/solver.rs"]
mod solver;

fn main() {
    console_error_panic_hook::set_once();
    burstlab::shell::bridge::offer_later_models();
}
