//! `recto serve`.

use std::io::ErrorKind;
use std::net::{IpAddr, Ipv4Addr, SocketAddr, TcpListener};
use std::path::PathBuf;

use clap::builder::BoolishValueParser;
use ipnet::IpNet;

use super::Verdict;
use crate::finding::{Finding, count};
use crate::publish::BaseUrl;
use crate::server::{self, Options};
use crate::settings::{self, Settings};
use crate::store::Store;

const DEFAULT_ADDRESS: &str = "127.0.0.1:8080";

#[derive(clap::Args)]
pub struct Arguments {
    /// The folder of packages [default: packages]
    #[arg(env = "RECTO_STORE")]
    store: Option<PathBuf>,
    #[command(flatten)]
    site: SiteArguments,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Serving")]
pub struct SiteArguments {
    /// The address and port to listen on [default: 127.0.0.1:8080]
    #[arg(long, env = "RECTO_LISTEN", value_name = "ADDRESS")]
    listen: Option<String>,
    /// The site's public address, where it is behind a proxy
    #[arg(long, env = "RECTO_BASE_URL", value_name = "URL")]
    base_url: Option<BaseUrl>,
    /// The addresses or networks of proxies whose forwarded headers give the public address
    #[arg(long, env = "RECTO_TRUSTED_PROXY", value_name = "ADDRESS,…", value_delimiter = ',')]
    trusted_proxy: Vec<String>,
    /// Where the search index is kept, which can be deleted [default: your cache folder]
    #[arg(long, env = "RECTO_CACHE", value_name = "FOLDER")]
    cache: Option<PathBuf>,
    /// Refuse a size "!w,h" that is larger than the image, as the IIIF validator expects
    #[arg(long, env = "RECTO_STRICT_SIZES", num_args = 0..=1, require_equals = true, default_missing_value = "true", value_parser = BoolishValueParser::new(), hide_possible_values = true, value_name = "BOOL")]
    strict_sizes: Option<bool>,
}

/// A server that has its port, and has not begun to answer.
pub struct Bound {
    listener: TcpListener,
    options: Options,
}

pub fn run(arguments: &Arguments) -> Result<Verdict, Finding> {
    let settings = super::local_settings()?;
    let store = super::store(arguments.store.as_ref().or(settings.store.as_ref()))?;
    if !store.root().is_dir() {
        return Err(Finding::error("store-unusable", store.root(), "There is no such store.")
            .fix("Make one with `recto pack FOLDER`, or name the one that you have."));
    }
    arguments.site.bind(&settings, false)?.serve(store, super::show)?;
    Ok(Verdict::Done)
}

impl SiteArguments {
    /// With `any_port`, a free one is taken if the default is in use.
    pub fn bind(&self, settings: &Settings, any_port: bool) -> Result<Bound, Finding> {
        let stated = settings
            .base_url
            .as_deref()
            .filter(|_| self.base_url.is_none())
            .map(str::parse)
            .transpose();
        let stated = stated.map_err(|how| {
            Finding::error("settings-invalid", settings::FILE_NAME, "base_url is no web address.")
                .fix(format!("Please {how}."))
        })?;
        let proxies = if self.trusted_proxy.is_empty() {
            settings.trusted_proxy.as_slice()
        } else {
            &self.trusted_proxy
        };
        let proxies = proxies
            .iter()
            .flat_map(|list| list.split(','))
            .map(network)
            .collect::<Result<_, _>>()?;
        let chosen = self.listen.as_deref().or(settings.listen.as_deref());
        let address = chosen.unwrap_or(DEFAULT_ADDRESS);
        let bound = match address.trim_start_matches(':').parse::<u16>() {
            Ok(port) => TcpListener::bind((Ipv4Addr::LOCALHOST, port)),
            Err(_) => TcpListener::bind(address),
        };
        let listener = match bound {
            Err(error) if error.kind() == ErrorKind::AddrInUse && any_port && chosen.is_none() => {
                TcpListener::bind((Ipv4Addr::LOCALHOST, 0))
            }
            bound => bound,
        };
        Ok(Bound {
            listener: listener.map_err(|error| cannot_listen(address, &error))?,
            options: Options {
                proxies,
                cache: self.cache.clone().or(settings.cache.clone()).or_else(usual_cache),
                base_url: self.base_url.clone().or(stated),
                strict_sizes: self.strict_sizes.or(settings.strict_sizes).unwrap_or(false),
            },
        })
    }
}

impl Bound {
    /// `announce` gets the line with the URL to open.
    pub fn serve(self, store: Store, announce: fn(String)) -> Result<(), Finding> {
        let mut address: SocketAddr =
            self.listener.local_addr().map_err(|error| cannot_listen("the port", &error))?;
        if address.ip().is_unspecified() {
            address.set_ip(Ipv4Addr::LOCALHOST.into());
        }
        let objects = store.ids().map_err(|error| Finding::unreadable(store.root(), &error))?.len();
        tracing_subscriber::fmt().with_writer(std::io::stderr).with_target(false).init();
        super::say(format!(
            "Serving {} from {}. Ctrl-C stops.",
            count(objects, "object"),
            store.root().display()
        ));
        announce(format!(
            "Open http://{address}{}/",
            self.options.base_url.as_ref().map_or("", BaseUrl::path)
        ));
        server::serve(self.listener, store, self.options)
            .map_err(|error| cannot_listen(&address.to_string(), &error))
    }
}

fn network(text: &str) -> Result<IpNet, Finding> {
    text.trim().parse().or_else(|_| text.trim().parse::<IpAddr>().map(IpNet::from)).map_err(|_| {
        Finding::error(
            "settings-invalid",
            "--trusted-proxy",
            format!("\"{text}\" is no address or network."),
        )
        .fix("Write it like 127.0.0.1 or 10.0.0.0/8.")
    })
}

/// Where each system keeps what programs can make again.
fn usual_cache() -> Option<PathBuf> {
    let stated = std::env::var_os(if cfg!(windows) { "LOCALAPPDATA" } else { "XDG_CACHE_HOME" });
    let at_home = || {
        Some(std::env::home_dir()?.join(if cfg!(target_os = "macos") {
            "Library/Caches"
        } else {
            ".cache"
        }))
    };
    Some(
        stated
            .map(PathBuf::from)
            .filter(|folder| folder.is_absolute())
            .or_else(at_home)?
            .join("recto"),
    )
}

fn cannot_listen(address: &str, error: &std::io::Error) -> Finding {
    Finding::error("cannot-listen", address, format!("Recto cannot listen there: {error}."))
        .fix("Choose another address, such as --listen 127.0.0.1:8081.")
}
