package main

import (
	"encoding/json"

	"parsec-conformance/adapter/protocol"
)

// arguments has the fields of every operation. A is the form of its alg: an Enum or a Choice.
type arguments[A any] struct {
	Alg            A              `json:"alg"`
	Attributes     attributes     `json:"attributes"`
	Client         string         `json:"client"`
	KeyName        string         `json:"key_name"`
	PrivateKeyName string         `json:"private_key_name"`
	ProviderID     uint32         `json:"provider_id"`
	Size           uint64         `json:"size,string"`
	AdditionalData protocol.Bytes `json:"additional_data"`
	Ciphertext     protocol.Bytes `json:"ciphertext"`
	Data           protocol.Bytes `json:"data"`
	Hash           protocol.Bytes `json:"hash"`
	Input          protocol.Bytes `json:"input"`
	Mac            protocol.Bytes `json:"mac"`
	Message        protocol.Bytes `json:"message"`
	Nonce          protocol.Bytes `json:"nonce"`
	PeerKey        protocol.Bytes `json:"peer_key"`
	Plaintext      protocol.Bytes `json:"plaintext"`
	Salt           protocol.Bytes `json:"salt"`
	Signature      protocol.Bytes `json:"signature"`
}

type (
	operation  = protocol.Operation[client]
	result     = protocol.Result
	plainArgs  = arguments[struct{}]
	enumArgs   = arguments[protocol.Enum]
	choiceArgs = arguments[protocol.Choice]
)

func plain[A any](perform func(client, arguments[A]) (result, error)) operation {
	return func(c client, data json.RawMessage) (result, error) {
		var args arguments[A]
		if err := protocol.Decode(data, &args); err != nil {
			return nil, err
		}
		return perform(c, args)
	}
}

// withAlgorithm turns alg into the client's type first.
func withAlgorithm[A, T any](read func(A) (T, error), perform func(client, arguments[A], T) (result, error)) operation {
	return plain(func(c client, args arguments[A]) (result, error) {
		alg, err := read(args.Alg)
		if err != nil {
			return nil, err
		}
		return perform(c, args, alg)
	})
}

// bytesIn makes a result of the one byte string that a method returns.
func bytesIn(field string) func([]byte, error) (result, error) {
	return func(value []byte, err error) (result, error) {
		return result{field: protocol.Bytes(value)}, err
	}
}

func allOperations() map[string]operation {
	all := map[string]operation{}
	for _, group := range []map[string]operation{coreOperations, keyOperations, cryptographicOperations, macOperations} {
		for name, perform := range group {
			all[name] = perform
		}
	}
	return all
}
