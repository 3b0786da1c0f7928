//! The one error type of the supported API.

/// Why a call failed. Each variant holds the whole message.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument is out of range, or not a number. The call changed nothing.
    #[error("{0}")]
    InvalidArgument(String),
    /// The time is before that of an earlier call. The call changed nothing.
    #[error("{0}")]
    BackwardTime(String),
    /// A policy's text is wrong, or the policy cannot be used here.
    #[error("{0}")]
    BadPolicy(String),
    /// A plugin cannot be loaded or registered. Nothing of it was added.
    #[error("{0}")]
    BadPlugin(String),
    /// A plugin reported a failure or broke its contract. The object refuses further calls.
    #[error("{0}")]
    PluginFailed(String),
    /// roadcache itself has a fault. The object refuses further calls.
    #[error("{0}")]
    Panic(String),
    /// An earlier call on this object ended in `PluginFailed` or `Panic`.
    #[error("{0}")]
    Poisoned(String),
}
