//! Undeclared names with an index: the `a_n` of `\sum_{n=1}^3 a_n`, which is `a_1 + a_2 + a_3`.

use std::ops::Range;

use super::doubt::Doubt;
use super::lex::{Gap, Tok};
use super::meaning::Marked;
use super::unknown::INDEX_LETTERS;
use super::{Parser, Unknown};
use crate::expr::name::join;
use crate::expr::{Branch, Expr, Kind, Name, Relation, Statement};
use crate::{Error, Result};

/// The most nodes that writing out the sums of one side may add.
const MAX_WRITTEN_OUT: usize = 20_000;

impl Parser<'_> {
    /// The indices of a subscript. With `letters`, `ij` is two of them.
    pub(super) fn index_items(&self, range: Range<usize>, letters: bool) -> Vec<Range<usize>> {
        let is_single = |at: usize| self.letter_at(at).is_some() || matches!(self.token(at).tok, Tok::Digit(_));
        if letters && range.clone().all(is_single) { range.map(|at| at..at + 1).collect() } else { self.items(range) }
    }

    /// Whether a subscript is a word such as `min`, and so holds no index.
    pub(super) fn is_worded(&self, range: Range<usize>) -> bool {
        let is_free_letter = |token: &super::Token| matches!(token.tok, Tok::Letter(_));
        let tokens = &self.tokens[range.clone()];
        let is_run = tokens
            .windows(3)
            .any(|run| run.iter().all(is_free_letter) && run[1..].iter().all(|token| token.gap == Gap::None));
        let all_bound = range.clone().all(|at| self.letter_at(at).is_some_and(|letter| self.is_bound(&letter)));
        is_run && !all_bound || tokens.iter().any(|token| matches!(token.tok, Tok::Word(_)))
    }

    /// An index, in which `i` is no constant.
    pub(super) fn index(&mut self, item: Range<usize>) -> Result<Expr> {
        self.binding(&"i".into(), |parser| parser.within(item, Self::expression))
    }

    /// `\delta_{mn}` or `\delta_{n,0}`, on the letters that are indices by custom.
    pub(super) fn kronecker(&mut self, marked: &Marked) -> Result<Option<Expr>> {
        let Some(subscript) =
            marked.subscript.clone().filter(|_| marked.stem == "delta" && marked.dots + marked.primes == 0)
        else {
            return Ok(None);
        };
        let letters: Vec<String> = subscript.clone().filter_map(|at| self.letter_at(at)).collect();
        let is_index = |letter: &String| INDEX_LETTERS.contains(&letter.as_str()) || self.is_bound(letter);
        let items = self.index_items(subscript.clone(), true);
        if items.len() != 2 || !letters.iter().all(is_index) || self.is_worded(subscript) {
            return Ok(None);
        }
        if letters.is_empty() {
            let advice =
                format!("`{}` is read as a name, and may be Kronecker's delta", self.source_from(marked.start));
            if self.scope.suggest || !self.doubt(Doubt::Kronecker, advice) {
                return Ok(None);
            }
        }
        let condition = Statement::new(self.index(items[0].clone())?, Relation::Equal, self.index(items[1].clone())?);
        self.warn(format!("`{}` is read as Kronecker's delta", self.source_from(marked.start)));
        let branches = [(1, vec![condition]), (0, Vec::new())]
            .map(|(value, conditions)| Branch { value: value.into(), conditions });
        self.node(Kind::Cases(branches.into()), marked.start).map(Some)
    }

    /// A name whose subscript holds the index of a sum, or is a shift such as `n+1` where functions are looked for.
    pub(super) fn member_of_family(&mut self, marked: &Marked) -> Result<Option<Expr>> {
        let Some(subscript) = marked.subscript.clone().filter(|range| !self.is_worded(range.clone())) else {
            return Ok(None);
        };
        let letters: Vec<Name> = subscript.clone().filter_map(|at| self.letter_at(at)).map(Name::from).collect();
        let is_index = |letter: &Name| self.indices.iter().any(|index| index.trim_end_matches("_prime") == &**letter);
        let is_shift = subscript.len() >= 3
            && self.letter_at(subscript.start).is_some()
            && matches!(
                (&self.token(subscript.start + 1).tok, &self.token(subscript.start + 2).tok),
                (Tok::Punct('+' | '-'), Tok::Digit(_))
            );
        if !(letters.iter().any(is_index) || self.scope.suggest && is_shift) {
            return Ok(None);
        }
        let items = self.index_items(subscript.clone(), self.letter_at(subscript.start).is_some());
        if marked.stem.ends_with("epsilon") && items.len() > 2 {
            return Err(self
                .error_from(marked.start, "the symbol of Levi-Civita is not read")
                .help("write a determinant"));
        }
        let name = Name::from(marked.stem.as_str());
        let variable =
            |item: &Range<usize>| item.clone().find_map(|at| self.letter_at(at)).map_or_else(|| "n".into(), Name::from);
        let mut function =
            Unknown { name: name.clone(), parameters: items.iter().map(variable).collect(), indices: items.len() };
        let mut args = items.into_iter().map(|item| self.index(item)).collect::<Result<Vec<_>>>()?;
        let call = self.bracket_items(self.at).filter(|items| {
            *self.peek() == Tok::Open('(') && (items.len() > 1 || self.is_lone_value(items[0].clone()))
        });
        for item in call.iter().flatten() {
            function.parameters.push(self.variable_at(item.clone()).unwrap_or_else(|| "x".into()));
            args.push(self.argument(item.clone(), None)?);
            self.at = item.end + 1;
        }
        if call.is_none() && marked.dots + marked.primes > 0 {
            function.parameters.push("t".into());
            args.push(Expr::sym("t"));
        }
        let span = self.span_from(marked.start);
        self.families.entry(name.clone()).or_insert((function, span));
        self.node(Kind::Apply { name, orders: vec![0; args.len()], args }, marked.start).map(Some)
    }

    /// Writes out the sums over families that have few terms. Any other family is an unknown function.
    pub(super) fn with_families_written_out(&mut self, side: Expr) -> Result<Expr> {
        if self.families.is_empty() {
            return Ok(side);
        }
        let side = self.written_out(&side, &mut { MAX_WRITTEN_OUT });
        let left: Vec<&Name> = side.nodes().into_iter().filter_map(|node| self.family_of(node.kind())).collect();
        for (name, (function, span)) in std::mem::take(&mut self.families) {
            if !left.contains(&&name) {
                continue;
            }
            if self.scope.suggest {
                self.found.usage.entry(name).or_default().note_family(function);
            } else {
                let error = Error::input(format!("`{name}` has an index, but no such sequence is declared")).at(span);
                self.refuse(error.help(format!("declare it, as with `--function '{name}_n'`")));
            }
        }
        Ok(side)
    }

    fn family_of<'e>(&self, kind: &'e Kind) -> Option<&'e Name> {
        match kind {
            Kind::Apply { name, .. } if self.families.contains_key(name) => Some(name),
            _ => None,
        }
    }

    fn written_out(&self, e: &Expr, room: &mut usize) -> Expr {
        match e.kind() {
            Kind::Sum(over) | Kind::Product(over)
                if let (Some(from), Some(to)) = (over.from.whole_value(), over.to.whole_value())
                    && let Ok(count @ 1..) = usize::try_from(to.saturating_sub(from).saturating_add(1))
                    && let Some(left) = room.checked_sub(count.saturating_mul(over.body.size()))
                    && over.body.any(|kind| self.family_of(kind).is_some()) =>
            {
                *room = left;
                let parts = (from..=to)
                    .map(|index| self.written_out(&over.body.with(&over.var, &index.into()), room))
                    .collect();
                Expr::spanned(
                    if matches!(e.kind(), Kind::Sum(_)) { Kind::Add(parts) } else { Kind::Mul(parts) },
                    e.span(),
                )
            }
            Kind::Apply { name, args, .. }
                if self
                    .families
                    .get(name)
                    .is_some_and(|(function, _)| function.indices == function.parameters.len())
                    && let Some(indices) = args.iter().map(Expr::whole_value).collect::<Option<Vec<_>>>() =>
            {
                let digits: String = indices.iter().map(|index| index.to_string().replace('-', "minus")).collect();
                // `a_{1,11}` and `a_{11,1}` would share a name.
                if indices.len() > 1 && digits.len() > indices.len() {
                    return e.clone();
                }
                let member = join(name, &digits);
                self.unknown(&member).map_or_else(|| Expr::sym(&member), |function| self.bare(&function))
            }
            _ => e.map(|child| self.written_out(child, room)),
        }
    }
}
