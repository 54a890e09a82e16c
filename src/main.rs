//! The `nestcut` command.

fn main() -> std::process::ExitCode {
    nestcut::run_command_line()
}
