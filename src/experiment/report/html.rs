//! Makes text safe for HTML and SVG, and builds the few elements that the page repeats.

/// Without the characters that XML forbids.
pub fn printable(text: &str) -> String {
    let is_allowed = |it: char| it == '\n' || !it.is_control() && !"\u{fffe}\u{ffff}".contains(it);
    text.chars().map(|it| if is_allowed(it) { it } else { ' ' }).collect()
}

pub fn escape(text: &str) -> String {
    quick_xml::escape::escape(printable(text)).into_owned()
}

/// `<tag>text</tag>`, with the text escaped.
pub fn element(tag: &str, text: &str) -> String {
    format!("<{tag}>{}</{tag}>", escape(text))
}

pub fn cells<S: AsRef<str>>(tag: &str, texts: impl IntoIterator<Item = S>) -> String {
    texts.into_iter().map(|text| element(tag, text.as_ref())).collect()
}

/// Each row is the HTML of its cells.
pub fn table<S: AsRef<str>>(
    header: impl IntoIterator<Item = S>,
    rows: impl IntoIterator<Item = String>,
) -> String {
    let rows: String = rows.into_iter().map(|row| format!("<tr>{row}</tr>\n")).collect();
    let header = cells("th", header);
    format!(
        "<div class=\"wide\"><table><thead><tr>{header}</tr></thead><tbody>\n{rows}</tbody></table></div>\n"
    )
}

pub fn warning(text: &str) -> String {
    format!("<p class=\"warning\">{}</p>\n", escape(text))
}

/// The first few, and the rest folded.
pub fn warnings(texts: &[String]) -> String {
    const MOST_SHOWN: usize = 5;
    let (first, rest) = texts.split_at(texts.len().min(MOST_SHOWN));
    let list = format!("<ul>{}</ul>", cells("li", rest));
    let rest =
        (!rest.is_empty()).then(|| folded(&format!("The other {} warnings", rest.len()), &list));
    first.iter().map(|text| warning(text)).chain(rest).collect()
}

/// `body` is HTML.
pub fn folded(summary: &str, body: &str) -> String {
    format!("<details>{}{body}</details>\n", element("summary", summary))
}

/// Printable lines of at most `width` characters, where the words allow.
pub fn wrap(text: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in printable(text).split_whitespace() {
        match lines.last_mut().filter(|line| line.chars().count() + word.chars().count() < width) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word.into()),
        }
    }
    lines
}
