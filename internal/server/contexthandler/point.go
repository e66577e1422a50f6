// Package contexthandler answers the server's questions. It joins the policy set in
// force with what the store holds on a document, and logs each answer.
package contexthandler

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/xxacf/xxacf/internal/base/textfile"
	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/internal/enforce/decisionlog"
	"github.com/xxacf/xxacf/internal/server/store"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
	"github.com/xxacf/xxacf/pdp"
	"github.com/xxacf/xxacf/pip"
)

const (
	// maxInstanceSets bounds the documents whose instance policies stay compiled.
	maxInstanceSets = 256

	// maxBodyExpansion bounds what entities and attribute defaults add to a body, beyond a multiple of its size.
	maxBodyExpansion = 256 << 10
)

var errLog = errors.New("the decision log is unavailable")

// IsOutage reports whether err is the fault of the store, the log or the clock, and not of the request.
func IsOutage(ctx context.Context, err error) bool {
	return err != nil && (ctx.Err() != nil || errors.Is(err, store.ErrUnavailable) || errors.Is(err, errLog))
}

// Point is safe for concurrent use.
type Point struct {
	// Store is nil when there is no collection.
	Store store.Store

	// LogWriter is the decision log or nil. Its errors are outages.
	LogWriter io.Writer

	// Count, if set, learns the result of each Ask, as the log would name it.
	Count func(result string)

	policies               func() *engine.Set
	decisions, obligations *decisionlog.Log

	mu        sync.Mutex
	instances map[instanceKey]*engine.Set
}

// instanceKey holds all that a compiled set depends on, so an entry is never stale.
type instanceKey struct {
	base     *engine.Set
	document string
	text     [sha256.Size]byte
}

// NewPoint returns a Point. The store and the log may be nil.
func NewPoint(policies func() *engine.Set, documents store.Store, log io.Writer) *Point {
	p := &Point{Store: documents, policies: policies, obligations: decisionlog.New(os.Stderr)}
	if log != nil {
		p.LogWriter = &logWriter{out: log}
		p.decisions = decisionlog.New(p.LogWriter)
		p.obligations = p.decisions
	}
	return p
}

type logWriter struct {
	mu  sync.Mutex
	out io.Writer
}

func (w *logWriter) Write(line []byte) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	n, err := w.out.Write(line)
	if err != nil {
		err = fmt.Errorf("%w: %w", errLog, err)
	}
	return n, err
}

// Call is one HTTP request. It has one policy set and one time, however much it asks.
type Call struct {
	*Point
	Set  *engine.Set
	Time time.Time
}

// Begin starts a Call.
func (p *Point) Begin() Call { return Call{p, p.policies(), time.Now()} }

// BodyLimits are those for XML that a request brings. Only a large body may
// stand for a large document, since the server rations memory by the body's size.
func (c Call) BodyLimits() xmlio.Limits {
	limits := c.Set.Options().Reader.WithDefaults()
	limits.ExpansionBytes = min(limits.ExpansionBytes, maxBodyExpansion)
	return limits
}

// Govern returns the set that holds for a stored document, and completes the
// request with what is stored. The record may be nil.
func (c Call) Govern(request *pdp.Request, record *store.Record) (*engine.Set, error) {
	if request.Time.IsZero() {
		request.Time = c.Time
	}
	if record == nil {
		return c.Set, nil
	}
	if request.Schema = cmp.Or(request.Schema, record.Schema); record.Schema != "" && request.Schema != record.Schema {
		return nil, fmt.Errorf("the stored document does not belong to the schema %q", request.Schema)
	}
	if record.Workflow != nil {
		state, err := textfile.JSONObject(record.Workflow)
		if err != nil {
			return nil, fmt.Errorf("the stored workflow state: %w", err)
		}
		attributes := pip.Attributes{}
		maps.Copy(attributes, request.Attributes)
		maps.DeleteFunc(attributes, func(name string, _ any) bool { return strings.HasPrefix(name, "workflow.") })
		attributes["workflow"], request.Attributes = state, attributes
	}
	if record.Policies == nil {
		return c.Set, nil
	}
	return c.WithInstancePolicies(request.Document, record.Policies)
}

// WithInstancePolicies compiles a document's policies against the Call's set.
func (c Call) WithInstancePolicies(document string, text []byte) (*engine.Set, error) {
	key := instanceKey{c.Set, document, sha256.Sum256(text)}
	c.mu.Lock()
	set := c.instances[key]
	c.mu.Unlock()
	if set != nil {
		return set, nil
	}
	set, err := c.Set.WithInstancePolicies(document, policy.Source{Name: "instance policies", Data: text})
	if err != nil {
		return nil, err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.instances == nil || len(c.instances) == maxInstanceSets {
		c.instances = map[instanceKey]*engine.Set{}
	}
	c.instances[key] = set
	return set, nil
}

// Record logs something for which no policy was evaluated.
func (c Call) Record(event string, request pdp.Request, operation, result string) error {
	return c.decisions.Write(decisionlog.Record{
		Event: event, User: request.User, Roles: []string{}, Operation: operation,
		Document: request.Document, PolicySet: c.Set.Policies().Version, Result: result,
	})
}
