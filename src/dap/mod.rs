//! The Debug Adapter Protocol, through which an editor drives the debugger.

mod breakpoints;
mod client;
mod console;
mod memory;
mod protocol;
mod running;
mod server;
mod session;
mod variables;
mod wire;

pub use protocol::RequestError;
pub use server::serve;
pub use session::Launched;
