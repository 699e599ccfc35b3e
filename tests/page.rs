//! The report's page in headless Chromium, driven over the DevTools protocol on a pipe.
#![cfg(unix)]

mod common;

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
                     --disable-component-update --disable-sync --remote-debugging-pipe";

const BROWSERS: [&str; 4] =
    ["chromium", "chromium-browser", "google-chrome", "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome"];

/// A browser with one tab. `CHROMIUM` names the program if it is not on the path.
struct Browser {
    process: Child,
    messages: Receiver<Value>,
    events: Vec<Value>,
    session: Option<Value>,
    calls: u64,
}

impl Browser {
    fn start(profile: &Path) -> Self {
        let on_path = |name: &&str| Command::new(name).arg("--version").output().is_ok();
        let found = || BROWSERS.into_iter().find(on_path).map(str::to_owned);
        let program = std::env::var("CHROMIUM").ok().or_else(found).expect("no Chromium; `make test` installs it");
        fs::create_dir(profile).unwrap();
        let is_root = fs::metadata(profile).unwrap().uid() == 0;
        // Chromium reads commands from descriptor 3 and answers on 4.
        let mut process = Command::new("sh")
            .args(["-c", r#"exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1"#, "sh", &program])
            .args(FLAGS.split_whitespace().chain(is_root.then_some("--no-sandbox")))
            .arg(format!("--user-data-dir={}", profile.display()))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let (sender, messages) = channel();
        let mut answers = BufReader::new(process.stdout.take().unwrap()).split(0).map_while(Result::ok);
        std::thread::spawn(move || answers.try_for_each(|bytes| sender.send(serde_json::from_slice(&bytes).unwrap())));
        let mut browser = Self { process, messages, events: Vec::new(), session: None, calls: 0 };
        let target = browser.call("Target.createTarget", json!({"url": "about:blank"}));
        let tab = browser.call("Target.attachToTarget", json!({"targetId": target["targetId"], "flatten": true}));
        browser.session = Some(tab["sessionId"].clone());
        for domain in ["Page", "Network", "Log"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        browser
    }

    fn receive(&mut self) -> Value {
        let message = self.messages.recv_timeout(Duration::from_secs(120)).expect("Chromium does not answer");
        self.events.push(message.clone());
        message
    }

    fn call(&mut self, method: &str, params: Value) -> Value {
        self.calls += 1;
        let mut command = json!({"id": self.calls, "method": method, "params": params});
        if let Some(session) = &self.session {
            command["sessionId"] = session.clone();
        }
        self.process.stdin.as_ref().unwrap().write_all(format!("{command}\0").as_bytes()).unwrap();
        loop {
            let message = self.receive();
            if message["id"] == self.calls {
                assert!(message["error"].is_null(), "{method}: {message}");
                return message["result"].clone();
            }
        }
    }

    fn events(&self, method: &str) -> impl Iterator<Item = &Value> {
        self.events.iter().filter(move |event| event["method"] == method).map(|event| &event["params"])
    }

    /// Loads a page, and checks that it asks for nothing else and that the browser has no complaint.
    fn open(&mut self, page: &Path) {
        self.events.clear();
        self.call("Page.navigate", json!({"url": format!("file://{}", page.display())}));
        while self.run("location.protocol + document.readyState") != "file:complete" {
            std::thread::sleep(Duration::from_millis(50));
        }
        let urls = self.events("Network.requestWillBeSent").filter_map(|event| event["request"]["url"].as_str());
        let urls: Vec<_> = urls.filter(|url| !url.starts_with("data:")).collect();
        assert!(matches!(urls[..], [url] if url.ends_with("/index.html")), "{urls:?}");
        assert_eq!(self.events("Log.entryAdded").next(), None);
    }

    /// The value of some JavaScript, in which `all(selector)` lists elements.
    fn run(&mut self, script: &str) -> Value {
        let expression = format!("{{ const all = s => [...document.querySelectorAll(s)]; {script} }}");
        let answer = self.call("Runtime.evaluate", json!({"expression": expression, "returnByValue": true}));
        assert!(answer["exceptionDetails"].is_null(), "{answer}");
        answer["result"]["value"].clone()
    }

    fn visible(&mut self, selector: &str) -> u64 {
        self.run(&format!("all('{selector}').filter(e => e.checkVisibility()).length")).as_u64().unwrap()
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        // Chromium quits when its pipe closes.
        drop(self.process.stdin.take());
        let _ = self.process.wait();
    }
}

fn report(folder: &Path, files: &[&str]) {
    let run = common::frontproof_in(folder, &[&["report", "--out", "out"], files].concat());
    assert_eq!((run.code, &*run.err), (0, ""));
    let latex = Command::new("pdflatex")
        .args(["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "erratum.tex"])
        .current_dir(folder.join("out"))
        .output()
        .expect("no pdflatex; `make test` installs it");
    assert!(latex.status.success(), "{}", String::from_utf8_lossy(&latex.stdout));
}

#[test]
fn the_bundled_report_reads_in_a_browser() {
    let folder = tempfile::tempdir().unwrap();
    report(folder.path(), &[]);
    let mut browser = Browser::start(&folder.path().join("profile"));
    browser.open(&folder.path().join("out/index.html"));

    // The filter must show as many claims as the opening tally counts: "9 claims: 7 proved, 2 refuted."
    let tally = browser.run("all('.outcome + p')[0].textContent.split('.')[0]");
    let counts = tally.as_str().unwrap().split([':', ',']).map(|part| part.trim().split_once(' ').unwrap());
    let counts: Vec<(u64, &str)> = counts.map(|(count, verdict)| (count.parse().unwrap(), verdict)).collect();
    for &(count, verdict) in &counts[1..] {
        browser.run(&format!("all('#show-{verdict}')[0].parentNode.click()"));
        assert_eq!(
            (browser.visible(".claim"), browser.visible(&format!(".claim[data-verdict={verdict}]"))),
            (count, count)
        );
    }
    browser.run("all('#show-all')[0].click()");
    assert!(counts.len() > 3 && browser.visible(".claim") == counts[0].0);

    // Every formula is typeset: a numerator stands over its denominator, and a script has its base.
    assert_eq!(browser.run("all('merror, .pair code, .claim[data-verdict=proved] .formula code').length"), 0);
    assert!(browser.visible("mfrac") > 100);
    let stacked =
        "all('mfrac').every(f => f.firstChild.getBoundingClientRect().top < f.lastChild.getBoundingClientRect().top)";
    assert_eq!(browser.run(stacked), true);
    assert_eq!(browser.run("all('msup, msub, munder').every(e => e.children.length == 2)"), true);
    assert!(browser.visible(".pair") >= 5 && browser.visible(".pair:not(:has(.changed))") == 0);

    let figures = browser.run("all('figure:has(svg polyline) a').map(a => a.getAttribute('href'))");
    let files: Vec<&str> = figures.as_array().unwrap().iter().map(|name| name.as_str().unwrap()).collect();
    assert_eq!(files.iter().filter(|name| name.starts_with("fig")).count(), 2 * 9);
    for name in files {
        let text = fs::read_to_string(folder.path().join("out").join(name)).unwrap();
        assert!(if name.ends_with(".svg") {
            roxmltree::Document::parse(&text).is_ok()
        } else {
            text.lines().count() > 20
        });
    }

    let phone = json!({"width": 360, "height": 740, "deviceScaleFactor": 2, "mobile": true});
    browser.call("Emulation.setDeviceMetricsOverride", phone);
    assert_eq!(browser.run("document.documentElement.scrollWidth"), 360);
    browser.call("Emulation.clearDeviceMetricsOverride", json!({}));
    assert_eq!(browser.visible(".claim pre"), 0);
    browser.call("Emulation.setEmulatedMedia", json!({"media": "print"}));
    assert_eq!((browser.visible(".filter"), browser.visible(".claim pre")), (0, browser.visible(".claim")));
}

#[test]
fn users_text_stays_text() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("my claims.toml"), include_str!("data/markup.toml")).unwrap();
    report(folder.path(), &["my claims.toml"]);
    let mut browser = Browser::start(&folder.path().join("profile"));
    browser.open(&folder.path().join("out/index.html"));
    assert_eq!(browser.run("all('script, img, blink').length"), 0);
    assert_eq!(browser.run("all('h1')[0].textContent"), r"<blink>R&D</blink> 100% #1 \input{x} | ξ₂ 中");
    assert_eq!(browser.run("all('pre')[0].textContent"), "frontproof audit 'my claims.toml' --only sign");
    assert_eq!(browser.run("all('.pair .changed').map(e => e.textContent)"), json!(["+", "−"]));
}
