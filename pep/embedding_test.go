package pep_test

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"log/slog"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/pdp"
	"github.com/xxacf/xxacf/pep"
	"github.com/xxacf/xxacf/pip"
)

func TestPoliciesFromAnFS(t *testing.T) {
	file := func(text string) *fstest.MapFile { return &fstest.MapFile{Data: []byte(text)} }
	const schema = `<schema xmlns="http://www.w3.org/2001/XMLSchema">`
	fsys := fstest.MapFS{
		"rules/a.xml":  file(string(policyText(readsAll + "\t" + `<condition operation="and"><predicate name="location"><parameter name="geojson" value="../area.json"/></predicate></condition>`))),
		"b.xml":        file(`<policies xmlns="urn:xxacf:policy:1"><schema id="r" root="r" location="xsd/r.xsd"/></policies>`),
		"area.json":    file("\xef\xbb\xbf" + `{"type":"Polygon","coordinates":[[[0,0],[9,0],[9,9],[0,0]]]}`),
		"xsd/r.xsd":    file(schema + `<include schemaLocation="../xsd/in/n.xsd"/></schema>`),
		"xsd/in/n.xsd": file(schema + `<element name="r" type="int"/></schema>`),
	}
	set, err := pdp.LoadFiles([]string{"rules", "./b.xml"}, pdp.WithFS(fsys))
	require.NoError(t, err)
	request := asUser
	request.Attributes = pip.Attributes{"env.location": "1,5"}
	_, err = pep.New(set).CreateDocument(t.Context(), request, strings.NewReader("<r>1</r>"))
	require.NoError(t, err)
	_, err = pep.New(set).CreateDocument(t.Context(), request, strings.NewReader("<r>x</r>"))
	require.ErrorContains(t, err, "would not be valid by its XML Schema: at /r[1], ")

	_, err = pdp.Load("embedding_test.go", pdp.WithFS(fsys))
	require.ErrorContains(t, err, "does not exist", "nothing comes from the operating system")
}

func TestMayAsksAndLeavesNoTrace(t *testing.T) {
	const source = `<r><a k="1">1</a><b>2</b><c/><d><h/></d><m>1234</m><t>s</t><o>3</o><u>4</u></r>`
	var log bytes.Buffer
	fulfilled := 0
	e := pep.New(policiesOf(t, policyText("grant read /", "deny read //h | //t/text()", masking("//m", "constant"),
		"grant replace //a/text() | //m | //d", "grant add //c/text() | //t/text() | //d/n", "grant delete //b | //d", "deny delete //h",
		"grant replace //o\t<obligation id='count'/>", "grant replace //u\t<obligation id='unknown'/>")),
		pep.WithDecisionLog(&log), pep.WithObligation("count", func(context.Context, pdp.Request, pdp.Obligation) error { fulfilled++; return nil }))
	tree := treeOf(t, source)
	doc := guard(t, e, tree)
	view, report := doc.Root().XML(), doc.Report()
	log.Reset()

	may := map[string][]string{}
	for _, path := range []string{"a", "a/@k", "a/text()", "b", "c", "d", "m", "t", "o", "u"} {
		for _, operation := range []string{"replace", "add", "delete", "approve"} {
			if doc.May(operation, one(t, doc, "/r/"+path)) {
				may[operation] = append(may[operation], path)
			}
		}
	}
	assert.Equal(t, map[string][]string{"replace": {"a", "a/text()", "c", "m", "o"}, "add": {"c"}, "delete": {"b"}}, may)
	assert.True(t, doc.May("add", one(t, doc, "//d"), elementOf(t, "<n/>")))
	assert.False(t, doc.May("add", one(t, doc, "//d"), elementOf(t, "<x/>")))
	assert.False(t, doc.May("delete", pep.Node{}))

	assert.Equal(t, view, doc.Root().XML())
	assert.Equal(t, report, doc.Report())
	assert.Equal(t, source, textOf(t, tree))
	assert.Empty(t, log.String())
	assert.Zero(t, fulfilled)

	require.NoError(t, doc.SetValue(one(t, doc, "//o/text()"), "5"))
	assert.Equal(t, 1, fulfilled)
	assert.Equal(t, 1, strings.Count(log.String(), "\n"), "only the write that was made is logged")
}

func TestErrorsCanBeToldApart(t *testing.T) {
	e := pep.New(policiesOf(t, policyText("grant read /", "deny read //h"), pdp.WithLimits(pdp.Limits{Depth: 3, Attributes: 2, TokenBytes: 100, XPathSteps: 1})))
	patch := func(source, operations string) error {
		_, err := e.Patch(t.Context(), asUser, io.Discard, strings.NewReader(source), strings.NewReader("<diff>"+operations+"</diff>"))
		return err
	}
	for _, source := range []string{`<r><a><b><c/></b></a></r>`, `<r a="" b="" c=""/>`, "<r>" + strings.Repeat("x", 200) + "</r>"} {
		require.ErrorIs(t, patch(source, ""), pep.ErrLimit)
	}
	_, _, err := e.Query(t.Context(), asUser, strings.NewReader("<r>"+strings.Repeat("<a/>", 3000)+"</r>"), pep.Query{XPath: "//a[count(../a[position() > 1]) = 0]"})
	require.ErrorIs(t, err, pep.ErrLimit)

	var syntax *pep.SyntaxError
	require.ErrorAs(t, patch("<r>\n<a></r>", ""), &syntax)
	assert.Equal(t, 2, syntax.Line)
	require.NotErrorIs(t, syntax, pep.ErrLimit)

	var bad *pep.PatchError
	require.ErrorAs(t, patch("<r><h/></r>", `<remove sel="//h"/>`), &bad)
	assert.EqualValues(t, "unlocated-node", bad.Name)

	for operation, want := range map[string]pep.Refusal{
		`<remove sel="/r/*[2]"/>`:         {Operation: "delete", Path: "/r[1]/a[2]"},
		`<add sel="/r/*[2]"><b/></add>`:   {Operation: "add", Path: "/r[1]/a[2]"},
		`<replace sel="//@k">2</replace>`: {Operation: "replace", Path: "/r[1]/a[1]/@k"},
	} {
		var refusal *pep.Refusal
		require.ErrorAs(t, patch(`<r><h/><a k="1"/><a/></r>`, operation), &refusal)
		want.Reason = refusal.Reason
		assert.Equal(t, want, *refusal)
	}
}

func TestTheLogAsRecordsAndEvents(t *testing.T) {
	set := policiesOf(t, []byte(strings.Replace(string(policyText("grant read /\t<obligation id='log'/>")), "<role ",
		`<role name="boss"/><separation id="apart" kind="dynamic" roles="user boss"/><role `, 1)))
	var lines, records bytes.Buffer
	var events []pep.Event
	quiet := slog.NewJSONHandler(&records, &slog.HandlerOptions{Level: slog.LevelError})
	observed := pep.New(set, pep.WithDecisionHandler(quiet), pep.WithObserver(func(_ context.Context, e pep.Event) { events = append(events, e) }))
	both := pdp.Request{Roles: []string{"user", "boss"}, Document: "d"}
	for _, e := range []*pep.Enforcer{pep.New(set, pep.WithDecisionLog(&lines)), observed} {
		assert.NotEmpty(t, viewOf(t, e, asUser, "<r/>"))
		assert.Empty(t, viewOf(t, e, both, "<r/>"))
		_, err := e.Authorize(t.Context(), both, nil)
		require.ErrorIs(t, err, pdp.ErrSeparation)
		_, err = e.Update(t.Context(), both, io.Discard, strings.NewReader("<r/>"), strings.NewReader("<r/>"))
		require.ErrorIs(t, err, pep.ErrDenied)
	}
	fields := func(text string) (all []map[string]any) {
		for line := range strings.Lines(text) {
			var m map[string]any
			require.NoError(t, json.Unmarshal([]byte(line), &m))
			delete(m, "time")
			delete(m, "level")
			delete(m, "msg")
			all = append(all, m)
		}
		return all
	}
	assert.Equal(t, fields(lines.String()), fields(records.String()))
	assert.Equal(t, 3, strings.Count(lines.String(), `"result":"denied","separation":"apart"`))

	require.Len(t, events, 4)
	assert.Equal(t, []string{"read", "allowed", "p0"}, []string{events[0].Request.Operation, events[0].Result, events[0].Policies[0]})
	require.ErrorIs(t, events[1].Err, pdp.ErrSeparation)
	for _, e := range events {
		assert.False(t, e.Start.IsZero())
	}
}
