//! Ends the process when a library's call keeps Python from running its signal handlers. A thread
//! of Python's own could not do that, since the call may hold the GIL.

use std::collections::HashMap;
use std::fs::File;
use std::io::{Read, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use pyo3::prelude::*;

/// How long Python has to run its handler.
const PATIENCE: Duration = Duration::from_millis(300);

#[pyclass(frozen, module = "dant._core")]
pub struct Watchdog {
    dismissed: Arc<AtomicBool>,
}

#[pymethods]
impl Watchdog {
    #[new]
    fn new(pipe: PathBuf, endings: HashMap<u8, (String, i32)>) -> PyResult<Self> {
        let (mut pipe, dismissed) = (File::open(pipe)?, Arc::<AtomicBool>::default());
        let watchdog = Self { dismissed: Arc::clone(&dismissed) };
        std::thread::Builder::new().spawn(move || {
            let mut signal = [0];
            while pipe.read_exact(&mut signal).is_ok() {
                let Some((message, status)) = endings.get(&signal[0]) else { continue };
                std::thread::sleep(PATIENCE);
                if !dismissed.load(Ordering::Relaxed) {
                    _ = writeln!(std::io::stderr(), "{message}");
                    std::process::exit(*status);
                }
            }
        })?;
        Ok(watchdog)
    }

    fn dismiss(&self) {
        self.dismissed.store(true, Ordering::Relaxed);
    }
}
