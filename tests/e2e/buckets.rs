//! A store in a bucket, on an S3 server of the test's own.

use std::process::Stdio;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use hyper::service::Service;

use crate::harness::{Lab, Server, assert_has, each, png, tags};

const STORE: &str = "s3://bucket/some/prefix";
const SERVE: [&str; 4] = ["serve", STORE, "--base-url", "https://example.org"];

struct S3 {
    _runtime: tokio::runtime::Runtime,
    is_up: Arc<AtomicBool>,
    /// The method and the URL of each request.
    log: Arc<Mutex<Vec<String>>>,
}

impl S3 {
    fn start(lab: &mut Lab) -> Self {
        std::fs::create_dir_all(lab.path("s3/bucket")).unwrap();
        let mut builder =
            s3s::service::S3ServiceBuilder::new(s3s_fs::FileSystem::new(lab.path("s3")).unwrap());
        builder.set_auth(s3s::auth::SimpleAuth::from_single("made-up", "also-made-up"));
        let (runtime, s3) = (tokio::runtime::Runtime::new().unwrap(), builder.build());
        let listener = runtime.block_on(tokio::net::TcpListener::bind("127.0.0.1:0")).unwrap();
        let variables = [
            ("AWS_ACCESS_KEY_ID", "made-up"),
            ("AWS_SECRET_ACCESS_KEY", "also-made-up"),
            ("NO_PROXY", "*"),
            ("no_proxy", "*"),
        ];
        lab.1.extend(variables.map(|(name, value)| (name, value.to_owned())));
        lab.1.push(("AWS_ENDPOINT", format!("http://{}", listener.local_addr().unwrap())));
        let (is_up, log) = (Arc::new(AtomicBool::new(true)), Arc::new(Mutex::new(Vec::new())));
        let shared =
            (s3, Arc::clone(&is_up), Arc::clone(&log), Arc::new(tokio::sync::Mutex::new(())));
        let service =
            hyper::service::service_fn(move |request: hyper::Request<hyper::body::Incoming>| {
                let (s3, is_up, log, turn) = shared.clone();
                async move {
                    // S3's operations are atomic, and this server's are only when taken one at a time.
                    let _turn = turn.lock().await;
                    log.lock().unwrap().push(format!("{} {}", request.method(), request.uri()));
                    if is_up.load(Ordering::SeqCst) {
                        Service::call(&s3, request).await.map_err(|_| "failed")
                    } else {
                        Err("away")
                    }
                }
            });
        runtime.spawn(async move {
            while let Ok((stream, _)) = listener.accept().await {
                stream.set_nodelay(true).unwrap();
                tokio::spawn(
                    hyper::server::conn::http1::Builder::new()
                        .serve_connection(hyper_util::rt::TokioIo::new(stream), service.clone()),
                );
            }
        });
        Self { _runtime: runtime, is_up, log }
    }

    /// Since it was last asked.
    fn requests(&self, piece: &str) -> usize {
        self.log.lock().unwrap().drain(..).filter(|line| line.contains(piece)).count()
    }
}

#[test]
fn every_command_works_on_a_bucket_as_on_a_folder() {
    let mut lab = Lab::with(&["s/b #1/ü %41.png"]);
    let (s3, master) = (S3::start(&mut lab), [png(1100, 600, 1), vec![7; 17 << 20]].concat());
    lab.write("s/a/1.png", &master).ok(&["pack", "s"]);
    lab.ok(&["pack", "s", "--out", STORE]);
    assert_eq!(s3.requests("partNumber="), 2);
    assert!(lab.files("s3/bucket/some/prefix/a") == lab.files("packages/a"));
    assert_eq!(lab.json(&["verify", STORE], 0)["summary"], lab.json(&["verify"], 0)["summary"]);
    assert_eq!(lab.ok(&["export", STORE, "--to", "csv"]), lab.ok(&["export", "--to", "csv"]));
    assert_eq!(lab.json(&["pack", "s", "--out", STORE], 0)["summary"]["unchanged"], 2);

    let server = lab.start(&SERVE);
    assert_eq!(server.get("/objects/a/files/master/1.png").body, master);
    assert_eq!(server.get("/objects/b-1/files/master/%C3%BC%20%2541.png").body, png(12, 16, 0));
    assert_eq!(server.get("/iiif/a/full/300,/0/default.jpg").status, 200);
    s3.requests("");
    assert_eq!(
        server.get("/iiif/a/512,0,512,512/512,512/0/default.jpg").header("server-timing"),
        "stored"
    );
    assert_eq!(s3.requests("/service/"), 1);

    lab.write("s/list.csv", "Folder,Title\na,Better\n").ok(&["pack", "s", "--out", STORE]);
    assert_eq!(s3.requests("PUT /bucket/some/prefix/a/data/master"), 0);
    assert_has(&server.text("/search?q=better"), &[">1 object<"]);
    lab.ok(&["withdraw", "a", STORE]);
    assert_eq!(server.get("/iiif/a/info.json").status, 404);
    lab.write("s3/bucket/some/prefix/a/data/service/1.tif", "x");
    assert!(
        each(&lab.json(&["verify", &format!("{STORE}/a")], 1)["findings"], "/code")
            .contains(&"file-altered")
    );
}

#[test]
fn a_bucket_that_is_away_means_later_and_never_gone() {
    let mut lab = Lab::with(&["s/a/1.png"]);
    let s3 = S3::start(&mut lab);
    lab.ok(&["pack", "s", "--out", STORE]);
    let (server, paths) = (
        lab.start(&SERVE),
        [
            "/oai?verb=ListIdentifiers&metadataPrefix=mods",
            "/iiif/a/full/max/0/default.jpg",
            "/objects/a/files/master/1.png",
        ],
    );
    assert_eq!(paths.map(|path| server.get(path).status), [200; 3]);
    s3.is_up.store(false, Ordering::SeqCst);
    for reply in paths.map(|path| server.get(path)) {
        assert_eq!((reply.status, reply.header("retry-after")), (503, "5"));
    }
    assert_eq!(lab.run(&["verify", STORE]).status, 2);
    s3.is_up.store(true, Ordering::SeqCst);
    assert_eq!(paths.map(|path| server.get(path).status), [200; 3]);
    assert!(!server.text(paths[0]).contains("deleted"));
}

#[test]
fn two_servers_agree_while_shards_pack() {
    let scans: Vec<String> = (0..12).map(|number| format!("s/o{number}/1.png")).collect();
    let mut lab = Lab::with(&scans.iter().map(String::as_str).collect::<Vec<_>>());
    let _s3 = S3::start(&mut lab);
    let servers = [lab.start(&SERVE), lab.start(&SERVE)];
    let ids = |server: &Server| -> Vec<String> {
        let list = server.text("/oai?verb=ListIdentifiers&metadataPrefix=oai_dc");
        tags(&list, "identifier").into_iter().map(|id| id.replace("oai:example.org:", "")).collect()
    };
    let mut packers = ["1/2", "2/2"].map(|shard| {
        lab.command(&["pack", "s", "--out", STORE, "--shard", shard])
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap()
    });
    let compare = || {
        // Whatever one lists is whole on both.
        for id in ids(&servers[0]).iter().rev().take(3) {
            for path in [
                format!("/objects/{id}/manifest.json"),
                format!("/iiif/{id}/full/max/0/default.jpg"),
            ] {
                let [one, other] = servers
                    .each_ref()
                    .map(|server| server.get(&path))
                    .map(|reply| (reply.status, reply.header("etag").to_owned(), reply.body));
                assert!(one.0 == 200 && one == other, "{path}");
            }
        }
    };
    while packers.iter_mut().any(|packer| packer.try_wait().unwrap().is_none()) {
        compare();
    }
    assert!(packers.map(|mut packer| packer.wait().unwrap().success()).iter().all(|done| *done));
    compare();
    assert!(ids(&servers[0]).len() == 12 && ids(&servers[0]) == ids(&servers[1]));
    assert_eq!(
        servers[0].get("/collection.json").header("etag"),
        servers[1].get("/collection.json").header("etag")
    );
    lab.ok(&["verify", STORE]);
}

#[test]
fn a_bucket_keeps_a_history_and_is_closed_by_a_row_with_no_scans() {
    let mut lab = Lab::with(&["s/a/1.png", "s/a/2.png"]);
    let _s3 = S3::start(&mut lab);
    let history = "s3/bucket/some/prefix/.recto/history/a";
    lab.write("s/list.csv", "Folder,Title\na,A\n").ok(&["pack", "s", "--out", STORE]);

    let old_scan = lab.bytes("s/a/2.png");
    lab.write("s/a/2.png", png(9, 9, 9)).ok(&["pack", "s", "--out", STORE, "--replace"]);
    assert!(lab.holds(history, &old_scan));

    lab.remove("s/a").write("s/list.csv", "Folder,Title,Access\na,A,private\n");
    lab.ok(&["pack", "s", "--out", STORE]);
    assert_eq!(lab.start(&SERVE).get("/objects/a").status, 404);
    assert!(lab.path(history).join("v2.json").exists());
    lab.ok(&["verify", STORE]);
}
