package xmlio

import (
	"errors"
	"fmt"
)

// Error says where and why a document was refused.
type Error struct {
	Line, Column int
	Reason       string
	Kind         ErrorKind
}

func (e *Error) Error() string {
	return fmt.Sprintf("line %d, column %d: %s", e.Line, e.Column, e.Reason)
}

// ErrorKind sets apart the refusals that XML Patch has names for.
type ErrorKind uint8

// The kinds of Error.
const (
	Malformed ErrorKind = iota
	BadEncoding
	UnboundPrefix
	UnresolvedEntity
)

// classified is a cause that has a kind, and no place yet.
type classified struct {
	kind   ErrorKind
	reason string
}

func (c *classified) Error() string { return c.reason }

func (r *Reader) errorAt(offset int, reason string) error {
	line, column := r.placeOf(offset)
	return &Error{Line: line, Column: column, Reason: reason}
}

// locate adds a line and a column to an error.
func (r *Reader) locate(cause error, offset int) error {
	if errors.Is(cause, errNeedMore) {
		return cause
	}
	located := &Error{Reason: cause.Error()}
	located.Line, located.Column = r.placeOf(offset)
	if known, ok := errors.AsType[*classified](cause); ok {
		located.Kind = known.kind
	}
	return located
}
