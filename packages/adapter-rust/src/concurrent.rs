//! The `Concurrent` call: several calls on one client, each on a thread of its own.

use std::sync::Barrier;
use std::thread;

use parsec_client::BasicClient;
use serde::Deserialize;
use serde_json::{json, Value};

use crate::arguments::Arguments;
use crate::operation_table::Operation;
use crate::operations;
use crate::outcome::{self, Outcome, Problem};

#[derive(Deserialize)]
struct Call {
    operation: String,
    #[serde(default)]
    arguments: Arguments,
}

/// A client that is not `Sync`, such as one with a `RefCell`, must still compile with this adapter.
/// Method lookup takes the inherent `perform` where its bound holds, and the trait's where it does not.
struct Shared<'a, Client>(&'a Client);

type Task<'a, Client> = &'a (dyn Fn(&Client) -> Outcome + Sync);

impl<Client: Sync> Shared<'_, Client> {
    fn perform(&self, tasks: &[Task<Client>]) -> Outcome {
        let (client, start) = (self.0, &Barrier::new(tasks.len()));
        let answers: Vec<Value> = thread::scope(|scope| {
            let threads: Vec<_> = tasks
                .iter()
                .map(|task| {
                    scope.spawn(move || {
                        start.wait();
                        outcome::to_json(outcome::catching_panics(|| task(client)))
                    })
                })
                .collect();
            threads.into_iter().flat_map(|each| each.join()).collect()
        });
        Ok(json!({ "answers": answers }))
    }
}

#[allow(dead_code)]
trait NotSync<Client> {
    fn perform(&self, _: &[Task<Client>]) -> Outcome {
        Err(Problem::unsupported(
            "BasicClient is not Sync, so threads cannot share it",
        ))
    }
}

impl<Client> NotSync<Client> for Shared<'_, Client> {}

pub fn perform(client: &BasicClient, args: &Arguments) -> Outcome {
    let calls = args.typed("calls", Vec::<Call>::deserialize)?;
    let mut closures = Vec::new();
    for call in &calls {
        let operation: Operation = operations::find(&call.operation)?;
        closures.push(move |client: &BasicClient| operation(client, &call.arguments));
    }
    let tasks: Vec<_> = closures
        .iter()
        .map(|each| each as Task<BasicClient>)
        .collect();
    Shared(client).perform(&tasks)
}
