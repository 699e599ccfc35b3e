//! The names of symbols in other languages. Different symbols never get the same one.

use std::collections::{BTreeSet, HashMap};

use super::emit::Language;
use super::name::is_greek;
use super::{Expr, Name};

/// The keywords of C23 and of Rust 2024, the macros of `<math.h>`, and the names that emitted code uses itself.
const RESERVED: &str = "alignas alignof asm auto bool break case char const constexpr continue default do double else \
    enum extern false float for goto if inline int long nullptr register restrict return short signed sizeof static \
    static_assert struct switch thread_local true typedef typeof typeof_unqual union unsigned void volatile while \
    abstract as async await become box crate dyn final fn gen impl in let loop macro match mod move mut override priv \
    pub ref self Self super trait try type unsafe unsized use virtual where yield None Some Ok Err f64 std \
    HUGE_VAL HUGE_VALF HUGE_VALL INFINITY NAN NULL M_E M_LOG2E M_LOG10E M_LN2 M_LN10 M_PI M_PI2 M_SQRT2 errno \
    math_errhandling linux unix acos acosh asin asinh atan atanh ceil copysign cos cosh erf erfc exp fabs floor fmax \
    fmin fmod lgamma log pow sin sinh sqrt tan tanh tgamma";

/// The name of each symbol of an expression, free or bound.
pub(super) fn identifiers(e: &Expr, language: Language) -> HashMap<Name, String> {
    let nodes = e.nodes();
    let names: BTreeSet<&Name> = nodes.iter().filter_map(|node| node.as_symbol().or(node.kind().bound())).collect();
    // A name that needs no change has the first claim to itself.
    let (kept, changed): (Vec<_>, Vec<_>) = names.into_iter().partition(|name| plain(name, language) == ***name);
    let mut taken = BTreeSet::new();
    let mut all = HashMap::new();
    for name in kept.into_iter().chain(changed) {
        let mut own = plain(name, language);
        while !taken.insert(own.clone()) {
            own.push(if language == Language::Mathematica { '$' } else { '_' });
        }
        let needs_quotes = language == Language::Sympy && (own != **name || is_sympys(name));
        all.insert(name.clone(), if needs_quotes { format!("Symbol('{own}')") } else { own });
    }
    all
}

/// A valid name that is no word of the language. Two underscores stand for a superscript.
fn plain(name: &str, language: Language) -> String {
    let spelled = name.replace('^', "__");
    let plain: String = spelled.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
    match language {
        Language::Mathematica => {
            let capitals = name.starts_with(char::is_uppercase) && !plain.contains('_');
            let is_word = name.chars().take_while(|c| c.is_alphabetic()).count() > 1;
            let is_reserved = capitals && (is_word || name.len() == 1 && "CDEIKNO".contains(name));
            plain.replace('_', "$") + if is_reserved { "$" } else { "" }
        }
        Language::C | Language::Rust if RESERVED.split_whitespace().any(|word| word == plain) => plain + "_",
        _ => plain,
    }
}

/// Whether SymPy may have a meaning of its own for the name, as it has for most words and some capitals.
fn is_sympys(name: &str) -> bool {
    let stem = name.split(|c: char| !c.is_alphabetic()).next().unwrap_or(name);
    match stem.len() {
        1 => ["C", "E", "I", "N", "O", "Q", "S", "E1", "n_order"].contains(&name),
        _ => stem == name || !is_greek(stem),
    }
}
