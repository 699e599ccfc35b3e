//! Takes out the tokens that only arrange a formula, and puts the rest into one order.

use super::lex::{CASES, Gap, MATRIX, Tok, Token};
use super::{lex, packages};
use crate::{Error, Result};

/// The longest script that is moved or looked past, in tokens.
const MAX_SCRIPT: usize = 200;

/// The tokens that the parser reads. The last is `End`.
pub fn tokens(text: &str, latex: bool) -> Result<Vec<Token>> {
    let mut tokens = packages::expand(lex::tokens(text)?)?;
    while matches!(tokens.last().map(|last| &last.tok), Some(Tok::Punct('.' | ',' | ';') | Tok::Row | Tok::Cell)) {
        tokens.pop();
    }
    let mut tokens = without_idle_groups(with_fractions(tokens));
    marks_before_powers(&mut tokens);
    subscripts_first(&mut tokens, latex);
    pair_delimiters(&mut tokens);
    let mut tokens = without_arrangement(tokens)?;
    let end = tokens.iter().map(|token| token.span.end).max().unwrap_or(0);
    tokens.push(Token { tok: Tok::End, span: end..end, gap: Gap::None, style: lex::Style::Plain });
    Ok(tokens)
}

/// How many tokens the script at `at` takes with its mark, if it has this mark.
pub fn script_length(tokens: &[Token], at: usize, mark: char) -> Option<usize> {
    let tok = |index: usize| tokens.get(index).map(|token| &token.tok);
    if tok(at) != Some(&Tok::Punct(mark)) {
        return None;
    }
    match tok(at + 1)? {
        Tok::Open('{') => {}
        Tok::Open(_) | Tok::Close(_) | Tok::End => return None,
        _ => return Some(2),
    }
    let mut depth = 0;
    let closes = |token: &Token| {
        depth += i32::from(token.tok == Tok::Open('{')) - i32::from(token.tok == Tok::Close('{'));
        depth == 0
    };
    tokens[at + 1..].iter().take(MAX_SCRIPT).position(closes).map(|last| last + 2)
}

/// For each opening bracket, the position of the first of its kind that closes it.
pub fn partners(tokens: &[Token]) -> Vec<Option<usize>> {
    let (mut partners, mut open) = (vec![None; tokens.len()], std::collections::BTreeMap::<char, Vec<usize>>::new());
    for (at, token) in tokens.iter().enumerate() {
        match token.tok {
            Tok::Open(kind) => open.entry(kind).or_default().push(at),
            Tok::Close(kind) if let Some(start) = open.entry(kind).or_default().pop() => partners[start] = Some(at),
            _ => {}
        }
    }
    partners
}

/// Turns `{a \over b}` into `{\frac{a}{b}}`.
fn with_fractions(tokens: Vec<Token>) -> Vec<Token> {
    let is_over = |token: &Token| matches!(&token.tok, Tok::Cmd(name) if name == "over");
    if !tokens.iter().any(is_over) {
        return tokens;
    }
    let (partners, mut open) = (partners(&tokens), Vec::new());
    let mut is_marked = vec![false; tokens.len()];
    for (at, token) in tokens.iter().enumerate() {
        match (&token.tok, open.last().copied()) {
            (Tok::Open(_), _) => open.push(at),
            (Tok::Close(_), _) => _ = open.pop(),
            (_, Some(start)) if is_over(token) && tokens[start].tok == Tok::Open('{') && !is_marked[start] => {
                for place in partners[start].into_iter().flat_map(|end| [start, at, end]) {
                    is_marked[place] = true;
                }
            }
            _ => {}
        }
    }
    let written = |(token, is_marked): (Token, bool)| {
        let toks = match token.tok {
            _ if !is_marked => return vec![token],
            Tok::Open(_) => vec![Tok::Open('{'), Tok::Cmd("frac".into()), Tok::Open('{')],
            Tok::Close(_) => vec![Tok::Close('{'), Tok::Close('{')],
            _ => vec![Tok::Close('{'), Tok::Open('{')],
        };
        toks.into_iter().map(|tok| Token { tok, ..token.clone() }).collect()
    };
    tokens.into_iter().zip(is_marked).flat_map(written).collect()
}

/// Drops `{}` and the braces of `{u'}_0` and of `{\int_a^b}`, and turns `\dot{u_n}` into `\dot u_n`.
fn without_idle_groups(mut tokens: Vec<Token>) -> Vec<Token> {
    let (partners, mut idle) = (partners(&tokens), vec![false; tokens.len()]);
    for at in 0..tokens.len() {
        let (Tok::Open('{'), Some(end)) = (&tokens[at].tok, partners[at]) else { continue };
        let before = at.checked_sub(1).map_or(Tok::End, |at| tokens[at].tok.clone());
        let after = tokens.get(end + 1).map_or(Tok::End, |token| token.tok.clone());
        let is_argument = match &before {
            Tok::Cmd(name) => !crate::expr::name::is_greek(name) && (end > at + 1 || name == "frac" || name == "sqrt"),
            other => matches!(other, Tok::Punct('^' | '_')),
        };
        let is_letter = matches!(&tokens[at + 1].tok, Tok::Letter(_) | Tok::Cmd(_));
        let is_name =
            is_letter && end < at + 6 && tokens[at + 2..end].iter().all(|token| token.tok == Tok::Punct('\''));
        let is_dotted = matches!(&before, Tok::Cmd(name) if name.ends_with("dot"))
            && is_letter
            && script_length(&tokens, at + 2, '_') == Some(end - at - 2);
        let is_doubled = before == Tok::Open('{') && partners[at - 1] == Some(end + 1);
        let scripts =
            ['_', '^', '_'].iter().fold(at + 2, |at, mark| at + script_length(&tokens, at, *mark).unwrap_or(0));
        let is_sign = matches!(&tokens[at + 1].tok, Tok::Cmd(name) if ["int", "sum", "prod", "lim"].contains(&name.as_str()))
            && scripts == end;
        let ends_in_function = end > at + 1
            && matches!(&tokens[end - 1].tok, Tok::Word(word) if word.len() > 2 && crate::expr::Func::named(word).is_some());
        // The parameters of `F({a,b \atop c};z)` are a list like any other.
        if before == Tok::Open('(')
            && after == Tok::Punct(';')
            && let Some(bar) = tokens[at..end]
                .iter()
                .take(MAX_SCRIPT)
                .position(|token| matches!(&token.tok, Tok::Cmd(name) if name == "atop"))
        {
            tokens[at + bar].tok = Tok::Punct(';');
            (idle[at], idle[end]) = (true, true);
        }
        let is_differential = tokens[at + 1].tok == Tok::Word("d".into())
            && end <= at + 3
            && after == Tok::Punct('^')
            && before != Tok::Close('{');
        if is_dotted
            || ends_in_function && !is_argument && after == Tok::Open('(')
            || is_differential && !is_argument
            || is_doubled
            || is_sign
            || !is_argument && if after == Tok::Punct('_') { is_name } else { end == at + 1 }
        {
            (idle[at], idle[end]) = (true, true);
        }
    }
    let mut idle = idle.into_iter();
    tokens.retain(|_| !idle.next().unwrap_or(false));
    tokens
}

/// Turns `k^{\prime 2}` into `k'^{2}`.
fn marks_before_powers(tokens: &mut [Token]) {
    for at in 0..tokens.len() {
        let Some(length) = script_length(tokens, at, '^').filter(|length| *length > 2) else { continue };
        let inside = &tokens[at + 2..at + length - 1];
        let primes = inside.iter().take_while(|token| matches!(&token.tok, Tok::Cmd(name) if name == "prime")).count();
        if primes > 0 && primes < inside.len() {
            let marks = &mut tokens[at..at + 2 + primes];
            let span = marks[0].span.start..marks[primes + 1].span.end.max(marks[0].span.start);
            marks.rotate_left(2);
            marks[..primes].iter_mut().for_each(|token| token.tok = Tok::Punct('\''));
            marks.iter_mut().for_each(|token| token.span = span.clone());
        }
    }
}

/// `x^2_1` is `x_1^2` to TeX. In plain text and after `e`, the subscript of `x^a_1` belongs to the exponent.
fn subscripts_first(tokens: &mut [Token], latex: bool) {
    for at in 1..tokens.len() {
        let Some(upper) = script_length(tokens, at, '^') else { continue };
        let Some(lower) = script_length(tokens, at + upper, '_') else { continue };
        let named = matches!(tokens[at + 1].tok, Tok::Letter(_) | Tok::Cmd(_));
        if named && (!latex || matches!(tokens[at - 1].tok, Tok::Letter('e') | Tok::Digit(_))) {
            continue;
        }
        let both = &mut tokens[at..at + upper + lower];
        let span = both[0].span.start..both[upper + lower - 1].span.end.max(both[0].span.start);
        both.rotate_left(upper);
        both.iter_mut().for_each(|token| token.span = span.clone());
    }
}

/// Finds what `\left.`, `\right.` and `\|` are for. One that only lets a bracket span rows becomes `End`, to be dropped.
fn pair_delimiters(tokens: &mut [Token]) {
    let mut open: Vec<(char, usize)> = Vec::new();
    let mut last_matrix = 0;
    for at in 0..tokens.len() {
        let top = open.last().map(|(kind, _)| *kind);
        if matches!(&tokens[at].tok, Tok::Cmd(name) if name == "Vert") {
            tokens[at].tok = if top == Some('‖') { Tok::Close('‖') } else { Tok::Open('‖') };
        }
        match (tokens[at].tok.clone(), open.last().copied()) {
            (Tok::Open(kind), _) => {
                open.push((kind, at));
                if kind == '.' {
                    tokens[at].tok = Tok::End;
                }
            }
            (Tok::Close('.'), Some(('⦃', brace)))
                if last_matrix == brace + 1 && tokens[at - 1].tok == Tok::Close(MATRIX) =>
            {
                (tokens[brace].tok, tokens[brace + 1].tok) = (Tok::End, Tok::Open(CASES));
                (tokens[at - 1].tok, tokens[at].tok) = (Tok::Close(CASES), Tok::End);
                open.pop();
            }
            (Tok::Close('.'), _) => {
                open.pop_if(|(kind, _)| *kind == '.');
                tokens[at].tok = Tok::End;
            }
            (Tok::Close('|'), Some(('.', start))) if script_length(tokens, at + 1, '_').is_some() => {
                (tokens[start].tok, tokens[at].tok) = (Tok::Open('.'), Tok::Close('.'));
                open.pop();
            }
            (Tok::Close('|'), _) if top != Some('|') && script_length(tokens, at + 1, '_').is_some() => {
                tokens[at].tok = Tok::Bar;
            }
            (Tok::Close(kind), _) => {
                while open.pop_if(|(kind, _)| *kind == '.').is_some() {}
                if let Some((_, start)) = open.pop().filter(|_| kind == MATRIX) {
                    last_matrix = start;
                }
            }
            _ => {}
        }
    }
}

/// Drops `&` and `\\` outside matrices and cases. Rows that are formulas of their own must not run together.
fn without_arrangement(tokens: Vec<Token>) -> Result<Vec<Token>> {
    let (mut kept, mut open): (Vec<Token>, Vec<char>) = (Vec::with_capacity(tokens.len()), Vec::new());
    let (mut gap, mut broken, mut tabs, mut relates) = (Gap::None, false, 0, false);
    // Where a row began that would be a second formula if it had a relation, and whether it began with a sign.
    let mut second: Option<(usize, bool)> = None;
    for mut token in tokens {
        let in_grid = matches!(open.last(), Some(&(MATRIX | CASES)));
        if token.tok == Tok::End || !in_grid && matches!(token.tok, Tok::Cell | Tok::Row) {
            tabs += usize::from(token.tok == Tok::Cell);
            broken |= token.tok == Tok::Row || tabs > 1 || token.gap == Gap::Wide;
            gap = gap.max(token.gap).max(Gap::Blank);
            continue;
        }
        if open.is_empty() && (broken || token.gap == Gap::Wide) {
            let dangling =
                kept.last().is_none_or(|last| matches!(last.tok, Tok::Rel(_) | Tok::Punct('+' | '-' | '*' | '/')));
            let leads_on = matches!(token.tok, Tok::Rel(_) | Tok::Punct('+' | '*' | '/'));
            if relates && !dangling && !leads_on {
                second = Some((kept.len(), token.tok == Tok::Punct('-') && tabs < 2));
            } else if broken || leads_on {
                second = None;
            }
        }
        match token.tok {
            Tok::Open(kind) => open.push(kind),
            Tok::Close(_) => drop(open.pop()),
            Tok::Rel(_) if open.is_empty() => {
                if let Some((at, _)) = second.filter(|(_, signed)| !signed || tabs > 0) {
                    let error = Error::input("a second formula starts here").help("state each on its own");
                    return Err(error.at(kept.get(at).unwrap_or(&token).span.clone()));
                }
                relates = true;
            }
            _ => {}
        }
        token.gap = token.gap.max(gap).min(Gap::Visible);
        (gap, broken, tabs) = (Gap::None, false, 0);
        kept.push(token);
    }
    Ok(kept)
}
