#![no_main]

use std::sync::LazyLock;

static TARGET: LazyLock<fn(&[u8])> = LazyLock::new(|| {
    let wanted = std::env::var("TARGET").unwrap_or_default();
    let found = stepback::robustness::TARGETS.into_iter().find(|(name, _)| *name == wanted);
    found.expect("set TARGET to source, image, commands, settings or description").1
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| TARGET(bytes));
