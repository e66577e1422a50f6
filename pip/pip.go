// Package pip gives conditions the attributes of a request: who asks, when,
// from where, and in what state the document's workflow is.
//
// An attribute has a dotted name such as subject.ward. Its value comes from
// the first of these that knows the name:
//
//  1. The request itself: subject.id, subject.roles, resource.id,
//     resource.schema, action.name and env.time. Nothing else can set these.
//  2. The [Provider] that owns the name.
//  3. What the policy set stores on the subject's <user>.
//  4. The caller's [Attributes], unless a provider owns the name.
//
// A provider is asked only when something reads one of its names, at most once
// per request, and under a deadline. Once it has timed out, its other names fail
// at once in that request. [Func] and [BulkFunc] make one from a function,
// [File] from a JSON file and [Derived] from expressions. [Cached] keeps a provider's
// answers between requests.
//
// The text of an error from [Context.Get] names the attribute and never holds
// a value, so it can be shown to the subject. Such an error also has a method
// Detail() string, for operators.
package pip

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/xxacf/xxacf/internal/base/fault"
)

// DefaultTimeout is the time that one provider or predicate gets unless [New] is given another.
const DefaultTimeout = 2 * time.Second

// ErrAbsent matches the error for an attribute that is known to have no value.
// Any other error means that the value could not be found out.
var ErrAbsent = fault.ErrAbsent

// A Provider fetches attributes that callers are not trusted to state. It must
// be safe for concurrent use. The interface will gain no methods.
type Provider interface {
	// Names lists what the provider owns: names such as "workflow.state", each
	// with all that is nested below it, or patterns such as "workflow.*".
	Names() []string

	// Get returns the value of a listed name, or of a name one step below a
	// pattern. It returns ErrAbsent or a nil value if there is none. It learns
	// about the subject and the document by reading them from request.
	Get(ctx context.Context, name string, request *Context) (any, error)
}

// Func returns a Provider that owns names and calls get for them.
func Func(get func(ctx context.Context, name string, request *Context) (any, error), names ...string) Provider {
	return funcProvider{get, slices.Clone(names)}
}

type funcProvider struct {
	get   func(context.Context, string, *Context) (any, error)
	names []string
}

func (f funcProvider) Names() []string { return f.names }

func (f funcProvider) Get(ctx context.Context, name string, request *Context) (any, error) {
	return f.get(ctx, name, request)
}

// Point is a fixed set of providers. It is safe for concurrent use, and a nil
// Point is one with no providers.
type Point struct {
	timeout time.Duration
	claims  map[string]claim
	// parents holds the names that have an owned name below them.
	parents map[string]bool
}

type claim struct {
	provider *source
	pattern  bool
}

// source gives a provider an identity, since not every Provider is comparable.
type source struct{ Provider }

// New returns a Point. A timeout of 0 means DefaultTimeout. It is an error for
// two providers to own one name, or for attributes to be derived in a cycle.
func New(timeout time.Duration, providers ...Provider) (*Point, error) {
	if timeout < 0 {
		return nil, fmt.Errorf("the time-out %s is negative", timeout)
	}
	p := &Point{timeout: timeout, claims: map[string]claim{}, parents: map[string]bool{}}
	var errs []error
	for _, provider := range providers {
		if provider == nil {
			return nil, errors.New("an attribute provider is nil")
		}
		owner := &source{provider}
		for _, name := range provider.Names() {
			errs = append(errs, p.claim(name, owner))
		}
	}
	if err := errors.Join(errs...); err != nil {
		return nil, err
	}
	if err := p.checkCycles(); err != nil {
		return nil, err
	}
	return p, nil
}

func (p *Point) claim(given string, provider *source) error {
	name, pattern := strings.CutSuffix(given, ".*")
	if !strings.Contains(given, ".") || slices.Contains(strings.Split(name, "."), "") || strings.Contains(name, "*") || name != strings.TrimSpace(name) {
		return fmt.Errorf("%q is not an attribute name like workflow.state or a pattern like workflow.*", given)
	}
	if root, _ := splitRoot(name); isBuiltIn(root) {
		return fmt.Errorf("no provider can own %s, which comes from the request", root)
	}
	if _, owner := p.owner(name + ".*"); owner != nil || p.parents[name] {
		return fmt.Errorf("attribute %s has two providers", given)
	}
	p.claims[name] = claim{provider, pattern}
	for i := range len(name) {
		if name[i] == '.' {
			p.parents[name[:i]] = true
		}
	}
	p.parents[name] = pattern
	return nil
}

// owner returns the provider of name, and the part of name to ask it for.
func (p *Point) owner(name string) (string, *source) {
	if p == nil || len(p.claims) == 0 {
		return "", nil
	}
	for end := partEnd(name, 0); ; end = partEnd(name, end+1) {
		c, ok := p.claims[name[:end]]
		switch {
		case ok && !c.pattern:
			return name[:end], c.provider
		case end == len(name):
			return "", nil
		case ok:
			return name[:partEnd(name, end+1)], c.provider
		}
	}
}

// partEnd returns the end of the part of a dotted name that begins at start.
func partEnd(name string, start int) int {
	if i := strings.IndexByte(name[start:], '.'); i >= 0 {
		return start + i
	}
	return len(name)
}

// splitRoot cuts a name after its second part: subject.address and .city.
func splitRoot(name string) (root, rest string) {
	end := partEnd(name, 0)
	if end < len(name) {
		end = partEnd(name, end+1)
	}
	return name[:end], name[end:]
}
