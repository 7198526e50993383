//! The accept loop: how many connections there may be, how slow a client may be, and how the server
//! stops.
//!
//! It stands in for `axum::serve`, which has no time-outs.

use std::convert::Infallible;
use std::io::{self, IoSlice};
use std::net::SocketAddr;
use std::pin::{Pin, pin};
use std::sync::Arc;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use axum::body::Body;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::server::graceful::GracefulShutdown;
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio::time::{Sleep, sleep, timeout};

use super::{App, service};

/// How long unfinished requests may go on, once the server is told to stop.
const SHUTDOWN_GRACE: Duration = Duration::from_secs(20);

/// How long the loop pauses after it fails to accept, as when no more files can be opened.
const PAUSE_AFTER_FAILURE: Duration = Duration::from_millis(100);

/// The most bytes that a request's line and headers may have together.
const MAX_HEAD_BYTES: usize = 64 << 10;

/// The most connections that are open at once, if the system allows enough open files.
const MAX_CONNECTIONS: u64 = 10_000;

/// How many connections are allowed however few open files the system allows.
const MIN_CONNECTIONS: u64 = 32;

/// The open files that one connection may need: its socket, and a file that it downloads.
const FILES_PER_CONNECTION: u64 = 2;

/// The open files that are set aside for pyramids and the search index.
const RESERVED_FILES: u64 = 700;

/// A connection that has just been accepted.
struct Connection {
    stream: TcpStream,
    peer: SocketAddr,
    /// Its place among the connections that may be open.
    slot: OwnedSemaphorePermit,
}

/// A socket on which a write fails when the client has read nothing for too long.
struct WriteTimeout {
    stream: TcpStream,
    limit: Duration,
    /// The timer that runs while a write is stalled.
    deadline: Option<Pin<Box<Sleep>>>,
}

/// Serves connections until Ctrl-C or SIGTERM, and then lets unfinished requests end. A second
/// signal stops the server at once.
pub(super) async fn run(listener: TcpListener, app: Arc<App>) -> io::Result<()> {
    let slots = Arc::new(Semaphore::new(connection_limit()));
    let shutdown = GracefulShutdown::new();
    let mut stop = pin!(stop_signal());

    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new())
        .header_read_timeout(app.options.timeout)
        .max_buf_size(MAX_HEAD_BYTES)
        .half_close(true);

    loop {
        let accepted = tokio::select! {
            biased;
            signal = &mut stop => break signal?,
            accepted = accept(&listener, &slots) => accepted,
        };

        match accepted {
            Ok(connection) => spawn_connection(connection, &app, &http, &shutdown),
            Err(error) => {
                tracing::warn!(%error, "cannot accept a connection");
                sleep(PAUSE_AFTER_FAILURE).await;
            }
        }
    }

    drop(listener);
    tracing::info!("stopping");
    tokio::select! {
        _ = timeout(SHUTDOWN_GRACE, shutdown.shutdown()) => {}
        _ = stop_signal() => {}
    }

    Ok(())
}

/// Waits until there is room for another connection, and then for a client.
async fn accept(listener: &TcpListener, slots: &Arc<Semaphore>) -> io::Result<Connection> {
    let slot = Arc::clone(slots).acquire_owned().await.map_err(io::Error::other)?;
    let (stream, peer) = listener.accept().await?;

    Ok(Connection { stream, peer, slot })
}

/// Starts the task that answers a connection's requests until it closes.
fn spawn_connection(
    Connection { stream, peer, slot }: Connection,
    app: &Arc<App>,
    http: &http1::Builder,
    shutdown: &GracefulShutdown,
) {
    _ = stream.set_nodelay(true);
    let socket = TokioIo::new(WriteTimeout { stream, limit: app.options.timeout, deadline: None });
    let open_connections = app.metrics.connections.clone();

    let app = Arc::clone(app);
    let service = hyper::service::service_fn(move |request: hyper::Request<_>| {
        let response = service::handle(Arc::clone(&app), request.map(Body::new), peer);
        async { Ok::<_, Infallible>(response.await) }
    });
    let serving = shutdown.watch(http.serve_connection(socket, service));

    open_connections.inc();
    tokio::spawn(async move {
        // A client that leaves or stalls is not worth a line in the log.
        _ = serving.await;
        open_connections.dec();
        drop(slot);
    });
}

/// Waits for Ctrl-C or SIGTERM.
#[cfg(unix)]
async fn stop_signal() -> io::Result<()> {
    use tokio::signal::unix::{SignalKind, signal};

    let mut terminate = signal(SignalKind::terminate())?;

    tokio::select! {
        interrupted = tokio::signal::ctrl_c() => interrupted,
        _ = terminate.recv() => Ok(()),
    }
}

/// Waits for Ctrl-C.
#[cfg(not(unix))]
async fn stop_signal() -> io::Result<()> {
    tokio::signal::ctrl_c().await
}

/// Returns how many connections may be open at once, after asking the system for the open files
/// that they need.
fn connection_limit() -> usize {
    let files = raise_open_file_limit(MAX_CONNECTIONS * FILES_PER_CONNECTION + RESERVED_FILES);
    let connections = files.saturating_sub(RESERVED_FILES) / FILES_PER_CONNECTION;

    connections.max(MIN_CONNECTIONS) as usize
}

/// Raises the process's limit on open files towards `wanted`, and returns how many of them it got.
#[cfg(unix)]
fn raise_open_file_limit(wanted: u64) -> u64 {
    use rustix::process::{Resource, getrlimit, setrlimit};

    // A limit of `None` is no limit.
    let mut limit = getrlimit(Resource::Nofile);
    let attainable = wanted.min(limit.maximum.unwrap_or(wanted));
    limit.current = limit.current.map(|current| current.max(attainable));
    _ = setrlimit(Resource::Nofile, limit);

    wanted.min(getrlimit(Resource::Nofile).current.unwrap_or(wanted))
}

/// Returns `wanted`, since this system has no limit on open files to raise.
#[cfg(not(unix))]
fn raise_open_file_limit(wanted: u64) -> u64 {
    wanted
}

impl AsyncRead for WriteTimeout {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_read(context, buffer)
    }
}

impl AsyncWrite for WriteTimeout {
    fn poll_write(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        self.poll_write_vectored(context, &[IoSlice::new(bytes)])
    }

    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffers: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        let written = Pin::new(&mut self.stream).poll_write_vectored(context, buffers);
        if written.is_ready() {
            self.deadline = None;
            return written;
        }

        let limit = self.limit;
        let deadline = self.deadline.get_or_insert_with(|| Box::pin(sleep(limit)));
        ready!(deadline.as_mut().poll(context));

        Poll::Ready(Err(io::ErrorKind::TimedOut.into()))
    }

    fn is_write_vectored(&self) -> bool {
        true
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_flush(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_shutdown(context)
    }
}
