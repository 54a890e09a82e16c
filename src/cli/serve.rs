//! `nestcut serve`.

use std::path::PathBuf;

use super::Outcome;
use super::output::{print, tell};
use crate::model::Code;
use crate::text::printable;
use crate::workbench::Server;

#[derive(clap::Args)]
#[command(
    after_help = "The page is served to this computer alone. Whoever has its address can change the folder's jobs."
)]
pub struct Arguments {
    /// Where jobs and machines are kept; nothing outside it is read or written
    #[arg(long, value_name = "FOLDER", default_value = "nestcut-jobs")]
    folder: PathBuf,
    /// The port to listen on [default: any that is free]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Only print the address, and open no browser
    #[arg(long)]
    no_open: bool,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let server = Server::start(&arguments.folder, arguments.port.unwrap_or(0))?;
    let (address, folder) = (server.address(), printable(&server.folder().to_string_lossy()));
    print(&format!(
        "The workbench is at {address}\nIts work is kept in {folder}\nCtrl-C ends it, and loses nothing.\n"
    ))?;
    if !arguments.no_open && open::that_detached(&address).is_err() {
        tell(&Code::SystemFault.note("no browser could be started. Copy the address into one"));
    }
    server.run().map(|()| true)
}
