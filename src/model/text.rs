//! Names as the library's callers write them.

use super::{Name, tlv};

const GENERIC: u64 = 8;

impl Name {
    /// As [`Name::from_path`], except that a last component such as `seg=2` is a segment number.
    pub fn from_text(text: &str) -> Self {
        let split = text.trim_end_matches('/').rsplit_once("/seg=").and_then(|(path, digits)| {
            Some((path, digits.parse::<u32>().ok().filter(|it| it.to_string() == digits)?))
        });
        split.map_or_else(
            || Self::from_path(text),
            |(path, segment)| Self::from_path(path).with_segment(segment),
        )
    }

    /// What [`Name::from_text`] reads back. Unlike `Display` it escapes nothing, unless the name
    /// came from elsewhere and has no such text.
    pub fn to_text(&self) -> String {
        let mut rest = self.wire();
        let components = std::iter::from_fn(|| tlv::take(&mut rest).ok());
        let text: String = components
            .map(|(kind, value)| match tlv::integer(value) {
                Ok(segment) if kind != GENERIC => format!("/seg={segment}"),
                _ => format!("/{}", String::from_utf8_lossy(value)),
            })
            .collect();
        let reads_back =
            !text.is_empty() && !text.contains('\0') && Self::from_text(&text) == *self;
        if reads_back { text } else { self.to_string() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_text_comes_back_as_it_was_written() {
        for text in
            ["/", "/a/b", "/straße/it's", "/a/seg=2", "/a/seg=02", "/seg=1/a", "/a/seg=1/seg=2"]
        {
            assert_eq!(Name::from_text(text).to_text(), text);
        }
        assert_eq!(Name::from_text("/a/seg=2"), Name::from_path("/a").with_segment(2));
        assert_eq!(Name::from_wire(&[8, 2, 0, 0xff]).unwrap().to_text(), "/\\x00\\xff");
    }
}
