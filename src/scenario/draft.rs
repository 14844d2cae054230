//! A scenario whose numbers a sweep or a sizing is setting, before it is read again.

use super::json;
use serde_json::Value;

pub(crate) struct Draft {
    pub(super) value: Value,
    /// Whether the capacity equalled the servers at the start, and has not been set since.
    is_loss_system: bool,
    has_set_servers: bool,
}

impl From<Value> for Draft {
    fn from(value: Value) -> Self {
        let servers = value["servers"].as_f64().unwrap_or(1.0);
        Self { is_loss_system: value["capacity"].as_f64() == Some(servers), has_set_servers: false, value }
    }
}

impl Draft {
    /// Sets the number at `pointer`, even if it was left out. A loss system stays one unless its capacity is set too.
    pub(crate) fn set(&mut self, pointer: &str, number: f64) {
        self.is_loss_system &= pointer != "/capacity";
        self.has_set_servers |= pointer == "/servers";
        if let Some(place) = self.value.pointer_mut(pointer) {
            *place = json::number(number);
        } else {
            json::insert(&mut self.value, pointer, json::number(number));
        }
        if self.capacity_follows_servers() {
            self.value["capacity"] = self.value["servers"].clone();
        }
    }

    /// Sets the number at `pointer`, and scales those at `followers` by the same factor.
    pub(crate) fn set_in_proportion(&mut self, pointer: &str, number: f64, followers: &[String]) {
        let number_at = |value: &Value, pointer: &str| value.pointer(pointer).and_then(Value::as_f64);
        if let Some(old) = number_at(&self.value, pointer).filter(|&old| old > 0.0) {
            for follower in followers {
                if let Some(present) = number_at(&self.value, follower) {
                    self.set(follower, present * number / old);
                }
            }
        }
        self.set(pointer, number);
    }

    fn capacity_follows_servers(&self) -> bool {
        self.is_loss_system && self.has_set_servers
    }

    /// Says what changed besides the numbers that were set.
    pub(super) fn note(&self) -> Option<&'static str> {
        self.capacity_follows_servers()
            .then_some("The capacity equals the servers, so it changes with them: there is never a place to wait.")
    }
}
