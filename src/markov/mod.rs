//! Markov chains, solved without subtraction so that tiny probabilities keep their digits. Knows nothing of queues.

mod counts;
mod elimination;
mod gmres;
mod kernel;
mod levels;
pub mod linear;
mod matrix;
mod quad;
pub mod quadrature;
pub mod relaxation;
mod scaled;
mod sparse;
mod stationary;
pub mod vector;
mod walk;

pub use counts::{CountingChain, Counts, Window, poisson};
pub use elimination::Inverse;
pub use levels::{LevelChain, LevelSolver, Move, Run, Target};
pub use matrix::Matrix;
pub use sparse::Sparse;
pub use stationary::{closed_classes, stationary};
pub use walk::{Rise, Walk};
