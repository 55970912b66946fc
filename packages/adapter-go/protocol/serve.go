package protocol

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"sort"
	"strconv"
	"syscall"
)

// Operation performs one call on a client of type C.
type Operation[C any] func(client C, arguments json.RawMessage) (Result, error)

// Adapter describes a client library.
type Adapter[C any] struct {
	Library string
	Version string
	// MakeClient is called once PARSEC_SERVICE_ENDPOINT is set.
	MakeClient func(Setup) (C, error)
	// SetProvider is nil if a live client cannot change its provider.
	SetProvider func(client C, provider uint32) error
	Operations  map[string]Operation[C]
	Statuses    StatusErrors

	// client outlives its call, so that a connection which it leaks stays open for the mock to see.
	client *C
}

type call struct {
	Client    *Setup          `json:"client"`
	Change    *Change         `json:"change"`
	Operation string          `json:"operation"`
	Arguments json.RawMessage `json:"arguments"`
}

// Run connects to the runner and serves it.
func (a *Adapter[C]) Run() error {
	path := os.Getenv("PARSEC_CONFORMANCE_CHANNEL")
	if path == "" {
		return errors.New("PARSEC_CONFORMANCE_CHANNEL is not set: parsec-conformance starts this program")
	}
	channel, err := net.Dial("unix", path)
	if err != nil {
		return err
	}
	defer channel.Close()
	if uid, err := strconv.Atoi(os.Getenv("PARSEC_CONFORMANCE_UID")); err == nil {
		// A refusal shows in the greeting.
		_ = syscall.Setuid(uid)
	}
	return a.Serve(channel)
}

// Serve greets and then answers calls. It returns when the channel closes, even if a call hangs.
func (a *Adapter[C]) Serve(channel io.ReadWriter) error {
	encoder := json.NewEncoder(channel)
	if err := encoder.Encode(a.greeting()); err != nil {
		return err
	}
	lines := make(chan []byte, 1)
	defer close(lines)
	go func() {
		for line := range lines {
			// A closed channel ends the loop below too.
			_ = encoder.Encode(a.answer(line))
		}
	}()
	reader := bufio.NewReader(channel)
	for {
		line, err := reader.ReadBytes('\n')
		if err != nil {
			return nil
		}
		lines <- line
	}
}

func (a *Adapter[C]) greeting() map[string]any {
	names := make([]string, 0, len(a.Operations))
	for name := range a.Operations {
		names = append(names, name)
	}
	sort.Strings(names)
	capabilities := []string{}
	if a.SetProvider != nil {
		capabilities = append(capabilities, "change_provider")
	}
	return map[string]any{
		"protocol":     1,
		"library":      a.Library,
		"version":      a.Version,
		"operations":   names,
		"capabilities": capabilities,
		"uid":          os.Getuid(),
	}
}

func (a *Adapter[C]) answer(line []byte) (answer map[string]any) {
	var header struct {
		ID json.RawMessage `json:"id"`
	}
	// Read apart from the rest, so that even a call that makes no sense is answered under its id.
	_ = json.Unmarshal(line, &header)
	defer func() {
		if value := recover(); value != nil {
			answer = map[string]any{"outcome": "panicked", "message": fmt.Sprint(value)}
		}
		answer["id"] = header.ID
	}()
	result, err := a.perform(line)
	if err != nil {
		return a.describe(err)
	}
	if result == nil {
		result = Result{}
	}
	return map[string]any{"outcome": "returned", "result": result}
}

func (a *Adapter[C]) describe(err error) map[string]any {
	var problem *Problem
	if errors.As(err, &problem) {
		return map[string]any{"outcome": problem.outcome, "message": problem.message}
	}
	message := err.Error()
	statuses := a.Statuses.Find(err)
	if len(statuses) == 1 {
		return map[string]any{"outcome": "refused", "status": statuses[0], "message": message}
	}
	if len(statuses) > 1 {
		// A caller could not tell which one the service sent.
		message = fmt.Sprintf("%s (the client has this error for each of the statuses %v)", message, statuses)
	}
	return map[string]any{"outcome": "failed", "message": message}
}

func (a *Adapter[C]) perform(line []byte) (Result, error) {
	var c call
	if err := Decode(line, &c); err != nil {
		return nil, err
	}
	operation, known := a.Operations[c.Operation]
	if !known {
		return nil, Unsupported("the client has no %s", c.Operation)
	}
	if c.Client != nil {
		if err := a.replaceClient(*c.Client); err != nil {
			return nil, err
		}
	}
	if a.client == nil {
		return nil, AdapterError("no client has been made")
	}
	if c.Change != nil {
		if err := a.change(*c.Change); err != nil {
			return nil, err
		}
	}
	return operation(*a.client, c.Arguments)
}

func (a *Adapter[C]) change(change Change) error {
	if change.Auth != nil || change.Provider == nil || a.SetProvider == nil {
		return Unsupported("the client cannot make this change while it is live")
	}
	return a.SetProvider(*a.client, *change.Provider)
}

func (a *Adapter[C]) replaceClient(setup Setup) error {
	a.client = nil
	if setup.Endpoint == "" {
		return Unsupported("with an empty endpoint the client would call the machine's own service")
	}
	if err := os.Setenv("PARSEC_SERVICE_ENDPOINT", setup.Endpoint); err != nil {
		return AdapterError("cannot set the endpoint: %v", err)
	}
	client, err := a.MakeClient(setup)
	if err == nil {
		a.client = &client
	}
	return err
}
