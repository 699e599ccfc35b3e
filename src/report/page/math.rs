//! Formulas as MathML, which browsers set without a script.

use pulldown_latex::config::{DisplayMode, RenderConfig};
use pulldown_latex::{Parser, Storage, push_mathml};

use crate::report::escape::xml;
use crate::report::typeset::{self, Formula};

/// The writer cannot give an element a class, so marks travel through it as a colour that nothing else has.
const MARK_COLOUR: &str = "\\textcolor{#010203}";
const MARK_STYLE: &str = " style=\"color: rgb(1 2 3)\"";

fn mathml(latex: &str, display_mode: DisplayMode) -> String {
    let marked = latex.replace("\\changed", MARK_COLOUR);
    let (storage, mut out) = (Storage::new(), String::new());
    match push_mathml(
        &mut out,
        Parser::new(&marked, &storage),
        RenderConfig { display_mode, ..RenderConfig::default() },
    ) {
        Ok(()) => mended(&out).replace(MARK_STYLE, " class=\"changed\""),
        Err(_) => xml(latex),
    }
}

/// Works around faults of pulldown-latex 0.8, and one of browsers.
fn mended(mathml: &str) -> String {
    const SPACE: &str = "<mspace width=\"0.1667em\" />";
    let mut out = mathml.replace("><</", ">&lt;</").replace("\"minsize", "\" minsize");
    // The space before `\sin^2` is written inside the script element, where it takes the place of the base.
    for tag in ["<msup>", "<msub>", "<msubsup>", "<munder>", "<munderover>"] {
        out = out.replace(&format!("{tag}{SPACE}"), &format!("{SPACE}{tag}"));
    }
    // A bracket that carries an exponent keeps its size only in a row with something else.
    let mut parts = out.split("<msup><mo symmetric");
    let start = parts.next().unwrap_or_default().to_owned();
    parts.fold(start, |out, part| {
        out + "<msup><mrow><mi></mi><mo symmetric" + &part.replacen("</mo>", "</mo></mrow>", 1)
    })
}

pub(super) fn formula(formula: &Formula) -> String {
    let inside = match formula {
        Formula::Source(source) => format!("<code>{}</code>", xml(source)),
        Formula::Chunks(chunks) => {
            let set = |chunk: &typeset::Chunk| {
                format!(
                    "<span style=\"--width:{:.0}\">{}</span>",
                    chunk.width.ceil(),
                    mathml(&chunk.latex, DisplayMode::Block)
                )
            };
            chunks.iter().map(set).collect()
        }
    };
    format!("<div class=\"formula\">{inside}</div>")
}

pub(super) fn prose(source: &str) -> String {
    typeset::prose(source, xml, |latex| mathml(latex, DisplayMode::Inline))
}
