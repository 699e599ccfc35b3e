//! Regroups the rows of a display into formulas: a long formula spans rows, and a row may hold several.

use std::ops::Range;

use super::cursor::Cursor;
use super::mapped::Mapped;
use super::rows::Row;

/// One statement or expression of a display.
#[derive(Clone, Debug)]
pub(crate) struct Formula {
    pub text: Mapped,
    /// The labels of the rows that it spans.
    pub labels: Vec<String>,
    /// The words or the sign of logic that stand before it, such as `\text{where}`.
    pub link: String,
}

/// Words that join two formulas, or a formula and its range.
const JOINING: [&str; 33] = [
    "and",
    "with",
    "where",
    "for",
    "if",
    "as",
    "or",
    "when",
    "so",
    "at",
    "by",
    "since",
    "hence",
    "on",
    "in",
    "then",
    "thus",
    "while",
    "whenever",
    "provided",
    "otherwise",
    "such",
    "subject",
    "using",
    "because",
    "therefore",
    "but",
    "which",
    "i.e.",
    "from",
    "whereas",
    "along",
    "given",
];

/// What a token outside all brackets does in a formula.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Relation,
    Sign,
    Operator,
    Punctuation,
    /// A wide space.
    Gap,
    /// Prose, or a sign of logic.
    Words,
    Ampersand,
    Space,
    /// Anything else, a whole bracket included.
    Operand,
}

fn role(token: &str, cursor: &mut Cursor) -> Role {
    match token {
        "=" | "<" | ">" | "≈" | "≤" | "≥" | "≠" | "≡" | "\\approx" | "\\simeq" | "\\sim" | "\\equiv" | "\\propto"
        | "\\le" | "\\leq" | "\\ge" | "\\geq" | "\\leqslant" | "\\geqslant" | "\\ne" | "\\neq" | "\\ll" | "\\gg"
        | "\\to" | "\\rightarrow" | "\\in" | "\\coloneqq" | "\\triangleq" | "\\cong" | "\\eqqcolon" | "\\coloneq"
        | "\\doteq" | "\\lesssim" | "\\gtrsim" | "\\mapsto" | "\\longrightarrow" | "\\lt" | "\\gt" => {
            if token == "=" && cursor.rest().starts_with(':') {
                cursor.next();
            }
            Role::Relation
        }
        ":" if cursor.eat("=") => Role::Relation,
        "-" | "−" => Role::Sign,
        "+" | "/" | "*" | "×" | "·" | "\\times" | "\\cdot" | "\\pm" | "\\mp" => Role::Operator,
        "," | ";" | ":" | "." => Role::Punctuation,
        "\\quad" | "\\qquad" => Role::Gap,
        "\\hspace" => {
            cursor.options();
            cursor.group();
            Role::Gap
        }
        "\\forall"
        | "\\Rightarrow"
        | "\\Longrightarrow"
        | "\\Leftrightarrow"
        | "\\Longleftrightarrow"
        | "\\implies"
        | "\\iff"
        | "\\therefore"
        | "⇒"
        | "⇔"
        | "\\qand"
        | "\\qor"
        | "\\qif"
        | "\\qfor"
        | "\\qthen"
        | "\\qsince"
        | "\\qusing"
        | "\\qgiven"
        | "\\qas"
        | "\\qin"
        | "\\qc"
        | "\\qcomma" => Role::Words,
        "\\qq" | "\\qqtext" => {
            cursor.options();
            cursor.group();
            Role::Words
        }
        "\\text" | "\\textrm" | "\\mbox" | "\\hbox" | "\\mathrm" | "\\textnormal" | "\\textit" => {
            let inside = cursor.rest().trim_start().strip_prefix('{').unwrap_or("").trim_start_matches([' ', '~', '(']);
            let first = inside.split(|c: char| !c.is_alphabetic() && c != '.').next();
            if first.is_some_and(|word| JOINING.contains(&word)) {
                cursor.group();
                return Role::Words;
            }
            Role::Operand
        }
        "&" => Role::Ampersand,
        "\\vphantom" | "\\phantom" | "\\hphantom" => {
            cursor.group();
            Role::Space
        }
        "{" if cursor.eat("}") => Role::Space,
        " " | "~" | "\\," | "\\;" | "\\:" | "\\!" | "\\displaystyle" | "\\textstyle" => Role::Space,
        _ => Role::Operand,
    }
}

/// The tokens of a text that lie outside all brackets, without the spaces.
pub(super) struct Outline {
    pub items: Vec<(Role, Range<usize>)>,
    /// Brackets opened less brackets closed.
    depth: isize,
}

impl Outline {
    /// With `groups_only`, brackets are ordinary tokens, as they are to TeX when it looks for an `&`.
    pub fn new(text: &str, groups_only: bool) -> Self {
        let mut outline = Self { items: Vec::new(), depth: 0 };
        let (mut cursor, mut in_script) = (Cursor::new(text), false);
        // For each open `\left`, whether it shows no bracket.
        let mut blanks: Vec<bool> = Vec::new();
        while let Some((at, token)) = cursor.next() {
            // The one token of a script is part of a name, as in `x^*`, `k_+` or `u_\text{in}`.
            let role = if in_script && token != "{" { Role::Operand } else { role(token, &mut cursor) };
            in_script = matches!(token, "^" | "_") || in_script && token == " ";
            let inside = outline.depth > 0;
            outline.depth += match token {
                "{" if role == Role::Space => 0,
                "{" | "\\begin" => 1,
                "}" => -1,
                "\\end" => cursor.group().map_or(0, |_| -1),
                _ if groups_only => 0,
                "(" | "[" | "\\{" | "\\langle" | "\\lvert" => 1,
                ")" | "]" | "\\}" | "\\rangle" | "\\rvert" => -1,
                "\\left" => {
                    blanks.push(cursor.solid() == Some("."));
                    isize::from(blanks.last() == Some(&false))
                }
                "\\right" => match (blanks.pop(), cursor.solid()) {
                    (_, Some(".")) | (Some(true), Some("|" | "\\vert" | "\\rvert")) => 0,
                    _ => -1,
                },
                _ => 0,
            };
            match outline.items.last_mut() {
                Some((_, range)) if inside => range.end = cursor.at,
                _ if role == Role::Space => {}
                _ => outline.items.push((role, at..cursor.at)),
            }
        }
        outline
    }

    fn roles(&self) -> impl DoubleEndedIterator<Item = Role> {
        self.items.iter().map(|(role, _)| *role).filter(|role| !matches!(role, Role::Gap | Role::Ampersand))
    }

    pub fn relates(&self) -> bool {
        self.roles().any(|role| role == Role::Relation)
    }
}

/// A formula that later rows may still add to.
struct Draft {
    formula: Formula,
    depth: isize,
    relates: bool,
    last: Option<Role>,
}

impl Draft {
    fn is_continued_by(&self, piece: &Outline) -> bool {
        if self.depth > 0 && self.last != Some(Role::Punctuation)
            || matches!(self.last, Some(Role::Relation | Role::Sign | Role::Operator))
        {
            return true;
        }
        let closed = self.last == Some(Role::Punctuation);
        // `-u'' &= f` has a left side of its own, unlike `&- x = 0`.
        let indented = piece.items.first().is_some_and(|(role, _)| matches!(role, Role::Ampersand | Role::Gap));
        match piece.roles().next() {
            Some(Role::Relation | Role::Operator) => true,
            Some(Role::Words) => false,
            _ if closed => false,
            Some(Role::Sign) if indented => true,
            _ => !(self.relates && piece.relates()),
        }
    }
}

pub(super) fn of_rows(rows: &[Row], paired_columns: bool) -> Vec<Formula> {
    let mut drafts: Vec<Draft> = Vec::new();
    // The draft that each column last added to.
    let mut latest: Vec<usize> = Vec::new();
    for row in rows {
        // The draft that this row last added to.
        let mut own: Option<usize> = None;
        for (column, mut piece) in columns(&row.text, paired_columns).into_iter().enumerate() {
            let outline = Outline::new(piece.text(), false);
            let Some(last) = outline.roles().next_back() else { continue };
            // An `&` up to the first relation only aligns. A later one may set a range apart.
            let relation = outline.items.iter().find(|(role, _)| *role == Role::Relation);
            let aligned_until = relation.map_or(usize::MAX, |(_, range)| range.start);
            blank_ampersands(&mut piece, aligned_until);
            // A later column finishes its row, as in `a &=& b`, or continues the one above it. Otherwise it stands alone.
            let leads_on = match outline.roles().next() {
                Some(Role::Relation | Role::Operator) => true,
                Some(Role::Sign) => !outline.relates(),
                _ => false,
            };
            let is_open = |draft: &Draft| draft.last == Some(Role::Relation) || leads_on && !draft.relates;
            let target = match own {
                Some(index) if is_open(&drafts[index]) => Some(index),
                _ if column > 0 && !leads_on => None,
                _ => latest.get(column).copied().or(drafts.len().checked_sub(1)),
            };
            let index = match target.filter(|index| drafts[*index].is_continued_by(&outline)) {
                Some(index) => index,
                None => {
                    let formula = Formula { text: piece.slice(0..0), labels: Vec::new(), link: String::new() };
                    drafts.push(Draft { formula, depth: 0, relates: false, last: None });
                    drafts.len() - 1
                }
            };
            let draft = &mut drafts[index];
            // A sign of multiplication or of equality is often repeated on both sides of a break.
            let first = outline.items.iter().find(|(role, _)| !matches!(role, Role::Gap | Role::Ampersand));
            let repeated = first.filter(|(role, range)| {
                let sign = &piece.text()[range.clone()];
                matches!(role, Role::Relation | Role::Operator) && draft.formula.text.text().trim_end().ends_with(sign)
            });
            if let Some((_, range)) = repeated {
                piece.blank(range.clone());
            }
            let end = if last == Role::Punctuation { trimmed(&outline.items).end } else { piece.text().len() };
            draft.formula.text.append(&piece.slice(0..end));
            draft.formula.labels.extend(row.label.clone().filter(|label| draft.formula.labels.last() != Some(label)));
            draft.depth += outline.depth;
            draft.relates |= outline.relates();
            draft.last = Some(last);
            latest.resize(latest.len().max(column + 1), index);
            latest[column] = index;
            own = Some(index);
        }
    }
    let parts = |Draft { formula, .. }| {
        separate(&formula.text).into_iter().map(move |part| Formula { labels: formula.labels.clone(), ..part })
    };
    drafts.into_iter().flat_map(parts).collect()
}

/// A row cut at every second `&`.
fn columns(row: &Mapped, paired: bool) -> Vec<Mapped> {
    let marks = Outline::new(row.text(), true).items.into_iter().filter(|(role, _)| paired && *role == Role::Ampersand);
    let mut start = 0;
    let mut pieces: Vec<_> =
        marks.skip(1).step_by(2).map(|(_, at)| row.slice(std::mem::replace(&mut start, at.end)..at.start)).collect();
    pieces.push(row.slice(start..row.text().len()));
    pieces
}

fn is_filler(role: Role) -> bool {
    matches!(role, Role::Punctuation | Role::Gap | Role::Words | Role::Ampersand)
}

/// The range of some items without the punctuation and prose at their ends. A leading point belongs to a number.
fn trimmed(items: &[(Role, Range<usize>)]) -> Range<usize> {
    let end = items.iter().rfind(|(role, _)| !is_filler(*role)).map_or(0, |(_, range)| range.end);
    let start = items.iter().find(|(role, _)| *role == Role::Punctuation || !is_filler(*role));
    start.map_or(end, |(_, range)| range.start.min(end))..end
}

/// Cuts a text between relations that commas, wide spaces or words set apart.
pub(super) fn separate(text: &Mapped) -> Vec<Formula> {
    let items = Outline::new(text.text(), false).items;
    let source = |range: &Range<usize>| &text.text()[range.clone()];
    let divides = |(role, range): &(Role, Range<usize>)| is_filler(*role) && source(range) != ".";
    let last_relation = items.iter().rposition(|(role, _)| *role == Role::Relation);
    let mut parts: Vec<Range<usize>> = Vec::new();
    let (mut start, mut relates, mut index) = (0, false, 0);
    while index < items.len() {
        let run = items[index..].iter().take_while(|item| divides(item)).count();
        let next = index + run.max(1);
        relates |= items[index].0 == Role::Relation;
        if let Some((role, range)) = items.get(next).filter(|_| run > 0) {
            let has = |wanted| items[index..next].iter().any(|(role, _)| *role == wanted);
            let dangling = index > 0 && matches!(items[index - 1].0, Role::Relation | Role::Sign | Role::Operator);
            let leads_on = matches!(role, Role::Relation | Role::Operator)
                || *role == Role::Sign && !has(Role::Punctuation) && !is_relation_ahead(&items[next..]);
            let another = last_relation.is_some_and(|at| at > next) || condition(source(range)).is_some();
            // What stands before a colon only names the row, as `O(\epsilon):` does.
            if !relates && another && items[index..next].iter().any(|(_, range)| source(range) == ":") {
                start = next;
            } else if index == start || has(Role::Words) || relates && another && !dangling && !leads_on {
                parts.push(trimmed(&items[start..index]));
                (start, relates) = (next, false);
            }
        }
        index = next;
    }
    parts.push(trimmed(&items[start..]));
    let unbracket = |part: Range<usize>| {
        condition(source(&part)).map_or(part.clone(), |inside| part.start + inside.start..part.start + inside.end)
    };
    let mut formulas = Vec::new();
    let mut last_end = 0;
    for part in parts.into_iter().filter(|part| !part.is_empty()) {
        let link = text.text()[last_end.min(part.start)..part.start].trim().to_owned();
        last_end = part.end;
        let mut own = text.slice(unbracket(part));
        blank_ampersands(&mut own, usize::MAX);
        let own = own.squeezed();
        if !own.text().is_empty() {
            formulas.push(Formula { text: own, labels: Vec::new(), link });
        }
    }
    formulas
}

/// Blanks the alignment marks before an offset. Those of an inner environment stay.
fn blank_ampersands(text: &mut Mapped, before: usize) {
    for (role, range) in Outline::new(text.text(), true).items {
        if role == Role::Ampersand && range.start < before {
            text.blank(range);
        }
    }
}

/// Whether the items start with a whole relation, as `-1 < x` does, before any other divider.
fn is_relation_ahead(items: &[(Role, Range<usize>)]) -> bool {
    let ahead = items.iter().take_while(|(role, _)| !matches!(role, Role::Gap | Role::Words));
    ahead.take(4).any(|(role, _)| *role == Role::Relation)
}

/// The inside of a relation in brackets or braces, such as the side condition `(a > 0)`.
fn condition(text: &str) -> Option<Range<usize>> {
    let pairs = [("(", ")"), ("\\left(", "\\right)"), ("{", "}")];
    let (opener, inside) = pairs.iter().find_map(|(a, b)| Some((a, text.strip_prefix(a)?.strip_suffix(b)?)))?;
    let whole = Outline::new(text, false).items.len() == 1;
    (whole && Outline::new(inside, false).relates()).then_some(opener.len()..opener.len() + inside.len())
}
