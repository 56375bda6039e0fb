//! The solver's state as a checkpoint stores it.

use super::master::Master;
use super::parallel::{DecodeError, decode, encode};
use super::state::{Phase, Phases, Population, Run, SavedPopulation, State};
use crate::ants::Trails;
use crate::search::Urgencies;

/// What a checkpoint holds. A course that has not begun is left out.
type Saved = (State, Trails, Urgencies, Option<Phases>, Option<SavedPopulation>);

impl Master {
    /// The state between two rounds.
    pub fn save(&self) -> Vec<u8> {
        let Run { state, pheromone, urgencies, phases, population, .. } = &self.run;
        let phases = Some(phases).filter(|&own| *own != Phases::default());
        encode(&(
            state,
            &pheromone.trails,
            urgencies,
            phases,
            population.as_ref().map(Population::save),
        ))
    }

    /// Continues from what [`Self::save`] gave for the same instance and settings, or from the
    /// initial plan if that is better.
    pub fn restore(&mut self, bytes: &[u8]) -> Result<(), DecodeError> {
        let (mut state, trails, urgencies, phases, population): Saved = decode(bytes)?;
        let run = &mut self.run;
        run.phases =
            Some(phases.unwrap_or_default()).filter(Phases::is_valid).ok_or(DecodeError)?;
        let population = population.filter(|_| run.phases.phase == Phase::Crossover);
        run.population = population
            .map(|own| Population::restore(&run.shared.instance, own).ok_or(DecodeError))
            .transpose()?;
        state.annealed = state.annealed.restored(&run.shared.instance).ok_or(DecodeError)?;
        state.best = state.best.restored(&run.shared.instance).ok_or(DecodeError)?;
        let sound = urgencies.iter().all(|urgency| (0.0..f32::MAX).contains(urgency));
        if !sound || ![0, run.shared.instance.demands.len()].contains(&urgencies.len()) {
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
