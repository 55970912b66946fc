package main

import "github.com/parallaxsecond/parsec-client-go/parsec"

func each[T any](values []T, describe func(T) any) []any {
	described := make([]any, len(values))
	for i, value := range values {
		described[i] = describe(value)
	}
	return described
}

func describeProvider(p *parsec.ProviderInfo) any {
	return result{
		"uuid":        p.UUID,
		"description": p.Description,
		"vendor":      p.Vendor,
		"version_maj": p.VersionMaj,
		"version_min": p.VersionMin,
		"version_rev": p.VersionRev,
		"id":          p.ID,
	}
}

func describeAuthenticator(a *parsec.AuthenticatorInfo) any {
	return result{
		"description": a.Description,
		"version_maj": a.VersionMaj,
		"version_min": a.VersionMin,
		"version_rev": a.VersionRev,
		"id":          a.ID,
	}
}

func describeKey(k *parsec.KeyInfo) any {
	return result{"provider_id": k.ProviderID, "name": k.Name, "attributes": describeAttributes(k.Attributes)}
}

var coreOperations = map[string]operation{
	"Ping": plain(func(c client, _ plainArgs) (result, error) {
		major, minor, err := c.Ping()
		return result{"wire_protocol_version_maj": major, "wire_protocol_version_min": minor}, err
	}),
	"ListProviders": plain(func(c client, _ plainArgs) (result, error) {
		providers, err := c.ListProviders()
		return result{"providers": each(providers, describeProvider)}, err
	}),
	"ListOpcodes": plain(func(c client, args plainArgs) (result, error) {
		provider, err := providerID(args.ProviderID)
		if err != nil {
			return nil, err
		}
		opcodes, err := c.ListOpcodes(provider)
		// Appended, because a nil slice would be null on the channel.
		return result{"opcodes": append([]uint32{}, opcodes...)}, err
	}),
	"ListAuthenticators": plain(func(c client, _ plainArgs) (result, error) {
		authenticators, err := c.ListAuthenticators()
		return result{"authenticators": each(authenticators, describeAuthenticator)}, err
	}),
	"ListKeys": plain(func(c client, _ plainArgs) (result, error) {
		keys, err := c.ListKeys()
		return result{"keys": each(keys, describeKey)}, err
	}),
	"ListClients": plain(func(c client, _ plainArgs) (result, error) {
		clients, err := c.ListClients()
		return result{"clients": append([]string{}, clients...)}, err
	}),
	"DeleteClient": plain(func(c client, args plainArgs) (result, error) {
		return nil, c.DeleteClient(args.Client)
	}),
}
