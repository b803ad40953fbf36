//! What can go wrong. Each message names the cause and the remedy, on one line.

/// A failure that a user can understand and act on.
#[derive(Debug, Clone, PartialEq, thiserror::Error, serde::Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(tag = "kind", content = "message", rename_all = "snake_case")]
pub enum Error {
    /// The artwork cannot be read, or paints nothing.
    #[error("{0}")]
    Input(String),
    /// The input is past one of the stated [`limits`](crate::limits).
    #[error("{0}")]
    Limit(String),
    /// The options ask for something that this shape cannot give.
    #[error("{0}")]
    Option(String),
    /// The pins do not describe a pose.
    #[error("{0}")]
    Pose(String),
    /// A fault in this crate, with its cause.
    #[error("internal error ({0})")]
    Internal(String),
    /// The caller raised the [`Cancel`](crate::Cancel) flag.
    #[error("interrupted")]
    Cancelled,
}

/// A result with this crate's [`Error`].
pub type Result<T> = std::result::Result<T, Error>;
