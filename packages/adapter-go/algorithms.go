package main

import (
	"github.com/parallaxsecond/parsec-client-go/parsec/algorithm"

	"parsec-conformance/adapter/protocol"
)

// parameters has the fields of every choice that has any.
type parameters struct {
	HashAlg   protocol.Enum   `json:"hash_alg"`
	AeadAlg   protocol.Enum   `json:"aead_alg"`
	TagLength uint32          `json:"tag_length"`
	MacAlg    protocol.Choice `json:"mac_alg"`
	MacLength uint32          `json:"mac_length"`
}

type hashFactory = func(algorithm.HashAlgorithmType) *algorithm.Algorithm

func noFactory(what string) error {
	return protocol.Unsupported("the client's factories cannot make %s", what)
}

// fromValue reads the value of a choice, and hands it to one of the functions below.
func fromValue[V any](choice protocol.Choice, build func(V) (*algorithm.Algorithm, error)) (*algorithm.Algorithm, error) {
	var value V
	if err := protocol.Decode(choice.Value, &value); err != nil {
		return nil, err
	}
	return build(value)
}

func fromEnum[T ~int32 | ~uint32](choice protocol.Choice, values enum[T], factory func(T) *algorithm.Algorithm) (*algorithm.Algorithm, error) {
	return fromValue(choice, func(name protocol.Enum) (*algorithm.Algorithm, error) {
		value, err := values.read(name)
		return factory(value), err
	})
}

// withHash takes anyHash for "ANY", where the client has such a factory.
func withHash(choice protocol.Choice, specific hashFactory, anyHash func() *algorithm.Algorithm) (*algorithm.Algorithm, error) {
	return fromValue(choice, func(p parameters) (*algorithm.Algorithm, error) {
		if p.HashAlg != "ANY" {
			hash, err := hashes.read(p.HashAlg)
			return specific(hash), err
		}
		if anyHash == nil {
			return nil, noFactory(choice.Name + " with any hash")
		}
		return anyHash(), nil
	})
}

func signatureAlgorithm(choice protocol.Choice) (*algorithm.Algorithm, error) {
	factory := algorithm.NewAsymmetricSignature()
	switch choice.Name {
	case "rsa_pkcs1v15_sign":
		return withHash(choice, factory.RsaPkcs1V15Sign, factory.RsaPkcs1V15SignAny)
	case "rsa_pkcs1v15_sign_raw":
		return factory.RsaPkcs1V15SignRaw(), nil
	case "rsa_pss":
		return withHash(choice, factory.RsaPss, factory.RsaPssAny)
	case "ecdsa":
		// EcdsaAny is another algorithm: ECDSA on input that is no particular hash.
		return withHash(choice, factory.Ecdsa, nil)
	case "ecdsa_any":
		return factory.EcdsaAny(), nil
	case "deterministic_ecdsa":
		return withHash(choice, factory.DeterministicEcdsa, factory.DeterministicEcdsaAny)
	}
	return nil, noFactory("this signature algorithm")
}

func encryptionAlgorithm(choice protocol.Choice) (*algorithm.Algorithm, error) {
	factory := algorithm.NewAsymmetricEncryption()
	switch choice.Name {
	case "rsa_pkcs1v15_crypt":
		return factory.RsaPkcs1V15Crypt(), nil
	case "rsa_oaep":
		return withHash(choice, factory.RsaOaep, nil)
	}
	return nil, noFactory("this encryption algorithm")
}

func aeadAlgorithm(choice protocol.Choice) (*algorithm.Algorithm, error) {
	factory := algorithm.NewAead()
	switch choice.Name {
	case "aead_with_default_length_tag":
		return fromEnum(choice, aeadModes, factory.Aead)
	case "aead_with_shortened_tag":
		return fromValue(choice, func(p parameters) (*algorithm.Algorithm, error) {
			mode, err := aeadModes.read(p.AeadAlg)
			return factory.AeadShortenedTag(mode, p.TagLength), err
		})
	}
	return nil, noFactory("this AEAD algorithm")
}

func fullLengthMac(choice protocol.Choice) (*algorithm.Algorithm, error) {
	factory := algorithm.NewMAC()
	switch choice.Name {
	case "hmac":
		return withHash(choice, factory.HMAC, nil)
	case "cbc_mac":
		return factory.CBCMAC(), nil
	case "cmac":
		return factory.CMAC(), nil
	}
	return nil, noFactory("this MAC")
}

func truncatedMac(p parameters) (*algorithm.Algorithm, error) {
	factory := algorithm.NewMAC()
	switch p.MacAlg.Name {
	case "hmac":
		truncated := func(hash algorithm.HashAlgorithmType) *algorithm.Algorithm {
			return factory.HMACTruncated(hash, p.MacLength)
		}
		return withHash(p.MacAlg, truncated, nil)
	case "cbc_mac":
		return factory.CBCMACTruncated(p.MacLength), nil
	case "cmac":
		return factory.CMACTruncated(p.MacLength), nil
	}
	return nil, noFactory("this MAC")
}

func macAlgorithm(choice protocol.Choice) (*algorithm.Algorithm, error) {
	switch choice.Name {
	case "full_length":
		return fromValue(choice, fullLengthMac)
	case "truncated":
		return fromValue(choice, truncatedMac)
	}
	return nil, noFactory("this MAC")
}

func keyAgreementAlgorithm(choice protocol.Choice) (*algorithm.Algorithm, error) {
	if choice.Name != "raw" {
		// FFDH and ECDH take a *KeyDerivation, which no exported function returns.
		return nil, noFactory("a key agreement with key derivation")
	}
	return fromValue(choice, func(name protocol.Enum) (*algorithm.Algorithm, error) {
		switch name {
		case "FFDH":
			return algorithm.NewKeyAgreement().RawFFDH(), nil
		case "ECDH":
			return algorithm.NewKeyAgreement().RawECDH(), nil
		}
		return nil, noFactory("this key agreement")
	})
}

func keyDerivationAlgorithm(choice protocol.Choice) (*algorithm.Algorithm, error) {
	factory := algorithm.NewKeyDerivation()
	switch choice.Name {
	case "hkdf":
		return withHash(choice, factory.Hkdf, nil)
	case "tls12_prf":
		return withHash(choice, factory.TLS12PRF, nil)
	case "tls12_psk_to_ms":
		return withHash(choice, factory.TLS12PSKToMs, nil)
	}
	return nil, noFactory("this key derivation")
}

func policyAlgorithm(choice protocol.Choice) (*algorithm.Algorithm, error) {
	switch choice.Name {
	case "hash":
		return fromEnum(choice, hashes, algorithm.NewHashAlgorithm)
	case "cipher":
		return fromEnum(choice, cipherModes, algorithm.NewCipher)
	case "mac":
		return fromValue(choice, macAlgorithm)
	case "aead":
		return fromValue(choice, aeadAlgorithm)
	case "asymmetric_signature":
		return fromValue(choice, signatureAlgorithm)
	case "asymmetric_encryption":
		return fromValue(choice, encryptionAlgorithm)
	case "key_agreement":
		return fromValue(choice, keyAgreementAlgorithm)
	case "key_derivation":
		return fromValue(choice, keyDerivationAlgorithm)
	}
	return nil, noFactory("a policy that permits no algorithm")
}
