//! What every handler needs to know of its request, and how it runs its work.
//!
//! Reading the store can wait for a disk or a network, so handlers do it through
//! [`RequestContext::with_object`], [`RequestContext::with_snapshot`] or
//! [`RequestContext::blocking`], which leave the async threads free.

use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::http::request::Parts;
use axum::response::Response;
use recto_iiif::Version;
use tokio::time::timeout;

use super::App;
use super::error::{HttpError, Result};
use crate::catalog::{CachedObject, Catalog, Snapshot};
use crate::finding::Finding;
use crate::object::ObjectId;
use crate::publish::{BaseUrl, Medium, Urls};
use crate::store::{LoadError, Site, StoreError};
use crate::threads::lock;

/// How long a request waits for the index to be made, and then for its turn to list objects.
const MAX_LISTING_WAIT: Duration = Duration::from_secs(20);

/// How long [`RequestContext::recent_site`] takes the site's settings to be current.
const RECENT_SITE_AGE: Duration = Duration::from_millis(20);

/// How many times a request is tried, if its package keeps being replaced meanwhile.
const MAX_ATTEMPTS: usize = 4;

/// One request, with the server that answers it. It is an extractor, and cheap to clone.
#[derive(Clone)]
pub struct RequestContext {
    /// The state that all requests share.
    pub(super) app: Arc<App>,
    /// The method, URI and headers, as the client sent them.
    pub request: Arc<Parts>,
    /// The site's public address, with which the absolute URLs in documents and records start.
    pub base: Arc<BaseUrl>,
    /// The version of the IIIF APIs that the path asks for.
    pub version: Version,
    /// Whether the path asks for an object's pages alone or its tracks alone.
    pub medium: Option<Medium>,
}

impl RequestContext {
    /// Makes the context of a request that has not been routed yet.
    pub(super) fn new(app: Arc<App>, request: Parts, base: BaseUrl) -> Self {
        Self {
            app,
            request: Arc::new(request),
            base: Arc::new(base),
            version: Version::V3,
            medium: None,
        }
    }

    /// Returns a copy of the context for another version of the IIIF APIs.
    pub fn in_version(&self, version: Version) -> Self {
        Self { version, ..self.clone() }
    }

    /// Returns the object with this id, or 404 if it is missing or may not be seen.
    ///
    /// Every route to an object comes through here, and so through the decision on access.
    pub async fn object(&self, id: &ObjectId) -> Result<Arc<CachedObject>> {
        if let Some(cached) = self.catalog().cached(id) {
            return Ok(cached);
        }

        let id = id.clone();
        self.blocking(move |context| context.catalog().load(&id)?.ok_or(HttpError::NotFound)).await
    }

    /// Makes a response from one object, off the async threads. It starts again if the object's
    /// package is replaced meanwhile.
    pub async fn with_object(
        &self,
        id: &ObjectId,
        respond: impl Fn(&Self, &CachedObject) -> Result<Response> + Clone + Send + Sync + 'static,
    ) -> Result<Response> {
        retry_if_replaced(|| async {
            let cached = self.object(id).await?;
            let respond = respond.clone();

            self.blocking(move |context| respond(context, &cached)).await
        })
        .await
    }

    /// Makes a response from the list of all objects and their search index, off the async threads.
    /// It starts again if a package that it reads is replaced meanwhile.
    pub async fn with_snapshot(
        &self,
        respond: impl Fn(&Self, &Snapshot) -> Result<Response> + Clone + Send + Sync + 'static,
    ) -> Result<Response> {
        retry_if_replaced(|| async {
            let updating = Arc::clone(&self.app).snapshot();
            let snapshot =
                timeout(MAX_LISTING_WAIT, updating).await.map_err(|_| HttpError::Indexing)??;

            // A list of many objects takes memory, and more of them at once than cores gain
            // nothing.
            let queueing = Arc::clone(&self.app.listing_slots).acquire_owned();
            let slot = timeout(MAX_LISTING_WAIT, queueing).await.map_err(|_| HttpError::Busy)?;

            let respond = respond.clone();
            self.blocking(move |context| {
                // The slot goes with the work, which runs on even if the client has left.
                let _slot = slot;
                respond(context, &snapshot)
            })
            .await
        })
        .await
    }

    /// Runs work that may wait for the store, or take long, off the async threads.
    pub async fn blocking<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Self) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let context = self.clone();

        tokio::task::spawn_blocking(move || work(&context))
            .await
            .map_err(|error| HttpError::internal("a request", &error))?
    }

    /// Returns the cache of the store's objects.
    pub fn catalog(&self) -> &Catalog {
        &self.app.catalog
    }

    /// Returns the writer of absolute URLs, in the request's IIIF version and medium.
    pub fn urls(&self) -> Urls<'_> {
        self.base.urls().with_version(self.version).with_medium(self.medium)
    }

    /// Returns the writer of links between the site's pages, which name no host.
    pub fn links(&self) -> Urls<'_> {
        self.base.links()
    }

    /// Returns all the names and values of the query, decoded and in order.
    ///
    /// axum's `Query` would refuse a whole request for a repeated name or a malformed number. Here
    /// the first value counts, and a malformed number is as good as none.
    pub fn query_pairs(&self) -> impl Iterator<Item = (String, String)> {
        let query = self.request.uri.query().unwrap_or_default();

        form_urlencoded::parse(query.as_bytes()).into_owned()
    }

    /// Returns the query's parameters, without the blank ones that a form sends for empty fields.
    pub fn parameters(&self) -> impl Iterator<Item = (String, String)> {
        self.query_pairs().filter(|(_, value)| !value.trim().is_empty())
    }

    /// Returns the first value of a query parameter that is not blank.
    pub fn parameter(&self, name: &str) -> Option<String> {
        self.parameters().find(|(key, _)| key == name).map(|(_, value)| value)
    }

    /// Returns a query parameter as a number, or `None` if it is missing or no number.
    pub fn number(&self, name: &str) -> Option<usize> {
        self.parameter(name)?.trim().parse().ok()
    }

    /// Reads the site's settings from the store. This blocks.
    ///
    /// Settings that cannot be understood are logged, and the defaults stand in for them.
    pub fn site(&self) -> Result<Site> {
        let store = &self.catalog().store;
        let read_at = Instant::now();

        let site = match store.site() {
            Ok(site) => site,
            Err(error @ LoadError::Unreachable(_)) if store.is_remote() => {
                return Err(StoreError::Unreachable(Finding::from(error).message).into());
            }
            Err(error) => {
                let finding = Finding::from(error);
                tracing::warn!(
                    place = %finding.location,
                    cause = finding.message,
                    "passing over the site's settings"
                );
                Site::default()
            }
        };

        *lock(&self.app.last_site) = Some((read_at, site.clone()));
        Ok(site)
    }

    /// Returns the site's settings if they were read a moment ago. This never blocks.
    ///
    /// It is for responses that are so cheap that reading the settings would cost more.
    pub fn recent_site(&self) -> Option<Site> {
        match &*lock(&self.app.last_site) {
            Some((read_at, site)) if read_at.elapsed() < RECENT_SITE_AGE => Some(site.clone()),
            _ => None,
        }
    }
}

/// Runs `attempt`, and runs it again if a package was replaced while it was being read.
///
/// An attempt must look its object up itself, so that the next one finds the new package.
pub async fn retry_if_replaced<F>(attempt: impl Fn() -> F) -> Result<Response>
where
    F: Future<Output = Result<Response>>,
{
    for _ in 0..MAX_ATTEMPTS {
        match attempt().await {
            Err(HttpError::Replaced) => {}
            result => return result,
        }
    }

    Err(HttpError::Replaced)
}
