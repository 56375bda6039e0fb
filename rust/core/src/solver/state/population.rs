//! The grown ants of a generation, which graft from each other until few are left.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::annealed_ants::AnnealedAnt;
use super::shared_data::Ground;
use crate::crossover::{Grafter, Patch, Scent, Stock};
use crate::problem::{Instance, Plan};
use crate::random::Random;
use crate::search::Penalties;
use crate::workers::Halt;

/// Of a larger generation, only the best graft.
const MOST_ANTS: usize = 256;
/// The number of ants that have left grows as this power of the time, until so many remain.
const THINNING: f64 = 0.7;
const LAST_ANTS: usize = 3;
/// From this share of the stage on, only the best ant takes grafts.
const FINISH: f64 = 0.94;
/// The best plan of earlier generations joins this late, or the ants would only learn to copy it.
const HOMECOMING: f64 = 0.7;
/// The ants' variety is meant to fall as this power of the time left. For falling short by all of
/// it, a unit of entropy costs so many legs for each unit of α.
const FADING: f64 = 0.6;
const PRICE_OF_ENTROPY: f64 = 0.8;
/// A patch may add this many legs of cost, if it adds enough entropy.
const MOST_LOSS: f64 = 2.0;
/// A graft counts as this many steps at least, so that a spell ends even if none is mended.
const STEPS_OF_A_DRAFT: u64 = 32;

#[derive(Clone)]
pub struct Nest {
    /// Each with a number that it keeps while others leave.
    ants: Vec<(usize, Arc<Stock>)>,
    scent: Scent,
    /// By node, the mean of the penalties with which the ants were raised.
    penalties: Arc<[Penalties]>,
    elder: Option<Arc<Plan>>,
    first_ants: usize,
    first_variety: f64,
    /// This round's share of the stage.
    progress: f64,
}

/// All of a nest that cannot be worked out again. Checkpoints hold its fields in this order.
#[derive(Serialize, Deserialize)]
pub struct SavedNest {
    ants: Vec<(usize, Plan)>,
    penalties: Vec<Penalties>,
    elder: Option<Plan>,
    first_ants: usize,
    first_variety: f64,
}

/// What grafts did to one ant, in order.
#[derive(Serialize, Deserialize)]
pub struct Grafts {
    ant: usize,
    patches: Vec<Patch>,
}

impl Nest {
    /// None unless two of the ants are fit to graft.
    pub fn new(instance: &Instance, ants: &[AnnealedAnt], elder: &Plan) -> Option<Self> {
        let mut fit: Vec<_> = ants.iter().filter(|ant| ant.plan.score().is_complete()).collect();
        fit.sort_by(|a, b| a.plan.score().rank(&b.plan.score()));
        fit.truncate(MOST_ANTS);
        let mut nest = Self::of(
            instance,
            SavedNest {
                ants: fit.iter().map(|ant| ant.plan.clone()).enumerate().collect(),
                penalties: penalties_by_node(instance, &fit)?,
                elder: Some(elder.clone()),
                first_ants: fit.len(),
                first_variety: 0.0,
            },
        );
        nest.first_variety = nest.scent.variety();
        (fit.len() > 1).then_some(nest)
    }

    pub fn save(&self) -> SavedNest {
        SavedNest {
            ants: self.ants.iter().map(|(number, ant)| (*number, ant.plan.clone())).collect(),
            penalties: self.penalties.to_vec(),
            elder: self.elder.as_deref().cloned(),
            first_ants: self.first_ants,
            first_variety: self.first_variety,
        }
    }

    /// None if that cannot be a nest on `instance`.
    pub fn restore(instance: &Instance, mut saved: SavedNest) -> Option<Self> {
        for plan in saved.ants.iter_mut().map(|(_, plan)| plan).chain(&mut saved.elder) {
            *plan = plan.restored(instance).filter(|own| own.score().is_complete())?;
        }
        let sound = saved.ants.len() > 1
            && saved.first_ants <= MOST_ANTS
            && saved.penalties.len() == instance.demands.len()
            && saved.penalties.iter().all(Penalties::are_sound)
            && (0.0..=1.0).contains(&saved.first_variety);
        sound.then(|| Self::of(instance, saved))
    }

    fn of(instance: &Instance, saved: SavedNest) -> Self {
        let mut nest = Self {
            ants: Vec::new(),
            scent: Scent::default(),
            penalties: saved.penalties.into(),
            elder: saved.elder.map(Arc::new),
            first_ants: saved.first_ants,
            first_variety: saved.first_variety,
            progress: 0.0,
        };
        saved.ants.into_iter().for_each(|(number, plan)| nest.admit(instance, number, plan));
        nest
    }

    fn admit(&mut self, instance: &Instance, number: usize, plan: Plan) {
        self.scent.add(instance, &plan);
        self.ants.push((number, Arc::new(Stock::new(instance, plan))));
    }

    /// Readies the nest for a round that ends at this share of the stage.
    pub fn advance(&mut self, instance: &Instance, progress: f64) {
        self.progress = progress;
        if let Some(elder) = self.elder.take_if(|_| progress >= HOMECOMING) {
            self.admit(instance, self.first_ants, Arc::unwrap_or_clone(elder));
        }
        let spare = self.first_ants.saturating_sub(LAST_ANTS - 1) as f64;
        let wanted = LAST_ANTS + (spare * (1.0 - libm::pow(progress, THINNING))) as usize;
        while self.ants.len() > wanted {
            let worst = (0..self.ants.len()).max_by(|&a, &b| self.cost(a).total_cmp(&self.cost(b)));
            let (_, gone) = self.ants.remove(worst.unwrap_or_default());
            self.scent.remove(instance, &gone.plan);
        }
    }

    /// Whether all ants drive the same legs.
    pub fn is_exhausted(&self) -> bool {
        self.scent.variety() == 0.0
    }

    pub fn plans(&self) -> impl Iterator<Item = &Plan> {
        self.ants.iter().map(|(_, ant)| &ant.plan)
    }

    pub fn best(&self) -> &Plan {
        &self.ants[self.leader()].1.plan
    }

    /// Grafts from all others onto the ant whose `turn` it is, for about so many steps. Returns the
    /// steps that it took.
    pub fn spell(
        &self,
        ground: &Ground,
        turn: usize,
        steps: u64,
        halt: &Halt,
        random: &mut Random,
    ) -> (u64, Grafts) {
        let Ground { instance, neighbours, cooling, .. } = ground;
        let (leg, scales, penalties) = (cooling.unit, &cooling.scales[..], &self.penalties[..]);
        let (scent, rate) = (&self.scent, self.price_of_entropy(ground));
        let grafter = Grafter { instance, neighbours, leg, scales, penalties, scent, rate, halt };
        let count = self.ants.len();
        let index = if self.progress > FINISH { self.leader() } else { turn % count };
        let (ant, mut host) = self.ants[index].clone();
        let (mut patches, mut taken, mut spent) = (Vec::new(), 0, 0);
        while spent < steps && !halt.is_due() {
            let donor = &self.ants[(index + 1 + random.below(count - 1)) % count].1;
            let (steps, patch) = grafter.graft(&host, donor, random);
            (taken, spent) = (taken + steps, spent + steps.max(STEPS_OF_A_DRAFT));
            if let Some(plan) = patch.as_ref().and_then(|patch| self.judge(ground, &host, patch)) {
                host = Arc::new(Stock::new(instance, plan));
                patches.extend(patch);
            }
        }
        (taken, Grafts { ant, patches })
    }

    /// Applies those of the patches that still fit their ant, and still pay.
    pub fn learn(&mut self, ground: &Ground, grafts: &Grafts) {
        let instance = &ground.instance;
        let Some(index) = self.ants.iter().position(|(own, _)| *own == grafts.ant) else { return };
        for patch in &grafts.patches {
            if let Some(plan) = self.judge(ground, &self.ants[index].1, patch) {
                self.scent.follow(patch);
                self.ants[index].1 = Arc::new(Stock::new(instance, plan));
            }
        }
    }

    /// The patched plan, if what it saves is worth the entropy that it takes.
    fn judge(&self, ground: &Ground, host: &Stock, patch: &Patch) -> Option<Plan> {
        let (instance, most) = (&ground.instance, MOST_LOSS * ground.cooling.unit);
        let patched = || host.patched(instance, patch).filter(|plan| plan.score().is_complete());
        let rise = match instance.balance > 0.0 {
            true => patched()?.score().cost - host.plan.score().cost,
            false => patch.rise(instance),
        };
        let charge = || self.price_of_entropy(ground) * self.scent.loss(patch);
        if rise <= most && rise + charge() <= 0.0 { patched() } else { None }
    }

    /// It is free as long as the ants differ as much as they should by now.
    fn price_of_entropy(&self, ground: &Ground) -> f64 {
        let wanted = libm::pow((1.0 - self.progress / FINISH).max(0.0), FADING);
        let shortfall = (wanted - self.scent.variety() / self.first_variety).max(0.0);
        ground.settings.colony.alpha * PRICE_OF_ENTROPY * shortfall * ground.cooling.unit
    }

    fn leader(&self) -> usize {
        (0..self.ants.len())
            .min_by(|&a, &b| self.cost(a).total_cmp(&self.cost(b)))
            .unwrap_or_default()
    }

    fn cost(&self, index: usize) -> f64 {
        self.ants[index].1.plan.score().cost
    }
}

/// None if no ant has any. A node that none serves gets the mean of all.
fn penalties_by_node(instance: &Instance, ants: &[&AnnealedAnt]) -> Option<Vec<Penalties>> {
    let mut known = vec![Vec::new(); instance.demands.len()];
    for (route, &penalties) in
        ants.iter().flat_map(|ant| ant.plan.routes.iter().zip(&ant.penalties))
    {
        route.stops.iter().for_each(|&stop| known[stop as usize].push(penalties));
    }
    let usual = Penalties::mean(ants.iter().flat_map(|ant| &ant.penalties).copied());
    let mean = |own: Vec<_>| if own.is_empty() { usual } else { Penalties::mean(own) };
    usual.are_sound().then(|| known.into_iter().map(mean).collect())
}
