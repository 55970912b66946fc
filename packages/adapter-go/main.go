// Command adapter drives github.com/parallaxsecond/parsec-client-go for parsec-conformance.
package main

import (
	"fmt"
	"os"

	"parsec-conformance/adapter/protocol"
)

// clientVersion is set by the linker.
var clientVersion string

func main() {
	adapter := protocol.Adapter[client]{
		Library:    "parsec-client-go",
		Version:    clientVersion,
		MakeClient: makeClient,
		// It declares no other capability: BasicClient cannot change its authenticator or send a
		// JWT-SVID, and its connection is documented as not safe to use across threads.
		SetProvider: setProvider,
		Operations:  allOperations(),
		Statuses:    statusErrors(),
	}
	if err := adapter.Run(); err != nil {
		fmt.Fprintln(os.Stderr, "parsec-adapter:", err)
		os.Exit(2)
	}
}
