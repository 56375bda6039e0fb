//! The solver's state as a checkpoint stores it, and the migrations from older formats.

use super::master::Master;
use super::parallel::{DecodeError, decode, encode};
use super::state::{Elimination, Phase, Phases, Population, Run, SavedPopulation, State};
use crate::ants::Trails;
use crate::search::Urgencies;

/// The format of the checkpoints that are written. Any change to the encoding of the state, or to
/// the header that Python puts before it, needs a new format and a migration.
pub const CHECKPOINT_FORMAT: u32 = 5;

/// The parts of the saved state in formats 3 and 4, which differ only in the header. The phases are
/// left out while they have their initial value.
type Format3 = (State, Trails, Urgencies, Option<Phases>, Option<SavedPopulation>);

/// Decodes a state of any format. The parts that an older format lacks are empty.
fn decode_saved(format: u32, bytes: &[u8]) -> Result<(Format3, Elimination), DecodeError> {
    let older = match format {
        1 => decode(bytes).map(|(state, trails)| (state, trails, Urgencies::new(), None, None)),
        2 => decode(bytes).map(|(state, trails, urgencies)| (state, trails, urgencies, None, None)),
        3 | 4 => decode(bytes),
        CHECKPOINT_FORMAT => return decode(bytes),
        _ => Err(DecodeError),
    };
    Ok((older?, Elimination::of_older_checkpoint()))
}

impl Master {
    /// The state between two rounds.
    pub fn save(&self) -> Vec<u8> {
        let Run { state, pheromone, urgencies, phases, population, elimination, .. } = &self.run;
        let phases = Some(phases).filter(|&phases| *phases != Phases::default());
        encode(&(
            state,
            &pheromone.trails,
            urgencies,
            phases,
            population.as_ref().map(Population::save),
            elimination,
        ))
    }

    /// Continues from what [`Self::save`] gave in the checkpoint `format`, for the same instance
    /// and settings; or from the initial plan if that is better.
    pub fn restore(&mut self, format: u32, bytes: &[u8]) -> Result<(), DecodeError> {
        let ((mut state, trails, urgencies, phases, population), elimination) =
            decode_saved(format, bytes)?;
        let run = &mut self.run;
        run.elimination = Some(elimination).filter(Elimination::is_valid).ok_or(DecodeError)?;
        run.phases =
            Some(phases.unwrap_or_default()).filter(Phases::is_valid).ok_or(DecodeError)?;
        let population = population.filter(|_| run.phases.phase == Phase::Crossover);
        run.population = population
            .map(|saved| Population::restore(&run.shared.instance, saved).ok_or(DecodeError))
            .transpose()?;
        state.annealed = state.annealed.restored(&run.shared.instance).ok_or(DecodeError)?;
        state.best = state.best.restored(&run.shared.instance).ok_or(DecodeError)?;
        let valid = urgencies.iter().all(|urgency| (0.0..f32::MAX).contains(urgency));
        if !valid || ![0, run.shared.instance.demands.len()].contains(&urgencies.len()) {
            return Err(DecodeError);
        }
        run.urgencies = urgencies;
        // A halt cuts the set-up of the arcs short, and then no round will read the trails.
        if !run.pheromone.restore(trails) && !run.workers.halt.is_due() {
            return Err(DecodeError);
        }
        let start = std::mem::replace(&mut run.state, state).best;
        self.start_from_if_better(start);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::random_instance;
    use crate::random::Seed;
    use crate::solver::{Fast, Settings};
    use crate::workers::{Halt, Workers};

    fn master() -> Master {
        let instance = random_instance(&mut Seed(1).stream(), true);
        let workers = Workers::new(1, Halt::default()).unwrap();
        Master::new(instance, &Fast, Settings::default(), None, workers)
    }

    #[test]
    fn a_state_of_every_format_is_restored() {
        let mut saved = master();
        (saved.run.state.round, saved.run.elimination) = (7, Elimination::of_older_checkpoint());
        let Run { state, pheromone, urgencies, .. } = &saved.run;
        let trails = &pheromone.trails;
        let format_3 = encode(&(state, trails, urgencies, None::<Phases>, None::<SavedPopulation>));
        let older = [
            encode(&(state, trails)),
            encode(&(state, trails, urgencies)),
            format_3.clone(),
            format_3,
        ];
        for format in 1..=CHECKPOINT_FORMAT {
            let bytes = older.get(format as usize - 1).cloned().unwrap_or_else(|| saved.save());
            let mut restored = master();
            restored.restore(format, &bytes).unwrap();
            assert_eq!(restored.save(), saved.save());
        }
    }

    #[test]
    fn a_state_of_an_unknown_format_is_refused() {
        for format in [0, CHECKPOINT_FORMAT + 1] {
            assert!(master().restore(format, &master().save()).is_err());
        }
    }
}
