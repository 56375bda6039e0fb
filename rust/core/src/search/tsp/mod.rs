mod chained;
mod lin_kernighan;
mod ring;

pub use chained::chained_lin_kernighan;
