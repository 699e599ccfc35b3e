//! The quantities of `siunitx`, as numbers times powers of the base units.

use crate::{Error, Result};

/// The symbols that stand for units.
pub const BASE_UNITS: [&str; 6] = ["metre", "second", "kilogram", "kelvin", "ampere", "mole"];
/// Each unit's spellings, its size, and its powers of the base units.
const UNITS: [(&str, &str, [i32; 6]); 17] = [
    ("metre meter m", "1", [1, 0, 0, 0, 0, 0]),
    ("second s", "1", [0, 1, 0, 0, 0, 0]),
    ("minute min", "60", [0, 1, 0, 0, 0, 0]),
    ("hour h", "3600", [0, 1, 0, 0, 0, 0]),
    ("gram g", "0.001", [0, 0, 1, 0, 0, 0]),
    ("kilogram", "1", [0, 0, 1, 0, 0, 0]),
    ("kelvin K", "1", [0, 0, 0, 1, 0, 0]),
    ("ampere A", "1", [0, 0, 0, 0, 1, 0]),
    ("mole mol", "1", [0, 0, 0, 0, 0, 1]),
    ("hertz Hz", "1", [0, -1, 0, 0, 0, 0]),
    ("newton N", "1", [1, -2, 1, 0, 0, 0]),
    ("pascal Pa", "1", [-1, -2, 1, 0, 0, 0]),
    ("joule J", "1", [2, -2, 1, 0, 0, 0]),
    ("watt W", "1", [2, -3, 1, 0, 0, 0]),
    ("coulomb C", "1", [0, 1, 0, 0, 1, 0]),
    ("volt V", "1", [2, -3, 1, 0, -1, 0]),
    ("electronvolt eV", "0.0000000000000000001602176634", [2, -2, 1, 0, 0, 0]),
];
const PREFIXES: [(&str, &str, i32); 10] = [
    ("femto", "f", -15),
    ("pico", "p", -12),
    ("nano", "n", -9),
    ("micro", "u", -6),
    ("milli", "m", -3),
    ("centi", "c", -2),
    ("kilo", "k", 3),
    ("mega", "M", 6),
    ("giga", "G", 9),
    ("tera", "T", 12),
];

/// A formula with each `\SI{…}{…}`, `\qty{…}{…}`, `\si{…}` and `\unit{…}` written out.
pub fn written_out(text: &str) -> Result<String> {
    let (mut done, mut rest) = (String::new(), text);
    while let Some(start) = rest.find('\\') {
        done += &rest[..start];
        rest = &rest[start..];
        let after = |names: [&str; 2]| names.iter().find_map(|name| group(rest.strip_prefix(name)?));
        let quantity = after(["\\SI", "\\qty"]).and_then(|(number, more)| Some((number, group(more)?)));
        let Some((number, (unit, more))) = quantity.or(after(["\\si", "\\unit"]).map(|unit| ("1", unit))) else {
            done.push('\\');
            rest = &rest[1..];
            continue;
        };
        let factors = factors(unit).ok_or_else(|| Error::input(format!("the unit `{unit}` is not known")))?;
        done += &format!("{{\\num{{{number}}}{factors}}}");
        rest = more;
    }
    Ok(done + rest)
}

/// The inside of the group with which a text starts, and what follows it.
fn group(text: &str) -> Option<(&str, &str)> {
    let (inside, mut depth) = (text.strip_prefix('{')?, 1);
    let end = inside.find(|c| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        depth == 0
    })?;
    Some((&inside[..end], &inside[end + 1..]))
}

/// A unit such as `\kilo\metre\per\second\squared` or `km/s^2`, as factors in LaTeX.
fn factors(unit: &str) -> Option<String> {
    let spaced = unit.replace('/', " per ").replace('^', " ").replace(['\\', '.', '~', '{', '}'], " ");
    let named = |word: &str| UNITS.iter().find(|(names, ..)| names.split(' ').any(|name| name == word));
    // Each unit with its power of ten and its own power.
    let (mut found, mut ten, mut power): (Vec<(_, i32, i32)>, _, _) = (Vec::new(), 0, 1i32);
    for word in spaced.split_whitespace() {
        let raised = match word {
            "squared" => Some(2),
            "cubed" => Some(3),
            _ => word.parse::<i8>().ok(),
        };
        let joined = || PREFIXES.iter().find_map(|(_, letter, ten)| Some((named(word.strip_prefix(letter)?)?, *ten)));
        match word {
            "per" => power = power.checked_neg()?,
            "square" => power = power.checked_mul(2)?,
            "cubic" => power = power.checked_mul(3)?,
            "tothe" => {}
            _ if let Some(raised) = raised => found.last_mut()?.2 = found.last()?.2.checked_mul(raised.into())?,
            _ if let Some((.., own)) = PREFIXES.iter().find(|(name, ..)| *name == word) => ten = *own,
            _ => {
                let (own, prefix) = named(word).map(|own| (own, ten)).or_else(joined)?;
                found.push((own, prefix, power));
                (ten, power) = (0, 1);
            }
        }
    }
    let factor = |((_, size, powers), ten, power): (&(&str, &str, [i32; 6]), i32, i32)| {
        let bases = BASE_UNITS.iter().zip(powers).filter(|(_, own)| **own != 0);
        let bases: String = bases.map(|(name, own)| format!(" \\cdot \\mathrm{{{name}}}^{{{own}}}")).collect();
        format!(" \\cdot ({size} \\cdot 10^{{{ten}}}{bases})^{{{power}}}")
    };
    Some(found.into_iter().map(factor).collect())
}
