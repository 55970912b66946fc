package main

import (
	"math"

	"github.com/parallaxsecond/parsec-client-go/parsec"

	"parsec-conformance/adapter/protocol"
)

type client struct {
	*parsec.BasicClient
	// application is kept for the MAC operations, which have to authenticate by hand.
	application string
}

func providerID(number uint32) (parsec.ProviderID, error) {
	if number > math.MaxUint8 {
		return 0, protocol.Unsupported("provider %d does not fit in a ProviderID", number)
	}
	return parsec.ProviderID(number), nil
}

func setProvider(c client, number uint32) error {
	provider, err := providerID(number)
	if err == nil {
		c.SetImplicitProvider(provider)
	}
	return err
}

func makeClient(setup protocol.Setup) (client, error) {
	if setup.TimeoutMs != nil || setup.MaxResponseBytes != nil {
		return client{}, protocol.Unsupported("the client has no setting for a timeout or a size limit")
	}
	if setup.Auth.Token != nil {
		return client{}, protocol.Unsupported("the client has no JWT-SVID authenticator")
	}
	made := client{}
	config := parsec.NewClientConfig()
	if !setup.Provider.Auto {
		provider, err := providerID(setup.Provider.Number)
		if err != nil {
			return made, err
		}
		config.Provider(provider)
	}
	if setup.Auth.Application != nil {
		made.application = *setup.Auth.Application
		config.DirectAuthConfigData(made.application)
	}
	switch setup.Auth.Type {
	case "auto":
	case "none":
		config.Authenticator(parsec.NewNoAuthAuthenticator())
	case "direct":
		config.Authenticator(parsec.NewDirectAuthenticator(made.application))
	case "unix_peer":
		config.Authenticator(parsec.NewUnixPeerAuthenticator())
	default:
		return made, protocol.Unsupported("the client has no %s authenticator", setup.Auth.Type)
	}
	var err error
	made.BasicClient, err = parsec.CreateConfiguredClient(config)
	return made, err
}
