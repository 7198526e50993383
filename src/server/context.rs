//! One request, and what every handler asks of it.

use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::http::request::Parts;
use axum::response::Response;
use recto_iiif::Version;

use super::App;
use super::error::{HttpError, Result};
use crate::catalog::{CachedObject, Catalog, Snapshot};
use crate::finding::Finding;
use crate::object::ObjectId;
use crate::publish::{BaseUrl, Medium, Urls};
use crate::store::{LoadError, Site, StoreError};
use crate::threads::lock;

/// How long a request waits for the index to be made.
const PATIENCE: Duration = Duration::from_secs(20);
/// How long the site's settings are taken for current where reading them would cost more than the answer.
const SITE_LIFE: Duration = Duration::from_millis(20);

pub struct RequestContext {
    pub app: Arc<App>,
    pub request: Parts,
    /// The body of a POST.
    pub form: Vec<u8>,
    /// The base of the whole URLs in IIIF documents and records.
    pub base: BaseUrl,
    pub version: Version,
    pub medium: Option<Medium>,
}

impl RequestContext {
    /// Every route to an object comes through here, and so through the decision on access.
    pub async fn entry(self: &Arc<Self>, id: ObjectId) -> Result<Arc<CachedObject>> {
        match self.catalog().cached(&id) {
            Some(entry) => Ok(entry),
            None => {
                self.blocking(move |ask| ask.catalog().load(&id)?.ok_or(HttpError::NotFound)).await
            }
        }
    }

    pub async fn of_object(
        self: &Arc<Self>,
        id: ObjectId,
        work: impl FnOnce(&Self, &CachedObject) -> Result<Response> + Send + 'static,
    ) -> Result<Response> {
        let entry = self.entry(id).await?;
        self.blocking(move |ask| work(ask, &entry)).await
    }

    pub async fn of_shelf(
        self: &Arc<Self>,
        work: impl FnOnce(&Self, &Snapshot) -> Result<Response> + Send + 'static,
    ) -> Result<Response> {
        let shelf = tokio::time::timeout(PATIENCE, Arc::clone(&self.app).shelf())
            .await
            .map_err(|_| HttpError::Indexing)??;
        // A list of many objects takes memory, and more of them at once than cores gain nothing.
        let turn = tokio::time::timeout(PATIENCE, Arc::clone(&self.app.listers).acquire_owned())
            .await
            .map_err(|_| HttpError::Busy)?;
        self.blocking(move |ask| work(ask, &shelf).inspect(|_| drop(turn))).await
    }

    /// Runs what may wait for the store, or take long, off the async threads.
    pub async fn blocking<T: Send + 'static>(
        self: &Arc<Self>,
        work: impl FnOnce(&Self) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let ask = Arc::clone(self);
        tokio::task::spawn_blocking(move || work(&ask))
            .await
            .map_err(|error| HttpError::broken("a request", &error))?
    }

    pub fn catalog(&self) -> &Catalog {
        &self.app.catalog
    }

    pub fn urls(&self) -> Urls<'_> {
        self.base.urls().in_version(self.version).of_medium(self.medium)
    }

    pub fn links(&self) -> Urls<'_> {
        self.base.links()
    }

    /// Those of the query and of a form, as they were sent.
    pub fn arguments(&self) -> impl Iterator<Item = (String, String)> {
        [self.request.uri.query().unwrap_or_default().as_bytes(), self.form.trim_ascii_end()]
            .into_iter()
            .flat_map(|text| form_urlencoded::parse(text).into_owned())
    }

    /// The same, but for the empty ones that a form sends.
    pub fn parameters(&self) -> impl Iterator<Item = (String, String)> {
        self.arguments().filter(|(_, value)| !value.trim().is_empty())
    }

    pub fn parameter(&self, name: &str) -> Option<String> {
        self.parameters().find(|(key, _)| key == name).map(|(_, value)| value)
    }

    pub fn number(&self, name: &str) -> Option<usize> {
        self.parameter(name)?.trim().parse().ok()
    }

    /// Settings that cannot be understood are logged, and count as none.
    pub fn site(&self) -> Result<Site> {
        let (asked, site) = (Instant::now(), self.catalog().store.site());
        let site = site.or_else(|error| { let is_unreachable = matches!(error, LoadError::Unreachable(_)); let finding = Finding::from(error); if is_unreachable && self.catalog().store.is_remote() {
                return Err(StoreError::Unreachable(finding.message));
            }
            tracing::warn!(place = %finding.location, cause = finding.message, "passing over the site's settings");
            Ok(Site::default())
        })?;
        *lock(&self.app.site) = Some((asked, site.clone()));
        Ok(site)
    }

    /// The same, if that takes no reading.
    pub fn known_site(&self) -> Option<Site> {
        lock(&self.app.site)
            .as_ref()
            .filter(|(asked, _)| asked.elapsed() < SITE_LIFE)
            .map(|(_, site)| site.clone())
    }
}
