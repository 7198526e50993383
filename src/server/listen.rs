//! Connections: how many there may be, how slow a client may be, and how they end.

use std::convert::Infallible;
use std::io::{self, IoSlice};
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
use tokio::sync::Semaphore;
use tokio::time::{Sleep, sleep, timeout};

use super::App;

/// How long requests in work may take to end, once the server is told to stop.
const GRACE: Duration = Duration::from_secs(20);
/// Of a request's line and headers together.
const MAX_HEAD_BYTES: usize = 64 << 10;
const MAX_CONNECTIONS: u64 = 10_000;
/// What pyramids and the index may hold open.
const OTHER_FILES: u64 = 700;

/// A connection that ends when its client has taken nothing for too long.
struct WriteTimeout {
    stream: TcpStream,
    patience: Duration,
    stalled: Option<Pin<Box<Sleep>>>,
}

/// Serves until Ctrl-C or SIGTERM.
pub async fn run(listener: TcpListener, app: Arc<App>) -> io::Result<()> {
    let (room, graceful, mut builder) = (
        Arc::new(Semaphore::new(most_connections())),
        GracefulShutdown::new(),
        http1::Builder::new(),
    );
    let patience = app.options.timeout;
    builder
        .timer(TokioTimer::new())
        .header_read_timeout(patience)
        .max_buf_size(MAX_HEAD_BYTES)
        .half_close(true);
    let mut stop = pin!(stop_signal());
    loop {
        let next = async { (Arc::clone(&room).acquire_owned().await, listener.accept().await) };
        let (place, accepted) =
            tokio::select! { biased; outcome = &mut stop => break outcome?, next = next => next };
        let Ok((stream, peer)) =
            accepted.inspect_err(|error| tracing::warn!(%error, "cannot accept a connection"))
        else {
            sleep(Duration::from_millis(100)).await;
            continue;
        };
        _ = stream.set_nodelay(true);
        let (own, connections) = (Arc::clone(&app), app.metrics.connections.clone());
        let service = hyper::service::service_fn(move |request: hyper::Request<_>| {
            let answer = super::handle(Arc::clone(&own), request.map(Body::new), peer);
            async { Ok::<_, Infallible>(answer.await) }
        });
        let connection = graceful.watch(builder.serve_connection(
            TokioIo::new(WriteTimeout { stream, patience, stalled: None }),
            service,
        ));
        connections.inc();
        tokio::spawn(async move {
            // A client that leaves or stalls is no news.
            _ = connection.await;
            connections.dec();
            drop(place);
        });
    }
    drop(listener);
    tracing::info!("stopping");
    tokio::select! { _ = timeout(GRACE, graceful.shutdown()) => {}, _ = stop_signal() => {} }
    Ok(())
}

async fn stop_signal() -> io::Result<()> {
    #[cfg(unix)]
    {
        let mut terminate =
            tokio::signal::unix::signal(tokio::signal::unix::SignalKind::terminate())?;
        tokio::select! { outcome = tokio::signal::ctrl_c() => outcome, _ = terminate.recv() => Ok(()) }
    }
    #[cfg(not(unix))]
    tokio::signal::ctrl_c().await
}

/// Each may have a download open too. It first takes all the open files that the system allows.
fn most_connections() -> usize {
    let wanted = MAX_CONNECTIONS * 2 + OTHER_FILES;
    #[cfg(unix)]
    let wanted = {
        use rustix::process::{Resource::Nofile, Rlimit, getrlimit, setrlimit};
        let limit = getrlimit(Nofile);
        _ = setrlimit(
            Nofile,
            Rlimit {
                current: limit
                    .current
                    .map(|own| own.max(wanted.min(limit.maximum.unwrap_or(wanted)))),
                ..limit
            },
        );
        wanted.min(getrlimit(Nofile).current.unwrap_or(wanted))
    };
    (wanted.saturating_sub(OTHER_FILES) / 2).max(32) as usize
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
        pieces: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        let (written, patience) =
            (Pin::new(&mut self.stream).poll_write_vectored(context, pieces), self.patience);
        if written.is_ready() {
            self.stalled = None;
            return written;
        }
        ready!(
            self.stalled.get_or_insert_with(|| Box::pin(sleep(patience))).as_mut().poll(context)
        );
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
