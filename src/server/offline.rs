//! The server's answers without a socket, for a site that is written as files.

use std::io;
use std::net::Ipv4Addr;
use std::sync::Arc;

use axum::body::{Body, Bytes};
use axum::http::{Request, StatusCode};
use tokio::runtime::Runtime;

use super::{App, Options};
use crate::catalog::Snapshot;
use crate::store::Store;

pub struct Offline {
    app: Arc<App>,
    runtime: Runtime,
}

impl Offline {
    pub fn new(store: Store, options: Options) -> io::Result<Self> {
        Ok(Self {
            app: Arc::new(App::new(store, options)),
            runtime: tokio::runtime::Builder::new_multi_thread().enable_time().build()?,
        })
    }

    pub fn shelf(&self) -> io::Result<Arc<Snapshot>> {
        self.app.survey.blocking_lock().shelf(&self.app.catalog, std::time::Instant::now())
    }

    /// None where there is nothing at `url`.
    pub fn get(&self, url: &str) -> io::Result<Option<Bytes>> {
        let request = Request::get(url).body(Body::empty()).map_err(io::Error::other)?;
        self.runtime.block_on(async {
            let response =
                super::handle(Arc::clone(&self.app), request, (Ipv4Addr::LOCALHOST, 0).into())
                    .await;
            let (status, body) = (
                response.status(),
                axum::body::to_bytes(response.into_body(), usize::MAX)
                    .await
                    .map_err(io::Error::other)?,
            );
            match status {
                StatusCode::OK => Ok(Some(body)),
                StatusCode::NOT_FOUND => Ok(None),
                _ => Err(io::Error::other(format!("{url} cannot be made ({status})"))),
            }
        })
    }
}
