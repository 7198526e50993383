//! `recto serve`: publishes a store. `recto pack --serve` shares its flags.

use std::io::{self, ErrorKind};
use std::net::{IpAddr, Ipv4Addr, SocketAddr, TcpListener};
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::BoolishValueParser;
use ipnet::IpNet;

use super::output::{say, show};
use super::{StoreChoice, Verdict, environment, panic_hook};
use crate::finding::{Code, Finding};
use crate::publish::BaseUrl;
use crate::server::{self, Options};
use crate::settings::{self, LogFormat, Settings};
use crate::store::{LoadError, Store};

const DEFAULT_ADDRESS: &str = "127.0.0.1:8080";

/// The arguments of `recto serve`.
#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    store: StoreChoice,
    #[command(flatten)]
    site: SiteArguments,
}

/// The flags of a server. Their doc comments are their help.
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
    #[arg(long, env = "RECTO_STRICT_SIZES", value_name = "BOOL", hide_possible_values = true)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    #[arg(value_parser = BoolishValueParser::new())]
    strict_sizes: Option<bool>,
    /// How much memory pictures may take between them while they are rendered [default: 1024]
    #[arg(long, env = "RECTO_RENDER_MEMORY", value_name = "MIB")]
    #[arg(value_parser = clap::value_parser!(u32).range(64..))]
    render_memory: Option<u32>,
    /// How long a client may take to ask, or go without taking any of an answer [default: 30]
    #[arg(long, env = "RECTO_TIMEOUT", value_name = "SECONDS")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    timeout: Option<u32>,
    /// How the log is written [default: text]
    #[arg(long, env = "RECTO_LOG_FORMAT", value_name = "FORMAT")]
    log_format: Option<LogFormat>,
    /// Log every request
    #[arg(long, env = "RECTO_ACCESS_LOG", value_name = "BOOL", hide_possible_values = true)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    #[arg(value_parser = BoolishValueParser::new())]
    access_log: Option<bool>,
}

/// A server that has its port, and has not begun to answer.
pub struct BoundServer {
    listener: TcpListener,
    options: Options,
    log_format: LogFormat,
}

/// What to do if no address was chosen, and the default port is in use.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DefaultPort {
    /// Fail, since a proxy may be expecting the server there.
    Only,
    /// Take any free port, since the user only wants a look at what was packed.
    OrAnyFree,
}

/// Runs the command, until the server is stopped.
pub fn run(arguments: &Arguments) -> Result<Verdict, Finding> {
    let settings = environment::local_settings()?;
    let store = arguments.store.open(&settings)?;

    arguments.site.bind(&settings, DefaultPort::Only)?.serve(store, show)?;
    Ok(Verdict::Done)
}

impl SiteArguments {
    /// Takes the server's port. Flags come before settings, and settings before the defaults.
    pub fn bind(
        &self,
        settings: &Settings,
        default_port: DefaultPort,
    ) -> Result<BoundServer, Finding> {
        let options = self.options(settings)?;
        let chosen_address = self.listen.as_deref().or(settings.listen.as_deref());
        let address = chosen_address.unwrap_or(DEFAULT_ADDRESS);

        let may_move = chosen_address.is_none() && default_port == DefaultPort::OrAnyFree;
        let listener = match listen_on(address) {
            Err(error) if error.kind() == ErrorKind::AddrInUse && may_move => {
                TcpListener::bind((Ipv4Addr::LOCALHOST, 0))
            }
            outcome => outcome,
        };

        Ok(BoundServer {
            listener: listener.map_err(|error| cannot_listen(address, &error))?,
            options,
            log_format: self.log_format.or(settings.log_format).unwrap_or_default(),
        })
    }

    fn options(&self, settings: &Settings) -> Result<Options, Finding> {
        let base_url = base_url(self.base_url.as_ref(), settings)?;

        let proxy_lists = if self.trusted_proxy.is_empty() {
            settings.trusted_proxy.as_slice()
        } else {
            &self.trusted_proxy
        };
        let proxies = proxy_lists
            .iter()
            .flat_map(|list| list.split(','))
            .map(parse_network)
            .collect::<Result<_, _>>()?;

        let defaults = Options::default();
        let render_mebibytes = self.render_memory.or(settings.render_memory);
        let timeout_seconds = self.timeout.or(settings.timeout);

        Ok(Options {
            proxies,
            base_url,
            cache: environment::cache_folder(self.cache.as_ref(), settings),
            render_memory: render_mebibytes
                .map_or(defaults.render_memory, |size| u64::from(size.max(64)) << 20),
            timeout: timeout_seconds
                .map_or(defaults.timeout, |seconds| Duration::from_secs(seconds.max(1).into())),
            access_log: self.access_log.or(settings.access_log).unwrap_or(false),
            strict_sizes: self.strict_sizes.or(settings.strict_sizes).unwrap_or(false),
        })
    }
}

impl BoundServer {
    /// Starts the log, and answers requests until the server is stopped. `announce` gets the line
    /// with the URL to open.
    pub fn serve(self, store: Store, announce: fn(String)) -> Result<(), Finding> {
        let mut address: SocketAddr =
            self.listener.local_addr().map_err(|error| cannot_listen("the port", &error))?;
        if address.ip().is_unspecified() {
            address.set_ip(Ipv4Addr::LOCALHOST.into());
        }

        if let Err(LoadError::Unreachable(finding)) = store.site() {
            return Err(finding);
        }

        let log = tracing_subscriber::fmt().with_writer(io::stderr).with_target(false);
        match self.log_format {
            LogFormat::Text => {
                log.init();
                say(format!("Serving {}. Ctrl-C stops.", store.root().display()));
            }
            LogFormat::Json => {
                log.json().flatten_event(true).init();
                tracing::info!(store = %store.root().display(), %address, "serving");
            }
        }
        panic_hook::log_panics();

        announce(format!(
            "Open http://{address}{}/",
            self.options.base_url.as_ref().map_or("", BaseUrl::path)
        ));

        server::serve(self.listener, store, self.options)
            .map_err(|error| cannot_listen(&address.to_string(), &error))
    }
}

/// Listens on an address, or on a bare port such as `8081` or `:8081` of this machine alone.
fn listen_on(address: &str) -> io::Result<TcpListener> {
    match address.trim_start_matches(':').parse::<u16>() {
        Ok(port) => TcpListener::bind((Ipv4Addr::LOCALHOST, port)),
        Err(_) => TcpListener::bind(address),
    }
}

/// Reads a network such as `10.0.0.0/8`, or a single address.
fn parse_network(text: &str) -> Result<IpNet, Finding> {
    let network = text.trim().parse().or_else(|_| text.trim().parse::<IpAddr>().map(IpNet::from));

    network.map_err(|_| {
        let message = format!("\"{text}\" is no address or network.");
        Finding::error(Code::SettingsInvalid, "--trusted-proxy", message)
            .with_fix("Write it like 127.0.0.1 or 10.0.0.0/8.")
    })
}

/// Returns the site's public address: the `chosen` one, or else that of the settings.
pub fn base_url(chosen: Option<&BaseUrl>, settings: &Settings) -> Result<Option<BaseUrl>, Finding> {
    if chosen.is_some() {
        return Ok(chosen.cloned());
    }

    settings.base_url.as_deref().map(str::parse).transpose().map_err(|advice| {
        Finding::error(Code::SettingsInvalid, settings::FILE_NAME, "base_url is no web address.")
            .with_fix(format!("Please {advice}."))
    })
}

fn cannot_listen(address: &str, error: &io::Error) -> Finding {
    Finding::error(Code::CannotListen, address, format!("Recto cannot listen there: {error}."))
        .with_fix("Choose another address, such as --listen 127.0.0.1:8081.")
}
