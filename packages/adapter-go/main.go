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
		Operations: allOperations(),
		Statuses:   statusErrors(),
	}
	if err := adapter.Run(); err != nil {
		fmt.Fprintln(os.Stderr, "parsec-adapter:", err)
		os.Exit(2)
	}
}
