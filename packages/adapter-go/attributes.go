package main

import (
	"encoding/json"

	"github.com/parallaxsecond/parsec-client-go/parsec"
	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/proto"

	"parsec-conformance/adapter/protocol"
)

// usageFlags converts to and from parsec.UsageFlags, whose fields it has.
type usageFlags struct {
	Export        bool `json:"export"`
	Copy          bool `json:"copy"`
	Cache         bool `json:"cache"`
	Encrypt       bool `json:"encrypt"`
	Decrypt       bool `json:"decrypt"`
	SignMessage   bool `json:"sign_message"`
	VerifyMessage bool `json:"verify_message"`
	SignHash      bool `json:"sign_hash"`
	VerifyHash    bool `json:"verify_hash"`
	Derive        bool `json:"derive"`
}

type attributes struct {
	KeyType   protocol.Choice `json:"key_type"`
	KeyBits   uint32          `json:"key_bits"`
	KeyPolicy struct {
		KeyUsageFlags usageFlags      `json:"key_usage_flags"`
		KeyAlgorithm  protocol.Choice `json:"key_algorithm"`
	} `json:"key_policy"`
}

func keyType(choice protocol.Choice) (*parsec.KeyType, error) {
	factory := parsec.NewKeyType()
	plain := map[string]func() *parsec.KeyType{
		"raw_data":       factory.RawData,
		"hmac":           factory.Hmac,
		"derive":         factory.Derive,
		"aes":            factory.Aes,
		"des":            factory.Des,
		"camellia":       factory.Camellia,
		"arc4":           factory.Arc4,
		"chacha20":       factory.Chacha20,
		"rsa_public_key": factory.RsaPublicKey,
		"rsa_key_pair":   factory.RsaKeyPair,
	}
	if build, ok := plain[choice.Name]; ok {
		return build(), nil
	}
	switch choice.Name {
	case "ecc_key_pair":
		return inFamily(choice, "curve_family", eccFamilies, factory.EccKeyPair)
	case "ecc_public_key":
		return inFamily(choice, "curve_family", eccFamilies, factory.EccPublicKey)
	case "dh_key_pair":
		return inFamily(choice, "group_family", dhFamilies, factory.DhKeyPair)
	case "dh_public_key":
		return inFamily(choice, "group_family", dhFamilies, factory.DhPublicKey)
	}
	return nil, noFactory("this key type")
}

func inFamily[T ~int32](choice protocol.Choice, field string, families enum[T], factory func(T) *parsec.KeyType) (*parsec.KeyType, error) {
	var fields map[string]protocol.Enum
	if err := protocol.Decode(choice.Value, &fields); err != nil {
		return nil, err
	}
	family, err := families.read(fields[field])
	return factory(family), err
}

func (a attributes) forClient() (*parsec.KeyAttributes, error) {
	kind, err := keyType(a.KeyType)
	if err != nil {
		return nil, err
	}
	permitted, err := policyAlgorithm(a.KeyPolicy.KeyAlgorithm)
	flags := parsec.UsageFlags(a.KeyPolicy.KeyUsageFlags)
	policy := &parsec.KeyPolicy{KeyUsageFlags: &flags, KeyAlgorithm: permitted}
	return &parsec.KeyAttributes{KeyType: kind, KeyBits: a.KeyBits, KeyPolicy: policy}, err
}

// describeAttributes leaves out whatever the client left nil.
func describeAttributes(a *parsec.KeyAttributes) protocol.Result {
	described := protocol.Result{}
	if a == nil {
		return described
	}
	described["key_bits"] = a.KeyBits
	if a.KeyType != nil {
		described["key_type"] = describeOpaque(a.KeyType)
	}
	if a.KeyPolicy != nil {
		policy := protocol.Result{}
		if flags := a.KeyPolicy.KeyUsageFlags; flags != nil {
			policy["key_usage_flags"] = usageFlags(*flags)
		}
		if permitted := a.KeyPolicy.KeyAlgorithm; permitted != nil {
			policy["key_algorithm"] = describeOpaque(permitted)
		}
		described["key_policy"] = policy
	}
	return described
}

// describeOpaque reads a key type or an algorithm through ToWireInterface, its only full accessor.
func describeOpaque(value parsec.ToWire) (described any) {
	message, ok := value.ToWireInterface().(proto.Message)
	if !ok {
		return protocol.Result{}
	}
	text, err := protojson.MarshalOptions{UseProtoNames: true, EmitUnpopulated: true}.Marshal(message)
	if err != nil || json.Unmarshal(text, &described) != nil {
		return protocol.Result{}
	}
	return flattenSignHashes(described)
}

func flattenSignHashes(value any) any {
	fields, ok := value.(map[string]any)
	if !ok {
		return value
	}
	if hash, ok := fields["specific"]; ok {
		return hash
	}
	if _, ok := fields["any"]; ok {
		return "ANY"
	}
	for name, field := range fields {
		fields[name] = flattenSignHashes(field)
	}
	return fields
}
