package server

import (
	"context"
	"fmt"
	"io"
	"net"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/server/store"
	"github.com/xxacf/xxacf/pdp"
)

func TestWithoutAuthentication(t *testing.T) {
	f := start(t, policies(userDoesAll), func(c *Config) { c.Verifier = nil })
	f.plant("d", withPin)
	for _, line := range []string{"GET /documents", "GET /documents/d", "PUT /admin/documents/d/workflow", "POST /admin/policies/reload"} {
		f.as("owner", "xxacf:admin").expect(404, line)
	}
	f.anonymous().with("Host", "localhost:1").expect(200, evaluate, asking("read"))
	for _, host := range []string{"rebound.example", "127.0.0.1.example", "192.0.2.1"} {
		f.anonymous().with("Host", host).expect(403, evaluate, asking("read"))
		f.anonymous().with("Host", host).expect(403, "GET /metrics")
	}
	for _, address := range []string{":0", "0.0.0.0:0", "[::]:0"} {
		_, err := f.Listen(address)
		assert.ErrorIs(t, err, ErrNotLoopback)
	}
	start(t, policies()).anonymous().with("Host", "pdp.example").expect(200, "GET /healthz")
	start(t, policies(), func(c *Config) { c.Local = true }).anonymous().with("Host", "pdp.example").expect(403, "GET /healthz")
}

// heldStore keeps each Get waiting until it is let go.
type heldStore struct {
	store.Store
	entered, release chan struct{}
}

func hold() (*heldStore, func(*Config)) {
	h := &heldStore{entered: make(chan struct{}, 8), release: make(chan struct{})}
	return h, func(c *Config) { h.Store, c.Store = c.Store, h }
}

func (h *heldStore) Get(ctx context.Context, id string) (*store.Record, error) {
	h.entered <- struct{}{}
	select {
	case <-h.release:
	case <-ctx.Done():
	}
	return h.Store.Get(ctx, id)
}

func TestTimeLimit(t *testing.T) {
	f := start(t, policies(userDoesAll), func(c *Config) {
		c.Timeout, c.Options = 200*time.Millisecond, []pdp.Option{pdp.WithLimits(pdp.Limits{XPathSteps: 1 << 50})}
	})
	f.plant("d", "<r>"+strings.Repeat("<a/>", 300)+"</r>")
	r := f.as("user").query("d", "//a[../a[../a[../a[../a[../a/@none]]]]]")
	assert.Equal(t, 503, r.status)
	assert.Contains(t, r.body, "ran out of time")

	stalled, err := net.Dial("tcp", strings.TrimPrefix(f.url, "http://"))
	require.NoError(t, err)
	defer stalled.Close()
	require.NoError(t, stalled.SetDeadline(time.Now().Add(10*time.Second)))
	fmt.Fprintf(stalled, "POST /documents HTTP/1.1\r\nHost: localhost\r\nAuthorization: %s\r\nContent-Length: 9\r\n\r\n<r>", f.as("user").headers[1])
	answer, _ := io.ReadAll(stalled)
	assert.Contains(t, string(answer), "408 Request Timeout")
}

func TestConcurrencyLimitAndGracefulStop(t *testing.T) {
	held, holding := hold()
	f := start(t, policies(userDoesAll), holding, func(c *Config) { c.MaxConcurrent, c.Drain = 1, time.Second })
	f.plant("d", withPin)
	user, slow := f.as("user"), make(chan reply, 1)
	go func() { slow <- user.do("GET /documents/d") }()
	<-held.entered
	assert.Equal(t, "1", user.expect(503, "GET /documents/d").header.Get("Retry-After"))
	f.anonymous().expect(200, "GET /readyz")
	assert.Contains(t, f.as("xxacf:metrics").expect(200, "GET /metrics").body, "xxacf_requests_in_flight 1")

	stopped := make(chan error, 1)
	go func() { stopped <- f.stop() }()
	require.Eventually(t, f.stopping.Load, 10*time.Second, time.Millisecond)
	f.anonymous().expect(503, "GET /readyz")
	time.Sleep(f.Drain)
	assert.Empty(t, stopped, "it waits for the request under way")
	close(held.release)
	assert.Contains(t, (<-slow).body, withPin)
	assert.NoError(t, <-stopped)
}

func TestMonitoring(t *testing.T) {
	f := start(t, policies(userDoesAll))
	operator := f.as("xxacf:admin", "xxacf:metrics", "xxacf:decide")
	operator.expect(200, evaluate, asking("read"))
	operator.expect(404, "GET /documents/secret-id")
	before := operator.expect(200, "GET /admin/policies").body
	f.write("policies.xml", policies(`<role name="user"/>`))
	assert.Contains(t, operator.expect(422, "POST /admin/policies/reload").body, "duplicate role")
	assert.Contains(t, operator.expect(200, "GET /admin/policies").body, "duplicate role")
	assert.Contains(t, f.operators.String(), "keeping the old policies")
	assert.JSONEq(t, `{"decision":true}`, operator.expect(200, evaluate, asking("read")).body)
	operator.expect(200, "GET /readyz")
	metrics := operator.expect(200, "GET /metrics").body
	for _, line := range []string{
		`xxacf_decisions_total{result="allowed"} 2`, `xxacf_requests_total{code="404",route="GET /documents/{id}"} 1`, "xxacf_policies_stale 1",
		`xxacf_policy_reloads_total{result="refused"} 1`, `xxacf_request_duration_seconds_count{route="POST /access/v1/evaluation"} 2`,
	} {
		assert.Contains(t, metrics, line+"\n")
	}
	assert.NotContains(t, metrics, "secret-id")
	f.write("policies.xml", policies())
	assert.NotEqual(t, before, operator.expect(200, "POST /admin/policies/reload").body)
	assert.JSONEq(t, `{"decision":false}`, operator.expect(200, evaluate, asking("read")).body)

	require.NoError(t, os.Remove(f.path("data/xxacf.d/VERSION")))
	operator.expect(503, "GET /readyz")
	operator.expect(503, evaluate, asking("read"))
	operator.expect(200, "GET /healthz")
}
