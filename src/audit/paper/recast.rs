//! What else an equation may claim, beside what it says to the letter.

use rug::Rational;

use super::fact::Fact;
use super::read::{DOUBLE_SIGN, Sign};
use super::step::Suspect;
use super::walk::Walk;
use crate::expr::{Expr, Kind, Name, Rounded};
use crate::manuscript::terms_of;

impl Walk<'_> {
    /// `λ_± = …` or `x_0 = …` with a new name, as a root of an earlier equation for `λ` or `x`.
    pub fn as_root(&self, index: usize) -> Option<Suspect<'_>> {
        let fact = self.entries[index].fact.as_ref()?;
        let name = fact.left.as_symbol().filter(|name| fact.defines() == Some(name) && !self.known.contains(*name))?;
        let stem = Name::from(name.split(|c: char| !c.is_alphabetic()).next()?);
        if !self.known.contains(&stem) || fact.names.contains(&stem) || self.passage(index).display.is_none() {
            return None;
        }
        let (at, literal) = (fact.at, self.equation(index));
        let read = move |left: &str, right: &str| {
            let own = (literal.read)(left, right)?;
            let mut root = own.derive(self.paper, at, Expr::sym(&stem), own.right.clone(), String::new());
            root.how = None;
            Some(root)
        };
        let is_root = !fact.right.depends_on(DOUBLE_SIGN);
        Some(Suspect { only_solves: is_root, has_left: false, entry: index, read: Box::new(read) })
    }

    /// A right side such as `1.3 \times 10^{-7} \sqrt\tau`, as the claim that its decimal is rightly rounded.
    pub fn as_rounded(&self, index: usize) -> Option<Suspect<'_>> {
        let (link, fact) = (&self.entries[index].link, self.entries[index].fact.as_ref()?);
        let rounded = leading_decimal(link.right.text()).filter(|_| terms_of(link.right.text()).len() == 1)?;
        if !matches!(link.sign(), Sign::Equal | Sign::Approximate) {
            return None;
        }
        Some(Suspect::of_right_side(index, move |_| {
            let value = &fact.left * Expr::num(&rounded.value) / &fact.right;
            let decimal = Expr::new(Kind::Rounded(rounded.clone()));
            let claim = fact.derive(self.paper, fact.at, value, decimal, "This is right to its last digit".into());
            Some(Fact { sources: Vec::new(), is_firm: false, ..claim })
        }))
    }
}

/// The decimal with which a side starts, if it has two significant digits or more.
fn leading_decimal(text: &str) -> Option<Rounded> {
    let text = ["\\SI{", "\\qty{", "\\num{"].iter().find_map(|name| text.strip_prefix(name)).unwrap_or(text);
    let number = text.trim_start_matches(['-', ' ']).split(|c: char| !c.is_ascii_digit() && c != '.').next()?;
    let (whole, places) = number.split_once('.').filter(|(_, places)| (1..=18).contains(&places.len()))?;
    let digits: u64 = format!("{whole}{places}").parse().ok().filter(|digits| *digits >= 10)?;
    let unit = Rational::from((1, 10u64.pow(places.len() as u32)));
    Some(Rounded { value: Rational::from(digits) * &unit, unit, dots: false })
}
