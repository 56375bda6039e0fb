//! The steps of one round, which the caller strings together as in the paper's Figure 2.
//!
//! Every rank holds the same [`Master`] and takes the same steps. Only the work of a [`Batch`] is
//! shared out, and its results travel as bytes, so one process is merely the case of one rank.

mod annealing;
mod batch;
mod cooling;
mod master;
mod population;
mod settings;

pub use batch::{Batch, Share};
pub use master::Master;
pub use settings::{Preset, Schedule, Settings};

use serde::Serialize;
use serde::de::DeserializeOwned;

/// Bytes that are not what another rank or a checkpoint should have given.
#[derive(Debug)]
pub struct Garbled;

fn encode<T: Serialize>(value: &T) -> Vec<u8> {
    postcard::to_stdvec(value).expect("plain data always serialises")
}

fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, Garbled> {
    postcard::from_bytes(bytes).map_err(|_| Garbled)
}

/// The items of every message, one message after another.
fn decode_all<T: DeserializeOwned>(messages: &[Vec<u8>]) -> Result<Vec<T>, Garbled> {
    let lists: Result<Vec<Vec<T>>, _> = messages.iter().map(|bytes| decode(bytes)).collect();
    Ok(lists?.into_iter().flatten().collect())
}
