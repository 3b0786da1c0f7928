//! The report's numbers and text, its replay in a browser, and folders of earlier releases.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::process::Command;

use crate::support::{self, in_project, text};
use crate::{Desk, SWEEP, assert_says, is_installed, read_csv};

/// Writes the first vehicle's place at three positions of the slider into the page's title.
const SLIDE: &str = r#"<script>
const slider = document.querySelector(".replay input");
const places = [0, 5, 0].map((position) => {
    slider.value = position;
    slider.dispatchEvent(new Event("input"));
    const boxes = [...document.querySelectorAll(".vehicles :is(circle, rect)")].map((it) => it.getBBox().x);
    return `${boxes.length}:${Math.min(...boxes).toFixed(1)}:${document.querySelectorAll(".head").length}`;
});
document.title = `[${places.join(" ")}]`;
</script>"#;

/// The page after its scripts have run, and its console's messages.
fn open(desk: &Desk, page: &str) -> (String, Vec<String>) {
    desk.write("page.html", page);
    let mut chromium = Command::new("chromium");
    chromium
        .args("--headless --disable-gpu --disable-quic --no-first-run --disable-sync".split(' '));
    chromium.args(["--disable-background-networking", "--disable-component-update"]);
    chromium.args((fs::metadata("/proc/self").unwrap().uid() == 0).then_some("--no-sandbox"));
    chromium.arg(format!("--user-data-dir={}", desk.path("profile").display()));
    chromium.args(["--enable-logging=stderr", "--dump-dom"]).arg(desk.path("page.html"));
    let output = chromium.output().unwrap();
    let log = text(&output.stderr);
    (
        support::succeeded(&output),
        log.lines().filter(|it| it.contains(":CONSOLE")).map(String::from).collect(),
    )
}

/// Logs each text that the edge of its picture cuts.
const CUT: &str = "<script>
for (const text of document.querySelectorAll('svg text')) {
  const [box, edge] = [text, text.ownerSVGElement].map(it => it.getBoundingClientRect());
  if (box.left < edge.left || box.right > edge.right || box.bottom > edge.bottom)
    console.log(text.textContent.trim());
}</script>";

#[test]
fn long_labels_and_captions_stay_inside_their_pictures() {
    if !is_installed("chromium") {
        return support::skip("there is no chromium on PATH");
    }
    let desk = Desk::new("");
    desk.succeed("reproduce ctxcap-calibrated --figure spread --quick --host native --out out");
    let pictures = ["spread", "map"]
        .map(|it| desk.read(&format!("out/figures/ctxcap-calibrated-spread-{it}-1.svg")));
    let beyond = "<svg width='20'><text y='20'>a cut text</text></svg>";
    let (_, cut) = open(&desk, &format!("{}{beyond}{CUT}", pictures.concat()));
    assert!(cut.len() == 1 && cut[0].contains("a cut text"), "{cut:#?}");
}

#[test]
fn the_report_opens_with_no_error_and_its_slider_moves_the_vehicles() {
    if !is_installed("chromium") {
        return support::skip("there is no chromium on PATH");
    }
    let desk = Desk::new(SWEEP);
    desk.succeed("sweep sweep.toml --out out");
    let report = desk.read("out/index.html");
    assert!(
        !report.replace("http://www.w3.org/2000/svg", "").contains("http"),
        "it needs no network"
    );
    assert_eq!(open(&desk, &format!("{report}<script>absent()</script>")).1.len(), 1);
    let (page, console) = open(&desk, &format!("{report}{SLIDE}"));
    assert_eq!(console, [""; 0]);
    let title = page.split_once("<title>[").unwrap().1.split_once(']').unwrap().0;
    let places: Vec<Vec<f64>> =
        title.split(' ').map(|it| it.split(':').map(|it| it.parse().unwrap()).collect()).collect();
    assert!(places.iter().all(|it| it[0] == 4.0), "{title}");
    assert!(places[0] == places[2] && places[0][1] != places[1][1], "{title}");
    assert!(
        places[0][2] == 0.0 && places[1][2] > 0.0,
        "heads are elected by the fifth second: {title}"
    );
}

#[test]
fn a_charts_csv_has_the_mean_and_students_interval_of_the_rows() {
    let desk = Desk::new(SWEEP);
    desk.succeed("sweep sweep.toml --out out");
    let rows = desk.rows("out");
    let marks = read_csv(&desk.path("out/figures/sweep-1.csv"));
    assert_eq!(marks.len(), 4);
    for mark in marks {
        let runs = rows.iter().filter(|it| {
            it["policy"] == mark["series"] && it["mobility.vehicles"] == mark["mobility.vehicles"]
        });
        let ms: Vec<f64> =
            runs.map(|it| it["delay_mean_s"].parse::<f64>().unwrap() * 1e3).collect();
        // Of two values the standard error is half their distance, and t(0.975, 1) is 12.7062.
        let (mean, margin) = (ms[0].midpoint(ms[1]), 12.7062 * (ms[0] - ms[1]).abs() / 2.0);
        for (column, expected) in
            [("mean delay (ms)", mean), ("low_95", mean - margin), ("high_95", mean + margin)]
        {
            assert!((mark[column].parse::<f64>().unwrap() - expected).abs() < 1e-3, "{mark:?}");
        }
    }
}

#[test]
fn a_users_text_stays_text() {
    let name = "=1+1<img src=x onerror=alert(1)>\"&'\u{1}.tcl";
    let list = toml::Value::from(vec![name, "plain.tcl"]);
    let desk = Desk::new(&format!(
        "# </pre><script>alert(2)</script>\nscenario = 'trace'\nhost = 'native'\npolicies = ['lce']\n[vary]\nmobility.file = {list}\n[set]\nrsu.count = 1"
    ));
    for name in [name, "plain.tcl"] {
        fs::copy(in_project("tests/fixtures/mobility/moves.tcl"), desk.path(name)).unwrap();
    }
    fs::write(desk.path("plain.tcl"), desk.read("plain.tcl") + "\n").unwrap();
    desk.succeed("sweep sweep.toml --out out");
    let page = desk.read("out/index.html");
    assert_says(&page, "=1+1&lt;img src=x");
    assert!(!page.contains("<img") && page.matches("<script").count() == 1);
    let files = fs::read_dir(desk.path("out/figures")).unwrap().map(|it| it.unwrap().path());
    for path in files.chain([desk.path("out/runs.csv")]) {
        let content = fs::read_to_string(&path).unwrap();
        if path.extension().unwrap() == "svg" {
            assert!(!content.contains("<img") && !content.contains('\u{1}'), "{path:?}");
        } else {
            let cells: Vec<String> =
                read_csv(&path).into_iter().flat_map(|row| row.into_values()).collect();
            assert!(
                cells.contains(&format!("'{name}")) && !cells.iter().any(|it| it.starts_with('=')),
                "{path:?}"
            );
        }
    }
}

#[test]
fn a_papers_map_says_so_when_its_film_is_gone() {
    let desk = Desk::new("");
    desk.succeed(
        "reproduce ctxcap --figure 5 --runs 1 --quick --host native --set mobility.generated=true \
         --out out",
    );
    let shown = || {
        let page = desk.read("out/index.html");
        ["<h3>Figure 5.", "ctxcap-5-map-1.svg", "`replays/` has none"].map(|it| page.contains(it))
    };
    assert_eq!(shown(), [true, true, false]);
    fs::remove_dir_all(desk.path("out/replays")).unwrap();
    desk.succeed("report out");
    assert_eq!(shown(), [true, false, true]);
}

/// The fixtures stand as the release that began their format wrote them.
#[test]
fn a_sweep_and_a_folder_of_format_1_open_whole() {
    let desk = Desk::new("");
    let fixtures = in_project("tests/fixtures/results-format-1");
    assert!(
        Command::new("cp")
            .arg("-r")
            .arg(&fixtures)
            .arg(desk.path("old"))
            .status()
            .unwrap()
            .success()
    );
    for (folder, table) in [("sweep", "runs.csv"), ("paper", "runs.csv"), ("paper", "claims.csv")] {
        let path = desk.path(&format!("old/{folder}/{table}"));
        let written = read_csv(&path);
        fs::remove_file(&path).unwrap();
        assert!(!desk.succeed(&format!("report old/{folder}")).contains("warning"));
        assert_eq!(read_csv(&path), written);
        assert_says(&desk.read(&format!("old/{folder}/index.html")), "data-films");
    }
    desk.succeed("sweep old/sweep.toml --host native --out new");
    let grid = |out| {
        let keys = ["policy", "seed", "cache.vehicle", "scenario.duration"];
        Vec::from_iter(desk.rows(out).iter().map(|row| keys.map(|key| row[key].clone())))
    };
    assert_eq!(grid("new"), grid("old/sweep"));

    // Another version of ns-3 is refused, and is not the point here.
    let ns3 = &roadcache::host::Host::Ns3.versions()["ns3"];
    let paper = "reproduce cscoc --figure 5 --headline --quick --runs 2 --set duration=2 \
                 --set mobility.vehicles=12 --set radio.model=fast";
    for (folder, command) in [("old/sweep", "sweep old/sweep.toml"), ("old/paper", paper)] {
        let manifest = format!("{folder}/experiment.json");
        desk.write(&manifest, &desk.read(&manifest).replace("\"3.37\"", &format!("\"{ns3}\"")));
        assert_says(&desk.succeed(&format!("{command} --out {folder}")), " saved, 0 to make");
    }
    assert_eq!(
        read_csv(&desk.path("old/sweep/runs.csv")),
        read_csv(&fixtures.join("sweep/runs.csv"))
    );

    let manifest = desk.read("old/sweep/experiment.json");
    desk.write(
        "old/sweep/experiment.json",
        &format!("\u{feff}{}", manifest.replace(",\"", ",\r\n\"")),
    );
    desk.succeed("report old/sweep");
    desk.write("old/sweep/experiment.json", &manifest.replacen("\"format\":1", "\"format\":2", 1));
    assert_says(&desk.fail(2, "report old/sweep"), "this release reads format 1");
}
