//! `recto serve`.

use std::io::ErrorKind;
use std::net::{IpAddr, Ipv4Addr, SocketAddr, TcpListener};
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::BoolishValueParser;
use ipnet::IpNet;

use super::{StoreChoice, Verdict};
use crate::finding::{Code, Finding};
use crate::publish::BaseUrl;
use crate::server::{self, Options};
use crate::settings::{self, LogFormat, Settings};
use crate::store::{LoadError, Store};

const DEFAULT_ADDRESS: &str = "127.0.0.1:8080";

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    store: StoreChoice,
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
    #[arg(long, env = "RECTO_TRUSTED_PROXY", value_name = "ADDRESS,...", value_delimiter = ',')]
    trusted_proxy: Vec<String>,
    /// For the search index, and for packages on their way to a bucket [default: your cache folder]
    #[arg(long, env = "RECTO_CACHE", value_name = "FOLDER")]
    pub cache: Option<PathBuf>,
    /// Refuse a size "!w,h" that is larger than the image, as the IIIF validator expects
    #[arg(long, env = "RECTO_STRICT_SIZES", num_args = 0..=1, require_equals = true, default_missing_value = "true", value_parser = BoolishValueParser::new(), hide_possible_values = true, value_name = "BOOL")]
    strict_sizes: Option<bool>,
    /// How much memory pictures may take between them while they are rendered [default: 1024]
    #[arg(long, env = "RECTO_RENDER_MEMORY", value_name = "MIB", value_parser = clap::value_parser!(u32).range(64..))]
    render_memory: Option<u32>,
    /// How long a client may take to ask, or go without taking any of an answer [default: 30]
    #[arg(long, env = "RECTO_TIMEOUT", value_name = "SECONDS", value_parser = clap::value_parser!(u32).range(1..))]
    timeout: Option<u32>,
    /// How the log is written [default: text]
    #[arg(long, env = "RECTO_LOG_FORMAT", value_name = "FORMAT")]
    log_format: Option<LogFormat>,
    /// Log every request
    #[arg(long, env = "RECTO_ACCESS_LOG", num_args = 0..=1, require_equals = true, default_missing_value = "true", value_parser = BoolishValueParser::new(), hide_possible_values = true, value_name = "BOOL")]
    access_log: Option<bool>,
}

/// A server that has its port, and has not begun to answer.
pub struct Bound {
    listener: TcpListener,
    options: Options,
    log_format: LogFormat,
}

pub fn run(arguments: &Arguments) -> Result<Verdict, Finding> {
    let settings = super::local_settings()?;
    let store = arguments.store.open(&settings)?;
    arguments.site.bind(&settings, false)?.serve(store, super::show)?;
    Ok(Verdict::Done)
}

impl SiteArguments {
    /// With `any_port`, a free one is taken if the default is in use.
    pub fn bind(&self, settings: &Settings, any_port: bool) -> Result<Bound, Finding> {
        let (base_url, usual) = (base_url(self.base_url.as_ref(), settings)?, Options::default());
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
            log_format: self.log_format.or(settings.log_format).unwrap_or_default(),
            options: Options {
                proxies,
                cache: super::cache(self.cache.as_ref(), settings),
                base_url,
                render_memory: self
                    .render_memory
                    .or(settings.render_memory)
                    .map_or(usual.render_memory, |size| u64::from(size.max(64)) << 20),
                timeout: self
                    .timeout
                    .or(settings.timeout)
                    .map_or(usual.timeout, |seconds| Duration::from_secs(seconds.max(1).into())),
                access_log: self.access_log.or(settings.access_log).unwrap_or(false),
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
        if let Err(LoadError::Unreachable(finding)) = store.site() {
            return Err(finding);
        }
        let log = tracing_subscriber::fmt().with_writer(std::io::stderr).with_target(false);
        match self.log_format {
            LogFormat::Text => {
                log.init();
                super::say(format!("Serving {}. Ctrl-C stops.", store.root().display()));
            }
            LogFormat::Json => {
                log.json().flatten_event(true).init();
                tracing::info!(store = %store.root().display(), %address, "serving");
            }
        }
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
            Code::SettingsInvalid,
            "--trusted-proxy",
            format!("\"{text}\" is no address or network."),
        )
        .with_fix("Write it like 127.0.0.1 or 10.0.0.0/8.")
    })
}

pub fn base_url(chosen: Option<&BaseUrl>, settings: &Settings) -> Result<Option<BaseUrl>, Finding> {
    let wrong = |how| {
        Finding::error(Code::SettingsInvalid, settings::FILE_NAME, "base_url is no web address.")
            .with_fix(format!("Please {how}."))
    };
    chosen
        .cloned()
        .map(Ok)
        .or_else(|| settings.base_url.as_deref().map(str::parse))
        .transpose()
        .map_err(wrong)
}

fn cannot_listen(address: &str, error: &std::io::Error) -> Finding {
    Finding::error(Code::CannotListen, address, format!("Recto cannot listen there: {error}."))
        .with_fix("Choose another address, such as --listen 127.0.0.1:8081.")
}
