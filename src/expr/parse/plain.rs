//! The calculus of plain text: `integral(f, x, a, b)`, `diff(f, x, 2)` and their kin.

use std::ops::Range;

use super::Parser;
use super::lex::Tok;
use crate::Result;
use crate::expr::{Expr, Kind, Over, Side};

const FORMS: &str =
    "write integral(f, x, a, b), sum(f, n, a, b), product(f, n, a, b), limit(f, x, a), diff(f, x) or subs(f, x, a)";

impl Parser<'_> {
    /// The call of a word that takes a body and a variable, if `word` is one. The range may be bracketed.
    pub(super) fn plain_operator(&mut self, word: &str, start: usize) -> Result<Option<Expr>> {
        let word = word.to_lowercase();
        let words = ["integral", "integrate", "sum", "product", "limit", "diff", "subs", "variation", "cases"];
        if !words.contains(&word.as_str()) || *self.peek() != Tok::Open('(') {
            return Ok(None);
        }
        if word == "cases" {
            return self.cases(Tok::Punct(';')).map(Some);
        }
        let mut items =
            self.bracket_items(self.at).ok_or_else(|| self.error_here("this bracket `(` is never closed"))?;
        self.at = items[items.len() - 1].end + 1;
        if let [body, range] = &items[..]
            && self.group_length(range.start) == Some(range.len())
        {
            items = [vec![body.clone()], self.bracket_items(range.start).unwrap_or_default()].concat();
        }
        let side = self.side_of_limit(&items).filter(|_| word == "limit");
        items.truncate(items.len() - usize::from(side.is_some()));
        let miscounted = self.error_from(start, format!("`{word}` has the wrong number of arguments")).help(FORMS);
        let [body, var, rest @ ..] = &items[..] else { return Err(miscounted) };
        let var = self.within(var.clone(), Self::introduced_name)?;
        let rest = rest.iter().map(|item| self.within(item.clone(), Self::expression)).collect::<Result<Vec<_>>>()?;
        let read = |parser: &mut Self| parser.within(body.clone(), Self::expression);
        let body = match word.as_str() {
            "sum" | "product" => self.indexing(&var, read)?,
            "diff" | "variation" if self.unknown(&var).is_some() => read(self)?,
            "diff" => self.binding(&var, |parser| parser.as_operand(read))?,
            _ => self.binding(&var, read)?,
        };
        let over =
            |from: &Expr, to: &Expr| Over { var: var.clone(), from: from.clone(), to: to.clone(), body: body.clone() };
        let kind = match (word.as_str(), &rest[..]) {
            ("integral" | "integrate", []) => return self.integral_node(body, var, None, start).map(Some),
            ("integral" | "integrate", [from, to]) => {
                return self.integral_node(body, var, Some((from.clone(), to.clone())), start).map(Some);
            }
            ("sum", [from, to]) => Kind::Sum(over(from, to)),
            ("product", [from, to]) => Kind::Product(over(from, to)),
            ("limit", [to]) => {
                let body = self.with_stated_dependence(body, &var, true, start);
                Kind::Limit { var, to: to.clone(), side: side.unwrap_or(Side::Both), body }
            }
            ("subs", [value]) => Kind::At { var, value: value.clone(), body },
            ("variation", []) => Kind::Variation { function: var, body },
            ("diff", [] | [_]) => {
                let order = self.checked_order(rest.first().map_or(Some(1), Expr::as_int), start)?;
                return self.differentiated(body, &[(self.variable_named(&var), order)], false, start).map(Some);
            }
            _ => return Err(miscounted),
        };
        self.node(kind, start).map(Some)
    }

    fn side_of_limit(&self, items: &[Range<usize>]) -> Option<Side> {
        match self.token(items.last().filter(|last| last.len() == 1)?.start).tok {
            Tok::Punct('+') => Some(Side::Above),
            Tok::Punct('-') => Some(Side::Below),
            _ => None,
        }
    }
}
