// Package protocol speaks the adapter protocol of docs/adapter-protocol.md. It knows no Parsec client.
package protocol

import (
	"encoding/hex"
	"encoding/json"
	"fmt"
)

// Setup says how to make a client.
type Setup struct {
	Endpoint         string   `json:"endpoint"`
	Provider         Provider `json:"provider"`
	Auth             Auth     `json:"auth"`
	TimeoutMs        *uint64  `json:"timeout_ms"`
	MaxResponseBytes *uint64  `json:"max_response_bytes"`
}

// Change says what to set on a live client.
type Change struct {
	Provider *uint32 `json:"provider"`
	Auth     *Auth   `json:"auth"`
}

// Auth is one of the types none, direct, unix_peer, jwt_svid and auto.
type Auth struct {
	Type        string  `json:"type"`
	Application *string `json:"application"`
	Token       *string `json:"token"`
}

// Provider is a provider's number, unless the client is to choose.
type Provider struct {
	Auto   bool
	Number uint32
}

// UnmarshalJSON reads a number or "auto".
func (p *Provider) UnmarshalJSON(data []byte) error {
	if string(data) == `"auto"` {
		p.Auto = true
		return nil
	}
	return json.Unmarshal(data, &p.Number)
}

// Bytes is hex on the channel.
type Bytes []byte

// MarshalText writes lower-case hex.
func (b Bytes) MarshalText() ([]byte, error) {
	return []byte(hex.EncodeToString(b)), nil
}

// UnmarshalText reads hex.
func (b *Bytes) UnmarshalText(text []byte) error {
	*b = make(Bytes, hex.DecodedLen(len(text)))
	_, err := hex.Decode(*b, text)
	return err
}

// Choice is a oneof: an object with one key.
type Choice struct {
	Name  string
	Value json.RawMessage
}

// UnmarshalJSON leaves Name empty if no choice was made.
func (c *Choice) UnmarshalJSON(data []byte) error {
	var fields map[string]json.RawMessage
	if err := json.Unmarshal(data, &fields); err != nil {
		return err
	}
	if len(fields) > 1 {
		return fmt.Errorf("a oneof has %d keys", len(fields))
	}
	for name, value := range fields {
		*c = Choice{Name: name, Value: value}
	}
	return nil
}

// Enum is a value's name, or the digits of a value that has none.
type Enum string

// UnmarshalJSON reads a name or a number.
func (e *Enum) UnmarshalJSON(data []byte) error {
	var number int32
	if json.Unmarshal(data, &number) == nil {
		*e = Enum(fmt.Sprint(number))
		return nil
	}
	return json.Unmarshal(data, (*string)(e))
}

// Result holds the fields of an operation's result.
type Result map[string]any

// Problem is an error that is not plainly the client's own: any other error is the outcome "failed".
type Problem struct {
	outcome string
	message string
}

func (p *Problem) Error() string { return p.message }

// Unsupported says that the client's API cannot express a call.
func Unsupported(format string, values ...any) error {
	return &Problem{outcome: "unsupported", message: fmt.Sprintf(format, values...)}
}

// AdapterError says that the adapter is at fault, or could not read a call.
func AdapterError(format string, values ...any) error {
	return &Problem{outcome: "adapter_error", message: fmt.Sprintf(format, values...)}
}

// Decode reads part of a call. A failure here is the adapter's, never the client's.
func Decode(data json.RawMessage, into any) error {
	if err := json.Unmarshal(data, into); err != nil {
		return AdapterError("cannot read the call: %v", err)
	}
	return nil
}
