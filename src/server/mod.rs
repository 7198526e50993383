//! The HTTP server. It reads packages and nothing else.

mod assets;
mod catalogue;
mod content_search;
mod details;
mod documents;
mod download;
mod forwarded;
mod hits;
mod image;
mod narrowing;
mod object;
mod pages;
mod player;
mod problem;
mod reply;
mod theme;
mod turner;

use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::Router;
use axum::extract::{ConnectInfo, State};
use axum::http::header::{
    ACCESS_CONTROL_ALLOW_HEADERS, ACCESS_CONTROL_ALLOW_METHODS, ACCESS_CONTROL_ALLOW_ORIGIN, HOST,
};
use axum::http::request::Parts;
use axum::http::{HeaderValue, Method, StatusCode};
use axum::response::{IntoResponse, Response};
use axum::serve::ListenerExt;
use ipnet::IpNet;
use recto_iiif::Version;
use tokio::sync::{Mutex, Notify, Semaphore};

use crate::catalog::{Catalog, Entry, Shelf, Survey};
use crate::object::ObjectId;
use crate::publish::{BaseUrl, Medium, Route, Urls};
use crate::store::{Site, Store};
use problem::{Problem, Result};

/// How long requests in work may take to end, once the server is told to stop.
const GRACE: Duration = Duration::from_secs(5);

/// How long a request waits for the index to be made.
const PATIENCE: Duration = Duration::from_secs(20);

pub struct Options {
    /// Those whose word on the public address is taken.
    pub proxies: Vec<IpNet>,
    /// Where the index is kept between runs.
    pub cache: Option<PathBuf>,
    pub base_url: Option<BaseUrl>,
    pub strict_sizes: bool,
}

struct App {
    catalog: Catalog,
    survey: Arc<Mutex<Survey>>,
    options: Options,
    /// For a request that names no host.
    own_url: Option<BaseUrl>,
    /// One for each image that is being rendered.
    renders: Arc<Semaphore>,
}

/// One request.
struct Ask {
    app: Arc<App>,
    request: Parts,
    /// The base of the whole URLs in IIIF documents and records.
    base: BaseUrl,
    version: Version,
    medium: Option<Medium>,
}

/// Serves until Ctrl-C or SIGTERM.
pub fn serve(
    listener: std::net::TcpListener,
    store: Store,
    options: Options,
) -> std::io::Result<()> {
    let app = Arc::new(App {
        survey: Arc::new(Mutex::new(Survey::new(options.cache.as_deref(), store.root()))),
        catalog: Catalog::new(store),
        options,
        own_url: BaseUrl::of_host(&listener.local_addr()?.to_string()),
        renders: Arc::new(Semaphore::new(rayon::current_num_threads() + 1)),
    });
    listener.set_nonblocking(true)?;
    let runtime = tokio::runtime::Builder::new_multi_thread().enable_all().build()?;
    let outcome = runtime.block_on(async {
        let listener = tokio::net::TcpListener::from_std(listener)?
            .tap_io(|stream| _ = stream.set_nodelay(true));
        let stopping = Arc::new(Notify::new());
        let told = Arc::clone(&stopping);
        tokio::spawn(Arc::clone(&app).shelf());
        let routes = Router::new().fallback(handle).with_state(app);
        let server =
            axum::serve(listener, routes.into_make_service_with_connect_info::<SocketAddr>())
                .with_graceful_shutdown(async move { told.notified().await });
        let deadline = async {
            stop_signal().await?;
            stopping.notify_one();
            tokio::time::sleep(GRACE).await;
            Ok(())
        };
        tokio::select! { outcome = server => outcome, outcome = deadline => outcome }
    });
    runtime.shutdown_background();
    outcome
}

async fn stop_signal() -> std::io::Result<()> {
    #[cfg(unix)]
    {
        let mut terminate =
            tokio::signal::unix::signal(tokio::signal::unix::SignalKind::terminate())?;
        tokio::select! { outcome = tokio::signal::ctrl_c() => outcome, _ = terminate.recv() => Ok(()) }
    }
    #[cfg(not(unix))]
    tokio::signal::ctrl_c().await
}

async fn handle(
    State(app): State<Arc<App>>,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    request: Parts,
) -> Response {
    let mut response = match request.method {
        Method::GET | Method::HEAD => answer(app, request, peer).await.into_response(),
        Method::OPTIONS => (
            StatusCode::NO_CONTENT,
            [(ACCESS_CONTROL_ALLOW_METHODS, problem::METHODS), (ACCESS_CONTROL_ALLOW_HEADERS, "*")],
        )
            .into_response(),
        _ => Problem::Method.into_response(),
    };
    response.headers_mut().insert(ACCESS_CONTROL_ALLOW_ORIGIN, HeaderValue::from_static("*"));
    response
}

async fn answer(app: Arc<App>, request: Parts, peer: SocketAddr) -> Result<Response> {
    let base = app.base(&request, peer)?;
    // A proxy may or may not take the base URL's path off.
    let path = request.uri.path();
    let below =
        path.strip_prefix(base.path()).filter(|rest| rest.is_empty() || rest.starts_with('/'));
    let parsed = below.and_then(Route::parse).or_else(|| Route::parse(path));
    let (route, version, medium) =
        parsed.map_or_else(<_>::default, |(route, version, medium)| (Some(route), version, medium));
    let ask = Arc::new(Ask { app, request, base, version, medium });
    let outcome = match route {
        Some(route) => dispatch(&ask, route).await,
        None => Err(Problem::NotFound),
    };
    outcome.or_else(|problem| pages::explain(&ask, problem))
}

async fn dispatch(ask: &Arc<Ask>, route: Route) -> Result<Response> {
    match route {
        Route::Image(id, page, rest) => {
            image::answer(ask, ask.entry(id).await?, page.as_deref(), &rest).await
        }
        Route::File(id, path) => download::answer(ask, ask.entry(id).await?, &path).await,
        Route::Document(id, document) => {
            ask.of_object(id, move |ask, entry| documents::of_object(ask, entry, document)).await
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
        Route::Asset(name) => assets::answer(&ask.request, &name),
        Route::Logo => ask.blocking(assets::logo).await,
        Route::Health => ask.of_shelf(|_, _| Ok("ok\n".into_response())).await,
    }
}

impl App {
    fn base(&self, request: &Parts, peer: SocketAddr) -> Result<BaseUrl> {
        let is_trusted =
            self.options.proxies.iter().any(|proxy| proxy.contains(&peer.ip().to_canonical()));
        let base = match (&self.options.base_url, request.headers.get(HOST)) {
            (Some(base), _) => Some(base.clone()),
            (None, Some(host)) if is_trusted => forwarded::base(&request.headers, host),
            (None, Some(host)) => host.to_str().ok().and_then(BaseUrl::of_host),
            (None, None) => self.own_url.clone(),
        };
        base.ok_or_else(|| Problem::BadRequest("The Host header is no host name.".to_owned()))
    }

    /// The work goes on if the caller gives up, and later callers get its result.
    async fn shelf(self: Arc<Self>) -> Result<Arc<Shelf>> {
        let (asked, mut survey) = (Instant::now(), Arc::clone(&self.survey).lock_owned().await);
        let look = move || {
            survey
                .shelf(&self.catalog, asked)
                .map_err(|error| Problem::broken("the catalogue", &error))
        };
        tokio::task::spawn_blocking(look)
            .await
            .map_err(|error| Problem::broken("the catalogue", &error))?
    }
}

impl Ask {
    /// Every route to an object comes through here, and so through the decision on access.
    async fn entry(self: &Arc<Self>, id: ObjectId) -> Result<Arc<Entry>> {
        match self.catalog().cached(&id) {
            Some(entry) => Ok(entry),
            None => {
                self.blocking(move |ask| ask.catalog().load(&id).ok_or(Problem::NotFound)).await
            }
        }
    }

    async fn of_object(
        self: &Arc<Self>,
        id: ObjectId,
        work: impl FnOnce(&Self, &Entry) -> Result<Response> + Send + 'static,
    ) -> Result<Response> {
        let entry = self.entry(id).await?;
        self.blocking(move |ask| work(ask, &entry)).await
    }

    async fn of_shelf(
        self: &Arc<Self>,
        work: impl FnOnce(&Self, &Shelf) -> Result<Response> + Send + 'static,
    ) -> Result<Response> {
        let shelf = tokio::time::timeout(PATIENCE, Arc::clone(&self.app).shelf()).await;
        let shelf = shelf.map_err(|_| Problem::Indexing)??;
        self.blocking(move |ask| work(ask, &shelf)).await
    }

    /// Runs what may wait for the disk, or take long, off the async threads.
    async fn blocking<T: Send + 'static>(
        self: &Arc<Self>,
        work: impl FnOnce(&Self) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let ask = Arc::clone(self);
        tokio::task::spawn_blocking(move || work(&ask))
            .await
            .map_err(|error| Problem::broken("a request", &error))?
    }

    fn catalog(&self) -> &Catalog {
        &self.app.catalog
    }

    fn urls(&self) -> Urls<'_> {
        self.base.urls().in_version(self.version).of_medium(self.medium)
    }

    fn links(&self) -> Urls<'_> {
        self.base.links()
    }

    /// The query's parameters, but for the empty ones that a form sends.
    fn parameters(&self) -> Vec<(String, String)> {
        let pairs = axum::extract::Query::<Vec<(String, String)>>::try_from_uri(&self.request.uri);
        pairs
            .map(|pairs| pairs.0)
            .unwrap_or_default()
            .into_iter()
            .filter(|(_, value)| !value.trim().is_empty())
            .collect()
    }

    fn parameter(&self, name: &str) -> Option<String> {
        self.parameters().into_iter().find(|(key, _)| key == name).map(|(_, value)| value)
    }

    fn number(&self, name: &str) -> Option<usize> {
        self.parameter(name)?.trim().parse().ok()
    }

    fn site(&self) -> Site {
        let site = self.catalog().store.site();
        site.inspect_err(|finding| tracing::warn!("{}: {}", finding.place, finding.message))
            .unwrap_or_default()
    }
}
