//! Runs another program, such as `FFmpeg` or Tesseract, and stops it if the work is cancelled.

use std::io::{self, Read, Write};
use std::process::{Child, Command, Output, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use crate::cancel::{Cancel, Cancelled};

/// How often the cancel flag is looked at while a program runs.
const WATCH_INTERVAL: Duration = Duration::from_millis(50);

/// The size of the pieces in which a program's output is passed on.
const PIECE_BYTES: u64 = 1 << 16;

/// How much of the end of a program's standard error is kept, at least. A damaged recording can
/// give a complaint for every frame.
const KEPT_ERROR_BYTES: usize = 1 << 16;

/// Runs a program to its end, and returns its output and the end of its standard error.
///
/// The pieces of `input` are written to its standard input, one after the other. The error means
/// that the program could not be started, or was cancelled.
pub fn run(command: &mut Command, input: &[&[u8]], cancel: &Cancel) -> io::Result<Output> {
    let mut stdout = Vec::new();
    let output = stream(command, input, cancel, &mut |piece| stdout.extend_from_slice(piece))?;

    Ok(Output { stdout, ..output })
}

/// Runs a program as [`run`] does, but passes its standard output to `sink` as it comes.
///
/// Every piece but the last has [`PIECE_BYTES`] bytes, so no sample of sound is split between two.
pub fn stream(
    command: &mut Command,
    input: &[&[u8]],
    cancel: &Cancel,
    sink: &mut dyn FnMut(&[u8]),
) -> io::Result<Output> {
    cancel.check().map_err(cancelled)?;

    let stdin = if input.is_empty() { Stdio::null() } else { Stdio::piped() };
    let mut child = command.stdin(stdin).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
    let stdin = child.stdin.take();
    let stdout = child.stdout.take();
    let stderr = child.stderr.take();

    // Each pipe has a thread, since a program waits for ever if a full pipe is not emptied.
    let mut errors = Vec::new();
    let (running, finished) = mpsc::channel::<()>();
    thread::scope(|scope| {
        scope.spawn(|| kill_on_cancel(&mut child, cancel, finished));

        if let Some(mut stdin) = stdin {
            // If the program stops reading early, its own message says why.
            scope.spawn(move || input.iter().try_for_each(|piece| stdin.write_all(piece)));
        }
        let error_reader = scope.spawn(|| {
            pass_on(stderr, &mut |piece| {
                errors.drain(..errors.len().saturating_sub(KEPT_ERROR_BYTES));
                errors.extend_from_slice(piece);
            });
        });

        pass_on(stdout, sink);
        _ = error_reader.join();
        drop(running);
    });

    let status = child.wait()?;
    cancel.check().map_err(cancelled)?;

    Ok(Output { status, stdout: Vec::new(), stderr: errors })
}

/// Watches the cancel flag until the other end of `finished` is dropped.
#[allow(clippy::needless_pass_by_value, reason = "a receiver cannot be shared between threads")]
fn kill_on_cancel(child: &mut Child, cancel: &Cancel, finished: Receiver<()>) {
    while finished.recv_timeout(WATCH_INTERVAL) == Err(RecvTimeoutError::Timeout) {
        if cancel.is_requested() {
            // This fails only if the program has just ended by itself.
            _ = child.kill();
            return;
        }
    }
}

/// Reads a pipe to its end, and passes it to `sink` piece by piece.
fn pass_on(pipe: Option<impl Read>, sink: &mut dyn FnMut(&[u8])) {
    let Some(mut pipe) = pipe else { return };
    let mut piece = Vec::new();

    while let Ok(1..) = pipe.by_ref().take(PIECE_BYTES).read_to_end(&mut piece) {
        sink(&piece);
        piece.clear();
    }
}

fn cancelled(cause: Cancelled) -> io::Error {
    io::Error::other(cause)
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    fn shell(script: &str) -> Command {
        let mut command = Command::new("sh");
        command.args(["-c", script]);
        command
    }

    #[test]
    fn input_goes_in_and_both_outputs_come_back() {
        let large = vec![b'x'; 1 << 20];
        let output =
            run(&mut shell("cat; echo oh >&2; exit 3"), &[b"a", &large], &Cancel::default())
                .unwrap();

        assert_eq!(output.stdout, [b"a", &large[..]].concat());
        assert_eq!(output.stderr, b"oh\n");
        assert_eq!(output.status.code(), Some(3));
    }

    #[test]
    fn only_the_end_of_a_flood_of_complaints_is_kept() {
        let script = "yes | head -c 1000000 >&2; echo last >&2";
        let output = run(&mut shell(script), &[], &Cancel::default()).unwrap();

        assert!(output.stderr.ends_with(b"y\nlast\n"));
        assert!(output.stderr.len() <= KEPT_ERROR_BYTES + PIECE_BYTES as usize);
    }

    #[test]
    fn a_program_that_would_never_end_is_stopped_by_a_cancel() {
        let cancel = Cancel::default();
        let error =
            stream(&mut shell("exec yes"), &[], &cancel, &mut |_| cancel.request()).unwrap_err();

        assert_eq!(error.to_string(), Cancelled.to_string());
    }
}
