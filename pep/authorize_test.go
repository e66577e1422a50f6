package pep_test

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/pdp"
	"github.com/xxacf/xxacf/pep"
)

func TestAuthorize(t *testing.T) {
	const notify, logged = "\t" + `<obligation id="notify"/>`, "\t" + `<obligation id="log"/>`
	takeAll := pep.LeaveObligations(func(string) bool { return true })
	for _, test := range []struct {
		name    string
		rules   []string
		content string
		options []pep.AuthorizeOption
		// log has the event or the result of each line.
		log, left, unfulfilled string
	}{
		{name: "a grant", rules: []string{"grant approve /"}, log: "allowed"},
		{name: "no grant", rules: []string{"grant read /"}, log: "denied"},
		{name: "an obligation comes first", rules: []string{"grant approve /" + logged}, log: "obligation allowed"},
		{name: "one that nobody fulfils", rules: []string{"grant approve /" + logged + notify}, log: "denied", unfulfilled: "notify"},
		{name: "one that fails", rules: []string{"grant approve /\t" + `<obligation id="broken"/>`}, log: "denied", unfulfilled: "broken"},
		{name: "one that the caller takes", rules: []string{"grant approve /" + notify}, options: []pep.AuthorizeOption{takeAll}, log: "allowed", left: "notify"},
		{name: "those of a deny", rules: []string{"deny approve /" + logged + notify}, log: "obligation denied", left: "notify"},
		{name: "a rule that needs the content", rules: []string{"grant approve /r[total < 9]"}, log: "denied"},
		{name: "with that content", rules: []string{"grant approve /r[total < 9]"}, content: `<r><total>5</total></r>`, log: "allowed"},
		{name: "with other content", rules: []string{"grant approve /r[total < 9]"}, content: `<r><total>50</total></r>`, log: "denied"},
		{name: "with broken content", rules: []string{"grant approve /"}, content: `<r><total>`, log: "failed"},
	} {
		t.Run(test.name, func(t *testing.T) {
			var log strings.Builder
			broken := func(context.Context, pdp.Request, pdp.Obligation) error { return errors.New("down") }
			e := pep.New(policiesOf(t, policyText(test.rules...)), pep.WithDecisionLog(&log), pep.WithObligation("broken", broken))
			var content *pdp.Content
			if test.content != "" {
				content = pdp.FromReader(strings.NewReader(test.content))
			}
			request := asUser
			request.Operation = "approve"
			got, err := e.Authorize(t.Context(), request, content, test.options...)

			assert.Equal(t, test.log, logSummary(t, log.String()))
			assert.Contains(t, log.String(), `"operation":"approve"`)
			assert.Equal(t, strings.HasSuffix(test.log, "allowed"), err == nil, err)
			assert.Equal(t, strings.HasSuffix(test.log, "denied"), errors.Is(err, pep.ErrDenied))
			var left, unfulfilled string
			for _, o := range got.Obligations {
				left += o.ID
			}
			for _, u := range got.Unfulfilled {
				unfulfilled += u.Obligation.ID
			}
			assert.Equal(t, [2]string{test.left, test.unfulfilled}, [2]string{left, unfulfilled})
		})
	}
}

// logSummary gives the result of each line, or else its event.
func logSummary(t *testing.T, log string) string {
	t.Helper()
	var words []string
	for line := range strings.Lines(log) {
		var record struct{ Event, Result string }
		require.NoError(t, json.Unmarshal([]byte(line), &record))
		words = append(words, cmp.Or(record.Result, record.Event))
	}
	return strings.Join(words, " ")
}

func TestAuthorizeNeedsEveryNode(t *testing.T) {
	e, r := under(t, "grant sign /", "deny sign //b"), elementOf(t, `<r><a/><b/></r>`)
	request := asUser
	request.Operation = "sign"
	_, err := e.Authorize(t.Context(), request, pdp.FromTree(r, r.FirstChild))
	require.NoError(t, err)
	got, err := e.Authorize(t.Context(), request, pdp.FromTree(r.FirstChild, r.LastChild))
	require.ErrorIs(t, err, pep.ErrDenied)
	assert.Equal(t, []pdp.Effect{pdp.Permit, pdp.Deny}, []pdp.Effect{got.Decisions[0].Effect, got.Decisions[1].Effect})
}

func TestWholeDocumentsFromBytes(t *testing.T) {
	const stored = `<r><pin>7</pin></r>`
	for rule, want := range map[string]string{
		"deny approve //pin":  "create replace delete",
		"deny add //pin":      "replace delete",
		"deny delete //pin":   "create replace",
		"deny post,add //new": "create delete",
	} {
		e, allowed := under(t, "grant all /", rule), []string{}
		note := func(name string, err error) {
			if !errors.Is(err, pep.ErrDenied) {
				require.NoError(t, err)
				allowed = append(allowed, name)
			}
		}
		_, err := e.CreateDocument(t.Context(), asUser, strings.NewReader(stored))
		note("create", err)
		var out strings.Builder
		_, err = e.Update(t.Context(), asUser, &out, strings.NewReader(stored), strings.NewReader(`<r><new/></r>`), pep.Verbatim())
		note("replace", err)
		assert.Equal(t, err == nil, bare(out.String()) == `<r><new/></r>`)
		_, err = e.DeleteDocument(t.Context(), asUser, strings.NewReader(stored))
		note("delete", err)
		assert.Equal(t, want, strings.Join(allowed, " "), rule)
	}
}
