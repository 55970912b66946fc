package protocol

import (
	"bufio"
	"encoding/json"
	"errors"
	"net"
	"os"
	"reflect"
	"strings"
	"testing"
	"time"
)

var errRefusal = errors.New("no such key")

// The operations are plain functions that show the loop each way in which a call can end.
func testAdapter(hang <-chan struct{}) *Adapter[string] {
	ending := func(err error) Operation[string] {
		return func(string, json.RawMessage) (Result, error) { return nil, err }
	}
	return &Adapter[string]{
		Library: "library",
		Version: "1.2.3",
		MakeClient: func(setup Setup) (string, error) {
			if setup.Provider.Auto {
				return "", errRefusal
			}
			return os.Getenv("PARSEC_SERVICE_ENDPOINT"), nil
		},
		Statuses: StatusErrors{1140: errRefusal},
		Operations: map[string]Operation[string]{
			"Endpoint": func(client string, _ json.RawMessage) (Result, error) { return Result{"endpoint": client}, nil },
			"Echo": func(_ string, data json.RawMessage) (Result, error) {
				var arguments struct {
					Data Bytes
					Alg  Choice
					Hash Enum
				}
				err := Decode(data, &arguments)
				return Result{"data": arguments.Data, "alg": arguments.Alg.Name, "hash": arguments.Hash}, err
			},
			"Nothing": ending(nil),
			"Refuse":  ending(errRefusal),
			"Fail":    ending(errors.New("broken pipe")),
			"Panic":   func(string, json.RawMessage) (Result, error) { panic("out of range") },
			"Hang":    func(string, json.RawMessage) (Result, error) { <-hang; return nil, nil },
		},
	}
}

type runner struct {
	*testing.T
	channel  net.Conn
	reader   *bufio.Reader
	greeting map[string]any
	ended    chan error
}

func start(t *testing.T) *runner {
	t.Setenv("PARSEC_SERVICE_ENDPOINT", "")
	ours, theirs := net.Pipe()
	hang := make(chan struct{})
	t.Cleanup(func() { ours.Close(); close(hang) })
	r := &runner{T: t, channel: ours, reader: bufio.NewReader(ours), ended: make(chan error, 1)}
	go func() { r.ended <- testAdapter(hang).Serve(theirs) }()
	r.greeting = r.receive()
	return r
}

func (r *runner) send(line string) {
	if _, err := r.channel.Write([]byte(line + "\n")); err != nil {
		r.Fatal(err)
	}
}

func (r *runner) receive() (message map[string]any) {
	line, err := r.reader.ReadBytes('\n')
	if err == nil {
		err = json.Unmarshal(line, &message)
	}
	if err != nil {
		r.Fatal(err)
	}
	return message
}

// holds checks the fields that expected has.
func (r *runner) holds(message map[string]any, expected string) {
	r.Helper()
	var fields map[string]any
	if err := json.Unmarshal([]byte(expected), &fields); err != nil {
		r.Fatal(err)
	}
	for name, value := range fields {
		if !reflect.DeepEqual(message[name], value) {
			r.Errorf("%s: expected %.200v, got %.200v", name, value, message[name])
		}
	}
}

func (r *runner) expect(line, answer string) {
	r.Helper()
	r.send(line)
	r.holds(r.receive(), answer)
}

const client = `"client":{"endpoint":"unix:/a","provider":1,"auth":{"type":"none"}}`

func TestGreeting(t *testing.T) {
	r := start(t)
	r.holds(r.greeting, `{"protocol":1,"library":"library","version":"1.2.3",
		"operations":["Echo","Endpoint","Fail","Hang","Nothing","Panic","Refuse"]}`)
	if r.greeting["uid"] != float64(os.Getuid()) {
		t.Errorf("uid: got %v", r.greeting["uid"])
	}
}

func TestOutcomes(t *testing.T) {
	r := start(t)
	for operation, answer := range map[string]string{
		"Nothing":  `{"id":7,"outcome":"returned","result":{}}`,
		"Refuse":   `{"id":7,"outcome":"refused","status":1140,"message":"no such key"}`,
		"Fail":     `{"id":7,"outcome":"failed","status":null,"message":"broken pipe"}`,
		"Panic":    `{"id":7,"outcome":"panicked","message":"out of range"}`,
		"Invented": `{"id":7,"outcome":"unsupported"}`,
	} {
		r.expect(`{"id":7,`+client+`,"operation":"`+operation+`","arguments":{},"later":true}`, answer)
	}
}

func TestAChangeIsNeverIgnored(t *testing.T) {
	r := start(t)
	r.holds(r.greeting, `{"capabilities":[]}`)
	r.expect(`{"id":1,`+client+`,"operation":"Nothing"}`, `{"outcome":"returned"}`)
	r.expect(`{"id":2,"change":{"provider":2},"operation":"Nothing"}`, `{"outcome":"unsupported"}`)
	r.expect(`{"id":3,"change":{"auth":{"type":"none"}},"operation":"Nothing"}`, `{"outcome":"unsupported"}`)
}

func TestValues(t *testing.T) {
	r := start(t)
	large := strings.Repeat("0f", 1<<20)
	r.expect(`{"id":1,`+client+`,"operation":"Echo","arguments":{"data":"`+large+`","alg":{"cmac":{}},"hash":"MD5"}}`,
		`{"result":{"data":"`+large+`","alg":"cmac","hash":"MD5"}}`)
	r.expect(`{"id":2,"operation":"Echo","arguments":{"data":"","alg":{},"hash":99}}`,
		`{"result":{"data":"","alg":"","hash":"99"}}`)
}

func TestUnreadableCallsAreTheAdaptersFault(t *testing.T) {
	r := start(t)
	r.expect(`{"id":1,"operation":"Nothing"}`, `{"id":1,"outcome":"adapter_error"}`)
	r.expect(`{"id":2,"operation":5}`, `{"id":2,"outcome":"adapter_error"}`)
	r.expect(`nonsense`, `{"id":null,"outcome":"adapter_error"}`)
	r.expect(`{"id":3,`+client+`,"operation":"Echo","arguments":{"data":"xy"}}`, `{"outcome":"adapter_error"}`)
	r.expect(`{"id":4,"operation":"Echo","arguments":{"alg":{"a":1,"b":2}}}`, `{"outcome":"adapter_error"}`)
}

func TestAClientLastsUntilTheNextIsAskedFor(t *testing.T) {
	r := start(t)
	r.expect(`{"id":1,`+client+`,"operation":"Endpoint"}`, `{"result":{"endpoint":"unix:/a"}}`)
	r.expect(`{"id":2,"operation":"Endpoint"}`, `{"result":{"endpoint":"unix:/a"}}`)
	r.expect(`{"id":3,"client":{"endpoint":"unix:/b","provider":"auto"},"operation":"Endpoint"}`,
		`{"outcome":"refused","status":1140}`)
	r.expect(`{"id":4,"operation":"Endpoint"}`, `{"outcome":"adapter_error"}`)
}

func TestNoClientIsMadeWithoutAnEndpoint(t *testing.T) {
	start(t).expect(`{"id":1,"client":{"provider":1},"operation":"Endpoint"}`, `{"outcome":"unsupported"}`)
}

func TestServeEndsWhileACallHangs(t *testing.T) {
	r := start(t)
	r.send(`{"id":1,` + client + `,"operation":"Hang"}`)
	r.channel.Close()
	select {
	case err := <-r.ended:
		if err != nil {
			t.Error(err)
		}
	case <-time.After(time.Minute):
		t.Error("Serve outlived its channel")
	}
}
