//! The server's responses without a socket, from which the static export writes its files.

use std::io;
use std::net::{Ipv4Addr, SocketAddr};
use std::sync::Arc;
use std::time::Instant;

use axum::body::{Body, Bytes};
use axum::http::{Request, StatusCode};
use tokio::runtime::Runtime;

use super::{App, Options, service};
use crate::catalog::Snapshot;
use crate::store::Store;

/// A server that listens nowhere, and is asked by ordinary blocking calls.
pub struct Offline {
    app: Arc<App>,
    runtime: Runtime,
}

impl Offline {
    /// Makes a server for a store. Since its requests name no host, `options` needs a base URL.
    pub fn new(store: Store, options: Options) -> io::Result<Self> {
        Ok(Self {
            app: Arc::new(App::new(store, options)),
            runtime: tokio::runtime::Builder::new_multi_thread().enable_time().build()?,
        })
    }

    /// Returns the current list of the objects and collections that may be seen.
    pub fn snapshot(&self) -> io::Result<Arc<Snapshot>> {
        self.app.indexer.blocking_lock().snapshot(&self.app.catalog, Instant::now())
    }

    /// Returns the body of the response to a GET of `url`, or `None` for a 404. Any other status
    /// but 200 is an error.
    pub fn get(&self, url: &str) -> io::Result<Option<Bytes>> {
        let request = Request::get(url).body(Body::empty()).map_err(io::Error::other)?;
        let peer = SocketAddr::from((Ipv4Addr::LOCALHOST, 0));

        let response = self.runtime.block_on(service::handle(Arc::clone(&self.app), request, peer));
        let status = response.status();
        let reading = axum::body::to_bytes(response.into_body(), usize::MAX);
        let body = self.runtime.block_on(reading).map_err(io::Error::other)?;

        match status {
            StatusCode::OK => Ok(Some(body)),
            StatusCode::NOT_FOUND => Ok(None),
            _ => Err(io::Error::other(format!("{url} cannot be made ({status})"))),
        }
    }
}
