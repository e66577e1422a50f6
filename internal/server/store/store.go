// Package store keeps documents with their instance policies and workflow
// state, in a folder or in PostgreSQL. It applies no policy.
package store

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"iter"
	"strings"
	"unicode"
	"unicode/utf8"
)

// maxIDBytes bounds a document id.
const maxIDBytes = 512

var (
	// ErrUnavailable matches a failure of the disk or the database. An Update that
	// ends with it has happened wholly or not at all.
	ErrUnavailable = errors.New("the store is unavailable")

	// ErrDamaged matches the error for one document whose files cannot be read or understood.
	ErrDamaged = errors.New("the stored document is damaged")
)

// Record is one document. Its slices must not be changed.
type Record struct {
	// Schema is empty unless the document's creator named one. It never changes.
	Schema string

	// Content is the XML, Policies a policy file and Workflow a JSON object. The last two may be nil.
	Content, Policies, Workflow []byte
}

// A Change gets the current record, or nil. It returns the next one, or nil for none.
type Change func(current *Record) (*Record, error)

// Store is safe for concurrent use.
type Store interface {
	// Get returns nil for a missing document, and never an older record than the last Update left.
	Get(ctx context.Context, id string) (*Record, error)

	// Update calls change at most once, while no other Update of the id runs, and
	// makes the result durable. An error from change is returned as it is. The
	// content of an existing record cannot change together with its other parts.
	Update(ctx context.Context, id string, change Change) error

	// IDs yields the ids that come after the given one, in the order of their bytes.
	IDs(ctx context.Context, after string) iter.Seq2[string, error]

	// VisitPolicies calls visit for each document that has instance policies, and reads no content.
	VisitPolicies(ctx context.Context, visit func(InstancePolicies)) error

	Ping(ctx context.Context) error
	Close() error
}

// CheckID says why a text cannot be a document id.
func CheckID(id string) error {
	switch {
	case id == "" || id == "." || id == ".." || id == "/":
		return fmt.Errorf("a document id cannot be %q", id)
	case len(id) > maxIDBytes:
		return fmt.Errorf("a document id has at most %d bytes", maxIDBytes)
	case !utf8.ValidString(id) || strings.ContainsFunc(id, unicode.IsControl):
		return errors.New("a document id must be UTF-8 with no control characters")
	}
	return nil
}

// apply runs a change, and says which parts of the record it altered.
func apply(change Change, current *Record) (next *Record, contentChanged, restChanged bool, err error) {
	next, err = change(current)
	if err != nil || next == nil || current == nil {
		return next, true, true, err
	}
	contentChanged = !bytes.Equal(current.Content, next.Content)
	restChanged = !bytes.Equal(current.Policies, next.Policies) || !bytes.Equal(current.Workflow, next.Workflow)
	if contentChanged && restChanged || next.Schema != current.Schema {
		err = errors.New("an update changes a document's content, or its policies and state, and never its schema")
	}
	return next, contentChanged, restChanged, err
}

func unavailable(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%w: %w", ErrUnavailable, err)
}
