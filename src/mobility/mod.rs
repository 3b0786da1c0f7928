//! Where vehicles are: readers of movement files, and generators.
