//! The form of an operation, shared by the tables in operations.rs and compat.rs.

use parsec_client::BasicClient;

use crate::arguments::Arguments;
use crate::outcome::Outcome;

pub type Operation = fn(&BasicClient, &Arguments) -> Outcome;
pub type OperationTable = &'static [(&'static str, Operation)];
