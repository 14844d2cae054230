//! Who comes to the servers, which decides the words of the sketch and of Watch.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Members {
    Customers,
    Machines,
}

pub struct Words {
    /// What the arrivals are.
    pub counted: &'static str,
    pub stream: &'static str,
    pub served_at_once: &'static str,
    /// Goes before the place in the queue.
    pub queued: &'static str,
    /// Goes before the length of the service.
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
