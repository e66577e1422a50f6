package pep_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"reflect"
	"strings"
	"sync"
	"testing"

	"github.com/antchfx/xmlquery"
	"github.com/antchfx/xpath"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/pdp"
	"github.com/xxacf/xxacf/pep"
	"github.com/xxacf/xxacf/pip"
)

const withPin = `<r><p><n>A</n><pin>7</pin></p></r>`

// everyView returns the view that each adapter gives, after checking that they agree.
func everyView(t *testing.T, e *pep.Enforcer, request pdp.Request, source string) string {
	t.Helper()
	want := viewOf(t, e, request, source)
	view, _, viewErr := e.View(t.Context(), request, treeOf(t, source))
	doc, _, openErr := e.Open(t.Context(), request, treeOf(t, source))
	result, _, queryErr := e.Query(t.Context(), request, strings.NewReader(source), pep.Query{XPath: "/*"})
	response := httptest.NewRecorder()
	e.Middleware(func(*http.Request) (pdp.Request, error) { return request, nil }).
		Wrap(serving("application/xml", source)).ServeHTTP(response, httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/", nil))
	if want == "" {
		for _, err := range []error{viewErr, openErr, queryErr} {
			assert.ErrorIs(t, err, pep.ErrDenied)
		}
		assert.Equal(t, http.StatusForbidden, response.Code)
		return ""
	}
	require.NoError(t, errors.Join(viewErr, openErr, queryErr))
	assert.Equal(t, []string{want, want, want, want}, []string{textOf(t, view), doc.Root().XML(), result.Nodes()[0].XML(), bare(response.Body.String())})
	return want
}

func TestRulesThatOtherSystemsMissed(t *testing.T) {
	for _, c := range []struct{ deny, source, want string }{
		{"//h:pin", `<r xmlns:x="urn:h"><x:pin/><pin xmlns="urn:h"/><h:pin xmlns:h="other"/></r>`, `<r xmlns:x="urn:h"><h:pin xmlns:h="other"/></r>`},
		{"//p[@k='a'][1]", `<r><g><p k="a"/></g><g><p/><p k="a"/><p k="a">2</p></g></r>`, `<r><g/><g><p/><p k="a">2</p></g></r>`},
		{"//*[@withheld]", `<r><p withheld=""/><q><p withheld=""/></q></r>`, `<r><q/></r>`},
		{"(//a | //*[@k])/c[2]", `<r><a k="1"><c>1</c><c>2</c></a></r>`, `<r><a k="1"><c>1</c></a></r>`},
		{"//*[@withheld]", `<r withheld=""><p/></r>`, ``},
		{"//p[c='hiv']", `<r><p><c>h<![CDATA[i]]>&#118;</c></p><p><c>h<!---->iv</c></p></r>`, `<r/>`},
		{"//pin" + onlyIf("expr", `env.missing == "x"`), withPin, `<r><p><n>A</n></p></r>`},
	} {
		assert.Equal(t, c.want, everyView(t, under(t, "grant read /", "deny read "+c.deny), asUser, c.source))
	}
}

func TestAQueryLearnsNothingFromAHiddenValue(t *testing.T) {
	doc := guard(t, under(t, "grant read /", "deny read //pin"), treeOf(t, withPin))
	for query, want := range map[string]string{"count(//p[pin=7])": "0", "count(//p[pin=8])": "0", "count(//pin)": "0", "string(/r)": "A", "name(//p/*[last()])": "n"} {
		result, err := doc.Query(pep.Query{XPath: query})
		require.NoError(t, err)
		assert.Equal(t, want, result.String())
		assert.Equal(t, want, fmt.Sprint(xpath.MustCompile(query).Evaluate(doc.Navigator())))
	}
}

// reachable gathers every string that pointers lead to, through unexported fields too.
func reachable(v reflect.Value, seen map[[2]any]bool, found *strings.Builder) {
	switch v.Kind() {
	case reflect.String:
		found.WriteString(v.String() + " ")
	case reflect.Pointer, reflect.Interface:
		if v.Kind() == reflect.Pointer {
			key := [2]any{v.Pointer(), v.Type()}
			if seen[key] {
				return
			}
			seen[key] = true
		}
		reachable(v.Elem(), seen, found)
	case reflect.Struct:
		for i := range v.NumField() {
			reachable(v.Field(i), seen, found)
		}
	case reflect.Slice, reflect.Array:
		for i := range v.Len() {
			reachable(v.Index(i), seen, found)
		}
	case reflect.Map, reflect.Func, reflect.Chan, reflect.UnsafePointer:
		found.WriteString("opaque ")
	}
}

func TestNothingThatAGuardReturnsLeadsToAHiddenNode(t *testing.T) {
	e, source := under(t, "grant all /", "deny read //secret | //@secret"), `<r secret="secret"><p>shown<secret>secret</secret>too</p></r>`
	doc := guard(t, e, treeOf(t, source))
	require.NoError(t, doc.Append(one(t, doc, "//p"), elementOf(t, "<secret/>")))
	result, err := doc.Query(pep.Query{XPath: "//node() | //namespace::*"})
	require.NoError(t, err)
	view, _, err := e.View(t.Context(), asUser, treeOf(t, source))
	require.NoError(t, err)
	var found strings.Builder
	reachable(reflect.ValueOf([]any{doc.Root(), doc.Navigator(), result, doc.Root().Copy(), doc.Report(), view}), map[[2]any]bool{}, &found)
	assert.Contains(t, found.String(), "showntoo")
	assert.NotRegexp(t, "secret|opaque", found.String())
}

func TestWritingAViewBackLosesNothing(t *testing.T) {
	for _, hidden := range []string{"deny read,replace //pin", "deny read //pin"} {
		e, tree := under(t, "grant all /", hidden), treeOf(t, withPin)
		doc := guard(t, e, tree)
		for _, path := range []string{"//p", "/r", "/"} {
			assert.ErrorIs(t, doc.Replace(one(t, doc, path), one(t, doc, path).Copy()), pep.ErrDenied)
		}
		assert.Equal(t, withPin, textOf(t, tree))
		assert.Contains(t, patched(t, e, withPin, `<replace sel="r"><r><p><n>A</n></p></r></replace>`), "denied")
	}
}

func TestReplacingTheRootIsDecidedNodeByNode(t *testing.T) {
	e := under(t, "grant all /", "deny post //admin")
	assert.Equal(t, "<r><b/></r>", patched(t, e, "<r><a/></r>", `<replace sel="r"><r><b/></r></replace>`))
	assert.Contains(t, patched(t, e, "<r><a/></r>", `<replace sel="r"><r><b><admin/></b></r></replace>`), "may not leave the element admin")

	text := bytes.Replace(policyText("grant all /"), []byte("<role"), []byte(`<schema id="s" root="r"/><role`), 1)
	assert.Contains(t, patched(t, pep.New(policiesOf(t, text)), "<r/>", `<replace sel="r"><other/></replace>`), "another schema")
}

func TestAWriteThatChangesNothingIsNoOracle(t *testing.T) {
	for _, rule := range []string{"deny pre //pin", "deny post //pin", "deny read //pin/text()", "deny read,replace //pin"} {
		e := under(t, "grant all /", rule)
		for _, operation := range []string{`<replace sel="//pin/text()">%d</replace>`, `<replace sel="//pin"><pin>%d</pin></replace>`} {
			same := patched(t, e, withPin, fmt.Sprintf(operation, 7))
			assert.Regexp(t, "denied|unlocated-node", same)
			assert.Equal(t, same, patched(t, e, withPin, fmt.Sprintf(operation, 8)))
		}
	}
}

func TestConcurrentRequestsEachGetTheirOwnView(t *testing.T) {
	e := under(t, "grant read //n", "grant read //pin"+onlyIf("expr", "env.trusted"), "grant read //p[n = $env.name]")
	var readers sync.WaitGroup
	for i := range 16 {
		readers.Go(func() {
			request := asUser
			request.Attributes = pip.Attributes{"env.trusted": i%2 == 0, "env.name": []string{"A", "B", "C"}[i%3]}
			assert.Equal(t, i%2 == 0 || i%3 == 0, strings.Contains(everyView(t, e, request, withPin), "pin"))
		})
	}
	readers.Wait()
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

func TestAFailedObligationPermitsNothing(t *testing.T) {
	set := policiesOf(t, policyText("grant all /", "grant read,delete //pin\t<obligation id='log'/>", "grant delete //n\t<obligation id='unheard-of'/>"))
	broken := pep.New(set, pep.WithObligation("log", func(context.Context, pdp.Request, pdp.Obligation) error { return io.ErrShortWrite }))
	assert.Equal(t, `<r><p><n>A</n></p></r>`, everyView(t, broken, asUser, withPin))
	assert.Contains(t, patched(t, broken, withPin, `<remove sel="//n"/>`), "denied")

	var out bytes.Buffer
	report, err := pep.New(set, pep.WithDecisionLog(fullDisk{})).Read(t.Context(), asUser, &out, strings.NewReader(withPin))
	assert.ErrorIs(t, err, io.ErrShortWrite)
	assert.Len(t, report.Unfulfilled, 1)
	assert.Empty(t, out.String())
}

func TestAWriteUncoversNoText(t *testing.T) {
	const split = `<r>open<br/>SECRET</r>`
	e := under(t, "grant all /", "deny read /r/text()[2]")
	assert.Contains(t, patched(t, e, split, `<remove sel="/r/br"/>`), "denied")
	tree := treeOf(t, split)
	doc := guard(t, e, tree)
	require.ErrorIs(t, doc.Replace(one(t, doc, "//br"), &xmlquery.Node{Type: xmlquery.TextNode, Data: " "}), pep.ErrDenied)
	assert.Equal(t, "open", doc.Root().Text())
	assert.Equal(t, split, textOf(t, tree))
}
