//! The errors that OAI-PMH defines (section 3.6).

/// An error that the harvester is told of in an ordinary response.
pub struct ProtocolError {
    /// The protocol's name for the error, such as `badVerb`.
    pub code: &'static str,
    /// What is wrong, for the person who runs the harvester.
    pub message: String,
}

impl ProtocolError {
    /// Makes an error with one of the protocol's codes.
    pub fn new(code: &'static str, message: impl Into<String>) -> Self {
        Self { code, message: message.into() }
    }

    /// Makes the error for an argument that is missing, unknown, repeated or malformed.
    pub fn bad_argument(message: impl Into<String>) -> Self {
        Self::new("badArgument", message)
    }

    /// Makes the error for a resumption token from which no list can go on.
    pub fn bad_token(message: impl Into<String>) -> Self {
        Self::new("badResumptionToken", message)
    }

    /// Makes the error for a request about sets to a site that has none.
    pub fn no_sets() -> Self {
        Self::new("noSetHierarchy", "There are no collections.")
    }
}
