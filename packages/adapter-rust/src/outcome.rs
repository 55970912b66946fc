//! The outcome of a call, and its form on the channel.

use std::any::Any;
use std::fmt::Display;
use std::panic::{catch_unwind, AssertUnwindSafe};

use data_encoding::HEXLOWER;
use parsec_client::error::Error;
use serde::Serialize;
use serde_json::{json, Value};

/// The operation's result, or the reason that there is none.
pub type Outcome = Result<Value, Problem>;

#[derive(Serialize)]
#[serde(tag = "outcome", rename_all = "snake_case")]
pub enum Problem {
    Refused { status: u16, message: String },
    Failed { message: String },
    Panicked { message: String },
    Unsupported { message: String },
    AdapterError { message: String },
}

impl Problem {
    pub fn unsupported(message: impl Display) -> Self {
        let message = message.to_string();
        Self::Unsupported { message }
    }

    pub fn adapter(message: impl Display) -> Self {
        let message = message.to_string();
        Self::AdapterError { message }
    }

    fn panicked(payload: &(dyn Any + Send)) -> Self {
        let formatted = payload.downcast_ref::<String>().map(String::as_str);
        let message = formatted
            .or(payload.downcast_ref::<&str>().copied())
            .unwrap_or("a panic without a message")
            .to_owned();
        Self::Panicked { message }
    }
}

impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        // The variant's name is what a maintainer searches the source for.
        let message = format!("{error} ({error:?})");
        match error {
            Error::Service(status) => Self::Refused {
                status: status as u16,
                message,
            },
            _ => Self::Failed { message },
        }
    }
}

pub fn catching_panics(call: impl FnOnce() -> Outcome) -> Outcome {
    catch_unwind(AssertUnwindSafe(call))
        .unwrap_or_else(|payload| Err(Problem::panicked(payload.as_ref())))
}

pub fn hex(bytes: &[u8]) -> String {
    HEXLOWER.encode(bytes)
}

pub fn to_json(outcome: Outcome) -> Value {
    match outcome {
        Ok(result) => json!({ "outcome": "returned", "result": result }),
        Err(problem) => json!(problem),
    }
}

pub fn to_answer(id: Value, outcome: Outcome) -> Value {
    let mut answer = to_json(outcome);
    answer["id"] = id;
    answer
}
