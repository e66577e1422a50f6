package server

import (
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/xxacf/xxacf/internal/testing/testenv"
)

const (
	benchClients = 8

	// benchRound is how many requests go to one server before the other has its turn.
	benchRound = 500
)

const (
	todoAuthZEN = `{"subject":{"type":"user","id":"eli"},"action":{"name":"can_update_todo"},"resource":{"type":"todo","id":"todo-1","properties":{"ownerID":"eli@example.org"}}}`
	todoJSON    = `{"Request":{"AccessSubject":[{"Attribute":[{"AttributeId":"urn:oasis:names:tc:xacml:1.0:subject:subject-id","Value":"eli"}]}],
"Action":[{"Attribute":[{"AttributeId":"urn:oasis:names:tc:xacml:1.0:action:action-id","Value":"can_update_todo"}]}],
"Resource":[{"Attribute":[{"AttributeId":"resource.schema","Value":"todo"},{"AttributeId":"resource.ownerID","Value":"eli@example.org"}]}]}}`
	todoXML = `<Request xmlns="urn:oasis:names:tc:xacml:3.0:core:schema:wd-17" ReturnPolicyIdList="false" CombinedDecision="false">
<Attributes Category="urn:oasis:names:tc:xacml:1.0:subject-category:access-subject">
<Attribute IncludeInResult="false" AttributeId="urn:oasis:names:tc:xacml:1.0:subject:subject-id">` + stringValue + `eli</AttributeValue></Attribute></Attributes>
<Attributes Category="urn:oasis:names:tc:xacml:3.0:attribute-category:action">
<Attribute IncludeInResult="false" AttributeId="urn:oasis:names:tc:xacml:1.0:action:action-id">` + stringValue + `can_update_todo</AttributeValue></Attribute></Attributes>
<Attributes Category="urn:oasis:names:tc:xacml:3.0:attribute-category:resource">
<Attribute IncludeInResult="false" AttributeId="resource.schema">` + stringValue + `todo</AttributeValue></Attribute>
<Attribute IncludeInResult="false" AttributeId="resource.ownerID">` + stringValue + `eli@example.org</AttributeValue></Attribute></Attributes></Request>`
	stringValue = `<AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">`
)

// BenchmarkLoopback sends the same requests to the server and to a handler that does
// nothing, in alternating rounds, so that other load on the machine hits both alike.
func BenchmarkLoopback(b *testing.B) {
	for _, c := range []struct {
		name, example, line, body, want string
		token                           bool
	}{
		{"authzen", "todo", evaluate, todoAuthZEN, `{"decision":true}`, false},
		{"xacml-json", "todo", postPDP, todoJSON, "Permit", false},
		{"xacml-xml", "todo", postPDP, todoXML, "Permit", false},
		{"authzen-token-store", "todo", evaluate, todoAuthZEN, `{"decision":true}`, true},
		{"read-token-store", "hospital", "GET /documents/d", "", "Pneumonia", true},
	} {
		b.Run(c.name, func(b *testing.B) {
			f := start(b, "", func(config *Config) {
				config.Policies, config.DecisionLog, config.ReloadInterval = testenv.Repo("examples", c.example), nil, 0
				if c.example == "hospital" {
					config.Policies += "/policies.xml"
				}
				if !c.token {
					unauthenticated(config)
				}
			})
			f.plant("d", readFile(b, testenv.Repo("examples", "hospital", "record.xml")))
			sender := f.anonymous()
			if c.token {
				sender = f.as("doctor", "xxacf:decide")
			}
			idle := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))
			defer idle.Close()
			served, nothing := &load{caller: sender, base: f.url, want: c.want}, &load{caller: sender, base: idle.URL}
			b.ResetTimer()
			for left := b.N; left > 0; left -= benchRound {
				served.round(min(left, benchRound), c.line, c.body)
				nothing.round(min(left, benchRound), c.line, c.body)
			}
			b.ReportMetric(0, "ns/op")
			served.report(b, "")
			nothing.report(b, "nothing-")
			b.ReportMetric(nothing.spent.Seconds()/served.spent.Seconds(), "ratio")
		})
	}
}

type load struct {
	caller
	base, want string
	spent      time.Duration
	latencies  []time.Duration
}

func (l *load) round(count int, line, body string) {
	method, path, _ := strings.Cut(line, " ")
	latencies, began := make([]time.Duration, count), time.Now()
	var next atomic.Int32
	var clients sync.WaitGroup
	for range benchClients {
		clients.Go(func() {
			for i := int(next.Add(1)) - 1; i < count; i = int(next.Add(1)) - 1 {
				sent := time.Now()
				l.send(method, path, body)
				latencies[i] = time.Since(sent)
			}
		})
	}
	clients.Wait()
	l.spent, l.latencies = l.spent+time.Since(began), append(l.latencies, latencies...)
}

func (l *load) send(method, path, body string) {
	request, _ := http.NewRequest(method, l.base+path, strings.NewReader(body))
	if l.headers != nil {
		request.Header.Set(l.headers[0], l.headers[1])
	}
	response, err := l.client.Transport.RoundTrip(request)
	if err != nil {
		l.t.Error(err)
		return
	}
	defer response.Body.Close()
	if text, err := io.ReadAll(response.Body); err != nil || !strings.Contains(string(text), l.want) {
		assert.Fail(l.t, "wrong answer", "%s %v", text, err)
	}
}

func (l *load) report(b *testing.B, prefix string) {
	slices.Sort(l.latencies)
	b.ReportMetric(float64(len(l.latencies))/l.spent.Seconds(), prefix+"req/s")
	b.ReportMetric(float64(l.latencies[len(l.latencies)*99/100].Microseconds()), prefix+"p99-µs")
}
