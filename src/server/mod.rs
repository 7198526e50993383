//! The HTTP server. It reads packages and nothing else.

mod assets;
mod documents;
mod download;
mod image;
mod object;
mod pages;
mod player;
mod problem;
mod reply;
mod turner;

use std::borrow::Cow;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::extract::State;
use axum::http::header::{
    ACCESS_CONTROL_ALLOW_HEADERS, ACCESS_CONTROL_ALLOW_METHODS, ACCESS_CONTROL_ALLOW_ORIGIN, HOST,
};
use axum::http::request::Parts;
use axum::http::{HeaderValue, Method, StatusCode};
use axum::response::{IntoResponse, Redirect, Response};
use axum::serve::ListenerExt;
use tokio::sync::{Notify, Semaphore};

use crate::catalog::{Catalog, Entry};
use crate::object::ObjectId;
use crate::publish::{BaseUrl, Route, Urls};
use crate::store::{Site, Store};
use problem::{Problem, Result};

/// How long requests in work may take to end, once the server is told to stop.
const GRACE: Duration = Duration::from_secs(5);

pub struct Options {
    pub base_url: Option<BaseUrl>,
    pub strict_sizes: bool,
}

struct App {
    catalog: Catalog,
    options: Options,
    /// For a request that names no host.
    own_url: Option<BaseUrl>,
    /// One for each image that is being rendered.
    renders: Arc<Semaphore>,
}

/// Serves until Ctrl-C or SIGTERM.
pub fn serve(
    listener: std::net::TcpListener,
    store: Store,
    options: Options,
) -> std::io::Result<()> {
    let app = App {
        catalog: Catalog::new(store),
        options,
        own_url: BaseUrl::of_host(&listener.local_addr()?.to_string()),
        renders: Arc::new(Semaphore::new(rayon::current_num_threads() + 1)),
    };
    listener.set_nonblocking(true)?;
    let runtime = tokio::runtime::Builder::new_multi_thread().enable_all().build()?;
    let outcome = runtime.block_on(async {
        let listener = tokio::net::TcpListener::from_std(listener)?
            .tap_io(|stream| _ = stream.set_nodelay(true));
        let stopping = Arc::new(Notify::new());
        let told = Arc::clone(&stopping);
        let server =
            axum::serve(listener, Router::new().fallback(handle).with_state(Arc::new(app)))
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

async fn handle(State(app): State<Arc<App>>, request: Parts) -> Response {
    let outcome = match request.method {
        Method::GET | Method::HEAD => answer(&app, &request).await,
        Method::OPTIONS => Ok((
            StatusCode::NO_CONTENT,
            [(ACCESS_CONTROL_ALLOW_METHODS, problem::METHODS), (ACCESS_CONTROL_ALLOW_HEADERS, "*")],
        )
            .into_response()),
        _ => Err(Problem::Method),
    };
    let mut response = match outcome {
        Ok(response) => response,
        Err(Problem::NotFound) if reply::accepts(&request, "text/html") => pages::not_found(&app),
        Err(problem) => problem.into_response(),
    };
    response.headers_mut().insert(ACCESS_CONTROL_ALLOW_ORIGIN, HeaderValue::from_static("*"));
    response
}

async fn answer(app: &Arc<App>, request: &Parts) -> Result<Response> {
    // A proxy may or may not take the base URL's path off.
    let path = request.uri.path();
    let below =
        path.strip_prefix(app.links().0).filter(|rest| rest.is_empty() || rest.starts_with('/'));
    match below.and_then(Route::parse).or_else(|| Route::parse(path)).ok_or(Problem::NotFound)? {
        Route::Image(id, page, rest) => {
            image::answer(app, request, app.entry(id).await?, page.as_deref(), &rest).await
        }
        Route::Document(id, document) => {
            documents::answer(app, request, app.entry(id).await?, document).await
        }
        Route::File(id, path) => download::answer(app, request, app.entry(id).await?, &path).await,
        Route::Object(id) => object::answer(app, request, app.entry(id).await?).await,
        Route::Canvas(id, page) => {
            let entry = app.entry(id).await?;
            let (object, links) = (&entry.object, app.links());
            let track = object.tracks.iter().position(|known| known.name.as_str() == page);
            let page = object.pages.iter().position(|known| known.name.as_str() == page);
            let url = page
                .map(|page| links.page(&object.id, page))
                .or(track.map(|track| links.track(&object.id, track)));
            Ok(Redirect::to(&url.ok_or(Problem::NotFound)?).into_response())
        }
        Route::Home => pages::home(app, request).await,
        Route::Asset(name) => assets::answer(request, &name),
        Route::Logo => app.blocking(assets::logo).await,
        Route::Health => Ok("ok\n".into_response()),
    }
}

impl App {
    async fn entry(self: &Arc<Self>, id: ObjectId) -> Result<Arc<Entry>> {
        match self.catalog.cached(&id) {
            Some(entry) => Ok(entry),
            None => self.blocking(move |app| app.catalog.load(&id).ok_or(Problem::NotFound)).await,
        }
    }

    /// Runs what may wait for the disk, or take long, off the async threads.
    async fn blocking<T: Send + 'static>(
        self: &Arc<Self>,
        work: impl FnOnce(&Self) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let app = Arc::clone(self);
        tokio::task::spawn_blocking(move || work(&app))
            .await
            .map_err(|error| Problem::broken("a request", &error))?
    }

    /// The base of the whole URLs in IIIF documents and records.
    fn base(&self, request: &Parts) -> Result<Cow<'_, BaseUrl>> {
        let base = match (&self.options.base_url, request.headers.get(HOST)) {
            (Some(base), _) => Some(Cow::Borrowed(base)),
            (None, Some(host)) => host.to_str().ok().and_then(BaseUrl::of_host).map(Cow::Owned),
            (None, None) => self.own_url.as_ref().map(Cow::Borrowed),
        };
        base.ok_or_else(|| Problem::BadRequest("The Host header is no host name.".to_owned()))
    }

    /// Links between our own pages name no host, so that they work under any.
    fn links(&self) -> Urls<'_> {
        Urls(self.options.base_url.as_ref().map_or("", BaseUrl::path))
    }

    fn site(&self) -> Site {
        self.catalog
            .store
            .site()
            .inspect_err(|finding| tracing::warn!("{}: {}", finding.place, finding.message))
            .unwrap_or_default()
    }
}
