//! Reads a call's arguments into the types that the client takes.

use data_encoding::HEXLOWER;
use parsec_client::core::interface::operations::psa_key_attributes::Attributes;
use serde::Deserialize;
use serde_json::Value;

use crate::attributes::AttributesJson;
use crate::outcome::Problem;

/// A field is named by its path, as in `parameters.activate_credential.secret`.
#[derive(Default, Deserialize)]
pub struct Arguments(Value);

impl Arguments {
    fn field(&self, path: &str) -> Result<&Value, Problem> {
        path.split('.')
            .try_fold(&self.0, |value, name| value.get(name))
            .ok_or_else(|| Problem::adapter(format!("the call has no {path}")))
    }

    /// Some methods take a `String` and some a `&str`, and which do varies with the version.
    pub fn text<'a, T: From<&'a str>>(&'a self, path: &str) -> Result<T, Problem> {
        let text = self.field(path)?.as_str();
        text.map(T::from)
            .ok_or_else(|| Problem::adapter(format!("{path} is not text")))
    }

    pub fn bytes(&self, path: &str) -> Result<Vec<u8>, Problem> {
        HEXLOWER
            .decode(self.text::<&str>(path)?.as_bytes())
            .map_err(|error| Problem::adapter(format!("{path} is not hex: {error}")))
    }

    /// An empty field on the wire is `None` in the client.
    pub fn optional_bytes(&self, path: &str) -> Result<Option<Vec<u8>>, Problem> {
        Ok(Some(self.bytes(path)?).filter(|bytes| !bytes.is_empty()))
    }

    /// Reads a `uint32`, which is a JSON number, or a `uint64`, which is decimal text.
    pub fn number(&self, path: &str) -> Result<u64, Problem> {
        let value = self.field(path)?;
        value
            .as_u64()
            .or_else(|| value.as_str()?.parse().ok())
            .ok_or_else(|| Problem::adapter(format!("{path} is not a number")))
    }

    pub fn size(&self, path: &str) -> Result<usize, Problem> {
        usize::try_from(self.number(path)?)
            .map_err(|_| Problem::unsupported(format!("{path} does not fit in a usize")))
    }

    /// Reads one of the client's enums or structs. They have no room for a value such as `HASH_NONE`.
    pub fn typed<'a, T>(
        &'a self,
        path: &str,
        read: fn(&'a Value) -> serde_json::Result<T>,
    ) -> Result<T, Problem> {
        read(self.field(path)?).map_err(|error| {
            Problem::unsupported(format!("the client's types cannot hold {path}: {error}"))
        })
    }

    pub fn attributes(&self) -> Result<Attributes, Problem> {
        self.typed("attributes", AttributesJson::deserialize)
    }
}

/// The client's provider enum is left unnamed, because its name has changed.
pub fn provider_id<T: TryFrom<u8>>(number: u64) -> Result<T, Problem> {
    let known = u8::try_from(number)
        .ok()
        .and_then(|byte| T::try_from(byte).ok());
    known.ok_or_else(|| {
        Problem::unsupported(format!("the client has no name for provider {number}"))
    })
}
