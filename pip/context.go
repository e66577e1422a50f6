package pip

import (
	"context"
	"errors"
	"strings"
	"sync"
	"time"

	"github.com/xxacf/xxacf/internal/base/fault"
	"github.com/xxacf/xxacf/internal/condition/safeexpr"
)

// Request is what is known before any provider is asked. Its maps and slices
// must not change while its Context is in use.
type Request struct {
	User string
	// Roles lists all held roles, inherited ones too.
	Roles []string

	Operation, Document, Schema string

	// Time is the request's time. When zero, the clock is read once, on first use.
	Time time.Time

	// Attributes come from the caller.
	Attributes Attributes
	// Stored attributes come from the subject's <user>, and win over the caller's.
	Stored Attributes

	// Timeless asks for a decision that stays right for good. Reading anything
	// but subject.*, resource.* and action.*, or asking a provider other than
	// File or Derived, then gives an error that is not ErrAbsent.
	Timeless bool
}

// Context holds the attributes of one request. It is safe for concurrent use.
type Context struct {
	*shared
	operation string
	log       *readLog
	// fetching is the fetch that led here, to catch cycles. A slice would make a Context incomparable.
	fetching *fetchChain
}

// shared is the part of a request that all of its Contexts have in common.
type shared struct {
	point   *Point
	request Request
	// list is nil unless the request is one of many. It has this one at place.
	list  *list
	place int

	mu      sync.Mutex
	fetches map[fetchKey]*fetch
	stalls  //nolint:unused // it makes a Context a fault.Request
}

type stalls = fault.Stalls //nolint:unused // an embedded field with this name is not exported

// Begin starts a request.
func (p *Point) Begin(r Request) *Context {
	// One allocation serves both, since every decision pays for it.
	both := &struct {
		context Context
		shared  shared
	}{shared: shared{point: p, request: r}}
	both.context.shared = &both.shared
	both.context.operation = r.Operation
	return &both.context
}

// WithOperation returns the same request with another action.name. The two
// share their time, and every fetched value that did not depend on the operation.
func (c *Context) WithOperation(op string) *Context {
	other := *c
	other.operation = op
	return &other
}

// Timeless reports whether the request is [Request.Timeless].
func (c *Context) Timeless() bool { return c.request.Timeless }

// Timeout is the time that one provider or predicate gets.
func (c *Context) Timeout() time.Duration {
	if c.point == nil || c.point.timeout == 0 {
		return DefaultTimeout
	}
	return c.point.timeout
}

// Get returns an attribute as a string, bool, int, float64, time.Time,
// time.Duration, []string, []any or map[string]any, which must not be changed.
// A null value is absent.
func (c *Context) Get(ctx context.Context, name string) (any, error) {
	value, err := c.require(ctx, name)
	c.log.add(Read{name, value, err})
	return value, err
}

// AnySubjectID is Get for subject.id, but also gives the id of a subject that is not a
// user, for which Get fails. Ids of different kinds can be equal, so read subject.type too.
func (c *Context) AnySubjectID() (any, error) {
	const name = "subject.id"
	read := Read{Name: name, Value: c.builtIn(name)}
	if read.Value == nil {
		read.Err = fault.Absent(name)
	}
	c.log.add(read)
	return read.Value, read.Err
}

// IsBagOfOne reports whether the value of name may also stand for a list of that
// one value. So it is for an attribute that came with one value in an XACML request.
func (c *Context) IsBagOfOne(name string) bool {
	if _, given := c.request.Attributes[name].(safeexpr.BagOfOne); !given {
		return false
	}
	_, provider := c.point.owner(name)
	stored, _ := find(c.request.Stored, name) // Get reports the error
	root, _ := splitRoot(name)
	return provider == nil && stored == nil && !isBuiltIn(root)
}

// require turns an absent attribute into an error.
func (c *Context) require(ctx context.Context, name string) (any, error) {
	value, err := c.resolve(ctx, name)
	if value != nil || err != nil {
		return value, err
	}
	return nil, fault.Absent(name)
}

// resolve returns nil for an absent attribute.
func (c *Context) resolve(ctx context.Context, name string) (any, error) {
	root, rest := splitRoot(name)
	switch {
	case !strings.Contains(root, "."):
		return nil, fault.New(nil, "%q is not an attribute name like subject.ward", name)
	case c.request.Timeless && !isTimeless(name):
		return nil, errChanges(name)
	case isBuiltIn(root) && rest == "":
		if withheld := c.withheld(name); withheld != nil {
			return nil, withheld
		}
		return c.builtIn(name), nil
	case isBuiltIn(root):
		return nil, nil
	}
	owned, provider := c.point.owner(name)
	if provider == nil {
		if c.point != nil && c.point.parents[name] {
			return nil, fault.New(nil, "attribute %s has members that a provider owns; read them by their own names", name)
		}
		return c.stated(name)
	}
	value, err := c.fetch(ctx, owned, provider)
	if err != nil {
		return nil, err
	}
	if owned != name {
		members, _ := value.(map[string]any)
		if value, err = find(members, name[len(owned)+1:]); err != nil {
			return nil, unusable(name, err)
		}
	}
	if value == nil {
		value, err = find(c.request.Stored, name)
	}
	return value, unusable(name, err)
}

// stated returns what the <user> and the caller say about name.
func (c *Context) stated(name string) (any, error) {
	stored, err := find(c.request.Stored, name)
	if _, group := stored.(map[string]any); err != nil || stored != nil && !group {
		return stored, unusable(name, err)
	}
	if storedAbove(c.request.Stored, name) {
		return nil, nil
	}
	given, err := find(c.request.Attributes, name)
	return overlay(given, stored), unusable(name, err)
}

// storedAbove reports whether name lies below a stored value that has no members, where a caller must not add any.
func storedAbove(stored Attributes, name string) bool {
	root, _ := splitRoot(name)
	for end := len(root); end < len(name); end = partEnd(name, end+1) {
		value, _ := find(stored, name[:end])
		if _, group := value.(map[string]any); value != nil && !group {
			return true
		}
	}
	return false
}

func unusable(name string, err error) error {
	if err == nil {
		return nil
	}
	if safe, ok := errors.AsType[*fault.Error](err); ok {
		return safe
	}
	return fault.New(errors.New(err.Error()), "attribute %s has a value that cannot be used", name)
}

func errChanges(name string) error {
	return fault.New(nil, "attribute %s can change after publishing", name)
}

func isTimeless(name string) bool {
	space := name[:partEnd(name, 0)]
	return space == "subject" || space == "resource" || space == "action"
}

func isBuiltIn(name string) bool {
	switch name {
	case "subject.id", "subject.roles", "resource.id", "resource.schema", "action.name", "env.time":
		return true
	}
	return false
}

func (c *Context) builtIn(name string) any {
	var text string
	switch name {
	case "subject.id":
		text = c.request.User
	case "resource.id":
		text = c.request.Document
	case "resource.schema":
		text = c.request.Schema
	case "action.name":
		text = c.operation
	case "env.time":
		return c.now()
	case "subject.roles":
		if len(c.request.Roles) > 0 {
			return c.request.Roles
		}
	}
	if text == "" {
		return nil
	}
	return text
}

// withheld returns the error that stands in for a built-in attribute, or nil. The engine leaves
// one for the id of a subject that is not a user, and XACML for a time that is unclear.
func (c *Context) withheld(name string) *fault.Error {
	var reason *fault.Error
	switch name {
	case "subject.id":
		reason, _ = c.request.Stored[name].(*fault.Error)
	case "env.time":
		reason, _ = c.request.Attributes[name].(*fault.Error)
	}
	return reason
}

// now is in UTC, so that neither the host's zone nor the caller's offset changes now().Hour().
func (s *shared) now() time.Time {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.request.Time.IsZero() {
		s.request.Time = time.Now()
	}
	return s.request.Time.UTC()
}
