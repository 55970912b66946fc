//! The adapter protocol's spelling of the client's key attributes, in the manner of algorithms.rs.

#![allow(unreachable_patterns)]

use parsec_client::core::interface::operations::psa_algorithm::Algorithm;
use parsec_client::core::interface::operations::psa_key_attributes::{
    Attributes, DhFamily, EccFamily, Lifetime, Policy, Type, UsageFlags,
};
use serde::{Deserialize, Serialize};

use crate::algorithms::AlgorithmJson;

#[derive(Serialize, Deserialize)]
#[serde(remote = "EccFamily", rename_all = "SCREAMING_SNAKE_CASE")]
#[non_exhaustive]
enum EccFamilyJson {
    SecpK1,
    SecpR1,
    SecpR2,
    SectK1,
    SectR1,
    SectR2,
    BrainpoolPR1,
    Frp,
    Montgomery,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "DhFamily", rename_all = "UPPERCASE")]
#[non_exhaustive]
enum DhFamilyJson {
    Rfc7919,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Type", rename_all = "snake_case")]
#[non_exhaustive]
enum TypeJson {
    RawData {},
    Hmac {},
    Derive {},
    Aes {},
    Des {},
    Camellia {},
    Arc4 {},
    Chacha20 {},
    RsaPublicKey {},
    RsaKeyPair {},
    EccKeyPair {
        #[serde(with = "EccFamilyJson")]
        curve_family: EccFamily,
    },
    EccPublicKey {
        #[serde(with = "EccFamilyJson")]
        curve_family: EccFamily,
    },
    DhKeyPair {
        #[serde(with = "DhFamilyJson")]
        group_family: DhFamily,
    },
    DhPublicKey {
        #[serde(with = "DhFamilyJson")]
        group_family: DhFamily,
    },
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Policy")]
struct PolicyJson {
    // Its own serde form has the protocol's names in every version, and unlike its setters it can
    // hold sign_hash without sign_message.
    #[serde(rename = "key_usage_flags")]
    usage_flags: UsageFlags,
    #[serde(rename = "key_algorithm", with = "AlgorithmJson")]
    permitted_algorithms: Algorithm,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Attributes")]
pub struct AttributesJson {
    // The wire protocol has no lifetime: every Parsec key is persistent.
    #[serde(skip, default = "persistent")]
    lifetime: Lifetime,
    #[serde(with = "TypeJson")]
    key_type: Type,
    #[serde(rename = "key_bits")]
    bits: usize,
    #[serde(rename = "key_policy", with = "PolicyJson")]
    policy: Policy,
}

fn persistent() -> Lifetime {
    Lifetime::Persistent
}
