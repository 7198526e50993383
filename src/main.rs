//! The `recto` program. It only turns the outcome of a command into an exit status.

use std::process::ExitCode;

use recto::cli;

/// A large sheet makes millions of small elements, and this allocates them in far less time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    match cli::run() {
        Ok(cli::Verdict::Done) => ExitCode::SUCCESS,
        Ok(cli::Verdict::BadInput) => ExitCode::from(1),
        Err(reason) => {
            cli::say(reason);
            ExitCode::from(2)
        }
    }
}
