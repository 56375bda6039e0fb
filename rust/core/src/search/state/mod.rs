mod evaluation;
mod models;
mod objective;
mod penalties;
mod prices;
mod retiming;
mod slots;
mod timeline;
mod tour;
mod tours;

pub use models::{Basic, Full, Model, Plain};
pub use objective::Objective;
pub use penalties::{Penalties, PenaltyRule};
pub use slots::{MOST_ROUTES, SLOTS, bits};
pub use timeline::Timeline;
pub use tour::{Prefix, Tour};
pub use tours::{Place, Tours};
