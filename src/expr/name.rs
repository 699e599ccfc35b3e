//! Canonical names. `u_{2}`, `u₂` and `u2` are all `u2`; `c_{avg,\,u_2}` is `c_avg_u2`; `\bar{c}` is `cbar`.

const GREEK: &[(&str, &str)] = &[
    ("alpha", "α"),
    ("beta", "β"),
    ("gamma", "γ"),
    ("delta", "δ"),
    ("epsilon", "εϵ"),
    ("zeta", "ζ"),
    ("eta", "η"),
    ("theta", "θϑ"),
    ("iota", "ι"),
    ("kappa", "κϰ"),
    ("lambda", "λ"),
    ("mu", "μµ"),
    ("nu", "ν"),
    ("xi", "ξ"),
    ("pi", "π"),
    ("rho", "ρϱ"),
    ("sigma", "σ"),
    ("tau", "τ"),
    ("upsilon", "υ"),
    ("phi", "φϕ"),
    ("chi", "χ"),
    ("psi", "ψ"),
    ("omega", "ω"),
    ("Gamma", "Γ"),
    ("Delta", "Δ∆"),
    ("Theta", "Θ"),
    ("Lambda", "Λ"),
    ("Xi", "Ξ"),
    ("Pi", "Π"),
    ("Sigma", "Σ"),
    ("Upsilon", "Υ"),
    ("Phi", "Φ"),
    ("Psi", "Ψ"),
    ("Omega", "Ω"),
    ("varepsilon", ""),
    ("vartheta", ""),
    ("varphi", ""),
    ("varrho", ""),
    ("varsigma", ""),
    ("varkappa", ""),
    ("varpi", ""),
    ("ell", ""),
    ("hbar", ""),
];

/// Accents and fonts: the command, and the suffix that it gives a name.
pub const ACCENTS: &[(&str, &str)] = &[
    ("bar", "bar"),
    ("overline", "bar"),
    ("tilde", "tilde"),
    ("widetilde", "tilde"),
    ("hat", "hat"),
    ("widehat", "hat"),
    ("ddddot", "ddddot"),
    ("dddot", "dddot"),
    ("ddot", "ddot"),
    ("dot", "dot"),
    ("mathcal", "cal"),
    ("mathscr", "cal"),
    ("mathbb", "bb"),
    ("mathfrak", "frak"),
    ("mathbf", "bold"),
    ("vec", "vec"),
    ("check", "check"),
    ("breve", "breve"),
    ("underline", "under"),
];

/// Letters that make one name with the next, as in `\Delta x`.
pub const PREFIXES: &[&str] = &["Delta", "delta"];

pub fn greek_name(c: char) -> Option<&'static str> {
    GREEK.iter().find(|(_, forms)| forms.contains(c)).map(|(name, _)| *name)
}

/// Whether a letter is a coordinate or a time by custom.
pub fn is_coordinate(name: &str) -> bool {
    ["x", "y", "z", "t", "r", "xi", "tau"].contains(&name)
}

/// Whether a name is set in bold or under an arrow, as a vector is.
pub fn is_bold(name: &str) -> bool {
    ["bold", "vec"].iter().filter_map(|font| name.split_once(font)).any(|(stem, _)| {
        let letter = ACCENTS.iter().find_map(|(_, suffix)| stem.strip_suffix(suffix)).unwrap_or(stem);
        letter.len() == 1 || is_greek(letter)
    })
}

pub fn is_greek(name: &str) -> bool {
    GREEK.iter().any(|(other, _)| *other == name)
}

/// A base with its subscript.
pub fn join(base: &str, subscript: &str) -> String {
    if subscript.bytes().all(|byte| byte.is_ascii_digit()) {
        format!("{base}{subscript}")
    } else {
        format!("{base}_{subscript}")
    }
}

/// The canonical form of a plain name such as `u_2`.
pub fn canonical(plain: &str) -> String {
    plain.split('_').map(str::to_owned).reduce(|name, part| join(&name, &part)).unwrap_or_default()
}

/// LaTeX that reads back as the name.
pub fn latex(name: &str) -> String {
    if let Some(stem) = name.strip_suffix("_prime") {
        return format!("{}'", latex(stem));
    }
    if let Some(inside) = name.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
        return format!("[{}]", latex(inside));
    }
    if let Some((stem, mark)) = name.split_once('^') {
        return format!("{}^{{{}}}", latex(stem), label(mark));
    }
    let (head, tail) = name.split_once('_').unwrap_or((name, ""));
    let base = head.trim_end_matches(|c: char| c.is_ascii_digit());
    let parts = std::iter::once(&head[base.len()..]).chain(tail.split('_')).filter(|part| !part.is_empty());
    let subscript: Vec<String> =
        parts.map(|part| if part.starts_with(char::is_alphabetic) { latex(part) } else { part.into() }).collect();
    if subscript.is_empty() { letter(base) } else { format!("{}_{{{}}}", letter(base), subscript.join(",")) }
}

fn label(mark: &str) -> String {
    match mark {
        "plus" => "+".into(),
        "minus" => "-".into(),
        "star" => "*".into(),
        "dagger" | "circ" | "perp" | "parallel" => format!("\\{mark}"),
        _ if mark.starts_with('(') => mark.into(),
        _ => latex(mark),
    }
}

fn letter(base: &str) -> String {
    if base.len() == 1 {
        return base.into();
    }
    if is_greek(base) {
        return format!("\\{base}");
    }
    let accented = ACCENTS.iter().find_map(|(command, suffix)| {
        let stem = base.strip_suffix(suffix).filter(|stem| stem.len() == 1 || is_greek(stem))?;
        // `\mathbf` leaves a Greek letter as it is.
        let command = if *command == "mathbf" && stem.len() > 1 { "boldsymbol" } else { command };
        Some(format!("\\{command}{{{}}}", letter(stem)))
    });
    let prefixed = PREFIXES.iter().find_map(|prefix| {
        let stem = base.strip_prefix(prefix).filter(|stem| stem.len() == 1 || is_greek(stem))?;
        Some(format!("\\{prefix} {}", letter(stem)))
    });
    accented.or(prefixed).unwrap_or_else(|| format!("\\mathrm{{{base}}}"))
}
