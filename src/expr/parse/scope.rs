//! What the reader is told, and what it hands back.

use std::collections::BTreeSet;

use super::Notation;
use crate::expr::layered::Names;
use crate::expr::{Expr, Kind, Layered, Name};

/// The names that a formula may take as given. A known name is never split into letters, and hides a constant or a
/// special function of the same spelling.
#[derive(Clone, Debug, Default)]
pub struct Scope {
    pub symbols: Names,
    /// Defined names that a following bracket calls and does not multiply.
    pub functions: Names,
    /// Functions of which only the variables are known. A bare name stands for the value at those variables.
    pub unknowns: Layered<Name, Unknown>,
    /// Symbols and unknown functions over which a bar means the conjugate.
    pub complex: Names,
    /// Names whose values are matrices or vectors.
    pub matrices: Names,
    /// Undeclared names that stand alone in related formulas, so that a bracket after one multiplies it.
    pub alone: Names,
    /// Those of `symbols` that are known only by a range, and so may yet be functions.
    pub ranged: Names,
    /// Those of `symbols` and `functions` that the caller will take as functions, when it carries out the derivatives.
    pub varying: Names,
    /// Whether a formula is LaTeX even without a backslash or a brace, as in a manuscript.
    pub latex: bool,
    /// Whether an undeclared name that is called or differentiated goes into [`Parsed::suggested`] and is not refused.
    pub suggest: bool,
    /// Whether the caller honours [`Parsed::lower`]. If not, `±` is refused.
    pub both_signs: bool,
    pub notation: Notation,
    /// The value that a symbol has in the order of a derivative.
    pub order: Option<(Name, i64)>,
}

impl Scope {
    pub fn with_symbols<'a>(names: impl IntoIterator<Item = &'a str>) -> Self {
        let mut scope = Self::default();
        scope.symbols.extend(names.into_iter().map(Name::from));
        scope
    }

    pub fn with_notation(notation: Notation) -> Self {
        Self {
            symbols: Names::default(),
            functions: Names::default(),
            unknowns: Layered::default(),
            complex: Names::default(),
            matrices: Names::default(),
            alone: Names::default(),
            ranged: Names::default(),
            varying: Names::default(),
            latex: false,
            suggest: false,
            both_signs: false,
            notation,
            order: None,
        }
    }

    /// Whether TeX's rules hold for a formula. Plain text has braces too, but only around an order such as `^{(1,0)}`.
    pub(super) fn is_latex(&self, text: &str) -> bool {
        let is_order = |(at, _): (usize, &str)| text[..at].ends_with('^') && text[at..].starts_with("{(");
        self.latex || text.contains('\\') || !text.match_indices('{').all(is_order)
    }

    /// Declares an unknown function, and its parameters as symbols.
    pub fn declare(&mut self, function: Unknown) {
        self.symbols.extend(function.parameters.iter().cloned());
        self.unknowns.set(function.name.clone(), Some(function));
    }
}

/// A function with its variables: `u(x,t)`, `u_n` or `u_n(t)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unknown {
    pub name: Name,
    /// The indices come first.
    pub parameters: Vec<Name>,
    /// How many of the parameters are whole indices.
    pub indices: usize,
}

impl Unknown {
    /// The function at the given arguments, not differentiated.
    pub fn at(&self, args: Vec<Expr>) -> Expr {
        Expr::new(Kind::Apply { name: self.name.clone(), orders: vec![0; args.len()], args })
    }
}

/// What was read, and the readings that its author may have meant instead.
#[derive(Clone, Debug)]
pub struct Parsed<T> {
    /// The likeliest reading, with the upper sign of each `±`.
    pub value: T,
    /// The same reading with the lower signs, if there is a `±`.
    pub lower: Option<T>,
    /// The other readings that nothing rules out. The advice of each is also among the warnings.
    pub alternatives: Vec<Alternative<T>>,
    pub warnings: Vec<String>,
    /// Whether a function such as `Ln` was given its principal value, though another may be meant.
    pub is_many_valued: bool,
    /// How each relation was written.
    pub equalities: Vec<Equality>,
    /// Undeclared names that the formula treats as functions. Declare them and read it again.
    pub suggested: Vec<Unknown>,
    /// Names that the formula conjugates, if [`Scope::suggest`] is set.
    pub complex: Vec<Name>,
    /// The undeclared names that stand alone, for [`Scope::alone`].
    pub alone: BTreeSet<Name>,
}

impl<T> Parsed<T> {
    /// A value that has one reading.
    pub fn new(value: T) -> Self {
        Self {
            value,
            lower: None,
            alternatives: Vec::new(),
            warnings: Vec::new(),
            is_many_valued: false,
            equalities: Vec::new(),
            suggested: Vec::new(),
            complex: Vec::new(),
            alone: BTreeSet::new(),
        }
    }
}

/// Another reading. It may apply a name that the scope lacks. That is some particular function, such as a step, of
/// which nothing is known: a statement about it can be proved, but no choice of the function refutes it.
#[derive(Clone, Debug)]
pub struct Alternative<T> {
    pub value: T,
    pub lower: Option<T>,
    /// Names both readings, and says how to write each.
    pub advice: String,
}

/// The sign that stands for a relation. All but the first are read as equality.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Equality {
    /// `=`, or a relation other than equality.
    Plain,
    /// `:=`
    DefinesLeft,
    /// `=:`
    DefinesRight,
    /// `\equiv`
    Identical,
}
