//! The user's own machines.

use std::sync::LazyLock;

use etcetera::BaseStrategy;

use crate::backend::Registry;

static OF_USER: LazyLock<Registry> = LazyLock::new(|| {
    let folders = etcetera::choose_base_strategy().ok();
    Registry::with_folder(folders.map(|folders| folders.config_dir().join("stepback").join("machines")))
});

/// The built-in machines, and those in `stepback/machines` beside the config file.
pub fn registry() -> Registry {
    OF_USER.clone()
}
