//! The machines that can be chosen by name.

use std::sync::{Arc, LazyLock};

use super::{abc, enkel, r8, regvm, vnvm};
use crate::machine::Machine;
use crate::source::names::suggestion;
use crate::source::printable::quoted;

static BUILT_IN: LazyLock<Arc<[Arc<dyn Machine>]>> = LazyLock::new(|| {
    let machines: [Arc<dyn Machine>; 5] = [
        Arc::new(enkel::Enkel),
        Arc::new(abc::Abc),
        Arc::new(r8::R8),
        Arc::new(regvm::RegVm),
        Arc::new(vnvm::VnVm),
    ];
    machines.into()
});

/// Why a machine cannot be had.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum MachineError {
    #[error("there is no machine {}; {remedy}", quoted(.name))]
    Unknown { name: String, remedy: String },
}

/// The default one has the built-in machines.
#[derive(Clone)]
pub struct Registry {
    built_in: Arc<[Arc<dyn Machine>]>,
}

impl Default for Registry {
    fn default() -> Registry {
        Registry { built_in: BUILT_IN.clone() }
    }
}

impl Registry {
    pub fn built_in(&self) -> &[Arc<dyn Machine>] {
        &self.built_in
    }

    pub fn names(&self) -> impl Iterator<Item = &str> + Clone {
        self.built_in.iter().map(|machine| machine.name())
    }

    pub fn named(&self, name: &str) -> Result<Arc<dyn Machine>, MachineError> {
        let found = self.built_in.iter().find(|machine| machine.name().eq_ignore_ascii_case(name));
        found.cloned().ok_or_else(|| {
            let all = format!("the machines are {}", self.names().collect::<Vec<_>>().join(", "));
            MachineError::Unknown { name: name.into(), remedy: suggestion(name, self.names(), &all) }
        })
    }
}
