//! The text of a table. Every row is one line, which is what lets a run resume and its shards join.

use crate::expr::{Expr, Name, name};
use crate::quantity::{Column, Decimal, Notation, Number};

/// How a table is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Comma-separated values, with a header.
    #[default]
    Csv,
    /// `{"format": 1, "columns": […], "rows": [{…}]}`. Certified numbers are strings, and an empty cell is `null`.
    Json,
    /// A `tabular` for the `booktabs` package.
    Latex,
    /// A pipe table.
    Markdown,
}

/// The heading of a column, as text and as LaTeX.
pub struct Heading {
    pub text: String,
    latex: String,
}

pub fn headings<'a>(names: impl Iterator<Item = &'a Name>, columns: &[Column]) -> Vec<Heading> {
    let typeset = |e: &Expr| plain_latex(&e.latex());
    let mut all: Vec<_> =
        names.map(|own| Heading { text: own.to_string(), latex: plain_latex(&name::latex(own)) }).collect();
    for column in columns {
        all.push(Heading { text: column.title.clone(), latex: typeset(&column.written) });
        if !column.is_certified() {
            all.push(Heading {
                text: format!("{}_error", column.title),
                latex: format!("error of {}", typeset(&column.written)),
            });
        }
    }
    all
}

/// The commands of `amssymb` that a name may hold, and what stands in where the document does not load that package.
const STAND_INS: [(&str, &str); 2] = [("\\mathbb", "\\mathbf"), ("\\varkappa", "\\kappa")];

/// A formula as a cell. `booktabs` is the only package that a table may need, and `\operatorname` is from `amsmath`.
fn plain_latex(formula: &str) -> String {
    let needed = STAND_INS.iter().filter(|(command, _)| formula.contains(command));
    let provided: String = needed.map(|(command, other)| format!("\\providecommand{{{command}}}{{{other}}}")).collect();
    format!("{provided}${}$", formula.replace("\\operatorname", "\\mathrm"))
}

/// Escapes what Markdown would read as markup. An underscore inside a word is none.
fn markdown(text: &str) -> String {
    let chars: Vec<char> = text.chars().collect();
    let inside_word =
        |at: usize| at > 0 && chars[at - 1].is_alphanumeric() && chars.get(at + 1).is_some_and(|c| c.is_alphanumeric());
    let escaped = |(at, &c): (usize, &char)| {
        let markup = "\\`*[]<>|~&$!".contains(c) || c == '_' && !inside_word(at);
        markup.then_some('\\').into_iter().chain([c])
    };
    chars.iter().enumerate().flat_map(escaped).collect()
}

fn csv(text: &str) -> String {
    if text.contains([',', '"', ';']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text.into() }
}

pub enum Cell<'a> {
    Empty,
    Value(&'a Number),
    Error(f64),
}

/// The fixed pieces of a table's text.
pub struct Layout {
    format: Format,
    pub head: String,
    /// What precedes each cell of a row.
    openings: Vec<String>,
    pub foot: &'static str,
}

impl Layout {
    pub fn new(format: Format, headings: &[Heading]) -> Self {
        let json = |text: &str| serde_json::Value::from(text).to_string();
        let joined =
            |escape: &dyn Fn(&Heading) -> String, gap| headings.iter().map(escape).collect::<Vec<_>>().join(gap);
        let count = headings.len();
        let (head, [first, between], foot) = match format {
            Format::Csv => (joined(&|h| csv(&h.text), ",") + "\n", ["", ","], ""),
            Format::Json => {
                let columns = joined(&|h| json(&h.text), ", ");
                (format!("{{\"format\": 1, \"columns\": [{columns}], \"rows\": [\n"), ["{", ", "], "]}\n")
            }
            Format::Latex => {
                let (align, titles) = ("r".repeat(count), joined(&|h| h.latex.clone(), " & "));
                let head = format!("\\begin{{tabular}}{{{align}}}\n\\toprule\n{titles} \\\\\n\\midrule\n");
                (head, ["", " & "], "\\bottomrule\n\\end{tabular}\n")
            }
            Format::Markdown => (
                format!("| {} |\n|{}\n", joined(&|h| markdown(&h.text), " | "), "---:|".repeat(count)),
                ["| ", " | "],
                "",
            ),
        };
        let opening = |(index, heading): (usize, &Heading)| {
            let key = if format == Format::Json { json(&heading.text) + ": " } else { String::new() };
            format!("{}{key}", if index == 0 { first } else { between })
        };
        Self { format, head, openings: headings.iter().enumerate().map(opening).collect(), foot }
    }

    fn style(&self, certified: bool) -> (&'static str, Notation) {
        match self.format {
            Format::Json if certified => ("\"", Notation::Plain),
            Format::Latex => ("$", Notation::Latex),
            _ => ("", Notation::Plain),
        }
    }

    pub fn coordinate(&self, index: usize, value: &Decimal, out: &mut String) {
        let (quote, notation) = self.style(true);
        out.push_str(&self.openings[index]);
        out.push_str(quote);
        value.write(notation, out);
        out.push_str(quote);
    }

    pub fn cell(&self, index: usize, cell: Cell, out: &mut String) {
        out.push_str(&self.openings[index]);
        let error;
        let number = match cell {
            Cell::Empty if self.format == Format::Json => return out.push_str("null"),
            // A row of one empty cell would be a blank line, which readers skip.
            Cell::Empty if self.format == Format::Csv && self.openings.len() == 1 => return out.push_str("\"\""),
            Cell::Empty => return,
            Cell::Value(number) => number,
            Cell::Error(size) => {
                let real = rug::Rational::from_f64(size).map(|size| Decimal::round(&size, 2)).unwrap_or_default();
                error = Number { error: Some(0.0), ..real.into() };
                &error
            }
        };
        let (quote, notation) = self.style(number.error.is_none());
        out.push_str(quote);
        number.write(notation, out);
        out.push_str(quote);
    }

    pub fn row_end(&self, last: bool) -> &'static str {
        match self.format {
            Format::Csv => "\n",
            Format::Json if last => "}\n",
            Format::Json => "},\n",
            Format::Latex => " \\\\\n",
            Format::Markdown => " |\n",
        }
    }
}
