//! Makes a client as a call's `client` field asks.

use std::env;
use std::time::Duration;

use parsec_client::auth::Authentication;
use parsec_client::BasicClient;
use serde::Deserialize;

use crate::arguments::provider_id;
use crate::compat;
use crate::outcome::Problem;

#[derive(Deserialize)]
pub struct Setup {
    endpoint: String,
    provider: Provider,
    auth: Auth,
    timeout_ms: Option<u64>,
    max_response_bytes: Option<usize>,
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
    JwtSvid,
    Auto {
        application: Option<String>,
        token: Option<String>,
    },
}

impl Setup {
    pub fn make_client(&self) -> Result<BasicClient, Problem> {
        if matches!(self.auth, Auth::JwtSvid | Auth::Auto { token: Some(_), .. }) {
            return Err(Problem::unsupported(
                "the client fetches its JWT-SVID from a SPIFFE agent and cannot be handed one",
            ));
        }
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
        match &self.auth {
            Auth::None | Auth::JwtSvid => {}
            Auth::Direct { application } => {
                client.set_auth_data(Authentication::Direct(application.clone()))
            }
            Auth::UnixPeer => client.set_auth_data(Authentication::UnixPeerCredentials),
            Auth::Auto { application, .. } => client.set_default_auth(application.clone())?,
        }
        Ok(client)
    }
}
