//! The customers in service, in the order of their departures.

use crate::queue::simulation::Agenda;

#[derive(Clone, Copy)]
pub struct InService {
    pub arrived: f64,
    pub departs: f64,
}

const NOBODY: InService = InService { arrived: 0.0, departs: f64::INFINITY };

/// The next to depart is kept outside the heap, so that a single server never touches it.
pub struct Servers {
    next: InService,
    /// The arrival times of the others, by their times of departure.
    later: Agenda<f64>,
}

impl Servers {
    pub fn new() -> Self {
        Self { next: NOBODY, later: Agenda::default() }
    }

    /// Infinite if all servers are idle.
    #[inline(always)]
    pub fn next_departure(&self) -> f64 {
        self.next.departs
    }

    #[inline(always)]
    pub fn start(&mut self, mut customer: InService) {
        if self.next.departs == NOBODY.departs {
            self.next = customer;
            return;
        }
        if customer.departs < self.next.departs {
            std::mem::swap(&mut customer, &mut self.next);
        }
        self.later.push(customer.departs, customer.arrived);
    }

    /// Removes the customer who is next to depart.
    #[inline(always)]
    pub fn finish(&mut self) -> InService {
        let departs = self.later.next_time();
        let successor = if departs == NOBODY.departs {
            NOBODY
        } else {
            self.later.pop().map_or(NOBODY, |arrived| InService { arrived, departs })
        };
        std::mem::replace(&mut self.next, successor)
    }

    /// Makes every time earlier by `shift`.
    pub fn shift_times(&mut self, shift: f64) {
        self.next.arrived -= shift;
        self.next.departs -= shift;
        self.later.rewrite(|departs, arrived| (departs - shift, arrived - shift));
    }
}
