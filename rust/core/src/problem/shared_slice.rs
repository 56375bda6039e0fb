//! A slice that another object owns, such as a numpy array, so that a large matrix is held once.

use std::sync::Arc;

#[derive(Clone)]
pub struct SharedSlice {
    /// Not truly static: it lives as long as the owner, and is only lent for less.
    values: &'static [f64],
    _owner: Arc<dyn Send + Sync>,
}

impl SharedSlice {
    /// # Safety
    /// `values` must stay where and as they are for as long as `owner` lives.
    pub unsafe fn new(values: &[f64], owner: Arc<dyn Send + Sync>) -> Self {
        // SAFETY: the owner is kept, and `deref` ties each borrow to `self`.
        Self { values: unsafe { &*std::ptr::from_ref(values) }, _owner: owner }
    }
}

impl From<Vec<f64>> for SharedSlice {
    fn from(values: Vec<f64>) -> Self {
        let owner = Arc::new(values);
        // SAFETY: nothing else can reach the vector.
        unsafe { Self::new(&owner, owner.clone()) }
    }
}

impl std::ops::Deref for SharedSlice {
    type Target = [f64];

    #[inline(always)]
    fn deref(&self) -> &[f64] {
        self.values
    }
}

impl std::fmt::Debug for SharedSlice {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.values.fmt(formatter)
    }
}
