package server

import (
	"cmp"
	"net/url"
	"os"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/server/auth"
)

var description = struct {
	sync.Mutex
	*jsonschema.Compiler
}{}

// at follows a JSON pointer, and any reference at its end.
func at(pointer string) (object, string) {
	found, _ := parsedOpenAPI()
	for _, step := range strings.Split(pointer, "/")[1:] {
		found, _ = found[strings.ReplaceAll(step, "~1", "/")].(object)
	}
	if reference, ok := found["$ref"].(string); ok {
		return at(reference)
	}
	return found, pointer
}

func operationOf(pattern string) string {
	method, path, _ := strings.Cut(strings.TrimSuffix(pattern, "{$}"), " ")
	return "#/paths/" + strings.ReplaceAll(path, "/", "~1") + "/" + strings.ToLower(method)
}

// checkDescribed demands that a reply's status, media type and JSON are as described.
func checkDescribed(t testing.TB, pattern string, r reply) {
	t.Helper()
	response, pointer := at(operationOf(pattern) + "/responses/" + strconv.Itoa(r.status))
	if response == nil {
		response, pointer = at("#/components/responses/Other")
		assert.Contains(t, response["description"], strconv.Itoa(r.status), "%s is not described to answer so", pattern)
	}
	mediaType, _, _ := strings.Cut(r.header.Get("Content-Type"), ";")
	if r.body == "" {
		return
	}
	require.Contains(t, response["content"], mediaType, "%s answered %d", pattern, r.status)
	if syntaxOf(mediaType) != jsonSyntax {
		return
	}
	description.Lock()
	defer description.Unlock()
	if description.Compiler == nil {
		whole, err := parsedOpenAPI()
		require.NoError(t, err)
		description.Compiler = jsonschema.NewCompiler()
		require.NoError(t, description.AddResource("urn:openapi", decode[any](t, encode(whole))))
	}
	schema, err := description.Compile("urn:openapi#" + (&url.URL{Fragment: pointer[1:] + "/content/" + strings.ReplaceAll(mediaType, "/", "~1") + "/schema"}).EscapedFragment())
	require.NoError(t, err)
	assert.NoError(t, schema.Validate(decode[any](t, r.body)), pattern)
}

func TestOpenAPIHasExactlyTheRoutes(t *testing.T) {
	f := start(t, policies())
	var routes, described []string
	for _, r := range f.routes() {
		routes = append(routes, operationOf(r.pattern))
		operation, _ := at(operationOf(r.pattern))
		right, _ := operation["x-right"].(string)
		if _, open := operation["security"]; open {
			right = string(anyone)
		}
		assert.EqualValues(t, r.needs, cmp.Or(right, string(anyUser)), r.pattern)
	}
	served := decode[struct{ Paths map[string]object }](t, f.anonymous().expect(200, "GET /openapi.json").body)
	for path, item := range served.Paths {
		for method := range item {
			if method != "parameters" {
				described = append(described, operationOf(method+" "+path))
			}
		}
	}
	assert.ElementsMatch(t, routes, described)
	text := f.anonymous().expect(200, "GET /openapi.yaml").body
	for _, reference := range regexp.MustCompile(`#/components/[\w/]+`).FindAllString(text, -1) {
		found, _ := at(reference)
		assert.NotNil(t, found, reference)
	}
}

func TestEachRouteNeedsItsOwnRight(t *testing.T) {
	f := start(t, policies())
	for _, r := range f.routes() {
		line := strings.NewReplacer("{id}", "d", "{$}", "").Replace(r.pattern)
		if r.needs == anyone {
			f.anonymous().expect(200, line)
			continue
		}
		assert.Equal(t, "Bearer", f.anonymous().expect(401, line).header.Get("WWW-Authenticate"))
		assert.Contains(t, f.anonymous().with("Authorization", "Bearer a.b.c").expect(401, line).header.Get("WWW-Authenticate"), "invalid_token")
		for _, right := range []auth.Right{auth.Decide, auth.Admin, auth.Metrics, auth.ChooseID} {
			status := f.as("owner", string(right)).do(line).status
			assert.Equal(t, r.needs != right && r.needs != anyUser, status == 403, "%s with %s", line, right)
		}
	}
}

func TestTheReleasedRoutesAreKept(t *testing.T) {
	released, err := os.ReadFile("testdata/released-routes.txt")
	require.NoError(t, err)
	var patterns []string
	for _, r := range start(t, policies()).routes() {
		patterns = append(patterns, r.pattern)
	}
	for line := range strings.Lines(string(released)) {
		assert.Contains(t, patterns, strings.TrimSpace(line))
	}
}
