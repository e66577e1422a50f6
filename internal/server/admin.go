package server

import (
	"net/http"
	"net/url"
	"strings"

	"github.com/xxacf/xxacf/internal/enforce/pemkey"
	"github.com/xxacf/xxacf/internal/server/collection"
	"github.com/xxacf/xxacf/internal/server/jsonbody"
	"github.com/xxacf/xxacf/pep"
)

// leftOutHeader is repeated for each recipient who may read nothing, URL-escaped.
const leftOutHeader = "Xxacf-Left-Out"

type part struct {
	collection.Part
	mediaType  string
	isSurveyed bool
}

var (
	policiesPart = part{Part: collection.Policies, mediaType: xmlType, isSurveyed: true}
	workflowPart = part{Part: collection.Workflow, mediaType: jsonType}
)

func (p part) get(x *exchange, a *collection.Access, id string) (func() error, error) {
	view, err := a.GetPart(id, p.Part)
	return x.viewing(view, p.mediaType), err
}

func (p part) set(x *exchange, a *collection.Access, id string) (func() error, error) {
	body, err := x.body(syntaxOf(p.mediaType))
	if err != nil {
		return nil, err
	}
	etag, err := a.SetPart(id, p.Part, body)
	if err != nil {
		return nil, err
	}
	p.changed(x, id)
	return x.wrote(id, collection.Written{ETag: etag}), nil
}

func (p part) remove(x *exchange, a *collection.Access, id string) (func() error, error) {
	if err := a.RemovePart(id, p.Part); err != nil {
		return nil, err
	}
	p.changed(x, id)
	return x.wrote(id, collection.Written{}), nil
}

func (p part) changed(x *exchange, id string) {
	if p.isSurveyed {
		x.survey.forget(id)
	}
}

func publishDocument(x *exchange, a *collection.Access, id string) (func() error, error) {
	request, shape, err := x.jsonObject()
	if err != nil {
		return nil, err
	}
	recipients, options := readRecipients(shape, request), readEncryptOptions(shape, request)
	active := jsonbody.Strings(shape, request, "the request", "active_roles")
	if shape.Err != nil {
		return nil, refuse(http.StatusBadRequest, "%s", shape.Err)
	}
	encrypted, leftOut, err := a.Publish(id, recipients, active, options...)
	for _, user := range leftOut {
		x.w.Header().Add(leftOutHeader, url.QueryEscape(user))
	}
	return x.viewing(collection.View{Body: encrypted}, xmlType), err
}

func readRecipients(shape *jsonbody.Shape, request map[string]any) (recipients []pep.Recipient) {
	for _, item := range jsonbody.Required[[]any](shape, request, "the request", "recipients") {
		given, _ := item.(map[string]any) // anything else has no user
		user := jsonbody.Required[string](shape, given, "a recipient", "user")
		key, err := pemkey.Public(strings.NewReader(jsonbody.Required[string](shape, given, "a recipient", "key")))
		if err != nil {
			shape.Fail("the key of recipient %q: %w", user, err)
		}
		recipients = append(recipients, pep.Recipient{User: user, Key: key})
	}
	return recipients
}

func readEncryptOptions(shape *jsonbody.Shape, request map[string]any) (options []pep.EncryptOption) {
	if jsonbody.Optional[bool](shape, request, "the request", "freeze_context") {
		options = append(options, pep.FreezeContext())
	}
	switch strings.ToLower(jsonbody.Optional[string](shape, request, "the request", "oaep_hash")) {
	case "", "sha1":
	case "sha256":
		options = append(options, pep.OAEPWithSHA256())
	default:
		shape.Fail("oaep_hash is sha1 or sha256")
	}
	return options
}

type statusOfPolicies struct {
	Version       string             `json:"version"`
	Problem       string             `json:"problem,omitempty"`
	WithheldCount int                `json:"withheld_count,omitempty"`
	Withheld      []withheldDocument `json:"withheld,omitempty"`
	Unchecked     string             `json:"unchecked,omitempty"`
}

func (s *Server) policyStatus(x *exchange) error {
	withheld, unfinished := s.survey.findings()
	status := statusOfPolicies{Version: s.Version(), WithheldCount: len(withheld), Withheld: firstOf(withheld)}
	if err := s.watcher.Problem(); err != nil {
		status.Problem = err.Error()
	}
	if unfinished != nil {
		status.Unchecked = unfinished.Error()
	}
	return x.sendJSON(http.StatusOK, jsonType, status)
}

func (s *Server) reloadPolicies(x *exchange) error {
	if err := s.Reload(); err != nil {
		return refuse(http.StatusUnprocessableEntity, "keeping the old policies: %s", err)
	}
	return s.policyStatus(x)
}
