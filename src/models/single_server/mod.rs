//! The G/G/1/K queue: `general` with one server, counting packets. See `docs/models/single-server.md`.

use super::general::{self, Family};
use crate::queue::{Description, Model};

pub const MODEL: Model = Model { name: "single-server", describe, read: |node| general::read(node, Family::Packets) };

fn describe() -> Description {
    Description { about: include_str!("about.json"), ..general::describe(Family::Packets) }
}
