mod chained;
mod lin_kernighan;
mod ring;

pub use chained::kick;
