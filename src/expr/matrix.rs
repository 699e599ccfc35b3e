//! Explicit matrices and vectors. Every operation on them is carried out, so that the routes see only numbers.

use std::collections::HashMap;

use super::name::is_greek;
use super::{Expr, Func, Kind, Linear, Relation, Statement};
use crate::{Error, Result};

/// The letters that are numbers even to the right of a matrix, as in `e^{At}`.
const SCALARS: [&str; 8] = ["t", "tau", "h", "lambda", "omega", "theta", "epsilon", "varepsilon"];

/// The most rows or columns. A determinant is expanded in minors, of which there are two to this power.
const MAX_SIZE: usize = 8;
const MAX_POWER: i64 = 64;
/// The most nodes in one entry, with shared ones counted each time.
const MAX_ENTRY: usize = 1_000_000;

#[derive(Clone)]
struct Grid {
    columns: usize,
    entries: Vec<Expr>,
}

#[derive(Clone)]
enum Value {
    Number(Expr),
    /// A multiple of the identity, whose size is not yet known.
    Scaled(Expr),
    Grid(Grid),
}

pub fn check_size(rows: usize, columns: usize) -> Result<()> {
    if rows.max(columns) > MAX_SIZE {
        return Err(Error::limit(format!("a matrix is past the limit of {MAX_SIZE} rows and columns")));
    }
    Ok(())
}

/// A product that keeps a factor beside 0, since that factor may be undefined.
fn times(a: &Expr, b: &Expr) -> Expr {
    let is_plain = |e: &Expr| matches!(e.kind(), Kind::Num(_) | Kind::Sym(_));
    if is_plain(a) && is_plain(b) || !a.is_int(0) && !b.is_int(0) {
        a * b
    } else {
        Expr::new(Kind::Mul(vec![a.clone(), b.clone()]))
    }
}

impl Grid {
    fn new(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> Expr) -> Grid {
        Grid { columns, entries: (0..rows * columns).map(|at| entry(at / columns, at % columns)).collect() }
    }

    fn diagonal(size: usize, value: &Expr) -> Grid {
        Grid::new(size, size, |row, column| if row == column { value.clone() } else { 0.into() })
    }

    fn rows(&self) -> usize {
        self.entries.len() / self.columns
    }

    fn at(&self, row: usize, column: usize) -> &Expr {
        &self.entries[row * self.columns + column]
    }

    fn is_vector(&self) -> bool {
        self.columns == 1 || self.rows() == 1
    }

    fn size(&self) -> String {
        format!("{}×{}", self.rows(), self.columns)
    }

    fn map(&self, change: impl FnMut(&Expr) -> Expr) -> Grid {
        Grid { columns: self.columns, entries: self.entries.iter().map(change).collect() }
    }

    fn transposed(&self) -> Grid {
        Grid::new(self.columns, self.rows(), |row, column| self.at(column, row).clone())
    }

    fn side(&self) -> Result<usize> {
        if self.rows() == self.columns {
            Ok(self.columns)
        } else {
            Err(Error::input(format!("a {} matrix is not square", self.size())))
        }
    }

    /// A vector is often written as a row to save space, so its orientation does not count.
    fn check_same_size(&self, other: &Grid) -> Result<()> {
        let is_alike = self.columns == other.columns || self.is_vector() && other.is_vector();
        if !is_alike || self.entries.len() != other.entries.len() {
            return Err(Error::input(format!("a {} matrix and a {} matrix differ in size", self.size(), other.size())));
        }
        Ok(())
    }

    fn product(&self, other: &Grid) -> Result<Grid> {
        if self.columns != other.rows() && !self.is_vector() && other.rows() == 1 && other.columns == self.columns {
            return self.product(&other.transposed());
        }
        if self.columns != other.rows() {
            return Err(Error::input(format!("a {} matrix cannot multiply a {} matrix", self.size(), other.size())));
        }
        let entry = |row, column| Expr::sum((0..self.columns).map(|at| times(self.at(row, at), other.at(at, column))));
        let product = Grid::new(self.rows(), other.columns, entry);
        if product.entries.iter().any(|entry| entry.size() > MAX_ENTRY) {
            return Err(Error::limit(format!(
                "an entry of a product of matrices is past the limit of {MAX_ENTRY} nodes"
            )));
        }
        Ok(product)
    }

    /// The minor on these rows and on the columns whose bits are set.
    fn minor(&self, rows: &[usize], columns: u32, known: &mut HashMap<u32, Expr>) -> Expr {
        let Some((row, below)) = rows.split_first() else { return 1.into() };
        if let Some(minor) = known.get(&columns) {
            return minor.clone();
        }
        let used = (0..self.columns).filter(|column| columns >> column & 1 == 1).enumerate();
        let terms = used.filter(|(_, column)| !self.at(*row, *column).is_int(0)).map(|(place, column)| {
            let term = times(self.at(*row, column), &self.minor(below, columns & !(1 << column), known));
            if place % 2 == 0 { term } else { -term }
        });
        let minor = Expr::sum(terms.collect::<Vec<_>>());
        known.insert(columns, minor.clone());
        minor
    }

    fn determinant(&self) -> Result<Expr> {
        let side = self.side()?;
        Ok(self.minor(&(0..side).collect::<Vec<_>>(), (1 << side) - 1, &mut HashMap::new()))
    }

    /// The adjugate over the determinant, which stays a divisor of every entry.
    fn inverse(&self) -> Result<Grid> {
        let (side, determinant) = (self.side()?, self.determinant()?);
        Ok(Grid::new(side, side, |row, column| {
            let rows: Vec<usize> = (0..side).filter(|other| *other != column).collect();
            let minor = self.minor(&rows, ((1 << side) - 1) & !(1 << row), &mut HashMap::new());
            Expr::new(Kind::Div(if (row + column) % 2 == 0 { minor } else { -minor }, determinant.clone()))
        }))
    }

    fn power(&self, exponent: &Expr) -> Result<Grid> {
        let Some(count) = exponent.as_int().filter(|count| (-MAX_POWER..=MAX_POWER).contains(count)) else {
            return Err(Error::input(format!("the power of a matrix must be a whole number up to {MAX_POWER}")));
        };
        let base = if count < 0 { self.inverse()? } else { self.clone() };
        (0..count.abs()).try_fold(Grid::diagonal(self.side()?, &1.into()), |power, _| power.product(&base))
    }

    fn dot(&self, other: &Grid) -> Result<Expr> {
        self.check_same_size(other)?;
        Ok(Expr::sum(self.entries.iter().zip(&other.entries).map(|(a, b)| times(a, b))))
    }

    fn length(&self) -> Expr {
        Expr::sum(self.entries.iter().map(|entry| entry.call(Func::Abs).powi(2))).call(Func::Sqrt)
    }
}

impl Value {
    fn map(&self, mut change: impl FnMut(&Expr) -> Expr) -> Value {
        match self {
            Value::Number(value) => Value::Number(change(value)),
            Value::Scaled(value) => Value::Scaled(change(value)),
            Value::Grid(grid) => Value::Grid(grid.map(change)),
        }
    }

    /// A grid of one entry is a number, as `v^T v` is.
    fn from_grid(grid: Grid) -> Value {
        if let [only] = &grid.entries[..] { Value::Number(only.clone()) } else { Value::Grid(grid) }
    }

    fn into_expr(self) -> Expr {
        match self {
            Value::Number(value) => value,
            Value::Scaled(value) => {
                Expr::new(Kind::Mul(vec![value, Expr::new(Kind::Linear(Linear::Identity, Vec::new()))]))
            }
            Value::Grid(Grid { columns, entries }) => Expr::new(Kind::Matrix { columns, entries }),
        }
    }

    /// This value in the size of `other`. A Latin letter beside a matrix may be one itself, so it is not taken for a
    /// multiple of the identity.
    fn sized_as(&self, other: &Grid) -> Result<Grid> {
        match self {
            Value::Grid(grid) => grid.check_same_size(other).map(|()| grid.clone()),
            Value::Number(value) if value.is_int(0) => Ok(other.map(|_| 0.into())),
            Value::Number(value) if other.side().is_err() || !value.symbols().iter().all(|name| is_greek(name)) => {
                Err(Error::input(format!(
                    "`{}` stands beside a {} matrix, but is not given as one",
                    value.brief(40),
                    other.size()
                )))
            }
            Value::Number(value) | Value::Scaled(value) => Ok(Grid::diagonal(other.side()?, value)),
        }
    }

    fn plus(&self, other: &Value) -> Result<Value> {
        Ok(match (self, other) {
            (Value::Number(a), Value::Number(b)) => Value::Number(a + b),
            (Value::Number(a) | Value::Scaled(a), Value::Number(b) | Value::Scaled(b)) => Value::Scaled(a + b),
            (Value::Grid(grid), _) | (_, Value::Grid(grid)) => {
                let (a, b) = (self.sized_as(grid)?, other.sized_as(grid)?);
                Value::Grid(Grid {
                    columns: a.columns,
                    entries: a.entries.iter().zip(&b.entries).map(|(a, b)| a + b).collect(),
                })
            }
        })
    }

    fn times(&self, other: &Value) -> Result<Value> {
        Ok(match (self, other) {
            (Value::Grid(a), Value::Grid(b)) => Value::from_grid(a.product(b)?),
            (Value::Number(factor), value) | (Value::Scaled(factor), value @ Value::Grid(_)) => {
                value.map(|entry| times(factor, entry))
            }
            (Value::Grid(grid), Value::Number(factor))
                if let Some(name) =
                    factor.as_symbol().filter(|name| grid.columns > 1 && !SCALARS.contains(&&***name)) =>
            {
                let message =
                    format!("`{name}` follows a {} matrix, but is not given as a vector or a matrix", grid.size());
                return Err(Error::input(message).help("give its entries, or write a number before the matrix"));
            }
            (value, Value::Number(factor) | Value::Scaled(factor)) => value.map(|entry| times(entry, factor)),
        })
    }
}

fn value(e: &Expr) -> Result<Value> {
    if !e.has_matrices() {
        return Ok(Value::Number(e.clone()));
    }
    let result = operation(e);
    match e.span() {
        Some(span) => result.map_err(|error| error.at(span)),
        None => result,
    }
}

fn number(e: &Expr) -> Result<Expr> {
    match value(e)? {
        Value::Number(number) => Ok(number),
        _ => Err(Error::input(format!("`{}` is a matrix, where only a number is read", e.brief(40)))),
    }
}

fn operation(e: &Expr) -> Result<Value> {
    Ok(match e.kind() {
        Kind::Matrix { columns, entries } => {
            check_size(entries.len() / columns, *columns)?;
            Value::from_grid(Grid { columns: *columns, entries: entries.iter().map(number).collect::<Result<_>>()? })
        }
        Kind::Add(terms) => terms.iter().try_fold(Value::Number(0.into()), |sum, term| sum.plus(&value(term)?))?,
        Kind::Mul(factors) => {
            factors.iter().try_fold(Value::Number(1.into()), |product, factor| product.times(&value(factor)?))?
        }
        Kind::Neg(inner) => value(inner)?.map(|entry| -entry),
        Kind::Div(top, bottom) => {
            let bottom = number(bottom)?;
            value(top)?.map(|entry| entry / &bottom)
        }
        Kind::Pow(base, exponent) => match (value(base)?, number(exponent)?) {
            (Value::Grid(vector), exponent) if vector.is_vector() && exponent.is_int(2) => {
                Value::Number(vector.dot(&vector)?)
            }
            (Value::Grid(grid), exponent) => Value::Grid(grid.power(&exponent)?),
            (other, exponent) => other.map(|base| Expr::new(Kind::Pow(base.clone(), exponent.clone()))),
        },
        Kind::Call(Func::Abs, args) => match value(&args[0])? {
            Value::Grid(grid) => Value::Number(if grid.is_vector() { grid.length() } else { grid.determinant()? }),
            _ => Value::Number(number(&args[0])?.call(Func::Abs)),
        },
        Kind::Call(f @ (Func::Conj | Func::Re | Func::Im), args) => value(&args[0])?.map(|entry| entry.call(*f)),
        Kind::Linear(linear, args) => linear_operation(*linear, args)?,
        Kind::Integral(_)
        | Kind::Sum(_)
        | Kind::Limit { .. }
        | Kind::At { .. }
        | Kind::Deriv { .. }
        | Kind::Antiderivative { .. } => {
            let body = e.kind().children().pop().unwrap_or(e);
            let outside = e.try_map(|child| if child == body { Ok(child.clone()) } else { number(child) })?;
            value(body)?.map(|entry| outside.map(|child| if child == body { entry.clone() } else { child.clone() }))
        }
        // A function of a vector needs to know nothing of its entries.
        Kind::Apply { .. } => Value::Number(e.try_map(|arg| match arg.kind() {
            Kind::Linear(Linear::Bold, inner) if !inner[0].has_matrices() => Ok(inner[0].clone()),
            _ => number(arg),
        })?),
        _ => Value::Number(e.try_map(number)?),
    })
}

fn linear_operation(linear: Linear, args: &[Expr]) -> Result<Value> {
    let values = args.iter().map(value).collect::<Result<Vec<_>>>()?;
    let is_pair_of_vectors = matches!(&values[..], [Value::Grid(a), Value::Grid(b)] if a.is_vector() && b.is_vector());
    Ok(match (linear, &values[..]) {
        (Linear::Identity, _) => Value::Scaled(1.into()),
        (Linear::Bold, [matrix @ (Value::Grid(_) | Value::Scaled(_))]) => matrix.clone(),
        (Linear::Transpose, [Value::Grid(grid)]) => Value::Grid(grid.transposed()),
        (Linear::Adjoint, [Value::Grid(grid)]) => Value::Grid(grid.transposed().map(|entry| entry.call(Func::Conj))),
        (Linear::Transpose, [scaled @ Value::Scaled(_)]) => scaled.clone(),
        (Linear::Determinant, [Value::Grid(grid)]) => Value::Number(grid.determinant()?),
        (Linear::Trace, [Value::Grid(grid)]) => {
            Value::Number(Expr::sum((0..grid.side()?).map(|at| grid.at(at, at).clone())))
        }
        (Linear::Norm, [Value::Grid(grid)]) if grid.is_vector() => Value::Number(grid.length()),
        (Linear::Norm, [Value::Grid(_)]) => {
            return Err(Error::input("a matrix has many norms").help("write out the one that is meant"));
        }
        (Linear::Dot, [Value::Grid(a), Value::Grid(b)]) if is_pair_of_vectors => Value::Number(a.dot(b)?),
        (Linear::Cross, [Value::Grid(a), Value::Grid(b)]) if is_pair_of_vectors => {
            if a.entries.len() != 3 || b.entries.len() != 3 {
                return Err(Error::input("a cross product takes two vectors of three entries"));
            }
            let term = |at: usize, first: usize| times(&a.entries[(at + first) % 3], &b.entries[(at + 3 - first) % 3]);
            Value::Grid(Grid { columns: a.columns, entries: (0..3).map(|at| term(at, 1) - term(at, 2)).collect() })
        }
        (Linear::Dot | Linear::Cross, [a, b]) => a.times(b)?,
        (Linear::Jacobian, [Value::Grid(field), Value::Grid(variables)]) if is_pair_of_vectors => {
            let mut entries = Vec::new();
            for (component, variable) in
                field.entries.iter().flat_map(|f| variables.entries.iter().map(move |x| (f, x)))
            {
                let var = variable
                    .as_symbol()
                    .ok_or_else(|| Error::input(format!("`{}` is not a variable", variable.brief(40))))?;
                entries.push(component.derivative(var)?);
            }
            Value::Grid(Grid { columns: variables.entries.len(), entries })
        }
        _ => {
            let shown = args.first().map_or_else(String::new, |arg| arg.brief(40));
            let error =
                Error::input(format!("`{shown}` stands for a matrix or a vector, but its entries are not given"));
            return Err(error.help("give them, as in `A = \\begin{pmatrix} a & b \\\\ c & d \\end{pmatrix}`"));
        }
    })
}

impl Expr {
    /// A number without matrices in it, one matrix of such numbers, or a multiple of the identity.
    pub(super) fn with_matrices_worked_out(self) -> Result<Expr> {
        if self.has_matrices() { value(&self).map(Value::into_expr) } else { Ok(self) }
    }

    /// Whether the value is a matrix or a vector, as far as the notation shows.
    pub fn is_matrix(&self) -> bool {
        match self.kind() {
            _ if !self.has_matrices() => false,
            Kind::Linear(Linear::Determinant | Linear::Trace | Linear::Norm, _) | Kind::Call(Func::Abs, _) => false,
            Kind::Matrix { .. } | Kind::Linear(Linear::Bold | Linear::Identity, _) => true,
            Kind::Linear(Linear::Dot, _) => false,
            kind => kind.children().into_iter().any(Expr::is_matrix),
        }
    }
}

/// A statement about one entry, with its row and column.
type Entrywise = (Statement, [usize; 2]);

impl Statement {
    /// The statement for each entry, with its row and column, if a side of this expanded statement is a matrix.
    pub fn entrywise(&self) -> Result<Option<Vec<Entrywise>>> {
        if !self.sides.iter().any(Expr::has_matrices) {
            return Ok(None);
        }
        if self.relations.iter().any(|relation| !matches!(relation, Relation::Equal | Relation::Unequal)) {
            return Err(Error::input("matrices can only be equal or unequal"));
        }
        let values = self.sides.iter().map(value).collect::<Result<Vec<_>>>()?;
        let first =
            values.iter().find_map(|value| if let Value::Grid(grid) = value { Some(grid.clone()) } else { None });
        let shape = first.unwrap_or_else(|| Grid::diagonal(1, &1.into()));
        let grids = values.iter().map(|value| value.sized_as(&shape)).collect::<Result<Vec<_>>>()?;
        if let ([a, b], [Relation::Unequal]) = (&grids[..], &self.relations[..]) {
            let distance = Expr::sum(a.entries.iter().zip(&b.entries).map(|(a, b)| (a - b).call(Func::Abs).powi(2)));
            return Ok(Some(vec![(Statement::new(distance, Relation::Unequal, 0.into()), [0, 0])]));
        }
        if self.relations.contains(&Relation::Unequal) {
            return Err(Error::input("a chain of matrices must be one of equations"));
        }
        let entry = |at: usize| {
            let sides = grids.iter().map(|grid| grid.entries[at].clone()).collect();
            (Statement { sides, relations: self.relations.clone() }, [at / shape.columns + 1, at % shape.columns + 1])
        };
        Ok(Some((0..shape.entries.len()).map(entry).collect()))
    }
}
