//! The bytes that travel between ranks and into checkpoints.

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::workers::Halt;

/// The error for bytes that are not a valid message or checkpoint of this run.
#[derive(Debug)]
pub struct DecodeError;

pub fn encode<T: Serialize>(value: &T) -> Vec<u8> {
    postcard::to_stdvec(value).expect("plain data always serialises")
}

pub fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, DecodeError> {
    postcard::from_bytes(bytes).map_err(|_| DecodeError)
}

/// The items of every message, one message after another.
pub fn decode_all<T: DeserializeOwned>(messages: &[Vec<u8>]) -> Result<Vec<T>, DecodeError> {
    let lists: Result<Vec<Vec<T>>, _> = messages.iter().map(|bytes| decode(bytes)).collect();
    Ok(lists?.into_iter().flatten().collect())
}

/// Encodes what a rank found in an iteration. A last byte tells whether the rank has halted.
pub fn encode_iteration<T: Serialize>(found: &[T], halt: &Halt) -> Vec<u8> {
    let mut message = encode(&found);
    message.push(u8::from(halt.is_due()));
    message
}

/// Whether none of the ranks that sent these with [`encode_iteration`] has halted.
pub fn none_halted(messages: &[Vec<u8>]) -> bool {
    messages.iter().all(|message| message.last() == Some(&0))
}
