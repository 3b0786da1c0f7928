//! How a scheme or a replacement describes itself.

/// What `roadcache list` and a policy's text know of a scheme or a replacement.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct About {
    /// Up to 32 of a-z, 0-9, `_` and `-`, with a letter first.
    pub name: &'static str,
    /// What it does, in one line.
    pub summary: &'static str,
    /// Where it is published, or empty.
    pub citation: &'static str,
    /// The numbers that a policy's text can set.
    pub parameters: &'static [Parameter],
}

impl About {
    /// One with no citation and no parameters.
    pub const fn new(name: &'static str, summary: &'static str) -> Self {
        Self { name, summary, citation: "", parameters: &[] }
    }

    /// Sets the citation.
    #[must_use]
    pub const fn with_citation(self, citation: &'static str) -> Self {
        Self { citation, ..self }
    }

    /// Sets the parameters.
    #[must_use]
    pub const fn with_parameters(self, parameters: &'static [Parameter]) -> Self {
        Self { parameters, ..self }
    }
}

/// A number that a policy's text sets, as in `mine:name=0.3`.
#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    /// Spelt as [`About::name`] is.
    pub name: &'static str,
    /// What it means, in one line.
    pub summary: &'static str,
    /// Its value where the text does not give one.
    pub default: f64,
    /// The least value allowed.
    pub min: f64,
    /// The greatest value allowed.
    pub max: f64,
}
