//! The adapter protocol's spelling of the client's algorithm types. Each definition mirrors one of
//! theirs, variant for variant, and serde derives both directions from it.

// `non_exhaustive` lets a client that gains a variant still build; until then its match arm is unused.
#![allow(unreachable_patterns)]

use parsec_client::core::interface::operations::psa_algorithm::{
    Aead, AeadWithDefaultLengthTag, Algorithm, AsymmetricEncryption, AsymmetricSignature, Cipher,
    FullLengthMac, Hash, KeyAgreement, KeyDerivation, Mac, RawKeyAgreement, SignHash,
};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
#[serde(remote = "Hash", rename_all = "UPPERCASE")]
#[non_exhaustive]
pub enum HashJson {
    Md2,
    Md4,
    Md5,
    Ripemd160,
    #[serde(rename = "SHA_1")]
    Sha1,
    #[serde(rename = "SHA_224")]
    Sha224,
    #[serde(rename = "SHA_256")]
    Sha256,
    #[serde(rename = "SHA_384")]
    Sha384,
    #[serde(rename = "SHA_512")]
    Sha512,
    #[serde(rename = "SHA_512_224")]
    Sha512_224,
    #[serde(rename = "SHA_512_256")]
    Sha512_256,
    Sha3_224,
    Sha3_256,
    Sha3_384,
    Sha3_512,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "FullLengthMac", rename_all = "snake_case")]
#[non_exhaustive]
enum FullLengthMacJson {
    Hmac {
        #[serde(with = "HashJson")]
        hash_alg: Hash,
    },
    CbcMac {},
    Cmac {},
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Mac", rename_all = "snake_case")]
#[non_exhaustive]
enum MacJson {
    FullLength(#[serde(with = "FullLengthMacJson")] FullLengthMac),
    Truncated {
        #[serde(with = "FullLengthMacJson")]
        mac_alg: FullLengthMac,
        mac_length: usize,
    },
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Cipher", rename_all = "SCREAMING_SNAKE_CASE")]
#[non_exhaustive]
pub enum CipherJson {
    StreamCipher,
    Ctr,
    Cfb,
    Ofb,
    Xts,
    EcbNoPadding,
    CbcNoPadding,
    CbcPkcs7,
}

#[derive(Serialize, Deserialize)]
#[serde(
    remote = "AeadWithDefaultLengthTag",
    rename_all = "SCREAMING_SNAKE_CASE"
)]
#[non_exhaustive]
enum AeadModeJson {
    Ccm,
    Gcm,
    Chacha20Poly1305,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Aead", rename_all = "snake_case")]
#[non_exhaustive]
pub enum AeadJson {
    AeadWithDefaultLengthTag(#[serde(with = "AeadModeJson")] AeadWithDefaultLengthTag),
    AeadWithShortenedTag {
        #[serde(with = "AeadModeJson")]
        aead_alg: AeadWithDefaultLengthTag,
        tag_length: usize,
    },
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "SignHash")]
#[non_exhaustive]
enum SignHashJson {
    #[serde(rename = "ANY")]
    Any,
    #[serde(untagged)]
    Specific(#[serde(with = "HashJson")] Hash),
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "AsymmetricSignature", rename_all = "snake_case")]
#[non_exhaustive]
pub enum SignatureJson {
    RsaPkcs1v15Sign {
        #[serde(with = "SignHashJson")]
        hash_alg: SignHash,
    },
    RsaPkcs1v15SignRaw {},
    RsaPss {
        #[serde(with = "SignHashJson")]
        hash_alg: SignHash,
    },
    Ecdsa {
        #[serde(with = "SignHashJson")]
        hash_alg: SignHash,
    },
    EcdsaAny {},
    DeterministicEcdsa {
        #[serde(with = "SignHashJson")]
        hash_alg: SignHash,
    },
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "AsymmetricEncryption", rename_all = "snake_case")]
#[non_exhaustive]
pub enum EncryptionJson {
    RsaPkcs1v15Crypt {},
    RsaOaep {
        #[serde(with = "HashJson")]
        hash_alg: Hash,
    },
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "RawKeyAgreement", rename_all = "UPPERCASE")]
#[non_exhaustive]
pub enum RawKeyAgreementJson {
    Ffdh,
    Ecdh,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "KeyDerivation", rename_all = "snake_case")]
#[non_exhaustive]
enum KeyDerivationJson {
    Hkdf {
        #[serde(with = "HashJson")]
        hash_alg: Hash,
    },
    Tls12Prf {
        #[serde(with = "HashJson")]
        hash_alg: Hash,
    },
    Tls12PskToMs {
        #[serde(with = "HashJson")]
        hash_alg: Hash,
    },
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "KeyAgreement", rename_all = "snake_case")]
#[non_exhaustive]
enum KeyAgreementJson {
    Raw(#[serde(with = "RawKeyAgreementJson")] RawKeyAgreement),
    WithKeyDerivation {
        #[serde(with = "RawKeyAgreementJson")]
        ka_alg: RawKeyAgreement,
        #[serde(with = "KeyDerivationJson")]
        kdf_alg: KeyDerivation,
    },
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Algorithm", rename_all = "snake_case")]
#[non_exhaustive]
pub enum AlgorithmJson {
    None {},
    Hash(#[serde(with = "HashJson")] Hash),
    Mac(#[serde(with = "MacJson")] Mac),
    Cipher(#[serde(with = "CipherJson")] Cipher),
    Aead(#[serde(with = "AeadJson")] Aead),
    AsymmetricSignature(#[serde(with = "SignatureJson")] AsymmetricSignature),
    AsymmetricEncryption(#[serde(with = "EncryptionJson")] AsymmetricEncryption),
    KeyAgreement(#[serde(with = "KeyAgreementJson")] KeyAgreement),
    KeyDerivation(#[serde(with = "KeyDerivationJson")] KeyDerivation),
}
