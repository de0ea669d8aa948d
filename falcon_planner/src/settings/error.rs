//! Why settings were refused.

/// Why settings were refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SettingsError {
    /// No setting has this key.
    #[error("unknown setting `{key}`; did you mean `{nearest}`?")]
    UnknownKey {
        /// The key given.
        key: String,
        /// The most similar real key.
        nearest: &'static str,
    },
    /// The value cannot be used.
    #[error("setting `{key}` is `{value}`, but must be {expected}")]
    BadValue {
        /// The setting.
        key: String,
        /// The value given.
        value: String,
        /// What would do.
        expected: String,
    },
    /// The task box cannot be used.
    #[error("the task box {0}")]
    BadBox(String),
}
