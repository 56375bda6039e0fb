mod colonies;
mod preset;

pub use colonies::Colonies;
pub use preset::Paper;
