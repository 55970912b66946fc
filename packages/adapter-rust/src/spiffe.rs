//! JWT-SVID authentication, which the client has only with its `spiffe-auth` feature.

use std::env;

use parsec_client::auth::Authentication;
use serde::Deserialize;

use crate::outcome::Problem;

const VARIABLE: &str = "SPIFFE_ENDPOINT_SOCKET";

#[derive(Deserialize)]
pub struct WorkloadApi {
    endpoint: Option<String>,
}

#[cfg(feature = "spiffe-auth")]
pub fn authentication() -> Result<Authentication, Problem> {
    Ok(Authentication::JwtSvid)
}

/// The runner knows this message by its start (known-failures/apply.ts).
#[cfg(not(feature = "spiffe-auth"))]
pub fn authentication() -> Result<Authentication, Problem> {
    Err(Problem::unsupported(
        "The adapter was built without the client's spiffe-auth feature. Set PARSEC_CONFORMANCE_SPIFFE=1.",
    ))
}

/// A client that selects its authenticator may ask for a token in any case. It must never reach
/// the machine's own agent, so without a Workload API it gets the address of one that is down.
pub fn set_endpoint(workload_api: Option<&WorkloadApi>) -> Result<(), Problem> {
    let Some(WorkloadApi { endpoint }) = workload_api else {
        env::set_var(VARIABLE, "unix:///dev/null");
        return Ok(());
    };
    authentication()?;
    match endpoint {
        Some(uri) => env::set_var(VARIABLE, uri),
        None => env::remove_var(VARIABLE),
    }
    Ok(())
}
