mod mutants;
mod truth;
