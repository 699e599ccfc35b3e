//! Searching and rewriting a tree, with bound variables respected.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::convert::Infallible;

use super::{Expr, Kind, Name, Over};

impl Expr {
    /// This node with each child replaced.
    pub fn try_map<E>(&self, mut f: impl FnMut(&Expr) -> Result<Expr, E>) -> Result<Expr, E> {
        let mut kind = self.kind().clone();
        let mut changed = false;
        for child in kind.children_mut() {
            let new = f(child)?;
            changed |= new != *child;
            *child = new;
        }
        Ok(if changed { Expr::spanned(kind, self.span()) } else { self.clone() })
    }

    pub fn map(&self, mut f: impl FnMut(&Expr) -> Expr) -> Expr {
        let Ok(result) = self.try_map(|child| Ok::<_, Infallible>(f(child)));
        result
    }

    /// The distinct nodes, parents first.
    pub fn nodes(&self) -> Vec<&Expr> {
        let (mut seen, mut nodes, mut stack) = (HashSet::new(), Vec::new(), vec![self]);
        while let Some(node) = stack.pop() {
            if seen.insert(node) {
                nodes.push(node);
                stack.extend(node.kind().children().into_iter().rev());
            }
        }
        nodes
    }

    pub fn any(&self, test: impl Fn(&Kind) -> bool) -> bool {
        self.nodes().into_iter().any(|node| test(node.kind()))
    }

    /// The free symbols.
    pub fn symbols(&self) -> BTreeSet<Name> {
        let (mut found, mut seen, mut stack) = (BTreeSet::new(), HashSet::new(), vec![self]);
        while let Some(node) = stack.pop() {
            if !seen.insert(node) {
                continue;
            }
            let mut children = node.kind().children();
            if let Kind::Sym(name) = node.kind() {
                found.insert(name.clone());
            } else if let Some(var) = node.kind().bound() {
                found.extend(children.pop().into_iter().flat_map(Expr::symbols).filter(|name| name != var));
            }
            stack.extend(children);
        }
        found
    }

    pub fn depends_on(&self, name: &str) -> bool {
        self.symbols().contains(name)
    }

    /// Replaces one free symbol.
    pub fn with(&self, name: &str, value: &Expr) -> Expr {
        self.substitute(&[(name.into(), value.clone())])
    }

    /// Replaces free symbols, all at once. A bound variable is renamed where it would capture one of a value's.
    pub fn substitute(&self, values: &[(Name, Expr)]) -> Expr {
        self.substitute_cached(values, &mut HashMap::new())
    }

    fn substitute_cached(&self, values: &[(Name, Expr)], cache: &mut HashMap<Expr, Expr>) -> Expr {
        if let Kind::Sym(name) = self.kind() {
            return values.iter().find(|(key, _)| key == name).map_or(self, |(_, value)| value).clone();
        }
        if let Some(known) = cache.get(self) {
            return known.clone();
        }
        let result = match self.kind() {
            Kind::Integral(over) | Kind::Sum(over) => {
                let (var, body) = substitute_under(&over.var, &over.body, values);
                let over = Over { var, body, from: over.from.substitute(values), to: over.to.substitute(values) };
                Expr::new(if matches!(self.kind(), Kind::Sum(_)) { Kind::Sum(over) } else { Kind::Integral(over) })
            }
            Kind::Limit { var, to, side, body } => {
                let (var, body) = substitute_under(var, body, values);
                Expr::new(Kind::Limit { var, to: to.substitute(values), side: *side, body })
            }
            _ => self.map(|child| child.substitute_cached(values, cache)),
        };
        cache.insert(self.clone(), result.clone());
        result
    }

    /// Replaces whole subtrees, outermost first. It does not look at what is bound.
    pub fn rewrite(&self, rule: &mut impl FnMut(&Expr) -> Option<Expr>) -> Expr {
        fn go(e: &Expr, rule: &mut impl FnMut(&Expr) -> Option<Expr>, cache: &mut HashMap<Expr, Expr>) -> Expr {
            if let Some(known) = cache.get(e) {
                return known.clone();
            }
            let result = rule(e).unwrap_or_else(|| e.map(|child| go(child, rule, cache)));
            cache.insert(e.clone(), result.clone());
            result
        }
        go(self, rule, &mut HashMap::new())
    }
}

fn substitute_under(var: &Name, body: &Expr, values: &[(Name, Expr)]) -> (Name, Expr) {
    let used = body.symbols();
    let mut inner: Vec<_> = values.iter().filter(|(name, _)| name != var && used.contains(name)).cloned().collect();
    let taken: BTreeSet<Name> = inner.iter().flat_map(|(_, value)| value.symbols()).collect();
    let mut fresh = var.clone();
    if taken.contains(var) {
        let candidates = (1..).map(|n| Name::from(format!("{var}_{n}")));
        fresh = candidates.into_iter().find(|name| !taken.contains(name) && !used.contains(name)).unwrap_or(fresh);
        inner.push((var.clone(), Expr::sym(&fresh)));
    }
    (fresh, body.substitute(&inner))
}
