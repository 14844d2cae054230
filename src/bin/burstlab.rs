//! The command line.

fn main() -> std::process::ExitCode {
    burstlab::shell::cli::main()
}
