//! Makes a client as a call's `client` field asks, and changes it as `change` does.

use std::env;
use std::time::Duration;

use parsec_client::auth::Authentication;
use parsec_client::BasicClient;
use serde::Deserialize;

use crate::arguments::provider_id;
use crate::compat;
use crate::outcome::Problem;
use crate::spiffe::{self, WorkloadApi};

#[derive(Deserialize)]
pub struct Setup {
    endpoint: String,
    provider: Provider,
    auth: Auth,
    timeout_ms: Option<u64>,
    max_response_bytes: Option<usize>,
    workload_api: Option<WorkloadApi>,
}

#[derive(Deserialize)]
pub struct Change {
    provider: Option<u64>,
    auth: Option<Auth>,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum Provider {
    Auto,
    #[serde(untagged)]
    Number(u64),
}

#[derive(Deserialize)]
#[serde(tag = "type", rename_all = "snake_case")]
enum Auth {
    None,
    Direct {
        application: String,
    },
    UnixPeer,
    JwtSvid {
        token: Option<String>,
    },
    Auto {
        application: Option<String>,
        token: Option<String>,
    },
}

impl Auth {
    fn refuse_given_token(&self) -> Result<(), Problem> {
        match self {
            Self::JwtSvid { token: Some(_) } | Self::Auto { token: Some(_), .. } => {
                Err(Problem::unsupported(
                    "the client fetches its JWT-SVID from a SPIFFE agent and cannot be handed one",
                ))
            }
            _ => Ok(()),
        }
    }

    fn apply(&self, client: &mut BasicClient) -> Result<(), Problem> {
        let authentication = match self {
            Self::None => Authentication::None,
            Self::Direct { application } => Authentication::Direct(application.clone()),
            Self::UnixPeer => Authentication::UnixPeerCredentials,
            Self::JwtSvid { .. } => spiffe::authentication()?,
            Self::Auto { application, .. } => {
                return Ok(client.set_default_auth(application.clone())?)
            }
        };
        client.set_auth_data(authentication);
        Ok(())
    }
}

impl Change {
    pub fn apply(&self, client: &mut BasicClient) -> Result<(), Problem> {
        if let Some(number) = self.provider {
            client.set_implicit_provider(provider_id(number)?);
        }
        if let Some(auth) = &self.auth {
            auth.refuse_given_token()?;
            auth.apply(client)?;
        }
        Ok(())
    }
}

impl Setup {
    pub fn make_client(&self) -> Result<BasicClient, Problem> {
        self.auth.refuse_given_token()?;
        spiffe::set_endpoint(self.workload_api.as_ref())?;
        if self.endpoint.contains('\0') {
            return Err(Problem::adapter("an endpoint cannot hold a NUL"));
        }
        env::set_var("PARSEC_SERVICE_ENDPOINT", &self.endpoint);

        // `new` makes its discovery calls at once, before any limit could be set.
        let has_limits = self.timeout_ms.is_some() || self.max_response_bytes.is_some();
        match (&self.provider, &self.auth) {
            (Provider::Auto, Auth::Auto { application, .. }) if !has_limits => {
                Ok(BasicClient::new(application.clone())?)
            }
            _ => self.configure(compat::naked_client()?),
        }
    }

    fn configure(&self, mut client: BasicClient) -> Result<BasicClient, Problem> {
        if let Some(milliseconds) = self.timeout_ms {
            client.set_timeout(Some(Duration::from_millis(milliseconds)));
        }
        if let Some(bytes) = self.max_response_bytes {
            client.set_max_body_size(bytes);
        }
        match self.provider {
            Provider::Auto => client.set_default_provider()?,
            Provider::Number(number) => client.set_implicit_provider(provider_id(number)?),
        }
        // A new client has no credentials, and that default is under test too.
        if !matches!(self.auth, Auth::None) {
            self.auth.apply(&mut client)?;
        }
        Ok(client)
    }
}
