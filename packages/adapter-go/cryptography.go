package main

import "github.com/parallaxsecond/parsec-client-go/parsec/algorithm"

var keyOperations = map[string]operation{
	"PsaGenerateKey": plain(func(c client, args plainArgs) (result, error) {
		attributes, err := args.Attributes.forClient()
		if err != nil {
			return nil, err
		}
		return nil, c.PsaGenerateKey(args.KeyName, attributes)
	}),
	"PsaImportKey": plain(func(c client, args plainArgs) (result, error) {
		attributes, err := args.Attributes.forClient()
		if err != nil {
			return nil, err
		}
		return nil, c.PsaImportKey(args.KeyName, attributes, args.Data)
	}),
	"PsaDestroyKey": plain(func(c client, args plainArgs) (result, error) {
		return nil, c.PsaDestroyKey(args.KeyName)
	}),
	"PsaExportKey": plain(func(c client, args plainArgs) (result, error) {
		return bytesIn("data")(c.PsaExportKey(args.KeyName))
	}),
	"PsaExportPublicKey": plain(func(c client, args plainArgs) (result, error) {
		return bytesIn("data")(c.PsaExportPublicKey(args.KeyName))
	}),
}

var cryptographicOperations = map[string]operation{
	"PsaGenerateRandom": plain(func(c client, args plainArgs) (result, error) {
		return bytesIn("random_bytes")(c.PsaGenerateRandom(args.Size))
	}),
	"PsaHashCompute": withAlgorithm(hashes.read, func(c client, args enumArgs, hash algorithm.HashAlgorithmType) (result, error) {
		return bytesIn("hash")(c.PsaHashCompute(args.Input, hash))
	}),
	"PsaSignHash": withAlgorithm(signatureAlgorithm, func(c client, args choiceArgs, alg *algorithm.Algorithm) (result, error) {
		return bytesIn("signature")(c.PsaSignHash(args.KeyName, args.Hash, alg.GetAsymmetricSignature()))
	}),
	"PsaVerifyHash": withAlgorithm(signatureAlgorithm, func(c client, args choiceArgs, alg *algorithm.Algorithm) (result, error) {
		return nil, c.PsaVerifyHash(args.KeyName, args.Hash, args.Signature, alg.GetAsymmetricSignature())
	}),
	"PsaSignMessage": withAlgorithm(signatureAlgorithm, func(c client, args choiceArgs, alg *algorithm.Algorithm) (result, error) {
		return bytesIn("signature")(c.PsaSignMessage(args.KeyName, args.Message, alg.GetAsymmetricSignature()))
	}),
	"PsaVerifyMessage": withAlgorithm(signatureAlgorithm, func(c client, args choiceArgs, alg *algorithm.Algorithm) (result, error) {
		return nil, c.PsaVerifyMessage(args.KeyName, args.Message, args.Signature, alg.GetAsymmetricSignature())
	}),
	"PsaAsymmetricEncrypt": withAlgorithm(encryptionAlgorithm, func(c client, args choiceArgs, alg *algorithm.Algorithm) (result, error) {
		return bytesIn("ciphertext")(c.PsaAsymmetricEncrypt(args.KeyName, alg.GetAsymmetricEncryption(), args.Salt, args.Plaintext))
	}),
	"PsaAsymmetricDecrypt": withAlgorithm(encryptionAlgorithm, func(c client, args choiceArgs, alg *algorithm.Algorithm) (result, error) {
		return bytesIn("plaintext")(c.PsaAsymmetricDecrypt(args.KeyName, alg.GetAsymmetricEncryption(), args.Salt, args.Ciphertext))
	}),
	"PsaAeadEncrypt": withAlgorithm(aeadAlgorithm, func(c client, args choiceArgs, alg *algorithm.Algorithm) (result, error) {
		return bytesIn("ciphertext")(c.PsaAeadEncrypt(args.KeyName, alg.GetAead(), args.Nonce, args.AdditionalData, args.Plaintext))
	}),
	"PsaAeadDecrypt": withAlgorithm(aeadAlgorithm, func(c client, args choiceArgs, alg *algorithm.Algorithm) (result, error) {
		return bytesIn("plaintext")(c.PsaAeadDecrypt(args.KeyName, alg.GetAead(), args.Nonce, args.AdditionalData, args.Ciphertext))
	}),
	"PsaCipherEncrypt": withAlgorithm(cipherModes.read, func(c client, args enumArgs, mode algorithm.CipherModeType) (result, error) {
		return bytesIn("ciphertext")(c.PsaCipherEncrypt(args.KeyName, algorithm.NewCipher(mode).GetCipher(), args.Plaintext))
	}),
	"PsaCipherDecrypt": withAlgorithm(cipherModes.read, func(c client, args enumArgs, mode algorithm.CipherModeType) (result, error) {
		return bytesIn("plaintext")(c.PsaCipherDecrypt(args.KeyName, algorithm.NewCipher(mode).GetCipher(), args.Ciphertext))
	}),
	"PsaRawKeyAgreement": withAlgorithm(rawKeyAgreements.read, func(c client, args enumArgs, raw algorithm.KeyAgreementRawType) (result, error) {
		return bytesIn("shared_secret")(c.PsaRawKeyAgreement(&algorithm.KeyAgreementRaw{RawAlg: raw}, args.PrivateKeyName, args.PeerKey))
	}),
}
