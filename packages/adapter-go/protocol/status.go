package protocol

import (
	"errors"
	"net"
	"os"
	"regexp"
	"sort"
	"strings"
	"syscall"
)

// StatusErrors holds the error that a client returns for each status.
type StatusErrors map[uint16]error

// The text of a net.OpError, for one that was formatted into another error and cannot be unwrapped.
var socketErrorText = regexp.MustCompile(`\b(dial|read|write|close) unix\b`)

// Find returns, in order, every status that err may stand for. It looks through wrapped errors.
func (s StatusErrors) Find(err error) []uint16 {
	if found := s.matching(func(known error) bool { return errors.Is(err, known) }); len(found) > 0 {
		return found
	}
	return s.findByText(err)
}

func (s StatusErrors) findByText(err error) []uint16 {
	// The system has an "invalid argument" too, which is not the status of that name.
	switch err.(type) {
	case nil, syscall.Errno, *net.OpError, *os.PathError, *os.SyscallError:
		return nil
	}
	if err == os.ErrInvalid {
		return nil
	}
	text := err.Error()
	if found := s.matching(func(known error) bool { return text == known.Error() }); len(found) > 0 {
		return found
	}
	causes := causesOf(err)
	for _, cause := range causes {
		if found := s.findByText(cause); len(found) > 0 {
			return found
		}
	}
	if len(causes) > 0 || socketErrorText.MatchString(text) {
		return nil
	}
	// Wrapping with %v leaves only the text.
	return s.matching(func(known error) bool { return strings.HasSuffix(text, ": "+known.Error()) })
}

func causesOf(err error) []error {
	var cause error
	switch wrapper := err.(type) {
	case interface{ Unwrap() []error }:
		return wrapper.Unwrap()
	case interface{ Unwrap() error }:
		cause = wrapper.Unwrap()
	case interface{ Cause() error }:
		cause = wrapper.Cause()
	}
	if cause == nil {
		return nil
	}
	return []error{cause}
}

func (s StatusErrors) matching(matches func(known error) bool) []uint16 {
	var found []uint16
	for status, known := range s {
		if matches(known) {
			found = append(found, status)
		}
	}
	sort.Slice(found, func(a, b int) bool { return found[a] < found[b] })
	return found
}
