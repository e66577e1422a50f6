package main

import (
	"bytes"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

type fixture struct {
	*testing.T
	url       string
	store     *store
	decisions *bytes.Buffer
}

type response struct {
	status    int
	body, tag string
}

func start(t *testing.T) fixture {
	f := fixture{T: t, store: newStore(), decisions: &bytes.Buffer{}}
	handler, err := newService(f.store, slog.NewTextHandler(f.decisions, nil))
	require.NoError(t, err)
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	f.url = server.URL + "/invoices"
	return f
}

// send takes the caller as "user", or as "user as role".
func (f fixture) send(caller, method, path, tag, body string) response {
	request, err := http.NewRequestWithContext(f.Context(), method, f.url+path, strings.NewReader(body))
	require.NoError(f, err)
	user, role, hasRole := strings.Cut(caller, " as ")
	request.Header.Set("X-User", user)
	request.Header.Set("If-Match", tag)
	if hasRole {
		request.Header.Set("X-Act-As", role)
	}
	answer, err := http.DefaultClient.Do(request)
	require.NoError(f, err)
	defer answer.Body.Close()
	text, err := io.ReadAll(answer.Body)
	require.NoError(f, err)
	return response{answer.StatusCode, string(text), answer.Header.Get("ETag")}
}

func (f fixture) get(caller, path string) response { return f.send(caller, "GET", path, "", "") }

func (f fixture) edit(caller, path, old, text string) response {
	view := f.get(caller, path)
	require.Contains(f, view.body, old)
	return f.send(caller, "PUT", path, view.tag, strings.Replace(view.body, old, text, 1))
}

func (f fixture) approve(caller, path string) int {
	return f.send(caller, "POST", path+"/approve", f.get(caller, path).tag, "").status
}

func (f fixture) stored(id string) string {
	stored, err := f.store.get(id)
	require.NoError(f, err)
	return string(stored.xml)
}

func TestEachCallerHasTheirOwnListAndView(t *testing.T) {
	f := start(t)
	assert.JSONEq(t, `["101", "102"]`, f.get("sam", "").body)
	assert.JSONEq(t, `["101", "102", "103"]`, f.get("ada", "").body)
	assert.JSONEq(t, `["103"]`, f.get("max as submitter", "").body)
	assert.JSONEq(t, `[]`, f.get("", "").body)

	assert.Contains(t, f.get("sam", "/101").body, "<iban>XX00123456789012</iban>")
	assert.NotContains(t, f.get("sam", "/101").body, "risk")
	assert.Contains(t, f.get("ada", "/101").body, "<iban>************9012</iban>")
	assert.Contains(t, f.get("max as approver", "/101").body, "risk")
	assert.Regexp(t, `</amount>\s*<note>`, f.get("max as approver", "/103").body)
	assert.Equal(t, 403, f.get("sam", "/103").status)
	assert.Equal(t, 403, f.get("sam as approver", "/103").status)
	assert.Equal(t, 404, f.get("sam", "/104").status)
}

func TestTheFormKnowsWhatAPutAllows(t *testing.T) {
	f := start(t)
	assert.JSONEq(t, `[
		{"name": "supplier", "value": "Example Paper", "editable": false},
		{"name": "iban", "value": "XX00123456789012", "editable": false},
		{"name": "amount", "value": "250", "editable": true},
		{"name": "note", "value": "Paper", "editable": true}]`, f.get("sam", "/101/form").body)
	assert.Contains(t, f.get("ada", "/101/form").body, `{"name":"risk","value":"low","editable":true}`)

	require.Equal(t, 204, f.edit("sam", "/101", ">Paper<", "><").status)
	assert.Contains(t, f.get("sam", "/101/form").body, `{"name":"note","value":"","editable":true}`)
	require.Equal(t, 204, f.edit("sam", "/101", "<note/>", "<note>Ink</note>").status)

	require.Equal(t, 204, f.approve("ada", "/101"))
	assert.NotContains(t, f.get("sam", "/101/form").body, "true")
	assert.Equal(t, 403, f.edit("sam", "/101", "250", "9000").status)
}

func TestAPutKeepsWhatIsHiddenOrMasked(t *testing.T) {
	f := start(t)
	want := strings.NewReplacer("250", "260", "low", "high").Replace(f.stored("101"))
	before := f.get("sam", "/101")
	require.Equal(t, 204, f.edit("ada", "/101", "low", "high").status)
	// The change that sam cannot see does not make the tag stale, and is not undone.
	require.Equal(t, 204, f.send("sam", "PUT", "/101", before.tag, strings.Replace(before.body, "250", "260", 1)).status)
	assert.Equal(t, want, f.stored("101"))
}

func TestABadPutGetsItsStatusAndChangesNothing(t *testing.T) {
	f := start(t)
	before, view := f.stored("101"), f.get("sam", "/101")
	for _, c := range []struct {
		got    response
		status int
		says   string
	}{
		{f.edit("sam", "/101", "XX00", "XX99"), 403, "iban"},
		{f.edit("sam", "/101", "250", "lots"), 422, "amount"},
		{f.edit("sam", "/101", "</note>", ""), 400, "line"},
		{f.edit("sam", "/101", "250", strings.Repeat("<a>", 20_000)), 413, "deep"},
		{f.edit("sam", "/101", "250", strings.Repeat("0", 1<<20)), 413, "too large"},
		{f.send("sam", "PUT", "/101", `"old"`, view.body), 412, "changed"},
		{f.send("sam", "PUT", "/101", "", view.body), 428, "If-Match"},
	} {
		assert.Equal(t, c.status, c.got.status, c.got.body)
		assert.Contains(t, c.got.body, c.says)
	}
	assert.Equal(t, before, f.stored("101"))
}

func TestABrokenStoredInvoiceIsNotTheCallersFault(t *testing.T) {
	f := start(t)
	view := f.get("sam", "/101")
	for _, broken := range []string{"<invoice><risk>", "<invoice>" + strings.Repeat("<risk>", 20_000)} {
		require.NoError(t, f.store.change("101", func(stored *invoice) error {
			stored.xml = []byte(broken)
			return nil
		}))
		want := response{status: 500, body: "Internal Server Error\n"}
		assert.Equal(t, want, f.get("sam", "/101"))
		assert.Equal(t, want, f.send("sam", "PUT", "/101", view.tag, view.body))
	}
}

func TestApprovalNeedsTheLimitAndFourEyes(t *testing.T) {
	f := start(t)
	assert.Equal(t, 403, f.approve("sam", "/101"), "no approver")
	assert.Equal(t, 403, f.approve("ada", "/102"), "above the limit")
	assert.Equal(t, 403, f.approve("max as approver", "/103"), "the caller's own")
	assert.Equal(t, 403, f.approve("max as submitter", "/103"))

	tag := f.get("max as approver", "/102").tag
	for _, inBothRoles := range []response{f.get("max", ""), f.send("max", "POST", "/102/approve", tag, "")} {
		assert.Equal(t, 403, inBothRoles.status)
		assert.Contains(t, inBothRoles.body, "four-eyes")
	}
	assert.Equal(t, 204, f.approve("max as approver", "/102"))
	assert.Equal(t, 403, f.approve("max as approver", "/102"), "approved already")
	assert.Regexp(t, `user=max .*operation=approve .*result=allowed`, f.decisions.String())
}

func TestNobodyApprovesAnAmountThatTheyHaveNotSeen(t *testing.T) {
	f := start(t)
	seen := f.get("ada", "/101")
	require.Equal(t, 204, f.edit("sam", "/101", "250", "999").status)
	assert.Equal(t, 412, f.send("ada", "POST", "/101/approve", seen.tag, "").status)
	assert.Equal(t, 204, f.approve("ada", "/101"))
}

func TestConcurrentPutsLoseNothing(t *testing.T) {
	const writers = 16
	f := start(t)
	var group sync.WaitGroup
	for range writers {
		group.Go(func() {
			status := 412
			for status == 412 {
				status = f.edit("sam", "/101", "</note>", "!</note>").status
			}
			assert.Equal(t, 204, status)
		})
	}
	group.Wait()
	assert.Equal(t, writers, strings.Count(f.stored("101"), "!"))
}
