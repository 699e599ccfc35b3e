use std::fs;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::ErrorKind;

fn parse(source: &str) -> Result<Manuscript> {
    Manuscript::parse(Path::new("paper.tex"), source.to_owned())
}

/// Every formula of every display, then the inline ones, without spaces, with labels after `@`.
fn formulas(manuscript: &Manuscript) -> String {
    let labelled = |f: Formula| f.labels.iter().fold(f.text.text().to_owned(), |text, label| format!("{text}@{label}"));
    let displayed = manuscript.displays.iter().flat_map(Display::formulas).map(labelled);
    let inline = manuscript.inline.iter().flat_map(Inline::formulas).map(|text| text.text().to_owned());
    displayed.chain(inline).collect::<Vec<_>>().join("|").replace(' ', "")
}

fn check(cases: &[(&str, &str)]) {
    for (source, expected) in cases {
        assert_eq!(formulas(&parse(source).unwrap()), *expected, "{source}");
    }
}

#[test]
fn rows_are_joined_and_formulas_are_separated() {
    let align = [
        (r"a&=b\\c&=d\label{x}", "a=b|c=d@x"),
        (r"a&=b\nonumber\\&=c\label{x}\\[2pt]&\approx d.", r"a=b=c\approxd@x"),
        (r"a&=b\\&-c,\\-d&=e", "a=b-c|-d=e"),
        (r"a&=b+\\&c\\&\times d\tag{7}", r"a=b+c\timesd"),
        (r"a&=b\times\\&\times c", r"a=b\timesc"),
        (r"a&=\left(b\right.\\&\left.\vphantom{x}-c\right),\\d&=1", r"a=\left(b\right.\left.\vphantom{x}-c\right)|d=1"),
        (r"a&=1,&b&=2\\&=3&&=4", "a=1=3|b=2=4"),
        (r"a&=&b", "a=b"),
        (r"a&=b&&\text{by parts}\\&=c", "a=b=c"),
        (r"f(x,y)&=0.5,\;0<x<1.", "f(x,y)=0.5|0<x<1"),
        (r"y^2 &= 2z && -1<v<1", "y^2=2z|-1<v<1"),
        (r"-x&=1&-y&=2\\-z&=3&-w&=4", "-x=1|-y=2|-z=3|-w=4"),
        (r"y = 2z & -1<v<1\\y = 0 & v>1", "y=2z|-1<v<1|y=0|v>1"),
        (r"&a&=&&0\\\Leftrightarrow&b&=&&0", "a=0|b=0"),
        (r"0&=u_z&&\qq{on}z=-h", "0=u_z|z=-h"),
        (r"a&=x^*\\b&=k_+\\c&=u_\text{in}", r"a=x^*|b=k_+|c=u_\text{in}"),
        (r"a=b\quad(c>0)", "a=b|c>0"),
        (r"a=b\quad -1<x", "a=b|-1<x"),
        (r"a=b\qquad\text{for }x,y>0", "a=b|x,y>0"),
        (r"a&=b\\&\quad+c=d", r"a=b\quad+c=d"),
        (r"a&=\begin{cases}1&x>0\\0&x<0\end{cases}", r"a=\begin{cases}1&x>0\\0&x<0\end{cases}"),
        (r"a&=b\\\intertext{so that}c&=d\\", "a=b|c=d"),
    ];
    for (rows, expected) in align {
        check(&[(&format!(r"\begin{{align}}{rows}\end{{align}}"), expected)]);
    }
    check(&[
        (r"\begin{multline}a=\\b\\-c\label{m}\end{multline}", "a=b-c@m"),
        (r"\begin{eqnarray*}a&=&b\\&&+c\\d&=&e\end{eqnarray*}", "a=b+c|d=e"),
        (r"\begin{equation}\label{s}\begin{split}a&=b\\&=c\end{split}\end{equation}", "a=b=c@s"),
        (r"\[\left\{\begin{aligned}a&=b\\c&=d\end{aligned}\right.\]", "a=b|c=d"),
        (r"\[\begin{cases}a=b&x>0\\c=d\end{cases}\iff\begin{cases}e&=f\end{cases}\]", "a=b|x>0|c=d|e=f"),
        (r"\[\begin{array}{rcl}a&=&b\\&=&c\end{array}\]", "a=b=c"),
        (r"\[\begin{aligned}a&=b\end{aligned}\quad\begin{aligned}c&=d\end{aligned}\]", "a=b|c=d"),
        (r"\[\boxed{a=b}\] $$c=d$$ \\[2pt] \$5 $e=1,\, f=2,$ \(g\)", "a=b|c=d|e=1|f=2|g"),
        ("a stray $ sign\n\n$x$", "x"),
    ]);
}

#[test]
fn what_tex_skips_is_skipped() {
    check(&[
        ("% $a$\n$b%c\n  d$ 5\\% $e$", "bd|e"),
        (r"\verb|$a$| \begin{verbatim}$b$ %\end{verbatim} \url{x%y$} $c$", "c"),
        (r"\iffalse $a$ \ifx\p\q $b$ \else \fi $\iff$ \else $c$ \fi $d$", "c|d"),
        (r"\newif\iflong \longtrue \iflong $a$ \else $b$ \fi \longfalse \iflong $c$ \fi", "a"),
        (r"$a$ \begin{document} $b$ \end{document} $c$", "b"),
    ]);
}

#[test]
fn macros_are_expanded() {
    check(&[
        (r"\newcommand{\p}[2]{#1^{#2}} $\p x{n+1}$", "x^{n+1}"),
        (r"\newcommand*\p[2][2]{#2^#1} $\p{x}\p[3]{y}$", "x^2y^3"),
        (r"\def\a{1}$\a$ \renewcommand{\a}{2}\providecommand{\a}{3}$\a$", "1|2"),
        (r"\def\pair(#1,#2){#2-#1} $\pair(a,b)$", "b-a"),
        (r"\DeclareMathOperator{\sech}{sech} $\sech x$", r"\operatorname{sech}x"),
        (r"\DeclarePairedDelimiter\abs{\lvert}{\rvert} $\abs*{x}$", r"\left\lvertx\right\rvert"),
        (r"\def\be{\begin{equation}}\def\ee{\end{equation}} \be a=b \ee", "a=b"),
        (r"\newenvironment{eq}{\begin{equation}}{\end{equation}} \begin{eq}a=b\end{eq}", "a=b"),
        (r"\let\old\phi \let\phi\varphi \renewcommand{\varphi}{\old} $\phi\varphi$", r"\varphi\phi"),
        (r"\def\s{a+b} $\frac\s2 \frac1\s \sqrt[3]{x}$", r"\frac{a+b}2\frac1{a+b}\sqrt[3]{x}"),
        (r"\newcommand\D[2][]{\ifthenelse{\equal{#1}{}}{#2}{#2^#1}} $\D{x}\D[2]{y}$", "xy^2"),
        (r"\NewDocumentCommand\p{O{2} m}{#2^#1} $\p{x}\p[3]{y}$", "x^2y^3"),
        (r"\def\odd{\expandafter\odd} $\odd$", r"\odd"),
    ]);
    let spaced = parse("\\def\\f#1{\\sin#1y}\\def\\v{x} $\\f x \\f\\pi \\cos\\v \\pi%\nz$").unwrap();
    assert_eq!(spaced.inline[0].text.text(), r"\sin xy \sin \pi y \cos x \pi z");
}

#[test]
fn runaway_input_is_refused() {
    let doubling: String = ('a'..='y').zip('b'..).map(|(a, b)| format!("\\def\\{a}{{\\{b}\\{b}\\{b}}}")).collect();
    for (source, kind, cause) in [
        (r"\def\a#1{\a{#1#1}} \a x", ErrorKind::Limit, "limit"),
        (&format!("{doubling}\\def\\z{{{}}}\\a", "x".repeat(200)), ErrorKind::Limit, "limit"),
        (r"\newcommand{\a}{b", ErrorKind::Input, "never closed"),
        (&"$x$ ".repeat(MAX_FORMULAS + 2), ErrorKind::Limit, "limit"),
    ] {
        let error = parse(source).unwrap_err();
        assert_eq!(error.kind(), kind);
        assert!(error.message().contains(cause) && error.to_string().contains("paper.tex:1:"), "{error}");
    }
}

#[test]
fn a_fault_costs_only_itself() {
    for (source, cause) in [
        (r"\def\a{\b}\def\b{\a} \a", "circular"),
        (r"\def\a#1;{} \a x", "never closed"),
        (r"\begin{align} a", "never closed"),
        (r"\input{nowhere}", "cannot find"),
    ] {
        let manuscript = parse(&format!("\n{source}\n\\[x=1\\]")).unwrap();
        assert_eq!(formulas(&manuscript), "x=1");
        let gap = &manuscript.gaps[0];
        assert!(gap.text().contains(cause) && gap.line() == 2, "{gap:?}");
    }
}

#[test]
fn formulas_come_in_the_order_of_reading() {
    let source = r"Let $a=1$. By Eq. \eqref{x} and \cref{y,z}, \[b=c+\] \[+d\] that is \[=e\] where $f=2$. Then $g$.";
    let manuscript = parse(source).unwrap();
    let shown = |p: &Passage| format!("{}:{}", p.position.sentence, p.text.text().replace(' ', ""));
    let passages = manuscript.passages();
    assert_eq!(passages.iter().map(shown).collect::<Vec<_>>(), ["0:a=1", "1:b=c+d", "1:c+d=e", "1:f=2", "2:g"]);
    assert_eq!(manuscript.sentences[1].cited, ["x", "y", "z"]);
    assert_eq!(passages[3].lead, "where");
}

#[test]
fn errors_point_into_the_included_file() {
    let folder = tempfile::tempdir().unwrap();
    let main = folder.path().join("main.tex");
    fs::write(&main, "\\usepackage{amsmath,mine}\\title{On \\emph{kinks}}\n\\section*{One}\n\\input{part}").unwrap();
    fs::write(folder.path().join("mine.sty"), r"\newcommand{\half}[1]{\frac{#1}{2}}").unwrap();
    fs::write(folder.path().join("part.tex"), "%\n\\begin{align}\né &= \\half{x} % y\n\\\\ &+ \\half{?}\\end{align}")
        .unwrap();
    let manuscript = Manuscript::read(&main).unwrap();
    let display = &manuscript.displays[0];
    assert_eq!((display.ordinal, display.line, &*display.section), (1, 2, "One"));
    assert_eq!(manuscript.title.as_deref(), Some("On kinks"));
    let text = &display.formulas()[0].text;
    let at = text.text().find('?').unwrap();
    let error = text.locate(Error::input("unreadable").at(at..at + 1)).to_string();
    assert!(error.contains("part.tex:4:13"), "{error}");

    fs::write(folder.path().join("part.tex"), r"\input main").unwrap();
    assert!(Manuscript::read(&main).unwrap_err().message().contains("circular"));
}

fn soup() -> impl Strategy<Value = String> {
    let words = r"\begin{align} \end{align} \begin{split} \end{split} \begin \end \[ \] $ $$ \( \) { } [ ] ( ) & \\ \ % # #1
        \def \newcommand \let \a \b \frac \sqrt \left \right \label \tag \iffalse \else \fi \newif \verb \section \text{and}
        \quad \vphantom \times = + - , . * : x é ξ 2 \{ \hspace \title \newenvironment \DeclarePairedDelimiter";
    let words: Vec<&str> = words.split_whitespace().chain([" ", "\n"]).collect();
    prop::collection::vec(prop::sample::select(words), 0..24).prop_map(|words| words.concat())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 4000, rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_text_is_read_or_refused_with_a_place(before in soup(), inside in soup()) {
        for source in [format!("{before}{inside}"), format!("\\begin{{align}}{inside}\\end{{align}}")] {
            match parse(&source) {
                Err(error) => prop_assert!(error.to_string().contains("paper.tex:")),
                Ok(manuscript) => {
                    let displayed = manuscript.displays.iter().flat_map(Display::formulas).map(|formula| formula.text);
                    for text in displayed.chain(manuscript.inline.iter().flat_map(Inline::formulas)) {
                        prop_assert!(text.locate(Error::input("")).to_string().contains("paper.tex:"));
                    }
                }
            }
        }
    }

    #[test]
    fn line_breaks_and_comments_change_no_formula(
        sums in prop::collection::vec(prop::collection::vec(("[-+]", "[a-z]|\\(x,y\\)|\\\\frac\\{1\\}\\{2\\}", 0..4usize), 1..5), 1..4),
    ) {
        let breaks = ["", "\\\\ &", "% = $ \\\\\n", "\\nonumber\\\\[1ex]\n&{}"];
        let write = |broken: bool| -> Vec<String> {
            let term = |(sign, term, kind): &(String, String, usize)| {
                format!("{}{sign}{term}", if broken { breaks[*kind] } else { "" })
            };
            sums.iter().map(|sum| format!("f{}=1{}", if broken { "&" } else { "" }, sum.iter().map(term).collect::<String>())).collect()
        };
        let source = format!("\\begin{{align}}{}\\end{{align}}", write(true).join("\\\\"));
        prop_assert_eq!(formulas(&parse(&source).unwrap()).replace("{}", ""), write(false).join("|"));
    }
}
