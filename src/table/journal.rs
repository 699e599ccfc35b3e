//! The first line of `FILE.resume`, which says what the unfinished table is a table of.
//!
//! The line is `frontproof table` and a JSON object. Release 0.1.0 wrote a JSON string in its place, which is read too.

use serde::{Deserialize, Serialize};

pub const START: &str = "frontproof table ";
const FORMAT: u32 = 1;

/// Everything on which the bytes of a table depend, as it was typed. The names of the fields are stored in files.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Request {
    pub columns: Vec<String>,
    pub at: Vec<String>,
    pub vary: Option<String>,
    pub kappa: Option<String>,
    pub shape: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reaction: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub diffusion: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub states: Option<String>,
    /// With a derivation file, each formula with the definitions written out, since the file may change between runs.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub expanded: Vec<String>,
    pub digits: usize,
    #[serde(with = "decimal")]
    pub tolerance: f64,
    /// `csv`, `json`, `latex` or `markdown`.
    pub output: String,
    /// The part, and the number of parts.
    pub shard: (u64, u64),
}

/// A double as a string, because `serde_json` may read a number back one unit off.
mod decimal {
    use serde::{Deserialize, Deserializer, Serializer, de::Error};

    pub fn serialize<S: Serializer>(value: &f64, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&format_args!("{value:e}"))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<f64, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(D::Error::custom)
    }
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Heading {
    Current { format: u32, request: Box<Request> },
    Released(String),
}

impl Request {
    /// The first line of this request's journal.
    pub fn heading(&self) -> String {
        format!("{START}{}\n", serde_json::json!({"format": FORMAT, "request": self}))
    }

    /// The request that a journal names, if this version can read it.
    pub fn of_journal(journal: &str) -> Option<Self> {
        match serde_json::from_str(journal.lines().next()?.strip_prefix(START)?).ok()? {
            Heading::Current { format: FORMAT, request } => Some(*request),
            Heading::Current { .. } => None,
            Heading::Released(text) => Self::released(&text),
        }
    }

    /// Reads `["c"] at ["u2=0.3"], varying k as sine, Accuracy { digits: 30, tolerance: 1e-8 }, Csv, Shard { part: 1,
    /// parts: 1 }`.
    fn released(text: &str) -> Option<Self> {
        let (columns, rest) = quoted_list(text)?;
        let (at, rest) = quoted_list(rest.strip_prefix(" at ")?)?;
        let (medium, rest) = rest.strip_prefix(", ")?.rsplit_once(", Accuracy { digits: ")?;
        let (digits, rest) = rest.split_once(", tolerance: ")?;
        let (tolerance, rest) = rest.split_once(" }, ")?;
        let (output, rest) = rest.split_once(", Shard { part: ")?;
        let (part, parts) = rest.strip_suffix(" }")?.split_once(", parts: ")?;
        let (variation, shape) = medium.rsplit_once(" as ")?;
        let (vary, kappa) = match variation.split_once(' ')? {
            ("varying", "nothing") => (None, None),
            ("varying", parameter) => (Some(parameter.to_owned()), None),
            ("kappa", polynomial) => (None, Some(polynomial.to_owned())),
            _ => return None,
        };
        Some(Self {
            columns,
            at,
            vary,
            kappa,
            shape: shape.to_owned(),
            reaction: None,
            diffusion: None,
            states: None,
            expanded: Vec::new(),
            digits: digits.parse().ok()?,
            tolerance: tolerance.parse().ok()?,
            output: output.to_lowercase(),
            shard: (part.parse().ok()?, parts.parse().ok()?),
        })
    }
}

/// The strings of a leading `["a", "b"]`, and what follows it.
fn quoted_list(text: &str) -> Option<(Vec<String>, &str)> {
    let (mut items, mut rest) = (Vec::new(), text.strip_prefix('[')?);
    while let Some(inside) = rest.strip_prefix('"') {
        let (item, after) = quoted(inside)?;
        items.push(item);
        rest = after.strip_prefix(", ").unwrap_or(after);
    }
    Some((items, rest.strip_prefix(']')?))
}

/// A string with Rust's escapes up to its closing quote, and what follows that.
fn quoted(text: &str) -> Option<(String, &str)> {
    let (mut item, mut chars) = (String::new(), text.chars());
    loop {
        item.push(match chars.next()? {
            '"' => return Some((item, chars.as_str())),
            '\\' => match chars.next()? {
                'n' => '\n',
                'r' => '\r',
                't' => '\t',
                'u' => {
                    let (code, rest) = chars.as_str().strip_prefix('{')?.split_once('}')?;
                    chars = rest.chars();
                    char::from_u32(u32::from_str_radix(code, 16).ok()?)?
                }
                other => other,
            },
            other => other,
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn request() -> Request {
        Request {
            columns: vec!["\\frac{c}{2},\t\"c\"]".into(), "c\u{2009}c".into()],
            at: Vec::new(),
            vary: None,
            kappa: Some("u (1 - u)".into()),
            shape: "square".into(),
            reaction: None,
            diffusion: None,
            states: None,
            expanded: Vec::new(),
            digits: 12,
            tolerance: 2.5e-7,
            output: "latex".into(),
            shard: (2, 3),
        }
    }

    #[test]
    fn the_heading_is_fixed_text() {
        let line = concat!(
            r#"frontproof table {"format":1,"request":{"columns":["\\frac{c}{2},\t\"c\"]","c"#,
            "\u{2009}",
            r#"c"],"at":[],"vary":null,"kappa":"u (1 - u)","shape":"square","digits":12,"tolerance":"2.5e-7","#,
            r#""output":"latex","shard":[2,3]}}"#,
            "\n"
        );
        assert_eq!(request().heading(), line);
        assert_eq!(Request::of_journal(line), Some(request()));
        assert_eq!(Request::of_journal(&line.replace("\"format\":1", "\"format\":2")), None);
    }

    #[test]
    fn the_released_heading_is_read() {
        let text = concat!(
            r#"["\\frac{c}{2},\t\"c\"]", "c\u{2009}c"] at [], kappa u (1 - u) as square, "#,
            "Accuracy { digits: 12, tolerance: 2.5e-7 }, Latex, Shard { part: 2, parts: 3 }"
        );
        let read = |text: &str| Request::of_journal(&format!("{START}{}\n", serde_json::Value::from(text)));
        assert_eq!(read(text), Some(request()));
        assert_ne!(read(&text.replace("part: 2", "part: 1")), Some(request()));
        assert_eq!(read(&text[..40]), None);
    }
}
