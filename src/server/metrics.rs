//! What `/metrics` tells Prometheus.

use std::time::Duration;

use axum::http::StatusCode;
use axum::http::header::{CACHE_CONTROL, CONTENT_TYPE};
use axum::response::{IntoResponse, Response};
use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::Registry;

use super::App;
use super::error::{HttpError, Result};
use crate::publish::Route;

#[derive(Clone, Debug, PartialEq, Eq, Hash, prometheus_client::encoding::EncodeLabelSet)]
struct Outcome {
    route: &'static str,
    status: u16,
}

pub struct Metrics {
    registry: Registry,
    requests: Family<Outcome, Counter>,
    seconds: Family<[(&'static str, &'static str); 1], Histogram>,
    pub connections: Gauge,
    pub objects: Gauge,
    renders: Gauge,
    render_bytes: Gauge,
}

impl Metrics {
    pub fn new() -> Self {
        let (requests, connections, objects, renders, render_bytes) = <_>::default();
        let seconds = Family::new_with_constructor(
            (|| Histogram::new(exponential_buckets(0.001, 4.0, 9))) as fn() -> Histogram,
        );
        let mut own = Self {
            registry: Registry::with_prefix("recto"),
            requests,
            seconds,
            connections,
            objects,
            renders,
            render_bytes,
        };
        own.registry.register("requests", "Requests that were answered", own.requests.clone());
        own.registry.register(
            "request_duration_seconds",
            "The time until an answer began",
            own.seconds.clone(),
        );
        own.registry.register("connections", "Open connections", own.connections.clone());
        own.registry.register("objects", "Objects that may be seen", own.objects.clone());
        own.registry.register(
            "renders",
            "Pictures that are being rendered, or wait to be",
            own.renders.clone(),
        );
        own.registry.register(
            "render_memory_bytes",
            "Memory that is set aside for rendering",
            own.render_bytes.clone(),
        );
        own
    }

    pub fn count(&self, route: &'static str, status: StatusCode, time: Duration) {
        self.requests.get_or_create(&Outcome { route, status: status.as_u16() }).inc();
        self.seconds.get_or_create(&[("route", route)]).observe(time.as_secs_f64());
    }
}

/// One of a few words, whatever clients ask for.
pub fn label(route: Option<&Route>) -> &'static str {
    match route {
        Some(Route::Image(..)) => "image",
        Some(Route::File(..)) => "file",
        Some(Route::Document(..) | Route::Annotations(..) | Route::CollectionDocument(_)) => {
            "document"
        }
        Some(Route::Search | Route::ContentSearch(_) | Route::Autocomplete(_)) => "search",
        Some(Route::Home | Route::Collection(_) | Route::Object(_) | Route::Canvas(..)) => "page",
        Some(Route::Oai | Route::Schema(_) | Route::Activity | Route::Sitemap) => "feed",
        _ => "other",
    }
}

pub fn answer(App { metrics, studio, .. }: &App) -> Result<Response> {
    let ((renders, bytes), mut text) = (studio.load(), String::new());
    metrics.renders.set(renders as i64);
    metrics.render_bytes.set(bytes as i64);
    prometheus_client::encoding::text::encode(&mut text, &metrics.registry)
        .map_err(|error| HttpError::broken("the metrics", &error))?;
    Ok((
        [
            (CONTENT_TYPE, "application/openmetrics-text; version=1.0.0; charset=utf-8"),
            (CACHE_CONTROL, "no-store"),
        ],
        text,
    )
        .into_response())
}
