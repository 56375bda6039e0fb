//! The ride times of the shipments during a drive. A vehicle that would wait with a shipment on
//! board, and so make its ride too long, waits before the pickup instead.

use super::driver::{Driver, Service};
use super::time::{Sloped, Time};
use crate::evaluate::route_view::RouteView;
use crate::problem::{Node, Task, entry, smaller};

/// The pickup of a shipment that is on board, and whose ride time is limited.
#[derive(Clone, Copy, Debug)]
struct Pickup {
    node: Node,
    position: usize,
    start: Sloped,
    latest_start: f64,
    duration: f64,
    /// The driver's total waiting by its start.
    waiting: Sloped,
}

#[derive(Clone, Debug, Default)]
pub struct Rides {
    on_board: Vec<Pickup>,
    /// The positions of the delayed pickups, and until when. They are kept from pass to pass.
    delays: Vec<(usize, Sloped)>,
    /// The total excess over the ride times in this pass.
    pub excess: f64,
    /// The least time that any ride has to spare in this pass.
    pub spare: f64,
}

impl Rides {
    #[inline(always)]
    pub fn forget_delays(&mut self) {
        self.delays.clear();
    }

    #[inline(always)]
    pub fn delay_count(&self) -> usize {
        self.delays.len()
    }

    #[inline(always)]
    pub fn start_pass(&mut self) {
        self.on_board.clear();
        (self.excess, self.spare) = (0.0, f64::INFINITY);
    }

    /// The earliest start of the pickup at a position, if it is delayed.
    #[inline(always)]
    pub fn delayed_until<T: Time>(&self, position: usize) -> Option<T> {
        self.delays.iter().rfind(|delay| delay.0 == position).map(|delay| delay.1.to())
    }

    /// Records a pickup or a delivery at a position, which the `driver` has served from `start` on.
    #[inline(never)]
    pub fn track<T: Time>(
        &mut self,
        route: &RouteView,
        (position, service): (usize, &Service<T>),
        start: T,
        driver: &Driver<T>,
        to_breakpoint: &mut f64,
    ) {
        let (instance, node) = (route.instance, service.node);
        let Task::Shipment([pickup, _]) = instance.task(node) else { return };
        if node == pickup {
            self.on_board.push(Pickup {
                node,
                position,
                start: Sloped::of(start),
                latest_start: service.window[1] + entry(&instance.extras.max_lateness, node),
                duration: service.duration,
                waiting: Sloped::of(driver.waiting),
            });
        } else if let Some(index) = self.on_board.iter().rposition(|it| it.node == pickup) {
            let pickup = self.on_board.swap_remove(index);
            self.deliver(&pickup, instance.max_ride_time(node), start, driver, to_breakpoint);
        }
    }

    /// Ends a ride at `start`. For the next pass, its pickup is delayed by the excess, but by no more
    /// than its window permits and the vehicle has waited since.
    #[inline(always)]
    fn deliver<T: Time>(
        &mut self,
        pickup: &Pickup,
        max_ride_time: f64,
        start: T,
        driver: &Driver<T>,
        to_breakpoint: &mut f64,
    ) {
        let (picked_up, limit) = (pickup.start.to::<T>(), pickup.duration + max_ride_time);
        let excess = start.past(picked_up + limit.into(), to_breakpoint);
        self.excess += excess.value();
        if excess.value() <= 0.0 {
            self.spare = smaller(self.spare, (limit - (start - picked_up).value()).max(0.0));
            return;
        }
        self.spare = smaller(self.spare, -excess.value());
        let delay = excess.earlier(driver.waiting - pickup.waiting.to(), to_breakpoint);
        let later = (picked_up + delay).earlier(pickup.latest_start.into(), to_breakpoint);
        if later.value() > picked_up.value() * (1.0 + 1e-14) {
            self.delays.push((pickup.position, Sloped::of(later)));
        }
    }
}
