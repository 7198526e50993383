//! The tokio runtime on which a bucket's requests run, while their callers block.

use std::io;

use tokio::runtime::{Builder, Handle, Runtime};

/// A tokio runtime that may be dropped anywhere, even inside another runtime.
///
/// A plain [`Runtime`] waits for its threads when it is dropped. That panics in async code, which
/// is where a server may drop its store.
pub struct RequestRuntime {
    /// The handle through which futures are run.
    handle: Handle,
    /// The runtime itself. It is `None` only while it is being dropped.
    runtime: Option<Runtime>,
}

impl RequestRuntime {
    /// Starts a runtime with a worker thread for each core.
    pub fn start() -> io::Result<Self> {
        let runtime = Builder::new_multi_thread().enable_all().build()?;
        Ok(Self { handle: runtime.handle().clone(), runtime: Some(runtime) })
    }

    /// Runs a future, and blocks this thread until it is done. Async code must not call this.
    pub fn block_on<T>(&self, future: impl Future<Output = T>) -> T {
        self.handle.block_on(future)
    }
}

impl Drop for RequestRuntime {
    fn drop(&mut self) {
        if let Some(runtime) = self.runtime.take() {
            runtime.shutdown_background();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_can_be_dropped_inside_another_runtime() {
        let server = Builder::new_current_thread().build().unwrap();
        let runtime = RequestRuntime::start().unwrap();

        server.block_on(async { drop(runtime) });
    }
}
