//! The parameters that a node has declared, as its parameter services show them.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use anyhow::Result;
use rclrs::ParameterValue;

/// Names, and values as text.
pub type Assignments = Vec<(String, String)>;
type Setter = Box<dyn Fn(Assignments) -> Result<()> + Send + Sync>;

pub struct Declared {
    pub value: ParameterValue,
    pub description: String,
    pub limits: String,
}

/// A handle for any thread.
#[derive(Clone, Default)]
pub struct ParameterTable {
    declared: Arc<Mutex<BTreeMap<String, Declared>>>,
    /// Only on the node that takes changes.
    pub setter: Arc<OnceLock<Setter>>,
}

impl ParameterTable {
    pub fn declared(&self) -> MutexGuard<'_, BTreeMap<String, Declared>> {
        self.declared.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
