//! Added to each mutated crate. The environment chooses the one mutant that is active.

use std::fs::{File, OpenOptions};
use std::io::Write;
use std::{env, sync::OnceLock};

/// Every mutated function calls this first, with its own number.
pub fn active_mutant(function: u32) -> Option<u32> {
    static ACTIVE: OnceLock<Option<u32>> = OnceLock::new();
    static COVERAGE: OnceLock<Option<File>> = OnceLock::new();

    let coverage = COVERAGE.get_or_init(|| {
        let path = env::var_os("MUTATION_COVERAGE_FILE")?;
        Some(OpenOptions::new().append(true).open(path).unwrap())
    });
    if let Some(mut file) = coverage.as_ref() {
        file.write_all(format!("{}\n", function).as_bytes()).unwrap();
    }
    *ACTIVE.get_or_init(|| Some(env::var("MUTATION_ACTIVE").ok()?.parse().unwrap()))
}
