//! Descriptions of input fields. One description validates a scenario, builds its form and fills the sweep menus.

mod expected;
mod field;
mod node;
pub mod quantity;
mod validate;

pub use field::{Along, Field, Kind, Number, Unit, Variant};
pub use node::{Node, normalized};
pub use validate::{find, validate};
