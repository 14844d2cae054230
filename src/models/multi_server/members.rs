//! Whether the queue serves customers or repairs machines. That decides the words of the diagram and the animation.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Members {
    Customers,
    Machines,
}

pub struct Words {
    /// What a simulation counts as its arrivals.
    pub counted: &'static str,
    /// The name of the arrival stream in the diagram.
    pub stream: &'static str,
    /// The caption of an arrival that does not wait.
    pub served_at_once: &'static str,
    /// The caption of an arrival that waits. Its place in the queue follows.
    pub queued: &'static str,
    /// The caption of a departure. Its service time follows.
    pub finished: &'static str,
}

impl Members {
    pub fn words(self) -> Words {
        match self {
            Self::Customers => Words {
                counted: "customers",
                stream: "Customers",
                served_at_once: "A customer arrived and found a free server",
                queued: "A customer joined the queue in place",
                finished: "A customer left after a service of",
            },
            Self::Machines => Words {
                counted: "failures",
                stream: "Machines",
                served_at_once: "A machine failed and found a free repairer",
                queued: "A machine failed and waits for a repairer in place",
                finished: "A machine is running again after a repair of",
            },
        }
    }
}
