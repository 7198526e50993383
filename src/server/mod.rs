//! The HTTP server, which publishes the packages of a store and never changes them.
//!
//! A request passes through these modules in turn:
//!
//! 1. [`listen`] accepts the connection, and ends it if the client is too slow.
//! 2. [`service`] does what every request needs, such as finding the site's public address, CORS,
//!    metrics and the access log.
//! 3. [`routes`] has the axum router, which picks the handler.
//! 4. A handler in [`api`] (for programs) or [`pages`] (for people) makes the response.

mod api;
mod context;
mod error;
mod extract;
mod forwarded;
mod listen;
mod metrics;
mod offline;
pub mod pages;
mod render_queue;
mod reply;
mod routes;
mod service;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::Router;
use ipnet::IpNet;
use tokio::sync::{Mutex, Semaphore};

pub use offline::Offline;
pub use pages::catalogue::PER_PAGE;

use crate::catalog::{Catalog, Indexer, Snapshot};
use crate::publish::BaseUrl;
use crate::store::{Site, Store};
use context::RequestContext;
use error::{HttpError, Result};
use metrics::Metrics;
use render_queue::RenderQueue;
use reply::BodyCache;

/// The longest path and query that a request may have, and also the longest posted form.
const MAX_REQUEST_BYTES: usize = 8 << 10;

/// The most threads that may wait for the store or do slow work at once.
const MAX_BLOCKING_THREADS: usize = 256;

/// How the server is set up.
pub struct Options {
    /// The proxies whose `Forwarded` and `X-Forwarded-*` headers are believed.
    pub proxies: Vec<IpNet>,
    /// The folder in which the search index is kept between runs.
    pub cache: Option<PathBuf>,
    /// The site's public address. Without it, each request's headers give the address.
    pub base_url: Option<BaseUrl>,
    /// Whether a size `!w,h` that is larger than the image is refused, as the IIIF validator
    /// expects.
    pub strict_sizes: bool,
    /// How many bytes the images that are being rendered may take together.
    pub render_memory: u64,
    /// How long a client may take to send a request, or go without reading any of a response.
    pub timeout: Duration,
    /// Whether each request is logged.
    pub access_log: bool,
}

/// The state that all requests share.
struct App {
    options: Options,
    router: Router,
    /// The store's objects, cached.
    catalog: Catalog,
    /// Keeps the list of objects and the search index up to date.
    indexer: Arc<Mutex<Indexer>>,
    /// The address that the server listens on, which is the base for a request that names no host.
    listening_url: Option<BaseUrl>,
    render_queue: RenderQueue,
    /// Limits how many responses are made from the list of all objects at once.
    listing_slots: Arc<Semaphore>,
    /// Manifests and assets, ready to send.
    body_cache: BodyCache,
    /// The site's settings as they were last read, with the time of that reading.
    last_site: std::sync::Mutex<Option<(Instant, Site)>>,
    metrics: Metrics,
}

/// Serves a store on `listener` until Ctrl-C or SIGTERM.
pub fn serve(
    listener: std::net::TcpListener,
    store: Store,
    options: Options,
) -> std::io::Result<()> {
    let listening_url = BaseUrl::from_host(&listener.local_addr()?.to_string());
    let app = Arc::new(App { listening_url, ..App::new(store, options) });

    listener.set_nonblocking(true)?;
    let runtime = tokio::runtime::Builder::new_multi_thread()
        .enable_all()
        .max_blocking_threads(MAX_BLOCKING_THREADS)
        .build()?;

    let outcome = runtime.block_on(async {
        // Indexing starts at once, so that the first reader seldom has to wait for it.
        tokio::spawn(Arc::clone(&app).snapshot());
        listen::run(tokio::net::TcpListener::from_std(listener)?, app).await
    });

    runtime.shutdown_background();
    outcome
}

impl Default for Options {
    fn default() -> Self {
        Self {
            proxies: Vec::new(),
            cache: None,
            base_url: None,
            strict_sizes: false,
            render_memory: 1 << 30,
            timeout: Duration::from_secs(30),
            access_log: false,
        }
    }
}

impl App {
    fn new(store: Store, options: Options) -> Self {
        Self {
            router: routes::router(),
            indexer: Arc::new(Mutex::new(Indexer::new(options.cache.as_deref(), store.root()))),
            listing_slots: Arc::new(Semaphore::new(store.parallel_reads() * 2)),
            catalog: Catalog::new(store),
            render_queue: RenderQueue::new(options.render_memory),
            options,
            listening_url: None,
            body_cache: reply::body_cache(),
            last_site: std::sync::Mutex::new(None),
            metrics: Metrics::new(),
        }
    }

    /// Brings the list of objects and the search index up to date, and returns them.
    ///
    /// The work goes on if the caller gives up, and later callers get its result.
    async fn snapshot(self: Arc<Self>) -> Result<Arc<Snapshot>> {
        let requested_at = Instant::now();
        let mut indexer = Arc::clone(&self.indexer).lock_owned().await;

        let update = tokio::task::spawn_blocking(move || {
            let snapshot = indexer.snapshot(&self.catalog, requested_at)?;
            self.metrics.objects.set(snapshot.listings().len() as i64);
            Ok(snapshot)
        });

        update.await.map_err(|error| HttpError::internal("the catalogue", &error))?
    }
}
