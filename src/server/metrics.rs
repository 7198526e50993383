//! What monitors read: the Prometheus metrics at `/metrics`, and the health check at `/healthz`.

use std::time::Duration;

use axum::http::StatusCode;
use axum::http::header::{CACHE_CONTROL, CONTENT_TYPE};
use axum::response::{IntoResponse, Response};
use prometheus_client::encoding::EncodeLabelSet;
use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::Registry;

use super::RequestContext;
use super::error::{HttpError, Result};

/// The server's counters and gauges.
pub struct Metrics {
    registry: Registry,
    requests: Family<RequestLabels, Counter>,
    durations: Family<DurationLabels, Histogram>,
    /// How many connections are open.
    pub connections: Gauge,
    /// How many objects may be seen, as of the last update of the index.
    pub objects: Gauge,
    renders: Gauge,
    render_bytes: Gauge,
}

/// The group of routes under which a request is counted.
///
/// There are only these few, so that no choice of paths can make the metrics grow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RouteKind {
    /// The Image API.
    Image,
    /// Downloads.
    File,
    /// Manifests, IIIF collections, annotations and XML records.
    Document,
    /// Searches of the catalogue, and inside an object.
    Search,
    /// HTML pages, apart from searches.
    Page,
    /// OAI-PMH, the activity stream and the sitemap.
    Feed,
    /// Assets, monitoring, and paths that have no route.
    Other,
}

/// The labels by which requests are counted.
#[derive(Clone, Debug, PartialEq, Eq, Hash, EncodeLabelSet)]
struct RequestLabels {
    route: &'static str,
    status: u16,
}

/// The labels by which requests are timed.
#[derive(Clone, Debug, PartialEq, Eq, Hash, EncodeLabelSet)]
struct DurationLabels {
    route: &'static str,
}

/// Answers `/metrics`, in the `OpenMetrics` text format.
pub async fn report(context: RequestContext) -> Result<Response> {
    let metrics = &context.app.metrics;

    let load = context.app.render_queue.load();
    metrics.renders.set(load.renders as i64);
    metrics.render_bytes.set(load.bytes as i64);

    let mut text = String::new();
    prometheus_client::encoding::text::encode(&mut text, &metrics.registry)
        .map_err(|error| HttpError::internal("the metrics", &error))?;

    let headers = [
        (CONTENT_TYPE, "application/openmetrics-text; version=1.0.0; charset=utf-8"),
        (CACHE_CONTROL, "no-store"),
    ];
    Ok((headers, text).into_response())
}

/// Answers `/healthz`. The server is healthy if it can list the store's objects.
pub async fn health(context: RequestContext) -> Result<Response> {
    context.with_snapshot(|_, _| Ok("ok\n".into_response())).await
}

impl Metrics {
    /// Makes and registers all the metrics, at zero.
    pub fn new() -> Self {
        let mut metrics = Self {
            registry: Registry::with_prefix("recto"),
            requests: Family::default(),
            durations: Family::new_with_constructor(duration_histogram),
            connections: Gauge::default(),
            objects: Gauge::default(),
            renders: Gauge::default(),
            render_bytes: Gauge::default(),
        };

        let registry = &mut metrics.registry;
        registry.register("requests", "Requests that were answered", metrics.requests.clone());
        registry.register(
            "request_duration_seconds",
            "The time until an answer began",
            metrics.durations.clone(),
        );
        registry.register("connections", "Open connections", metrics.connections.clone());
        registry.register("objects", "Objects that may be seen", metrics.objects.clone());
        registry.register(
            "renders",
            "Pictures that are being rendered, or wait to be",
            metrics.renders.clone(),
        );
        registry.register(
            "render_memory_bytes",
            "Memory that is set aside for rendering",
            metrics.render_bytes.clone(),
        );

        metrics
    }

    /// Counts one request, with the time that passed until its response began.
    pub fn record(&self, kind: RouteKind, status: StatusCode, elapsed: Duration) {
        let route = kind.label();

        self.requests.get_or_create(&RequestLabels { route, status: status.as_u16() }).inc();
        self.durations.get_or_create(&DurationLabels { route }).observe(elapsed.as_secs_f64());
    }
}

impl RouteKind {
    /// Returns the value of the `route` label.
    fn label(self) -> &'static str {
        match self {
            Self::Image => "image",
            Self::File => "file",
            Self::Document => "document",
            Self::Search => "search",
            Self::Page => "page",
            Self::Feed => "feed",
            Self::Other => "other",
        }
    }
}

/// Makes a histogram of seconds, with buckets from a millisecond to about a minute.
fn duration_histogram() -> Histogram {
    Histogram::new(exponential_buckets(0.001, 4.0, 9))
}
