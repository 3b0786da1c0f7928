//! Estimators of how often a name will be requested.
