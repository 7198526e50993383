//! The HTTP server. It reads packages and nothing else.

mod api;
mod context;
mod error;
mod forwarded;
mod listen;
mod metrics;
mod offline;
pub mod pages;
mod render_queue;
mod reply;

use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use api::{content_search, documents, download, feeds, image};
use axum::body::Body;
use axum::http::header::{
    ACCESS_CONTROL_ALLOW_HEADERS, ACCESS_CONTROL_ALLOW_METHODS, ACCESS_CONTROL_ALLOW_ORIGIN, HOST,
};
use axum::http::request::Parts;
use axum::http::{HeaderValue, Method, Request, StatusCode};
use axum::response::{IntoResponse, Response};
use context::RequestContext;
use error::{HttpError, Result};
use ipnet::IpNet;
use metrics::Metrics;
pub use offline::Offline;
pub use pages::catalogue::PER_PAGE;
use pages::{assets, catalogue, object};
use render_queue::RenderQueue;
use tokio::sync::{Mutex, Semaphore};

use crate::catalog::{Catalog, Indexer, Snapshot};
use crate::publish::{BaseUrl, Document, Route};
use crate::store::{Site, Store};

/// Of a path with its query, and of a form.
const MAX_URL_BYTES: usize = 8 << 10;
/// How often a request is begun, if its package changes while it is in work.
const ATTEMPTS: usize = 4;

pub struct Options {
    /// Those whose word on the public address is taken.
    pub proxies: Vec<IpNet>,
    /// Where the index is kept between runs.
    pub cache: Option<PathBuf>,
    pub base_url: Option<BaseUrl>,
    pub strict_sizes: bool,
    /// In bytes.
    pub render_memory: u64,
    /// How long a client may take to ask, or go without taking any of an answer.
    pub timeout: Duration,
    pub access_log: bool,
}

pub struct App {
    catalog: Catalog,
    survey: Arc<Mutex<Indexer>>,
    options: Options,
    /// For a request that names no host.
    own_url: Option<BaseUrl>,
    studio: RenderQueue,
    /// One for each list of objects that is being made.
    listers: Arc<Semaphore>,
    documents: documents::Cache,
    site: std::sync::Mutex<Option<(Instant, Site)>>,
    metrics: Metrics,
}

/// Serves until Ctrl-C or SIGTERM.
pub fn serve(
    listener: std::net::TcpListener,
    store: Store,
    options: Options,
) -> std::io::Result<()> {
    let app = Arc::new(App {
        own_url: BaseUrl::of_host(&listener.local_addr()?.to_string()),
        ..App::new(store, options)
    });
    listener.set_nonblocking(true)?;
    let runtime = tokio::runtime::Builder::new_multi_thread()
        .enable_all()
        .max_blocking_threads(256)
        .build()?;
    let outcome = runtime.block_on(async {
        tokio::spawn(Arc::clone(&app).shelf());
        listen::run(tokio::net::TcpListener::from_std(listener)?, app).await
    });
    runtime.shutdown_background();
    outcome
}

async fn handle(app: Arc<App>, request: Request<Body>, peer: SocketAddr) -> Response {
    let (started, logged) = (
        Instant::now(),
        app.options.access_log.then(|| (request.method().clone(), request.uri().clone())),
    );
    let mut label = metrics::label(None);
    let mut response = answer(&app, request, peer, &mut label).await.into_response();
    response.headers_mut().insert(ACCESS_CONTROL_ALLOW_ORIGIN, HeaderValue::from_static("*"));
    app.metrics.count(label, response.status(), started.elapsed());
    // No header is ever logged, since a harvester's may hold a secret.
    if let Some((method, uri)) = logged {
        let path = &uri.path()[..uri.path().floor_char_boundary(500)];
        tracing::info!(%method, path, status = response.status().as_u16(), milliseconds = started.elapsed().as_millis() as u64, client = %peer.ip(), "request");
    }
    response
}

async fn answer(
    app: &Arc<App>,
    request: Request<Body>,
    peer: SocketAddr,
    label: &mut &'static str,
) -> Result<Response> {
    let (request, body) = request.into_parts();
    if request.uri.path_and_query().is_some_and(|own| own.as_str().len() > MAX_URL_BYTES) {
        return Err(HttpError::TooLong(StatusCode::URI_TOO_LONG, MAX_URL_BYTES));
    }
    let (base, path) = (app.base(&request, peer)?, request.uri.path());
    // A proxy may or may not take the base URL's path off.
    let below =
        path.strip_prefix(base.path()).filter(|rest| rest.is_empty() || rest.starts_with('/'));
    let parsed = below.and_then(Route::parse).or_else(|| Route::parse(path));
    let (route, version, medium) =
        parsed.map_or_else(<_>::default, |(route, version, medium)| (Some(route), version, medium));
    *label = metrics::label(route.as_ref());
    let methods =
        if route == Some(Route::Oai) { "GET, HEAD, OPTIONS, POST" } else { "GET, HEAD, OPTIONS" };
    let form = match request.method {
        Method::GET | Method::HEAD => Vec::new(),
        Method::POST if route == Some(Route::Oai) => {
            let form = tokio::time::timeout(
                app.options.timeout,
                axum::body::to_bytes(body, MAX_URL_BYTES),
            )
            .await;
            form.map_err(|_| HttpError::Slow)?
                .map_err(|_| HttpError::TooLong(StatusCode::PAYLOAD_TOO_LARGE, MAX_URL_BYTES))?
                .into()
        }
        Method::OPTIONS => {
            return Ok((
                StatusCode::NO_CONTENT,
                [(ACCESS_CONTROL_ALLOW_METHODS, methods), (ACCESS_CONTROL_ALLOW_HEADERS, "*")],
            )
                .into_response());
        }
        _ => return Err(HttpError::Method(methods)),
    };
    let ask =
        Arc::new(RequestContext { app: Arc::clone(app), request, form, base, version, medium });
    let outcome = match route {
        Some(route) => persist(&ask, &route).await,
        None => Err(HttpError::NotFound),
    };
    match outcome {
        // A browser gets a page, and a program a line of text.
        Err(problem) if reply::quality(&ask.request, "text/html") > 0.0 => {
            ask.blocking(|ask| pages::explain(ask, problem)).await
        }
        outcome => outcome,
    }
}

async fn persist(ask: &Arc<RequestContext>, route: &Route) -> Result<Response> {
    for _ in 0..ATTEMPTS {
        match dispatch(ask, route.clone()).await {
            Err(HttpError::Replaced) => {}
            outcome => return outcome,
        }
    }
    Err(HttpError::Replaced)
}

async fn dispatch(ask: &Arc<RequestContext>, route: Route) -> Result<Response> {
    match route {
        Route::Image(id, page, rest) => {
            image::answer(ask, ask.entry(id).await?, page.as_deref(), &rest).await
        }
        Route::File(id, path) => download::answer(ask, ask.entry(id).await?, &path).await,
        Route::Document(id, Document::Manifest) => {
            documents::manifest(ask, ask.entry(id).await?).await
        }
        Route::Document(id, Document::Record(kind)) => {
            ask.of_object(id, move |ask, entry| documents::record(ask, entry, kind)).await
        }
        Route::Annotations(id, page) => {
            ask.of_object(id, move |ask, entry| documents::annotations(ask, entry, &page)).await
        }
        Route::Canvas(id, name) => {
            ask.of_object(id, move |ask, entry| object::canvas(ask, entry, &name)).await
        }
        Route::ContentSearch(id) => ask.of_object(id, content_search::search).await,
        Route::Autocomplete(id) => ask.of_object(id, content_search::complete).await,
        Route::Object(id) => ask.of_object(id, object::answer).await,
        Route::Home => ask.of_shelf(catalogue::home).await,
        Route::Search => ask.of_shelf(catalogue::search).await,
        Route::Collection(id) => {
            ask.of_shelf(move |ask, shelf| catalogue::collection(ask, shelf, &id)).await
        }
        Route::CollectionDocument(id) => {
            ask.of_shelf(move |ask, shelf| documents::collection(ask, shelf, id.as_deref())).await
        }
        Route::Oai => {
            let asked = jiff::Timestamp::now();
            ask.of_shelf(move |ask, shelf| feeds::oai(ask, shelf, asked)).await
        }
        Route::Schema(name) => feeds::schema(ask, &name),
        Route::Activity => ask.of_shelf(feeds::activity).await,
        Route::Sitemap => ask.of_shelf(feeds::sitemap).await,
        Route::Robots => {
            Ok(crate::publish::discovery::robots(ask.urls(), ask.links()).into_response())
        }
        Route::Asset(name) => assets::answer(ask, &name),
        Route::Logo => ask.blocking(assets::logo).await,
        Route::Health => ask.of_shelf(|_, _| Ok("ok\n".into_response())).await,
        Route::Metrics => metrics::answer(&ask.app),
    }
}

impl Default for Options {
    fn default() -> Self {
        let (proxies, cache, base_url, strict_sizes, access_log) = <_>::default();
        Self {
            proxies,
            cache,
            base_url,
            strict_sizes,
            access_log,
            render_memory: 1 << 30,
            timeout: Duration::from_secs(30),
        }
    }
}

impl App {
    fn new(store: Store, options: Options) -> Self {
        Self {
            survey: Arc::new(Mutex::new(Indexer::new(options.cache.as_deref(), store.root()))),
            listers: Arc::new(Semaphore::new(store.readers() * 2)),
            catalog: Catalog::new(store),
            studio: RenderQueue::new(options.render_memory),
            options,
            own_url: None,
            documents: documents::cache(),
            site: None.into(),
            metrics: Metrics::new(),
        }
    }

    fn base(&self, request: &Parts, peer: SocketAddr) -> Result<BaseUrl> {
        let is_trusted =
            self.options.proxies.iter().any(|proxy| proxy.contains(&peer.ip().to_canonical()));
        let base = match (&self.options.base_url, request.headers.get(HOST)) {
            (Some(base), _) => Some(base.clone()),
            (None, Some(host)) if is_trusted => forwarded::base(&request.headers, host),
            (None, Some(host)) => host.to_str().ok().and_then(BaseUrl::of_host),
            (None, None) => self.own_url.clone(),
        };
        base.ok_or_else(|| HttpError::BadRequest("The Host header is no host name.".to_owned()))
    }

    /// The work goes on if the caller gives up, and later callers get its result.
    async fn shelf(self: Arc<Self>) -> Result<Arc<Snapshot>> {
        let (asked, mut survey) = (Instant::now(), Arc::clone(&self.survey).lock_owned().await);
        let look = move || {
            let shelf = survey.shelf(&self.catalog, asked)?;
            self.metrics.objects.set(shelf.listings().len() as i64);
            Ok(shelf)
        };
        tokio::task::spawn_blocking(look)
            .await
            .map_err(|error| HttpError::broken("the catalogue", &error))?
    }
}
