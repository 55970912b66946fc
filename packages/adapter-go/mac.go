package main

import (
	"github.com/parallaxsecond/parsec-client-go/interface/auth"
	"github.com/parallaxsecond/parsec-client-go/interface/operations"
	"github.com/parallaxsecond/parsec-client-go/interface/operations/psaalgorithm"
	"github.com/parallaxsecond/parsec-client-go/interface/requests"
	"github.com/parallaxsecond/parsec-client-go/parsec"
	"github.com/parallaxsecond/parsec-client-go/parsec/algorithm"

	"parsec-conformance/adapter/protocol"
)

// BasicClient's MAC methods take a *MacAlgorithm, which no exported function returns, so no program
// can call them. Until Algorithm has this accessor, the highest API that works is operations.Client.
type macAccessor interface {
	GetMac() *algorithm.MacAlgorithm
}

var macOperations = map[string]operation{
	"PsaMacCompute": withAlgorithm(macAlgorithm, func(c client, args choiceArgs, alg *algorithm.Algorithm) (result, error) {
		if accessor, ok := any(alg).(macAccessor); ok {
			return bytesIn("mac")(c.PsaMACCompute(args.KeyName, accessor.GetMac(), args.Input))
		}
		lower, mac, err := lowerLayer(alg)
		if err != nil {
			return nil, err
		}
		return bytesIn("mac")(lower.PsaMACCompute(c.provider(), c.authenticator(), args.KeyName, mac, args.Input))
	}),
	"PsaMacVerify": withAlgorithm(macAlgorithm, func(c client, args choiceArgs, alg *algorithm.Algorithm) (result, error) {
		if accessor, ok := any(alg).(macAccessor); ok {
			return nil, c.PsaMACVerify(args.KeyName, accessor.GetMac(), args.Input, args.Mac)
		}
		lower, mac, err := lowerLayer(alg)
		if err != nil {
			return nil, err
		}
		return nil, lower.PsaMACVerify(c.provider(), c.authenticator(), args.KeyName, mac, args.Input, args.Mac)
	}),
}

func lowerLayer(alg *algorithm.Algorithm) (*operations.Client, *psaalgorithm.Algorithm_Mac, error) {
	converted := alg.ToWireInterface()
	message, ok := converted.(*psaalgorithm.Algorithm)
	if !ok {
		return nil, nil, protocol.Unsupported("the client makes this MAC a %T, which none of its operations takes", converted)
	}
	lower, err := operations.InitClient()
	return lower, message.GetMac(), err
}

func (c client) provider() requests.ProviderID {
	return requests.ProviderID(c.GetImplicitProvider())
}

func (c client) authenticator() auth.Authenticator {
	switch c.GetAuthenticatorType() {
	case parsec.AuthDirect:
		return auth.NewDirectAuthenticator(c.application)
	case parsec.AuthUnixPeerCredentials:
		return auth.NewUnixPeerAuthenticator()
	}
	return auth.NewNoAuthAuthenticator()
}
