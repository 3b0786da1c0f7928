//! Messages for misspelt names.

/// Says that `given` is no known `kind` (a policy, a key), and names the nearest of `known`.
pub fn unknown_name<S: AsRef<str>>(
    kind: &str,
    given: &str,
    known: impl IntoIterator<Item = S>,
) -> String {
    let nearest =
        known.into_iter().min_by_key(|name| strsim::damerau_levenshtein(given, name.as_ref()));
    match nearest {
        Some(name) => format!("unknown {kind} `{given}`; did you mean `{}`?", name.as_ref()),
        None => format!("unknown {kind} `{given}`; there are none to choose from"),
    }
}
