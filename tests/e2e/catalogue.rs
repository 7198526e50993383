//! The catalogue: search, facets, order, and what it must not show.

use crate::harness::{Lab, Server, assert_has, mods, samples};

const SHEET: &str = "\
File,Title,Creator,Subject,Place,Language,Date,Rights,Staff note
a.png,Zebra crossing,\"Ito, Hana\",roads; Animals,Kyōto,Japanese,1912,In Copyright,secret
b.png,An apple,\"Ito, Hana,\",Roads.,Paris,French,1950s,No Copyright - United States,
c.png,\"<b>Mango</b> & \"\"co\"\"\",,zebra,Paris,,,,
";

fn lab() -> Lab {
    let lab = Lab::with(&["photos/a.png", "photos/b.png", "photos/c.png"]);
    lab.write("photos/metadata.csv", SHEET);
    lab
}

/// The ids of the objects that a page lists, in order.
#[track_caller]
fn listed(server: &Server, path: &str) -> String {
    let page = server.text(path);
    let ids = page
        .split("<h3 dir=\"auto\"><a href=\"/objects/")
        .skip(1)
        .filter_map(|rest| rest.split('"').next());
    ids.collect::<Vec<_>>().join(" ")
}

#[test]
fn queries_facets_and_orders_narrow_and_sort() {
    let lab = lab();
    let server = lab.publish("photos", &[]);
    for (query, ids) in [
        ("", "a b c"),
        ("q=ZEBRA", "a c"),
        ("q=kyoto+zeb*", "a"),
        ("q=%22crossing+zebra%22", ""),
        ("q=secret", ""),
        ("q=title%3Azebra+OR+%28", ""),
        ("creator=Ito%2C+Hana", "a b"),
        ("subject=Roads&place=Paris", "b"),
        ("language=Japanese&type=Image&collection=photos", "a"),
        ("rights=In+Copyright", "a"),
        ("from=1955&to=", "b"),
        ("to=1912", "a"),
        ("sort=title", "b c a"),
        ("sort=newest", "b a c"),
    ] {
        assert_eq!(listed(&server, &format!("/search?{query}")), ids, "{query}");
    }
    assert_has(
        &server.text("/collections/photos"),
        &["Roads</span> <small>2<", "&#60;b&#62;Mango"],
    );
    assert_has(
        &server.text("/objects/a"),
        &[
            "/search?creator=Ito%2C%20Hana",
            "/search?place=Ky%C5%8Dto",
            "Ito, Hana. Zebra crossing. 1912. photos. http://",
        ],
    );
    let reply = server.get("/search?q=%22%3E%3Cscript%3E&subject=%3Cscript%3E");
    assert!(!String::from_utf8_lossy(&reply.body).contains("<script>"));
    assert!(reply.header("content-security-policy").starts_with("default-src 'self'"));
    assert_eq!(server.get("/search?from=soon").status, 400);
}

#[test]
fn a_profile_says_what_is_searched() {
    let lab = Lab::with(&["x/a.png", "y/b/1.png"]);
    lab.write("own.toml", "name = 'own'\nfield = [{ label = 'Size', searchable = false, mods = 'physicalDescription/extent' }, { label = 'Key', visibility = 'hidden', mods = 'note' }]");
    lab.write("x/a.csv", "File,Title,Size,Key\na.png,One,folio,tucked\n");
    lab.write("y/b/mods.xml", mods("<titleInfo><title>Two</title></titleInfo><physicalDescription><extent>folio</extent></physicalDescription>"));
    lab.json(&["pack", "x", "y", "--profile", "own.toml"], 0);
    assert_eq!(
        lab.json(&["pack", "x", "y", "--profile", "own.toml"], 0)["summary"]["unchanged"],
        2
    );
    let server = lab.start(&["serve"]);
    assert_eq!(
        [listed(&server, "/search?q=folio"), listed(&server, "/search?q=tucked")],
        ["", "a"]
    );
    assert!(["a", "b"].iter().all(|id| server.text(&format!("/objects/{id}")).contains("folio")));
    assert!(!server.text("/search?q=tucked").contains("<mark>"));
}

#[test]
fn the_index_follows_the_store_and_can_be_lost() {
    let lab = lab();
    let server = lab.publish("photos", &[]);
    assert_eq!(listed(&server, "/search?q=zebra"), "a c");
    let closed = SHEET
        .replace("Staff note", "Access")
        .replace("secret", "private")
        .replace("apple", "zebra");
    lab.write("photos/metadata.csv", closed).json(&["pack", "photos"], 0);
    assert_eq!(listed(&server, "/search?q=zebra"), "b c");
    assert!(!server.text("/").contains("Ky"));
    // A second server finds the index in use.
    assert_eq!(listed(&lab.start(&["serve"]), "/search?q=zebra"), "b c");
    drop(server);
    std::fs::remove_dir_all(lab.path("packages/c")).unwrap();
    assert_eq!(listed(&lab.start(&["serve"]), "/search?q=zebra"), "b");
    for (name, _) in lab
        .files("cache")
        .iter()
        .filter(|(name, _)| name.contains("store") || name.contains("meta.json"))
    {
        lab.write(&format!("cache/{name}"), "rotten");
    }
    let server = lab.start(&["serve"]);
    assert_eq!(listed(&server, "/search?q=zebra"), "b");
    std::fs::remove_dir_all(lab.path("cache")).unwrap();
    lab.json(&["pack", "photos"], 0);
    assert_eq!(listed(&server, "/search?q=zebra"), "b c");
}

#[test]
fn hits_lead_to_parts_and_pages_and_entities_tell_of_themselves() {
    let lab = Lab::with(&[]);
    let server = lab.publish(samples(), &[]);
    assert_has(
        &server.text("/search?q=piccolo"),
        &["/objects/little-suite?part=", "/objects/concert-programme?page="],
    );
    let piece = "/search?related=The%20Sun%20Sleeps%20Late";
    assert_has(&server.text("/objects/stage-sun-mask"), &[piece]);
    assert_has(
        &server.text(piece),
        &["kicker\">Piece<", "<dt>Plot Summary</dt>", "/objects/stage-moon-set-design"],
    );
    assert_has(
        &server.text(&format!("{piece}%20%28Sampleton%20Players%2C%201962%29")),
        &["kicker\">Production<", &format!("{piece}\">The Sun")],
    );
}

#[test]
fn the_institution_has_its_colour() {
    let lab = Lab::with(&["a/1.png"]);
    let refused = lab.write("a/recto.toml", "color = 'red}</style>'").json(&["pack", "a"], 1);
    assert_eq!(refused["findings"][0]["code"], "settings-invalid");
    let server = lab.write("a/recto.toml", "colour = '#036'").publish("a", &[]);
    assert_has(&server.text("/"), &["--accent: #003366"]);
}
