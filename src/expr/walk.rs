//! Searching and rewriting a tree, with bound variables respected.

use std::collections::BTreeSet;
use std::convert::Infallible;

use rustc_hash::{FxHashMap, FxHashSet};

use super::tree::Children;
use super::{Expr, Kind, Name};

/// Most formulas have no more nodes.
const USUAL_NODES: usize = 64;
/// A tree of so few nodes is walked again sooner than it is looked up.
const FEW_NODES: usize = 24;

impl Expr {
    /// This node with each child replaced.
    pub fn try_map<E>(&self, mut f: impl FnMut(&Expr) -> Result<Expr, E>) -> Result<Expr, E> {
        let (mut new, mut changed) = (Children::new(), false);
        for child in self.kind().children() {
            let image = f(child)?;
            changed |= image != *child;
            new.push(image);
        }
        if !changed {
            return Ok(self.clone());
        }
        let mut kind = self.kind().clone();
        kind.children_mut().into_iter().zip(new).for_each(|(child, image)| *child = image);
        Ok(Expr::spanned(kind, self.span()))
    }

    pub fn map(&self, mut f: impl FnMut(&Expr) -> Expr) -> Expr {
        let Ok(result) = self.try_map(|child| Ok::<_, Infallible>(f(child)));
        result
    }

    /// The same tree, for use in another formula than the one from which it was read.
    pub(super) fn without_spans(&self) -> Expr {
        let mut kind = self.kind().clone();
        kind.children_mut().into_iter().for_each(|child| *child = child.without_spans());
        Expr::new(kind)
    }

    /// The distinct nodes, parents first.
    pub fn nodes(&self) -> Vec<&Expr> {
        self.nodes_where(|_| true)
    }

    /// The same, without what lies below a node that is not to be entered.
    pub fn nodes_where(&self, enter: impl Fn(&Kind) -> bool) -> Vec<&Expr> {
        let room = self.size().min(USUAL_NODES);
        let mut seen = FxHashSet::with_capacity_and_hasher(room, Default::default());
        let (mut nodes, mut stack) = (Vec::with_capacity(room), vec![self]);
        while let Some(node) = stack.pop() {
            if seen.insert(node) {
                nodes.push(node);
                if enter(node.kind()) {
                    stack.extend(node.kind().children().into_iter().rev());
                }
            }
        }
        nodes
    }

    /// The stem with the first number that makes a name which is not taken.
    pub fn fresh_name(stem: &str, is_taken: impl Fn(&str) -> bool) -> Name {
        (0..).map(|count| format!("{stem}{count}")).find(|name| !is_taken(name)).unwrap_or_default().into()
    }

    pub fn any(&self, test: impl Fn(&Kind) -> bool) -> bool {
        fn search(e: &Expr, test: &impl Fn(&Kind) -> bool) -> bool {
            test(e.kind()) || e.kind().children().into_iter().any(|child| search(child, test))
        }
        // Only in a large formula is it worth the work to see a shared node once.
        if self.size() <= USUAL_NODES {
            search(self, &test)
        } else {
            self.nodes().into_iter().any(|node| test(node.kind()))
        }
    }

    /// The free symbols.
    pub fn symbols(&self) -> BTreeSet<Name> {
        let mut found = BTreeSet::new();
        self.collect_symbols(&mut found, &mut FxHashSet::default());
        found
    }

    fn collect_symbols<'e>(&'e self, found: &mut BTreeSet<Name>, seen: &mut FxHashSet<&'e Expr>) {
        if self.size() > FEW_NODES && !seen.insert(self) {
            return;
        }
        let mut children = self.kind().children();
        if let Kind::Sym(name) | Kind::Antiderivative { var: name, .. } = self.kind() {
            if !found.contains(name) {
                found.insert(name.clone());
            }
        } else if let Some(var) = self.kind().bound() {
            found.extend(children.pop().into_iter().flat_map(Expr::symbols).filter(|name| name != var));
        }
        children.into_iter().for_each(|child| child.collect_symbols(found, seen));
    }

    pub fn depends_on(&self, name: &str) -> bool {
        match self.kind() {
            Kind::Sym(own) => **own == *name,
            _ if !self.may_hold(name) => false,
            Kind::Antiderivative { var, .. } if **var == *name => true,
            kind if self.size() <= USUAL_NODES && kind.bound().is_none() => {
                kind.children().into_iter().any(|child| child.depends_on(name))
            }
            _ => self.symbols().contains(name),
        }
    }

    /// Replaces one free symbol.
    pub fn with(&self, name: &str, value: &Expr) -> Expr {
        self.substitute(&[(name.into(), value.clone())])
    }

    /// Replaces free symbols, all at once. A bound variable is renamed where it would capture one of a value's.
    pub fn substitute(&self, values: &[(Name, Expr)]) -> Expr {
        self.substitute_cached(values, &mut FxHashMap::default())
    }

    fn substitute_cached(&self, values: &[(Name, Expr)], cache: &mut FxHashMap<Expr, Expr>) -> Expr {
        if let Kind::Sym(name) = self.kind() {
            return values.iter().find(|(key, _)| key == name).map_or(self, |(_, value)| value).clone();
        }
        if !values.iter().any(|(name, _)| self.may_hold(name)) {
            return self.clone();
        }
        if let Some(known) = cache.get(self) {
            return known.clone();
        }
        let result = match self.kind() {
            Kind::Deriv { var, body } | Kind::Antiderivative { var, body }
                if let Some((_, value)) =
                    values.iter().find(|(name, value)| name == var && value.as_symbol() != Some(var)) =>
            {
                self.substitute_variable(var, body, value, values)
            }
            kind if let (Some(var), Some(body)) = (kind.bound(), kind.children().last()) => {
                let (var, body) = substitute_under(var, body, values);
                self.rebuilt(var, body, values)
            }
            _ => self.map(|child| child.substitute_cached(values, cache)),
        };
        cache.insert(self.clone(), result.clone());
        result
    }

    /// A derivative or an indefinite integral whose own variable gets a value, which can be put in only afterwards.
    fn substitute_variable(&self, var: &Name, body: &Expr, value: &Expr, values: &[(Name, Expr)]) -> Expr {
        let taken = |name: &Name| {
            body.depends_on(name) || values.iter().any(|(other, value)| other != var && value.depends_on(name))
        };
        match value.as_symbol() {
            Some(name) if !taken(name) => self.rebuilt(name.clone(), body.substitute(values), values),
            _ => Expr::new(Kind::At { var: var.clone(), value: Expr::sym(var), body: self.clone() }).substitute(values),
        }
    }

    /// This node with another variable and last child, and with `values` in its other children.
    fn rebuilt(&self, var: Name, body: Expr, values: &[(Name, Expr)]) -> Expr {
        let mut kind = self.kind().clone();
        if let Some(own) = kind.variable_mut() {
            *own = var;
        }
        if let Some((last, others)) = kind.children_mut().split_last_mut() {
            **last = body;
            for child in others {
                **child = child.substitute(values);
            }
        }
        Expr::new(kind)
    }

    /// Replaces whole subtrees, outermost first. It does not look at what is bound.
    pub fn rewrite(&self, rule: &mut impl FnMut(&Expr) -> Option<Expr>) -> Expr {
        fn go(e: &Expr, rule: &mut impl FnMut(&Expr) -> Option<Expr>, cache: &mut FxHashMap<Expr, Expr>) -> Expr {
            if let Some(known) = cache.get(e) {
                return known.clone();
            }
            let result = rule(e).unwrap_or_else(|| e.map(|child| go(child, rule, cache)));
            cache.insert(e.clone(), result.clone());
            result
        }
        go(self, rule, &mut FxHashMap::default())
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
