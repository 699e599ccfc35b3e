//! Matrices, vectors and piecewise values.

use std::ops::Range;

use super::Parser;
use super::lex::{Gap, Style, Tok};
use crate::Result;
use crate::expr::{Branch, Expr, Kind, Linear, Relation, Statement};

/// Words that stand before or between the conditions of a case.
const CONNECTIVES: &[&str] = &["if", "for", "when", "whenever", "where", "and", "all"];
const FALLBACKS: &[&str] = &["otherwise", "else", "elsewhere"];

impl Parser<'_> {
    /// The stretches between the separators in the bracket at hand, which is then left behind.
    fn rows(&mut self, separator: &Tok) -> Result<Vec<Range<usize>>> {
        let start = self.at;
        let length = self.group_length(start).ok_or_else(|| self.error_here("this environment is never closed"))?;
        let mut rows = self.split(start + 1..start + length - 1, |tok| tok == separator);
        rows.retain(|row| !row.is_empty());
        self.at += length;
        if rows.is_empty() { Err(self.error_from(start, "this environment is empty")) } else { Ok(rows) }
    }

    pub(super) fn matrix(&mut self) -> Result<Expr> {
        let start = self.at;
        let rows = self.rows(&Tok::Row)?;
        let cells = rows.into_iter().map(|row| self.split(row, |tok| *tok == Tok::Cell)).collect();
        self.found.matrices = true;
        self.entries(cells, start)
    }

    fn entries(&mut self, rows: Vec<Vec<Range<usize>>>, start: usize) -> Result<Expr> {
        let columns = rows[0].len();
        if rows.iter().any(|row| row.len() != columns) {
            return Err(self.error_from(start, "the rows of this matrix differ in length"));
        }
        self.found.lists = true;
        let outer = std::mem::replace(&mut self.in_matrix, true);
        let entries: Result<Vec<Expr>> =
            rows.into_iter().flatten().map(|cell| self.within(cell, Self::expression)).collect();
        self.in_matrix = outer;
        self.node(Kind::Matrix { columns, entries: entries? }, start)
    }

    /// `[[a, b], [c, d]]`, a vector `(a, b, c)` or a commutator `[A, B]`.
    pub(super) fn bracketed_list(&mut self) -> Result<Option<Expr>> {
        let (start, is_square) = (self.at, *self.peek() == Tok::Open('['));
        let Some(items) = self.bracket_items(start).filter(|_| is_square || *self.peek() == Tok::Open('(')) else {
            return Ok(None);
        };
        let end = items[items.len() - 1].end + 1;
        let row = |item: &Range<usize>| {
            let is_row =
                self.token(item.start).tok == Tok::Open('[') && self.group_length(item.start) == Some(item.len());
            self.bracket_items(item.start).filter(|_| is_square && is_row)
        };
        if let Some(rows) = items.iter().map(row).collect::<Option<Vec<_>>>()
            && rows.len() + rows[0].len() > 2
        {
            (self.at, self.found.matrices) = (end, true);
            return self.entries(rows, start).map(Some);
        }
        if items.len() == 1 {
            return Ok(None);
        }
        self.at = end;
        let list = self.entries(vec![items], start)?;
        let Kind::Matrix { entries, .. } = list.kind() else { return Ok(None) };
        match &entries[..] {
            [a, b] if is_square && a.has_matrices() && b.has_matrices() => {
                let product = |a: &Expr, b: &Expr| Expr::new(Kind::Mul(vec![a.clone(), b.clone()]));
                return self.node(Kind::Add(vec![product(a, b), -product(b, a)]), start).map(Some);
            }
            // A pair may as well be an interval, an inner product or a commutator.
            [_, _] if !self.is_vector_by_context(start) => {
                let error = self.error_from(start, "the meaning of this pair is not known");
                self.refuse(error.help("write a vector as a `pmatrix`, and decimals with a point"));
            }
            _ => {}
        }
        Ok(Some(list))
    }

    fn is_vector_by_context(&mut self, start: usize) -> bool {
        let is_transposed = self.mark().is_some_and(|(mark, _)| mark == "T" || mark == "top");
        let is_multiplied = [self.at, start.saturating_sub(1)].iter().any(|at| self.token(*at).style == Style::Dot);
        self.found.matrices |= is_transposed;
        is_transposed || is_multiplied || self.evidence().matrices
    }

    pub(super) fn vector_product(&mut self, style: Style, pair: [Expr; 2], start: usize) -> Result<Expr> {
        if style == Style::Cross && matches!(pair[0].kind(), Kind::Linear(Linear::Dot, _)) {
            return Err(self.error_from(start, "a triple product needs brackets"));
        }
        self.node(Kind::Linear(if style == Style::Dot { Linear::Dot } else { Linear::Cross }, pair.into()), start)
    }

    /// `\det A`, `tr(A)` and their kin, if `word` is one.
    pub(super) fn linear_operation(&mut self, word: &str, start: usize) -> Result<Option<Expr>> {
        let (operation, arity) = match word {
            "det" | "Det" => (Linear::Determinant, 1),
            "tr" | "Tr" | "trace" => (Linear::Trace, 1),
            "transpose" => (Linear::Transpose, 1),
            "adjoint" => (Linear::Adjoint, 1),
            "norm" => (Linear::Norm, 1),
            "dot" => (Linear::Dot, 2),
            "cross" => (Linear::Cross, 2),
            "jacobian" => (Linear::Jacobian, 2),
            "diag" => return self.diagonal(start).map(Some),
            _ => return Ok(None),
        };
        self.found.matrices = true;
        // Around a matrix that has no brackets of its own, they are a part of it.
        let has_own = ["pmatrix", "bmatrix"].iter().any(|name| self.source(self.at + 1..self.at + 2).contains(name));
        let is_environment = *self.ahead(1) == Tok::Open(super::lex::MATRIX) && !has_own;
        let args = if matches!(self.peek(), Tok::Open('(' | '[' | '{')) && !is_environment {
            self.arguments()?
        } else {
            let (first, mut factors) = (self.at, vec![self.factor()?]);
            while self.starts_factor()
                && !self.word_at(self.at).is_some_and(|(next, _)| next.len() > 1 && !crate::expr::name::is_greek(&next))
            {
                let (before, factor) = (self.at, self.factor()?);
                if !factor.has_matrices() && factors.iter().rev().any(Expr::has_matrices) {
                    self.at = before;
                    break;
                }
                factors.push(factor);
            }
            vec![self.gather(Kind::Mul, factors, first)?]
        };
        if args.len() != arity {
            return Err(self.error_from(start, format!("`{word}` takes {arity} argument(s), not {}", args.len())));
        }
        self.node(Kind::Linear(operation, args), start).map(Some)
    }

    fn diagonal(&mut self, start: usize) -> Result<Expr> {
        if !matches!(self.peek(), Tok::Open(_)) {
            return Err(self.error_here("expected the diagonal's entries in brackets here"));
        }
        let diagonal = self.arguments()?;
        let columns = diagonal.len();
        crate::expr::matrix::check_size(columns, columns).map_err(|error| error.at(self.span_from(start)))?;
        let entry = |at: usize| if at.is_multiple_of(columns + 1) { diagonal[at / columns].clone() } else { 0.into() };
        self.found.matrices = true;
        self.node(Kind::Matrix { columns, entries: (0..columns * columns).map(entry).collect() }, start)
    }

    /// The lines of `cases`, in LaTeX or as `cases(a if x > 0; b otherwise)`.
    pub(super) fn cases(&mut self, separator: Tok) -> Result<Expr> {
        let start = self.at;
        let rows = self.rows(&separator)?;
        let branches = rows.into_iter().map(|row| self.branch(row)).collect::<Result<Vec<_>>>()?;
        if branches.iter().rev().skip(1).any(|branch| branch.conditions.is_empty()) {
            return Err(self.error_from(start, "only the last case may be without a condition"));
        }
        self.node(Kind::Cases(branches), start)
    }

    fn branch(&mut self, row: Range<usize>) -> Result<Branch> {
        let (mut parts, mut from, mut at, mut is_fallback) = (Vec::new(), row.start, row.start, false);
        while at < row.end {
            let word =
                self.word_at(at).filter(|(word, _)| CONNECTIVES.contains(&&**word) || FALLBACKS.contains(&&**word));
            let length = match (&self.token(at).tok, &word) {
                (_, Some((_, length))) => *length,
                (Tok::Cell | Tok::Punct(',' | ';'), _) => 1,
                (Tok::Punct('.'), _) if at + 1 == row.end => 1,
                _ => {
                    // An interval's brackets need not match.
                    let is_interval = self.is_command_at(at, "in");
                    let closer = (at..row.end)
                        .take_while(|_| is_interval)
                        .find(|at| matches!(self.token(*at).tok, Tok::Close('(' | '[')));
                    at = closer.map_or(at + self.group_length(at).unwrap_or(1), |closer| closer + 1);
                    continue;
                }
            };
            is_fallback |= word.is_some_and(|(word, _)| FALLBACKS.contains(&&*word));
            parts.push(from..at);
            at += length;
            from = at;
        }
        parts.push(from.min(row.end)..row.end);
        parts.retain(|part| !part.is_empty());
        if parts.is_empty() || is_fallback != (parts.len() == 1) {
            return Err(
                crate::Error::input("a case needs a value, and then a condition or `otherwise`").at(self.span(row))
            );
        }
        let value = self.within(parts.remove(0), Self::expression)?;
        let conditions = parts.into_iter().map(|part| self.within(part, Self::condition)).collect::<Result<_>>()?;
        Ok(Branch { value, conditions })
    }

    /// A chain of relations, or `x \in [a, b)`.
    fn condition(&mut self) -> Result<Statement> {
        let start = self.at;
        let mut chain = Statement { sides: vec![self.expression()?], relations: Vec::new() };
        if let (true, &Tok::Open(open @ ('(' | '['))) = (self.is_command(0, "in"), self.ahead(1)) {
            self.at += 2;
            chain.sides.insert(0, self.expression()?);
            self.expect(&Tok::Punct(','), "a comma")?;
            chain.sides.push(self.expression()?);
            let Tok::Close(close) = *self.peek() else { return Err(self.unexpected()) };
            self.at += 1;
            chain.relations =
                [open, close].map(|end| if end == '[' { Relation::AtMost } else { Relation::Less }).into();
        }
        while let Some(relation) = self.relation() {
            chain.relations.push(relation);
            chain.sides.push(self.expression()?);
        }
        if chain.relations.is_empty() { Err(self.error_from(start, "this is not a condition")) } else { Ok(chain) }
    }

    /// The upright word, the command or the whole run of letters that starts at `at`, and its length in tokens.
    pub(super) fn word_at(&self, at: usize) -> Option<(String, usize)> {
        match &self.token(at).tok {
            Tok::Word(word) | Tok::Cmd(word) => Some((word.clone(), 1)),
            Tok::Letter(_) if self.token(at).gap != Gap::None || !matches!(self.before(at), Tok::Letter(_)) => {
                let word: String = self.run_at(at).chars().take_while(char::is_ascii_alphabetic).collect();
                let length = word.len();
                Some((word, length))
            }
            _ => None,
        }
    }
}
