//! Matches what is written against the rows of a notation.

use std::ops::Range;

use super::{Custom, Place, Row, Shape};
use crate::Result;
use crate::expr::name::{canonical, is_coordinate, join};
use crate::expr::parse::Parser;
use crate::expr::parse::lex::{Style, Tok};
use crate::expr::{Expr, Name};

/// A letter's scripts and arguments as they stand in a formula.
struct Written {
    shape: Shape<Range<usize>>,
    primes: u32,
    /// The positions after the subscript with its primes, after the superscript, and after the arguments.
    ends: [usize; 3],
}

impl Parser<'_> {
    /// What follows the letter that has just been read. `before` is its prescript.
    fn written(&self, before: Option<Range<usize>>) -> Written {
        let mut shape = Shape { before: before.map_or_else(Vec::new, |range| self.items(range)), ..Shape::default() };
        let (early, mut at) = self.primes_at(self.at);
        if let Some((inside, after)) = self.script_at(at, '_') {
            let run = self.run_at(inside.start).len();
            let (inside, after) = if self.latex || after > at + 2 || run < 2 {
                (inside, after)
            } else {
                (at + 1..at + 1 + run, at + 1 + run)
            };
            (shape.lower, at) = (self.items(inside), after);
        }
        let (late, after_lower) = self.primes_at(at);
        let mut after_upper = after_lower;
        if let Some((inside, after)) = self.script_at(after_lower, '^') {
            shape.is_order =
                self.token(inside.start).tok == Tok::Open('(') && self.group_length(inside.start) == Some(inside.len());
            shape.upper = self.items(if shape.is_order { inside.start + 1..inside.end - 1 } else { inside });
            after_upper = after;
        }
        let (last, open) = self.primes_at(after_upper);
        let mut end = open;
        if let Some(items) = self.bracket_items(open).filter(|_| self.token(open).tok == Tok::Open('(')) {
            end = items[items.len() - 1].end + 1;
            // A hypergeometric function without lower parameters has a dash in their place.
            let is_blank = |item: &Range<usize>| {
                item.is_empty() || item.len() == 1 && self.token(item.start).tok == Tok::Punct('-')
            };
            shape.args = items.into_iter().filter(|item| !is_blank(item)).collect();
        }
        Written { shape, primes: early + late + last, ends: [after_lower, open, end] }
    }

    fn letter_of(&self, base: &str, at: usize) -> String {
        if self.token(at).style == Style::SansSerif { format!("{base}sans") } else { base.into() }
    }

    fn place_at(&self, range: &Range<usize>) -> Place {
        match self.letter_at(range.start).filter(|_| range.len() == 1) {
            Some(letter) => Place::Parameter(letter.into()),
            None => Place::Literal(self.tokens[range.clone()].iter().map(|token| format!("{:?}", token.tok)).collect()),
        }
    }

    /// The left side of a row.
    pub(super) fn pattern(&mut self) -> Result<(String, Shape<Place>)> {
        let before = self.script_at(2, '_').filter(|_| *self.ahead(1) == Tok::Close('{'));
        self.at = before.as_ref().map_or(0, |(_, after)| *after);
        let start = self.at;
        let base = match self.peek().clone() {
            Tok::Cmd(name) if !self.is_variable(start) => {
                self.at += 1;
                name
            }
            _ => self.base()?,
        };
        let Written { shape, primes, ends } = self.written(before.map(|(inside, _)| inside));
        self.at = ends[2];
        let places = |ranges: &[Range<usize>]| ranges.iter().map(|range| self.place_at(range)).collect();
        let (before, lower, upper, args) =
            (places(&shape.before), places(&shape.lower), places(&shape.upper), places(&shape.args));
        let letter = self.letter_of(&base, start) + &"'".repeat(primes as usize);
        Ok((letter, Shape { before, lower, upper, is_order: shape.is_order, args }))
    }

    /// `{}_2F_1(a,b;c;z)`, whose `_` is at `mark`.
    pub(in crate::expr::parse) fn with_prescript(&mut self, mark: usize) -> Result<Expr> {
        let start = self.at;
        let (before, after) = self.script_at(mark, '_').ok_or_else(|| self.unexpected())?;
        self.at = after;
        let base = self.letter_at(after).ok_or_else(|| self.error_from(start, "this subscript belongs to nothing"))?;
        self.at += 1;
        self.by_notation(&base, Some(before), start)?
            .ok_or_else(|| self.error_from(start, "no function of this form is known"))
    }

    fn fits(&self, row: &Row, written: &Shape<Range<usize>>) -> bool {
        let fit = |places: &[Place], ranges: &[Range<usize>]| {
            let one = |(place, range): (&Place, &Range<usize>)| {
                matches!(place, Place::Parameter(_)) || *place == self.place_at(range)
            };
            places.len() == ranges.len() && places.iter().zip(ranges).all(one)
        };
        let own = &row.shape;
        fit(&own.before, &written.before)
            && fit(&own.lower, &written.lower)
            && (own.upper.is_empty() || own.is_order == written.is_order && fit(&own.upper, &written.upper))
            && (own.args.is_empty() || fit(&own.args, &written.args))
    }

    /// The call that a row gives the letter just read, if one does.
    pub(in crate::expr::parse) fn by_notation(
        &mut self,
        base: &str,
        before: Option<Range<usize>>,
        start: usize,
    ) -> Result<Option<Expr>> {
        let (letter, table) = (self.letter_of(base, start), &self.scope.notation.0);
        if !table.contains_key(&letter) && !table.contains_key(&format!("{letter}'")) {
            return Ok(None);
        }
        let mut written = self.written(before);
        let best = |letter: &str| {
            let rows = table.get(letter)?.iter().filter(|row| self.fits(row, &written.shape));
            rows.min_by_key(|row| (row.shape.args.is_empty(), row.shape.upper.is_empty()))
        };
        // `K'(k)` may have a row of its own.
        let primed = best(&format!("{letter}'")).filter(|_| written.primes == 1);
        let Some(row) = primed.or_else(|| best(&letter)) else { return Ok(None) };
        written.primes -= u32::from(primed.is_some());
        let is_mark = |item: &Range<usize>| item.len() == 1 && matches!(self.token(item.start).tok, Tok::Punct(_));
        if row.shape.upper.is_empty() && written.shape.upper.iter().any(is_mark) {
            return Ok(None);
        }
        let name = match (written.shape.lower.first(), written.shape.lower.last()) {
            (Some(first), Some(last)) => {
                self.spelling(first.start..last.end).map_or(String::new(), |text| canonical(&join(base, &text)))
            }
            _ => base.into(),
        };
        let is_sequence = self.unknown(base).is_some() || row.shape.args.is_empty() && written.primes > 0;
        let is_labelled = written.shape.lower.iter().any(|item| self.is_label_and_no_order(item.clone()));
        if self.declared(&name) || is_sequence || is_labelled || !self.is_customary(row, &name, &written) {
            return Ok(None);
        }
        self.call_by_row(row, &written, start).map(Some)
    }

    fn is_label_and_no_order(&self, item: Range<usize>) -> bool {
        let is_imaginary = |at: usize| self.token(at).tok == Tok::Word("i".into());
        self.is_worded(item.clone()) && !item.into_iter().any(is_imaginary)
    }

    /// Whether the letter has the row's meaning here, and is not the author's own.
    fn is_customary(&mut self, row: &Row, name: &str, written: &Written) -> bool {
        let (shape, args) = (&written.shape, &written.shape.args);
        if row.custom == Custom::Chosen || !shape.before.is_empty() {
            return true;
        }
        let is_lone = args.iter().all(|arg| self.is_lone_value(arg.clone()));
        let is_set_off =
            is_lone && args.iter().any(|arg| self.tokens[arg.clone()].iter().any(|token| token.tok == Tok::Punct('*')));
        if self.stands_alone(name) || is_set_off {
            return false;
        }
        let is_sum = args
            .iter()
            .any(|arg| self.split(arg.start + 1..arg.end, |tok| matches!(tok, Tok::Punct('+' | '-'))).len() > 1);
        let is_field = shape.lower.is_empty()
            && args.iter().all(|arg| self.variable_at(arg.clone()).is_some_and(|var| is_coordinate(&var)));
        let is_integrated = !self.integrals.is_empty() || !self.bound.is_empty() && !self.in_derivative;
        match row.custom {
            Custom::Step if self.in_argument || self.in_derivative || written.primes > 0 => false,
            Custom::Step if self.scope.suggest => is_sum && is_integrated,
            Custom::Step => {
                is_integrated || args.iter().all(|arg| self.variable_at(arg.clone()).as_deref() != Some("t"))
            }
            Custom::Loose(_) => !self.scope.suggest || !is_lone && !is_sum,
            _ => !self.scope.suggest || !is_field || name == "delta",
        }
    }

    fn call_by_row(&mut self, row: &Row, written: &Written, start: usize) -> Result<Expr> {
        let (own, shape) = (&row.shape, &written.shape);
        let groups = [
            (&own.before, &shape.before),
            (&own.lower, &shape.lower),
            (&own.upper, &shape.upper),
            (&own.args, &shape.args),
        ];
        let mut values: Vec<(Name, Expr)> = Vec::new();
        for (place, range) in groups.into_iter().flat_map(|(places, ranges)| places.iter().zip(ranges)) {
            if let Place::Parameter(name) = place {
                values.push((name.clone(), self.within(range.clone(), Self::expression)?));
            }
        }
        let (mut order, mut power) = (written.primes, None);
        if own.upper.is_empty() && !own.args.is_empty() && !shape.upper.is_empty() {
            self.at = written.ends[0];
            match self.orders_in_superscript(1, 1)? {
                Some(orders) => order += orders[0],
                None => {
                    power = Some(
                        self.within(shape.upper[0].start..shape.upper[shape.upper.len() - 1].end, Self::expression)?,
                    )
                }
            }
        }
        self.at = written.ends[if own.args.is_empty() { usize::from(!own.upper.is_empty()) } else { 2 }];
        let shown = self.source_from(start);
        match row.custom {
            Custom::Loose(title) => self.warn(format!("`{shown}` is read as {title}")),
            Custom::Step => self.warn(format!("`{shown}` is read as Heaviside's step")),
            _ => {}
        }
        let formula = match row.formula() {
            Ok(formula) => formula.without_spans(),
            Err(error) => {
                self.refuse(self.error_from(start, format!("`{shown}` cannot be read: {}", error.message())));
                return Ok(0.into());
            }
        };
        if order == 0 {
            let value = self.node(formula.substitute(&values).kind().clone(), start)?;
            return self.raised(value, power, start);
        }
        let named = ["z", "x", "u"].iter().find_map(|var| values.iter().position(|(name, _)| &**name == *var));
        let at = named
            .or(values.len().checked_sub(1))
            .ok_or_else(|| self.error_from(start, "a constant has no derivative"))?;
        let function = |x: &Expr| {
            let mut values = values.clone();
            values[at].1 = x.clone();
            formula.substitute(&values)
        };
        let value = self.derivative_at(function, &values[at].1, order, start)?;
        self.raised(value, power, start)
    }
}
