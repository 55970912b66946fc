package main

import (
	"strconv"

	"github.com/parallaxsecond/parsec-client-go/parsec"
	"github.com/parallaxsecond/parsec-client-go/parsec/algorithm"

	"parsec-conformance/adapter/protocol"
)

// enum ties the protocol's names to the client's constants. The adapter never supplies a number of
// its own for a name, or it would hide a constant with the wrong value.
type enum[T ~int32 | ~uint32] map[protocol.Enum]T

func (e enum[T]) read(name protocol.Enum) (T, error) {
	if value, ok := e[name]; ok {
		return value, nil
	}
	if number, err := strconv.ParseInt(string(name), 10, 32); err == nil {
		return T(number), nil
	}
	return 0, protocol.Unsupported("the client has no constant for %s", name)
}

var hashes = enum[algorithm.HashAlgorithmType]{
	"HASH_NONE":   algorithm.HashAlgorithmTypeNONE,
	"MD2":         algorithm.HashAlgorithmTypeMD2,
	"MD4":         algorithm.HashAlgorithmTypeMD4,
	"MD5":         algorithm.HashAlgorithmTypeMD5,
	"RIPEMD160":   algorithm.HashAlgorithmTypeRIPEMD160,
	"SHA_1":       algorithm.HashAlgorithmTypeSHA1,
	"SHA_224":     algorithm.HashAlgorithmTypeSHA224,
	"SHA_256":     algorithm.HashAlgorithmTypeSHA256,
	"SHA_384":     algorithm.HashAlgorithmTypeSHA384,
	"SHA_512":     algorithm.HashAlgorithmTypeSHA512,
	"SHA_512_224": algorithm.HashAlgorithmTypeSHA512_224,
	"SHA_512_256": algorithm.HashAlgorithmTypeSHA512_256,
	"SHA3_224":    algorithm.HashAlgorithmTypeSHA3_224,
	"SHA3_256":    algorithm.HashAlgorithmTypeSHA3_256,
	"SHA3_384":    algorithm.HashAlgorithmTypeSHA3_384,
	"SHA3_512":    algorithm.HashAlgorithmTypeSHA3_512,
}

var cipherModes = enum[algorithm.CipherModeType]{
	"CIPHER_NONE":    algorithm.CipherModeCIPHERNONE,
	"STREAM_CIPHER":  algorithm.CipherModeSTREAMCIPHER,
	"CTR":            algorithm.CipherModeCTR,
	"CFB":            algorithm.CipherModeCFB,
	"OFB":            algorithm.CipherModeOFB,
	"XTS":            algorithm.CipherModeXTS,
	"ECB_NO_PADDING": algorithm.CipherModeECBNOPADDING,
	"CBC_NO_PADDING": algorithm.CipherModeCBCNOPADDING,
	"CBC_PKCS7":      algorithm.CipherModeCBCPKCS7,
}

var aeadModes = enum[algorithm.AeadAlgorithmType]{
	"AEAD_WITH_DEFAULT_LENGTH_TAG_NONE": algorithm.AeadAlgorithmNODEFAULTTAG,
	"CCM":                               algorithm.AeadAlgorithmCCM,
	"GCM":                               algorithm.AeadAlgorithmGCM,
	"CHACHA20_POLY1305":                 algorithm.AeadAlgorithmChacha20Poly1305,
}

var rawKeyAgreements = enum[algorithm.KeyAgreementRawType]{
	"RAW_NONE": algorithm.KeyAgreementRAWNONE,
	"FFDH":     algorithm.KeyAgreementFFDH,
	"ECDH":     algorithm.KeyAgreementECDH,
}

var eccFamilies = enum[parsec.EccFamily]{
	"ECC_FAMILY_NONE": parsec.KeyTypeECCFAMILYNONE,
	"SECP_K1":         parsec.KeyTypeSECPK1,
	"SECP_R1":         parsec.KeyTypeSECPR1,
	"SECP_R2":         parsec.KeyTypeSECPR2,
	"SECT_K1":         parsec.KeyTypeSECTK1,
	"SECT_R1":         parsec.KeyTypeSECTR1,
	"SECT_R2":         parsec.KeyTypeSECTR2,
	"BRAINPOOL_P_R1":  parsec.KeyTypeBRAINPOOLPR1,
	"FRP":             parsec.KeyTypeFRP,
	"MONTGOMERY":      parsec.KeyTypeMONTGOMERY,
}

var dhFamilies = enum[parsec.DhFamily]{"RFC7919": parsec.KeyTypeRFC7919}
