//! `frontproof compare`. For u2 = 0.35 and A = 0.1, c_proj is 0.194019426… at L = 10 and 0.158775646… at L = 100.

mod common;

use common::{Run, frontproof, frontproof_in};

const MEDIUM: [&str; 6] = ["--vary", "u2", "--at", "u2=0.35", "--at", "A=0.1"];

fn compare(contents: impl AsRef<[u8]>, options: &[&str]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("t.csv"), contents).unwrap();
    frontproof_in(folder.path(), &[&["compare", "t.csv"], options].concat())
}

/// Each cell as `right/shown finding`.
fn findings(contents: impl AsRef<[u8]>, options: &[&str]) -> (i32, Vec<String>) {
    let run = compare(contents, &[&MEDIUM, options, &["--format", "json"]].concat());
    let brief = |cell: &serde_json::Value| {
        format!("{}/{} {}", cell["right_digits"], cell["digits"], cell["finding"].as_str().unwrap())
    };
    (run.code, run.json()["cells"].as_array().unwrap().iter().map(brief).collect())
}

#[test]
fn right_digits_are_counted() {
    let cases = [
        ("c_proj", "0.194019", "6/6 right"),
        ("c_proj", "0.194020", "5/6 wrong"),
        ("c_proj", "0.19401000", "4/8 wrong"),
        ("c_proj", "-0.194", "0/3 wrong"),
        ("c_proj", "1.94e500000000", "0/3 wrong"),
        ("c_proj", "0", "0/1 wrong"),
        ("c_proj - c_proj", "0.0", "1/1 right"),
        ("c_proj - c_proj", "1e-17", "0/1 wrong"),
        ("c_proj/1000", "0.000", "1/1 right"),
        ("c_proj/1.941", "0.100", "3/3 right"),
        ("L/80", "0.13", "2/2 right"),
        ("L/80 - exp(-30)", "0.13", "1/2 wrong"),
        ("1/(L - 10)", "5", "0/1 wrong"),
    ];
    for (column, cell, expected) in cases {
        let code = i32::from(expected.ends_with("wrong"));
        assert_eq!(
            findings(format!("L,{column}\n10,{cell}\n"), &[]),
            (code, vec![expected.into()]),
            "{column}: {cell}"
        );
    }
}

#[test]
fn tables_are_read_as_people_save_them() {
    let plain = "L,c_proj\n10,0.194019\n100,0.158779\n";
    let utf16: Vec<u8> =
        format!("\u{feff}{}", plain.replace(',', "\t")).encode_utf16().flat_map(u16::to_le_bytes).collect();
    let texts = [
        plain,
        &plain.to_uppercase(),
        "\u{feff}L;c_proj\r\n10;0,194019\r\n;\r\n100;0,158779\r\n",
        "Table 2: c, and c_proj against L\n\n\"L\",\"c_proj\",note\n10,\"0,194019\",a\n\n100,\"0,158779\",b\nSource: our code\n",
        "sep=;\nc_proj;L;\n1.94019*^-1;10.;\n1.58779*^-1;1.*^2;\n",
        "#  L   c_proj\n 1.0D+01  0.194019D+00\n 1.0D+02  0.158779D+00\n",
        "| L | c_proj |\n|--:|--:|\n| 10 | 0.194019 |\n| 50 | NaN |\n| 100 | 0.158779 |\n",
        "\\toprule\n$L$ & $c_{proj}$ \\\\\n\\midrule\n10 & $1.94019\\times10^{-1}$ \\\\\n100 & 0.158779 \\\\\n",
    ];
    for contents in texts.map(|text| text.as_bytes().to_vec()).into_iter().chain([utf16]) {
        let expected = (1, vec!["6/6 right".into(), "5/6 wrong".into()]);
        assert_eq!(findings(&contents, &[]), expected, "{}", String::from_utf8_lossy(&contents));
    }
    let renamed = findings("period (cm),speed\n10,0.194\n", &["--column", "period (cm)=L", "--column", "speed=c_proj"]);
    assert_eq!(renamed.1, ["3/3 right"]);
}

#[test]
fn a_heading_is_matched_where_only_one_name_fits() {
    let right = |table: &str, options: &[&str]| {
        let run = compare(table, &[&["--vary", "u2"], options].concat());
        assert!(run.code == 0 && run.out.ends_with("1 cell: 1 right, 0 wrong\n"), "{table}: {}{}", run.out, run.err);
        run.err
    };
    for speed in ["C_PROJ", "C Proj", "c-proj", "c.proj", "cProj", "$C_{Proj}$", "C_PROJ*C/C"] {
        let warnings = right(&format!("U2,a,l,{speed}\n0.35,0.1,10,0.194019\n"), &[]);
        assert!(warnings.contains("`l` is taken to be `L`") && !warnings.contains("left out"), "{warnings}");
    }
    right("U 2;A;L;C Proj;C Proj Error\n0.35;0.1;10;0.195;0.002\n", &[]);
    right("u_2,A,Period,SPEED\n0.35,0.1,10,0.194019\n", &["--column", "period=L", "--column", "speed=c_proj"]);
    // In each of these `l` is not the period, and `c 2` is not the response `c2`.
    assert!(right("u2,A,l,L,c_proj\n0.35,0.1,3,10,0.194019\n", &[]).contains("`l` is left out"));
    assert!(right("u2,A,l,c_proj\n0.35,0.1,3,0.194019\n", &["--at", "L=10"]).contains("`l` is left out"));
    assert_eq!(right("l,l^2\n3,9\n", &[]), "");
    assert_eq!(right("u2,c 2\n0.35,0.424264\n", &[]), "");
}

#[test]
fn a_guessed_code_page_is_named() {
    let table = encoding_rs::WINDOWS_1251.encode("L,c_proj,примечание\n10,0.194019,\n").0;
    let run = compare(table, &MEDIUM);
    assert!(run.code == 0 && run.err.contains("read as windows-1251") && run.err.contains("примечание"), "{}", run.err);
}

#[test]
fn an_ambiguous_or_unreadable_table_is_refused_with_the_place() {
    let cases = [
        ("L;c_proj\n1,000;0.158\n", "line 2, column `L`: `1,000` is ambiguous"),
        ("L;c_proj\n1.000;0,158\n", "`1.000` is ambiguous"),
        ("L,c_proj\n10,0,194\n", "commas also mark decimals"),
        ("L,c_proj\n10,0.19x4\n", "line 2, column `c_proj`: `0.19x4` is not a number"),
        ("L,c_proj\n10,0.194\n,0.2\n", "line 3, column `L`"),
        ("L,c_proj\n10,0.194\n#DIV/0!,0.2\n", "line 3, column `L`"),
        ("L,c_prj\n10,0.194\n", "no column can be checked"),
        ("c,c_proj\n0.2,0.194\n", "`L` has no value"),
        ("A,L,c_proj\n0.1,10,0.194\n", "second time"),
        ("10,0.194\n", "no header"),
        ("", "no header"),
    ];
    for (contents, cause) in cases {
        let run = compare(contents, &MEDIUM);
        assert!(run.code == 2 && run.err.contains(cause), "{contents}: {}", run.err);
    }
    assert_eq!(findings("L;c_proj\n1.000;0,158\n", &["--decimal", "comma"]).1, ["3/3 right"]);
}

#[test]
fn its_own_tables_pass_in_every_format_that_it_reads() {
    for format in ["csv", "markdown", "latex"] {
        let grid = ["--at", "L=1:30:8log", "--digits", "40", "--format", format];
        let table = frontproof(&[&["table", "c_proj", "c-c_avg2", "A_crit_proj"], &MEDIUM[..], &grid].concat());
        let run = compare(&table.out, &MEDIUM[..2]);
        assert!(run.code == 0 && run.out.ends_with("24 cells: 24 right, 0 wrong\n"), "{}{}", run.out, run.err);
    }
}

#[test]
fn digits_past_the_accuracy_of_the_pde_are_not_judged() {
    let (code, cells) = findings("L,c_pde\n20,0.1729\n20,0.17294994088859292\n20,0.17296\n", &["--tol", "1e-6"]);
    assert!(
        code == 1 && cells[0] == "4/4 right" && cells[1].ends_with("/17 consistent") && cells[2] == "4/5 wrong",
        "{cells:?}"
    );
}
