package pep

import (
	"context"
	"maps"
	"os"

	"github.com/xxacf/xxacf/internal/decision/engine"
	"github.com/xxacf/xxacf/internal/enforce/decisionlog"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
	"github.com/xxacf/xxacf/pdp"
)

// Enforcer applies one policy set to documents. It is safe for concurrent use.
type Enforcer struct {
	set      *engine.Set
	handlers map[string]ObligationHandler
	schemas  *schemaCache

	// decisions is nil unless asked for. obligations is where the built-in log goes.
	decisions, obligations *decisionlog.Log
	observers              []func(context.Context, Event)
}

// An Option adjusts [New].
type Option func(*Enforcer)

// New returns an Enforcer for a policy set.
func New(policies *pdp.PolicySet, options ...Option) *Enforcer {
	e := &Enforcer{set: (*engine.Set)(policies), handlers: map[string]ObligationHandler{}, schemas: &schemaCache{}, obligations: decisionlog.New(os.Stderr)}
	for _, option := range options {
		option(e)
	}
	return e
}

// For returns an Enforcer with the same options for another policy set, such as
// a reloaded one. XML Schemas that were loaded already are shared; see [Enforcer.LoadSchemas].
func (e *Enforcer) For(policies *pdp.PolicySet) *Enforcer {
	other := *e
	other.set = (*engine.Set)(policies)
	return &other
}

// WithSchemaLocations maps the URLs that XML Schemas refer to, or prefixes of
// them, to local files or folders. The network is never used.
func WithSchemaLocations(locations map[string]string) Option {
	return func(e *Enforcer) { e.schemas.locations = maps.Clone(locations) }
}

func (e *Enforcer) limits() xmlio.Limits { return e.set.Options().Reader }
