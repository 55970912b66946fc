//! Everything that differs between versions of the client. build.rs sets the `since_*` switches.

use parsec_client::error::Result;
use parsec_client::BasicClient;

use crate::operation_table::OperationTable;

/// A client that has made no call yet, and that reads `PARSEC_SERVICE_ENDPOINT`.
#[cfg(since_0_14)]
pub fn naked_client() -> Result<BasicClient> {
    BasicClient::new_naked()
}

/// Here `new_naked` always points at the system's socket. It gets the connector that
/// `BasicClient::new` would have made, so it is still the client that reads the variable.
#[cfg(not(since_0_14))]
pub fn naked_client() -> Result<BasicClient> {
    let connector = parsec_client::core::request_client::RequestClient::new()?.ipc_handler;
    let mut client = BasicClient::new_naked();
    client.set_ipc_handler(connector);
    Ok(client)
}

pub const LATER_OPERATIONS: &[OperationTable] = &[
    #[cfg(since_0_13)]
    since_0_13::OPERATIONS,
    #[cfg(since_0_14)]
    since_0_14::OPERATIONS,
];

#[cfg(since_0_13)]
mod since_0_13 {
    use serde_json::json;

    use crate::algorithms::SignatureJson;
    use crate::operation_table::OperationTable;
    use crate::outcome::hex;

    pub const OPERATIONS: OperationTable = &[
        ("PsaSignMessage", |client, args| {
            let signature = client.psa_sign_message(
                args.text("key_name")?,
                &args.bytes("message")?,
                args.typed("alg", SignatureJson::deserialize)?,
            )?;
            Ok(json!({ "signature": hex(&signature) }))
        }),
        ("PsaVerifyMessage", |client, args| {
            client.psa_verify_message(
                args.text("key_name")?,
                &args.bytes("message")?,
                args.typed("alg", SignatureJson::deserialize)?,
                &args.bytes("signature")?,
            )?;
            Ok(json!({}))
        }),
    ];
}

#[cfg(since_0_14)]
mod since_0_14 {
    use parsec_client::core::interface::operations::can_do_crypto::CheckType;
    use serde::Deserialize;
    use serde_json::json;

    use crate::algorithms::CipherJson;
    use crate::arguments::Arguments;
    use crate::operation_table::OperationTable;
    use crate::outcome::{hex, Problem};

    #[derive(Deserialize)]
    #[serde(remote = "CheckType", rename_all = "UPPERCASE")]
    enum CheckTypeJson {
        Use,
        Generate,
        Import,
        Derive,
    }

    /// An empty name on the wire is `None` in the client: the provider's default attesting key.
    fn attesting_key(args: &Arguments, path: &str) -> Result<Option<String>, Problem> {
        Ok(Some(args.text::<String>(path)?).filter(|name| !name.is_empty()))
    }

    pub const OPERATIONS: OperationTable = &[
        ("PsaCipherEncrypt", |client, args| {
            let ciphertext = client.psa_cipher_encrypt(
                args.text("key_name")?,
                args.typed("alg", CipherJson::deserialize)?,
                &args.bytes("plaintext")?,
            )?;
            Ok(json!({ "ciphertext": hex(&ciphertext) }))
        }),
        ("PsaCipherDecrypt", |client, args| {
            let plaintext = client.psa_cipher_decrypt(
                args.text("key_name")?,
                args.typed("alg", CipherJson::deserialize)?,
                &args.bytes("ciphertext")?,
            )?;
            Ok(json!({ "plaintext": hex(&plaintext) }))
        }),
        ("CanDoCrypto", |client, args| {
            let check = args.typed("check_type", CheckTypeJson::deserialize)?;
            client.can_do_crypto(check, args.attributes()?)?;
            Ok(json!({}))
        }),
        ("PrepareKeyAttestation", |client, args| {
            let prepared = client.prepare_activate_credential(
                args.text("parameters.activate_credential.attested_key_name")?,
                attesting_key(args, "parameters.activate_credential.attesting_key_name")?,
            )?;
            Ok(json!({ "output": { "activate_credential": {
                "name": hex(&prepared.name),
                "public": hex(&prepared.public),
                "attesting_key_pub": hex(&prepared.attesting_key_pub),
            } } }))
        }),
        ("AttestKey", |client, args| {
            let credential = client.activate_credential_attestation(
                args.text("attested_key_name")?,
                attesting_key(args, "attesting_key_name")?,
                args.bytes("parameters.activate_credential.credential_blob")?,
                args.bytes("parameters.activate_credential.secret")?,
            )?;
            Ok(json!({ "output": { "activate_credential": { "credential": hex(&credential) } } }))
        }),
    ];
}
