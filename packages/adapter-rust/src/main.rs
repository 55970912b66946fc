//! Drives the parsec-client crate for parsec-conformance, as docs/adapter-protocol.md describes.

// The suite covers weak hashes and curves too.
#![allow(deprecated)]

mod algorithms;
mod arguments;
mod attributes;
mod channel;
mod compat;
mod concurrent;
mod operation_table;
mod operations;
mod outcome;
mod setup;
mod spiffe;

use std::error::Error;
use std::{env, io, process};

use parsec_client::BasicClient;
use serde::Deserialize;
use serde_json::{json, Value};

use arguments::Arguments;
use channel::Channel;
use outcome::{Outcome, Problem};
use setup::{Change, Setup};

#[derive(Deserialize)]
struct Call {
    client: Option<Setup>,
    change: Option<Change>,
    operation: String,
    #[serde(default)]
    arguments: Arguments,
}

/// `client` outlives the call, so that a connection which it leaks stays open for the mock to see.
fn perform(call: Value, client: &mut Option<BasicClient>) -> Outcome {
    let call: Call = serde_json::from_value(call).map_err(Problem::adapter)?;
    let operation = match call.operation.as_str() {
        "Concurrent" => concurrent::perform,
        name => operations::find(name)?,
    };
    if let Some(setup) = &call.client {
        *client = None;
        *client = Some(setup.make_client()?);
    }
    let client = client
        .as_mut()
        .ok_or_else(|| Problem::adapter("no client has been made"))?;
    if let Some(change) = &call.change {
        change.apply(client)?;
    }
    operation(client, &call.arguments)
}

fn answer(line: &str, client: &mut Option<BasicClient>) -> Value {
    match serde_json::from_str::<Value>(line) {
        Ok(call) => {
            let id = call["id"].clone();
            outcome::to_answer(id, outcome::catching_panics(|| perform(call, client)))
        }
        Err(error) => outcome::to_answer(Value::Null, Err(Problem::adapter(error))),
    }
}

/// Switches to the uid that the runner asks for, if it may, and returns the uid that is in force.
fn switch_user() -> libc::uid_t {
    let wanted = env::var("PARSEC_CONFORMANCE_UID").ok();
    if let Some(uid) = wanted.and_then(|text| text.parse().ok()) {
        // SAFETY: setuid takes no pointer. A refusal shows in the greeting.
        unsafe { libc::setuid(uid) };
    }
    // SAFETY: getuid takes no argument and cannot fail.
    unsafe { libc::getuid() }
}

fn serve() -> Result<(), Box<dyn Error>> {
    let path = env::var_os("PARSEC_CONFORMANCE_CHANNEL")
        .ok_or("PARSEC_CONFORMANCE_CHANNEL is not set: parsec-conformance starts this program")?;
    let mut channel = Channel::connect(path)?;
    channel.send(&json!({
        "protocol": 1,
        "library": "parsec-client",
        "version": env!("CARGO_PKG_VERSION"),
        "operations": operations::names(),
        "capabilities": ["change_provider", "change_auth", "concurrent_calls", "workload_api"],
        "uid": switch_user(),
    }))?;
    let mut client = None;
    while let Some(line) = channel.receive() {
        match channel.send(&answer(&line, &mut client)) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => break,
            sent => sent?,
        }
    }
    Ok(())
}

fn main() {
    if let Err(error) = serve() {
        eprintln!("parsec-adapter: {error}");
        process::exit(2);
    }
}
