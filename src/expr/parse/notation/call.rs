//! Matches what is written against the rows of a notation.

use std::ops::Range;

use super::{Custom, Place, Row, Shape};
use crate::Result;
use crate::expr::name::{canonical, is_coordinate, join};
use crate::expr::parse::Parser;
use crate::expr::parse::doubt::Doubt;
use crate::expr::parse::lex::{Style, Tok};
use crate::expr::{Expr, Func, Kind, Name, Over};

/// A letter's scripts and arguments as they stand in a formula.
struct Written {
    shape: Shape<Range<usize>>,
    primes: u32,
    /// The positions after the subscript with its primes, after the superscript, and after the arguments.
    ends: [usize; 3],
}

impl Parser<'_> {
    /// What follows the letter that has just been read. `before` is its prescript. A word needs no brackets around its
    /// argument, whose stretch is then left empty.
    fn written(&self, before: Option<Range<usize>>, has_second_word: bool, is_word: bool) -> Written {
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
        let (last, open) = self.primes_at(after_upper + usize::from(has_second_word));
        let mut end = open;
        if let Some(items) = self.bracket_items(open).filter(|_| self.token(open).tok == Tok::Open('(')) {
            end = items[items.len() - 1].end + 1;
            // A hypergeometric function without lower parameters has a dash in their place.
            let is_blank = |item: &Range<usize>| {
                item.is_empty() || item.len() == 1 && self.token(item.start).tok == Tok::Punct('-')
            };
            shape.args = items.into_iter().filter(|item| !is_blank(item)).collect();
        } else if is_word && self.token(self.at - 1).style == Style::Operator && self.token(open).tok != Tok::End {
            shape.args.push(open..open);
        }
        Written { shape, primes: early + late + last, ends: [after_lower, open, end] }
    }

    fn letter_of(&self, base: &str, at: usize) -> String {
        match self.token(at) {
            token if token.style == Style::SansSerif => format!("{base}sans"),
            token if matches!(token.tok, Tok::Word(_)) && base.len() == 1 => format!("{base}rm"),
            _ => base.into(),
        }
    }

    /// The word after the superscript at hand, as in `\mathrm{i}^n\mathrm{erfc}`.
    fn second_word(&self) -> Option<&str> {
        let (_, after) = self.script_at(self.at, '^')?;
        if let Tok::Word(word) = &self.token(after).tok { Some(word) } else { None }
    }

    fn place_at(&self, range: &Range<usize>) -> Place {
        match self.letter_at(range.start).filter(|_| range.len() == 1) {
            Some(letter) => Place::Parameter(letter.into()),
            None => self.literal_at(range),
        }
    }

    fn literal_at(&self, range: &Range<usize>) -> Place {
        Place::Literal(self.tokens[range.clone()].iter().map(|token| format!("{:?}", token.tok)).collect())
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
        let second_word = self.second_word().map(|word| format!(" {word}"));
        let Written { shape, primes, ends } =
            self.written(before.map(|(inside, _)| inside), second_word.is_some(), false);
        self.at = ends[2];
        let places = |ranges: &[Range<usize>]| ranges.iter().map(|range| self.place_at(range)).collect();
        let script = |range: &Range<usize>| match self.token(range.start).tok {
            Tok::Letter('A'..='Z') => self.literal_at(range),
            _ => self.place_at(range),
        };
        let scripts = |ranges: &[Range<usize>]| ranges.iter().map(script).collect();
        let (before, lower, upper, args) =
            (scripts(&shape.before), scripts(&shape.lower), scripts(&shape.upper), places(&shape.args));
        let letter = self.letter_of(&base, start) + &second_word.unwrap_or_default() + &"'".repeat(primes as usize);
        Ok((letter, Shape { before, lower, upper, is_order: shape.is_order, args }))
    }

    /// `{}_2F_1(a,b;c;z)`, whose `_` is at `mark`.
    pub(in crate::expr::parse) fn with_prescript(&mut self, mark: usize) -> Result<Expr> {
        let start = self.at;
        let (before, after) = self.script_at(mark, '_').ok_or_else(|| self.unexpected())?;
        self.at = after;
        if !self.is_variable(after) {
            return Err(self.error_from(start, "this subscript belongs to nothing"));
        }
        let base = self.base()?;
        self.by_notation(&base, Some(before), start)?
            .ok_or_else(|| self.error_from(start, "no function of this form is known"))
    }

    fn fits(&self, row: &Row, written: &Shape<Range<usize>>) -> bool {
        let fit = |places: &[Place], ranges: &[Range<usize>]| {
            let one = |(place, range): (&Place, &Range<usize>)| {
                matches!(place, Place::Parameter(_)) || *place == self.literal_at(range)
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
        let (scope, at) = (self.scope, if before.is_some() { self.at - 1 } else { start });
        let rows_of = |letter: &str| scope.notation.0.get(letter).map_or(&[][..], Vec::as_slice);
        let is_listed = |letter: &String| !rows_of(letter).is_empty() || !rows_of(&format!("{letter}'")).is_empty();
        // An upright letter may have rows of its own, and has those of the italic one besides.
        let own = self.letter_of(base, at);
        let second_word = self.second_word().map(|word| format!("{own} {word}"));
        let plain = (self.token(at).style != Style::SansSerif).then(|| base.to_owned());
        for letter in second_word.into_iter().chain([own]).chain(plain).filter(is_listed) {
            let mut written = self.written(before.clone(), letter.contains(' '), base.len() > 1);
            // `K'(k)` may have a row of its own.
            let primed = self.best_rows(rows_of(&format!("{letter}'")), &written);
            let is_primed = written.primes == 1 && !primed.is_empty();
            let rows = if is_primed { primed } else { self.best_rows(rows_of(&letter), &written) };
            written.primes -= u32::from(is_primed);
            let Some(row) = rows.first() else { continue };
            let name = self.name_as_symbol(base, &written) + if is_primed { "_prime" } else { "" };
            if self.is_taken(row, base, &name, &written) {
                return Ok(None);
            }
            let call = start..if row.shape.args.is_empty() { written.ends[0] } else { written.ends[2] };
            let Some(row) = self.among_rivals(&rows, call) else { return Ok(None) };
            if !self.is_customary(row, &name, &written) {
                return Ok(None);
            }
            let row = self.as_power(row, rows_of(&letter), &written, start).unwrap_or(row);
            return self.call_by_row(row, &written, start).map(Some);
        }
        Ok(None)
    }

    /// The row without a superscript, if this reading takes the number in `P_n^2(x)` for a power.
    fn as_power<'r>(&mut self, row: &Row, all: &'r [Row], written: &Written, start: usize) -> Option<&'r Row> {
        let ([upper], Custom::Loose(title)) = (&written.shape.upper[..], row.custom) else { return None };
        if row.shape.upper.is_empty()
            || row.shape.is_order
            || !self.source(upper.clone()).parse().is_ok_and(|power: u32| power > 1)
        {
            return None;
        }
        let plain = all.iter().find(|own| own.shape.upper.is_empty() && self.fits(own, &written.shape))?;
        let shown = self.source(start..written.ends[2]);
        let advice = format!("`{shown}` is read as a power, and may be {title}: write `(…)^2`, or {}", row.meaning);
        (!self.doubt(Doubt::Square, advice)).then_some(plain)
    }

    /// The rows that account for the most of what is written, in their order.
    fn best_rows<'r>(&self, rows: &'r [Row], written: &Written) -> Vec<&'r Row> {
        let rank = |row: &Row| (row.shape.args.is_empty(), row.shape.upper.is_empty());
        let mut fitting: Vec<&Row> = rows.iter().filter(|row| self.fits(row, &written.shape)).collect();
        let best = fitting.iter().map(|row| rank(row)).min();
        fitting.retain(|row| Some(rank(row)) == best);
        fitting
    }

    /// The name that the letter has with its subscript, if it is a symbol.
    fn name_as_symbol(&self, base: &str, written: &Written) -> String {
        match (written.shape.lower.first(), written.shape.lower.last()) {
            (Some(first), Some(last)) => {
                self.spelling(first.start..last.end).map_or(String::new(), |text| canonical(&join(base, &text)))
            }
            _ => base.into(),
        }
    }

    /// Whether the author has given the letter another meaning, or marks it in a way that the row does not explain.
    fn is_taken(&self, row: &Row, base: &str, name: &str, written: &Written) -> bool {
        let (own, shape) = (&row.shape, &written.shape);
        let is_mark = |item: &Range<usize>| item.len() == 1 && matches!(self.token(item.start).tok, Tok::Punct(_));
        // A list is no factor, so a number of the same name does not hide the function.
        let is_call = row.custom == Custom::Chosen && own.args.len() > 1 && !self.scope.functions.contains(name);
        // A row without parameters speaks of the formula's own symbols, and not of an index that shares a name.
        let is_captured =
            || row.formula().is_ok_and(|formula| formula.symbols().iter().any(|name| self.indices.contains(name)));
        self.declared(name) && !is_call
            || self.unknown(base).is_some()
            || own.args.is_empty() && (written.primes > 0 || !shape.before.is_empty() || shape.args.len() > 1)
            || own.upper.is_empty() && (shape.upper.iter().any(is_mark) || shape.is_order && own.args.is_empty())
            || shape.lower.iter().any(|item| self.is_label_and_no_order(item.clone()))
            || own.places().next().is_none() && is_captured()
    }

    /// The row that the other names of the formula call for. `call` is the stretch of tokens that it will explain.
    fn among_rivals<'r>(&mut self, rows: &[&'r Row], call: Range<usize>) -> Option<&'r Row> {
        if rows[0].beside.is_empty() {
            return Some(rows[0]);
        }
        // A literal place is the strongest evidence, as in `E_1(z)`.
        let is_literal = |row: &&&Row| row.shape.places().any(|place| matches!(place, Place::Literal(_)));
        if let Some(row) = rows.iter().find(is_literal) {
            return Some(row);
        }
        let stands = |name: &&str| {
            self.tokens.iter().any(|token| match &token.tok {
                Tok::Letter(letter) => name.chars().eq([*letter]),
                Tok::Word(word) | Tok::Cmd(word) => word == name,
                _ => false,
            })
        };
        let shown = self.source(call);
        match (rows.iter().find(|row| row.beside.is_empty() || row.beside.iter().any(stands)), rows) {
            (Some(row), _) => {
                if row.meaning != rows[0].meaning || row.beside.is_empty() || rows.len() == 1 {
                    self.warn(format!(
                        "`{shown}` has several meanings in this notation, and is read as {}",
                        row.meaning
                    ));
                }
                Some(row)
            }
            (None, [first, second, ..]) => {
                let advice = format!(
                    "`{shown}` is read as {}, and may be {}: write the one that is meant",
                    first.meaning, second.meaning
                );
                Some(if self.doubt(Doubt::Letter, advice) { second } else { first })
            }
            (None, _) => None,
        }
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
        let (mut values, mut end): (Vec<(Name, Expr)>, usize) = (Vec::new(), written.ends[2]);
        for (place, range) in groups.into_iter().flat_map(|(places, ranges)| places.iter().zip(ranges)) {
            if let Place::Parameter(name) = place {
                let value = if range.is_empty() && range.start == written.ends[1] {
                    self.at = range.start;
                    let args = self.as_argument(|parser| parser.reach(Func::Exp, start))?;
                    end = self.at;
                    <[Expr; 1]>::try_from(args).map_err(|_| self.error_from(start, "this function takes 1 argument"))?
                        [0]
                    .clone()
                } else {
                    self.within(range.clone(), Self::expression)?
                };
                values.push((name.clone(), value));
            }
        }
        let (mut order, mut power) = (written.primes, None);
        if own.upper.is_empty() && !own.args.is_empty() && !shape.upper.is_empty() {
            self.at = written.ends[0];
            match self.orders_in_superscript(1, 1)? {
                Some(orders) => order += orders[0],
                None if shape.is_order && shape.upper.len() == 1 => {
                    let stated = self.within(shape.upper[0].clone(), Self::expression)?;
                    order += self.checked_order(self.as_order(&stated), start)? as u32;
                }
                None => {
                    power = Some(
                        self.within(shape.upper[0].start..shape.upper[shape.upper.len() - 1].end, Self::expression)?,
                    )
                }
            }
        }
        self.check_not_inverse(power.as_ref(), start)?;
        self.at = if own.args.is_empty() { written.ends[usize::from(!own.upper.is_empty())] } else { end };
        let shown = self.source_from(start);
        match row.custom {
            Custom::Loose(title) => self.warn(format!("`{shown}` is read as {title}")),
            Custom::Step => self.warn(format!("`{shown}` is read as Heaviside's step")),
            _ => {}
        }
        let formula = match row.formula() {
            Ok(formula) => with_own_indices(&formula.without_spans()),
            Err(error) => {
                self.refuse(self.error_from(start, format!("`{shown}` cannot be read: {}", error.message())));
                return Ok(0.into());
            }
        };
        if order == 0 {
            let value = self.node(formula.substitute(&values).kind().clone(), start)?;
            return self.raised(value, power, start);
        }
        let named = ["z", "x", "u", "s"].iter().find_map(|var| values.iter().position(|(name, _)| &**name == *var));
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

/// A row's formula with other names for its bound variables, which would capture those of a definition in an argument.
fn with_own_indices(e: &Expr) -> Expr {
    let inner = e.map(with_own_indices);
    let renamed = |over: &Over| {
        let var = Name::from(join(&over.var, "row"));
        Over { body: over.body.with(&over.var, &Expr::sym(&var)), var, ..over.clone() }
    };
    match inner.kind() {
        Kind::Sum(over) => Expr::new(Kind::Sum(renamed(over))),
        Kind::Product(over) => Expr::new(Kind::Product(renamed(over))),
        Kind::Integral(over) => Expr::new(Kind::Integral(renamed(over))),
        _ => inner,
    }
}
