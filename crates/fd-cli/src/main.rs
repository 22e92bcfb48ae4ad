//! The `fd-cli` program.

fn main() -> std::process::ExitCode {
    fd_cli::main()
}
