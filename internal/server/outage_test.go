package server

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/enforce/decisionlog"
	"github.com/xxacf/xxacf/internal/server/store"
	"github.com/xxacf/xxacf/pdp"
	"github.com/xxacf/xxacf/predicates"
)

func TestAnOutageIsNotAMissingDocument(t *testing.T) {
	var down atomic.Bool
	registry := predicates.NewRegistry()
	require.NoError(t, registry.Register(predicates.Definition{Name: "directory", Compile: func(predicates.Spec) (predicates.Func, error) {
		return func(context.Context, predicates.Input) (bool, error) {
			if down.Load() {
				return false, errors.New("no route to host")
			}
			return true, nil
		}, nil
	}}))
	listed := rule("listed", "user", "grant", "read replace delete", "/", `<condition operation="and"><predicate name="directory"/></condition>`)
	f := start(t, policies(listed), func(c *Config) { c.Options = []pdp.Option{pdp.WithPredicates(registry)} })
	f.plant("d", withPin)
	user := f.as("user")
	user.expect(200, "GET /documents/d")
	user.expect(404, "GET /documents/none")

	down.Store(true)
	for _, line := range []string{"GET /documents/%s", "GET /documents/%s?mode=fake", "GET /documents/%s/query?xpath=/", "PATCH /documents/%s", "PUT /documents/%s", "DELETE /documents/%s"} {
		body := replacing("//n/text()", "B")
		assert.Equal(t, user.expect(503, fmt.Sprintf(line, "d"), body), user.do(fmt.Sprintf(line, "none"), body), line)
	}
	user.expect(503, "GET /documents")
	f.as("owner").expect(404, "GET /documents/none")
}

func TestAnAbsentAttributeIsNoOutage(t *testing.T) {
	user := withDocument(t, withPin, rule("open", "user", "grant", "read", "/", when(`workflow.state == "open"`))).as("user")
	user.expect(404, "GET /documents/d")
	user.expect(200, "GET /documents")
}

func TestTheCallerIsToldOfUnknownRoles(t *testing.T) {
	caller := withDocument(t, withPin, userDoesAll).as("user", "tmep", chooseID)
	assert.Equal(t, []string{"tmep"}, caller.expect(200, "GET /documents/d").header.Values("Xxacf-Unknown-Role"))
}

// failingStore runs a change and then fails to store it.
type failingStore struct{ store.Store }

func (s failingStore) Update(ctx context.Context, id string, change store.Change) error {
	return s.Store.Update(ctx, id, func(current *store.Record) (*store.Record, error) {
		_, err := change(current)
		return nil, cmp.Or(err, store.ErrUnavailable)
	})
}

func TestAWriteThatIsNotStoredEndsInTheLogAsFailed(t *testing.T) {
	results := func(f *fixture, operation string) (all []string) {
		for line := range strings.Lines(f.decisions.String()) {
			if r := decode[decisionlog.Record](t, line); r.Operation == operation {
				all = append(all, r.Result)
			}
		}
		return all
	}
	f := start(t, policies(userDoesAll), func(c *Config) { c.MaxBody = 200 })
	f.plant("d", "<r>"+strings.Repeat("x", 150)+"</r>")
	f.as("user").expect(413, "PATCH /documents/d", `<diff><add sel="/r"><p>`+strings.Repeat("y", 100)+`</p></add></diff>`)
	assert.Equal(t, []string{"failed"}, results(f, "add"))

	f = start(t, policies(userDoesAll), func(c *Config) { c.Store = failingStore{c.Store} })
	f.plant("d", withPin)
	f.as("user").expect(503, "DELETE /documents/d")
	assert.Equal(t, []string{"allowed", "failed"}, results(f, "delete"))
}
