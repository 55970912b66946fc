//! One `BasicClient` method for each operation that every version has. compat.rs adds the rest.

use serde_json::{json, value, Value};

use crate::algorithms::{AeadJson, EncryptionJson, HashJson, RawKeyAgreementJson, SignatureJson};
use crate::arguments::provider_id;
use crate::attributes::AttributesJson;
use crate::compat;
use crate::operation_table::{Operation, OperationTable};
use crate::outcome::{hex, Outcome, Problem};

fn all() -> impl Iterator<Item = &'static (&'static str, Operation)> {
    [CORE, KEYS, CRYPTOGRAPHY]
        .iter()
        .chain(compat::LATER_OPERATIONS)
        .copied()
        .flatten()
}

pub fn names() -> Vec<&'static str> {
    all().map(|(name, _)| *name).collect()
}

pub fn find(wanted: &str) -> Result<Operation, Problem> {
    all()
        .find(|(name, _)| *name == wanted)
        .map(|(_, operation)| *operation)
        .ok_or_else(|| Problem::unsupported(format!("BasicClient has no {wanted}")))
}

const CORE: OperationTable = &[
    ("Ping", |client, _| {
        let (major, minor) = client.ping()?;
        Ok(json!({ "wire_protocol_version_maj": major, "wire_protocol_version_min": minor }))
    }),
    ("ListProviders", |client, _| {
        let providers = client.list_providers()?.into_iter().map(|provider| {
            json!({
                "uuid": provider.uuid.to_string(),
                "description": provider.description,
                "vendor": provider.vendor,
                "version_maj": provider.version_maj,
                "version_min": provider.version_min,
                "version_rev": provider.version_rev,
                "id": provider.id as u8,
            })
        });
        Ok(json!({ "providers": providers.collect::<Value>() }))
    }),
    ("ListOpcodes", |client, args| {
        let set = client.list_opcodes(provider_id(args.number("provider_id")?)?)?;
        let mut opcodes: Vec<u32> = set.into_iter().map(|opcode| opcode as u32).collect();
        opcodes.sort_unstable();
        Ok(json!({ "opcodes": opcodes }))
    }),
    ("ListAuthenticators", |client, _| {
        let authenticators = client.list_authenticators()?.into_iter().map(|each| {
            json!({
                "description": each.description,
                "version_maj": each.version_maj,
                "version_min": each.version_min,
                "version_rev": each.version_rev,
                "id": each.id as u8,
            })
        });
        Ok(json!({ "authenticators": authenticators.collect::<Value>() }))
    }),
    ("ListKeys", |client, _| {
        let keys = client.list_keys()?.into_iter().map(|key| {
            let attributes = AttributesJson::serialize(&key.attributes, value::Serializer);
            Ok(json!({
                "provider_id": key.provider_id as u8,
                "name": key.name,
                "attributes": attributes.map_err(Problem::adapter)?,
            }))
        });
        Ok(json!({ "keys": keys.collect::<Outcome>()? }))
    }),
    ("ListClients", |client, _| {
        Ok(json!({ "clients": client.list_clients()? }))
    }),
    ("DeleteClient", |client, args| {
        client.delete_client(args.text("client")?)?;
        Ok(json!({}))
    }),
];

const KEYS: OperationTable = &[
    ("PsaGenerateKey", |client, args| {
        client.psa_generate_key(args.text("key_name")?, args.attributes()?)?;
        Ok(json!({}))
    }),
    ("PsaImportKey", |client, args| {
        client.psa_import_key(
            args.text("key_name")?,
            &args.bytes("data")?,
            args.attributes()?,
        )?;
        Ok(json!({}))
    }),
    ("PsaDestroyKey", |client, args| {
        client.psa_destroy_key(args.text("key_name")?)?;
        Ok(json!({}))
    }),
    ("PsaExportKey", |client, args| {
        let data = client.psa_export_key(args.text("key_name")?)?;
        Ok(json!({ "data": hex(&data) }))
    }),
    ("PsaExportPublicKey", |client, args| {
        let data = client.psa_export_public_key(args.text("key_name")?)?;
        Ok(json!({ "data": hex(&data) }))
    }),
];

const CRYPTOGRAPHY: OperationTable = &[
    ("PsaSignHash", |client, args| {
        let signature = client.psa_sign_hash(
            args.text("key_name")?,
            &args.bytes("hash")?,
            args.typed("alg", SignatureJson::deserialize)?,
        )?;
        Ok(json!({ "signature": hex(&signature) }))
    }),
    ("PsaVerifyHash", |client, args| {
        client.psa_verify_hash(
            args.text("key_name")?,
            &args.bytes("hash")?,
            args.typed("alg", SignatureJson::deserialize)?,
            &args.bytes("signature")?,
        )?;
        Ok(json!({}))
    }),
    ("PsaAsymmetricEncrypt", |client, args| {
        let ciphertext = client.psa_asymmetric_encrypt(
            args.text("key_name")?,
            args.typed("alg", EncryptionJson::deserialize)?,
            &args.bytes("plaintext")?,
            args.optional_bytes("salt")?.as_deref(),
        )?;
        Ok(json!({ "ciphertext": hex(&ciphertext) }))
    }),
    ("PsaAsymmetricDecrypt", |client, args| {
        let plaintext = client.psa_asymmetric_decrypt(
            args.text("key_name")?,
            args.typed("alg", EncryptionJson::deserialize)?,
            &args.bytes("ciphertext")?,
            args.optional_bytes("salt")?.as_deref(),
        )?;
        Ok(json!({ "plaintext": hex(&plaintext) }))
    }),
    ("PsaHashCompute", |client, args| {
        let hash = client.psa_hash_compute(
            args.typed("alg", HashJson::deserialize)?,
            &args.bytes("input")?,
        )?;
        Ok(json!({ "hash": hex(&hash) }))
    }),
    ("PsaHashCompare", |client, args| {
        client.psa_hash_compare(
            args.typed("alg", HashJson::deserialize)?,
            &args.bytes("input")?,
            &args.bytes("hash")?,
        )?;
        Ok(json!({}))
    }),
    ("PsaAeadEncrypt", |client, args| {
        let ciphertext = client.psa_aead_encrypt(
            args.text("key_name")?,
            args.typed("alg", AeadJson::deserialize)?,
            &args.bytes("nonce")?,
            &args.bytes("additional_data")?,
            &args.bytes("plaintext")?,
        )?;
        Ok(json!({ "ciphertext": hex(&ciphertext) }))
    }),
    ("PsaAeadDecrypt", |client, args| {
        let plaintext = client.psa_aead_decrypt(
            args.text("key_name")?,
            args.typed("alg", AeadJson::deserialize)?,
            &args.bytes("nonce")?,
            &args.bytes("additional_data")?,
            &args.bytes("ciphertext")?,
        )?;
        Ok(json!({ "plaintext": hex(&plaintext) }))
    }),
    ("PsaRawKeyAgreement", |client, args| {
        let secret = client.psa_raw_key_agreement(
            args.typed("alg", RawKeyAgreementJson::deserialize)?,
            args.text("private_key_name")?,
            &args.bytes("peer_key")?,
        )?;
        Ok(json!({ "shared_secret": hex(&secret) }))
    }),
    ("PsaGenerateRandom", |client, args| {
        let bytes = client.psa_generate_random(args.size("size")?)?;
        Ok(json!({ "random_bytes": hex(&bytes) }))
    }),
];
