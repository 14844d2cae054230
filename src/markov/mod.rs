//! Markov chains, solved without subtraction so that tiny probabilities keep their digits. Knows nothing of queues.

mod classes;
mod counts;
mod dissection;
mod g_matrix;
mod gmres;
mod gth;
mod kernel;
pub mod laplace;
mod levels;
pub mod linear;
mod matrix;
mod poisson;
pub mod quad;
pub mod quadrature;
pub mod relaxation;
mod scaled;
mod sparse;
mod stationary;
mod step_counts;
pub mod vector;
mod walk;
mod wide;

pub use classes::Classes;
pub use counts::{CountingChain, Counts, Window, poisson};
pub use dissection::Dissection;
pub use g_matrix::g_matrix;
pub use gth::Inverse;
pub use levels::{LevelChain, LevelSolver, Move, Run, Target};
pub use matrix::Matrix;
pub use poisson::PoissonWindow;
pub use sparse::Sparse;
pub use stationary::{closed_classes, stationary};
pub use step_counts::{ByStart, StepCounts};
pub use walk::{Rise, Walk};
pub use wide::Wide;
