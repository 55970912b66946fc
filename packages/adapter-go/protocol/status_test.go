package protocol

import (
	"errors"
	"fmt"
	"net"
	"os"
	"reflect"
	"syscall"
	"testing"
)

type withCause struct{ cause error }

func (w withCause) Error() string { return "the call failed" }
func (w withCause) Cause() error  { return w.cause }

type joined []error

func (j joined) Error() string   { return "several errors" }
func (j joined) Unwrap() []error { return j }

func TestFindStatus(t *testing.T) {
	statuses := StatusErrors{
		6:    errors.New("provider missing"),
		7:    errors.New("bad body"),
		8:    errors.New("bad body"),
		1135: errors.New("invalid argument"),
		1140: errors.New("missing"),
	}
	missing := errors.New("missing")
	socket := &net.OpError{Op: "dial", Net: "unix", Err: os.NewSyscallError("connect", syscall.EINVAL)}
	for name, test := range map[string]struct {
		err  error
		want []uint16
	}{
		"plain":                     {missing, []uint16{1140}},
		"wrapped twice":             {fmt.Errorf("a: %w", fmt.Errorf("%w (b)", missing)), []uint16{1140}},
		"with a cause":              {withCause{missing}, []uint16{1140}},
		"joined":                    {joined{errors.New("other"), missing}, []uint16{1140}},
		"formatted":                 {fmt.Errorf("a: %v", statuses[6]), []uint16{6}},
		"one text, two statuses":    {errors.New("bad body"), []uint16{7, 8}},
		"one text, distinct values": {fmt.Errorf("a: %w", statuses[8]), []uint16{8}},
		"a longer text":             {errors.New("the header is missing"), nil},
		"a socket's error":          {fmt.Errorf("a: %w", socket), nil},
		"a socket's, formatted":     {fmt.Errorf("a: %v", socket), nil},
		"an errno":                  {fmt.Errorf("a: %w", syscall.EINVAL), nil},
	} {
		if got := statuses.Find(test.err); !reflect.DeepEqual(got, test.want) {
			t.Errorf("%s: got %v, want %v", name, got, test.want)
		}
	}
}

func TestAmbiguousStatusIsNoRefusal(t *testing.T) {
	adapter := Adapter[string]{Statuses: StatusErrors{7: errors.New("bad body"), 8: errors.New("bad body")}}
	want := map[string]any{"outcome": "failed", "message": "bad body (the client has this error for each of the statuses [7 8])"}
	if got := adapter.describe(errors.New("bad body")); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
